"""CSV cells that a spreadsheet shows, and never runs."""

from __future__ import annotations

# Some spreadsheets also take the full-width forms, and skip blank space before the sign.
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")


def safe_cell(value: object) -> str:
    """The cell's text. Text that could start a formula gets an apostrophe in front; numbers stay numbers."""
    if value is None:
        return ""
    text = str(value)
    if isinstance(value, int | float):
        return text
    return f"'{text}" if text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(_FORMULA_SIGNS) else text
