"""The `--format` option, and strict JSON on standard output."""

from __future__ import annotations

import json
from typing import Any

import click

format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "json"]),
    default="text",
    help="A readable summary, or JSON.",
)


def echo_json(document: Any) -> None:
    click.echo(json.dumps(document, indent=2, allow_nan=False))
