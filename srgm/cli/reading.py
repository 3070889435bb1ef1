"""The flags that say how to read a file, shared by every command that takes one."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import click

from srgm.cli.options import together

if TYPE_CHECKING:
    from srgm.readers import Source

# Values are checked by ReadOptions, so that every front end refuses them in the same words.
_with_flags = together(
    click.option("--kind", metavar="KIND", help="What the file holds: times, intervals, counts, dates or rounds."),
    click.option("--column", metavar="NAME", help="The column to read, by name or by number from 1."),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet, by name or by number from 1."),
    click.option("--unit", metavar="UNIT", help="The unit of the file's times, such as hours."),
    click.option("--start", metavar="WHEN", help="When observation began: a date, or a time in the log's unit."),
    click.option("--end", metavar="WHEN", help="When observation ended, if that is after the last failure."),
    click.option("--date-order", metavar="dmy|mdy|ymd", help="How to read a date such as 03/04/25."),
    click.option("--where", metavar="COLUMN=VALUE", multiple=True, help="Keep only the rows that match. Repeats."),
    click.option("--all-rows", is_flag=True, help="Also count pull requests, other types, duplicates and repeats."),
    click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1252."),
    click.option("--delimiter", metavar="MARK", help="What separates cells: comma, semicolon, tab, space or a mark."),
    click.option("--decimal", metavar="MARK", help="The decimal mark: point or comma."),
)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the reading flags to a command, which receives them as one `reading: ReadOptions` argument."""

    @functools.wraps(command)
    def with_reading(*args: Any, **kwargs: Any) -> Any:
        from srgm.readers import ReadOptions

        reading = ReadOptions(**{field.name: kwargs.pop(field.name) for field in fields(ReadOptions)})
        return command(*args, reading=reading, **kwargs)

    return _with_flags(with_reading)


def sources_from(files: Iterable[str]) -> list[Source]:
    """Load each file; `-` is standard input."""
    from srgm.readers import load_source

    return [load_source(click.open_file("-", "rb") if file == "-" else file) for file in files]
