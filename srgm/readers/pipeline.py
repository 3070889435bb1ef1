"""From sources and options to readings."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from srgm.errors import LogError
from srgm.log import Calendar, FailureLog
from srgm.readers.options import ReadOptions
from srgm.readers.reading import Reading
from srgm.readers.source import Openable, Source, load_source


def read_log(source: Openable | Sequence[Openable], **options: Any) -> FailureLog:
    """Read a path or a binary file, or a list of them that are parts of one export."""
    parts = source if isinstance(source, list | tuple) else [source]
    return read([load_source(part) for part in parts], ReadOptions(**options)).log


def read(sources: Sequence[Source], options: ReadOptions) -> Reading:
    return _reading(_records(sources), options)


def read_groups(sources: Sequence[Source], options: ReadOptions, by: str) -> dict[str, Reading]:
    groups: dict[str, list[dict[str, str]]] = {}
    for record in _records(sources):
        if by.lower() not in record:
            raise LogError(f"There is no column {by!r}. Check --by.")
        groups.setdefault(record[by.lower()], []).append(record)
    return {name: _reading(records, options) for name, records in groups.items()}


def _records(sources: Sequence[Source]) -> list[dict[str, str]]:
    texts = (io.StringIO(source.data.decode("utf-8-sig", "replace"), newline="") for source in sources)
    return [{str(k).lower(): v for k, v in row.items()} for text in texts for row in csv.DictReader(text)]


def _reading(records: list[dict[str, str]], options: ReadOptions) -> Reading:
    cells: dict[str, Any] = {name: [row[name] for row in records] for name in (records[0] if records else ())}
    end: Any = options.end
    if "created" in cells:
        stamps = sorted(datetime.fromisoformat(cell).replace(tzinfo=None) for cell in cells["created"])
        origin = stamps[0].replace(hour=0, minute=0, second=0, microsecond=0)
        days = [(stamp - origin) / timedelta(days=1) for stamp in stamps]
        calendar = Calendar(origin, stamps[0].date(), stamps[-1].date())
        log, column, kind = FailureLog.from_times(days, unit="days", calendar=calendar), "created", "dates"
    elif "interval" in cells:
        log, column, kind = (
            FailureLog.from_intervals(cells["interval"], end, unit=options.unit),
            "interval",
            "intervals",
        )
    elif "time" in cells and "count" in cells:
        log = FailureLog.from_counts(cells["time"], cells["count"], end, unit=options.unit)
        column, kind = "time", "counts"
    elif "time" in cells:
        log, column, kind = FailureLog.from_times(cells["time"], end, unit=options.unit), "time", "times"
    else:
        raise LogError("No column holds a log. Name one time, interval or created.")
    return Reading(log, column, kind, rows=len(records), rows_used=len(records))
