"""How the forecast moved since the analysis that a new one points back to."""

from __future__ import annotations

from datetime import datetime
from typing import Any, NamedTuple

from srgm.report.figures import Document
from srgm.wording import duration, percent
from webui.store import Saved


class Move(NamedTuple):
    label: str
    before: str
    now: str
    range_before: str = ""
    range_now: str = ""


def keepsake_of(saved: Saved) -> dict[str, Any]:
    """The few figures that a later analysis keeps of this one. They hold no text from its file but the unit."""
    return {"id": saved.id, "created": saved.created.isoformat(), "figures": _figures(saved)}


def comparison(saved: Saved) -> dict[str, Any] | None:
    if saved.earlier is None:
        return None
    before, now = saved.earlier["figures"], _figures(saved)
    moves = []
    for label in now | before:
        (old, old_range), (new, new_range) = (figures.get(label, ("–", "")) for figures in (before, now))
        moves.append(Move(label, old, new, old_range, new_range))
    return {"id": saved.earlier["id"], "created": datetime.fromisoformat(saved.earlier["created"]), "moves": moves}


def _figures(saved: Saved) -> dict[str, tuple[str, str]]:
    document: Document = saved.snapshot["document"]
    log, settings, forecast = document["log"], document["settings"], document["forecast"]
    figures = {"Failures in the log": (f"{log['failures']:,}", f"in {duration(log['end'], log['unit'])}")}
    if settings["target_mttf"]:
        figures["Target MTTF"] = (duration(settings["target_mttf"], log["unit"]), "")
    level = percent(settings["confidence"])
    for each in saved.snapshot["words"]["headline"]:
        figures[each["label"]] = (each["value"], each["range"] and f"{level}: {each['range']}")
    if forecast and forecast["target_date"] and forecast["time_to_target"]["value"]:
        figures["Date of the target"] = (forecast["target_date"]["value"] or "never", "")
    return figures
