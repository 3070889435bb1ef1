"""The styles and scripts that the pages share with the report, and Plotly's script from its installed package."""

from __future__ import annotations

from flask import Blueprint, Response, send_file, send_from_directory

from srgm.report.standalone import STATIC, plotly_script

assets = Blueprint("assets", __name__, url_prefix="/static")


@assets.get("/shared/<name>")
def shared(name: str) -> Response:
    return send_from_directory(STATIC, name)


@assets.get("/plotly.min.js")
def plotly() -> Response:
    return send_file(plotly_script(), "text/javascript")
