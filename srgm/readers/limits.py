"""How much input is accepted, and the refusals that name each limit."""

from __future__ import annotations

from srgm.errors import LogError

MAX_BYTES = 100 * 1024 * 1024
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_DEPTH = 50
# Empty cells count too: a few bytes can describe a huge, almost empty grid.
MAX_CELLS = 100_000_000
MAX_SHEETS = 500
MAX_GROUPS = 100


def check_bytes(size: int, what: str = "The file") -> None:
    if size > MAX_BYTES:
        raise LogError(f"{what} is larger than the limit of {MAX_BYTES >> 20} MB. Export fewer columns or rows.")


def check_shape(rows: int = 0, columns: int = 0) -> None:
    if rows > MAX_ROWS:
        raise LogError(f"There are more rows than the limit of {MAX_ROWS:,}. Give counts per day or week instead.")
    if columns > MAX_COLUMNS:
        raise LogError(f"There are more columns than the limit of {MAX_COLUMNS:,}. Export only the ones you need.")
    if rows * columns > MAX_CELLS:
        raise LogError(
            f"The table spans more cells than the limit of {MAX_CELLS:,}. "
            "Remove stray cells and unused columns, and save it as CSV."
        )


def check_sheets(sheets: int) -> None:
    if sheets > MAX_SHEETS:
        raise LogError(f"There are more sheets or tables than the limit of {MAX_SHEETS}. Save the log on its own.")
