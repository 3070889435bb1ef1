"""The document as one CSV table: the combined forecast and each single model, for the whole log and each group."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator
from typing import Any

from srgm.analysis.document import MODEL_ESTIMATES
from srgm.report.cells import safe_cell
from srgm.schema import Document

_ENDS = {"value": "", "low": "_low", "high": "_high"}
ESTIMATE_COLUMNS = tuple(name + suffix for name in MODEL_ESTIMATES for suffix in _ENDS.values())
COLUMNS = (
    *("group", "model", "status", "failures", "unit", "confidence", "target_mttf"),
    *ESTIMATE_COLUMNS,
    *("target_date", "aic", "notes"),
)


def results_csv(document: Document) -> bytes:
    """Endless or never is `inf`, and what isn't defined is blank."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for part in (document, *document.get("groups", ())):
        writer.writerows([safe_cell(row.get(column)) for column in COLUMNS] for row in _rows(part))
    # Without the byte order mark, Excel takes the file for a legacy encoding.
    return text.getvalue().encode("utf-8-sig", "replace")


def _rows(part: Document) -> Iterator[dict[str, Any]]:
    common = {"group": part.get("group"), "failures": part["log"]["failures"], "unit": part["log"]["unit"]}
    if "error" in part:
        yield common | {"notes": part["error"]["message"]}
        return
    common |= {name: part["settings"][name] for name in ("confidence", "target_mttf")}
    if forecast := part["forecast"]:
        day = forecast["target_date"] and forecast["target_date"]["value"]
        yield common | estimate_cells(forecast) | {"model": "forecast", "target_date": day, "notes": part["verdict"]}
    for model in part["models"]:
        facts = {"model": model["id"], "status": model["status"], "aic": model["aic"]}
        yield common | estimate_cells(model) | facts | {"notes": " ".join(model["notes"])}


def estimate_cells(source: dict[str, Any]) -> dict[str, float]:
    return {
        name + suffix: math.inf if source[name][end] is None else source[name][end]
        for name in MODEL_ESTIMATES
        if source[name]
        for end, suffix in _ENDS.items()
    }
