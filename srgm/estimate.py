"""A figure with its range, and checks of the numbers that such figures are asked for with."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from srgm.errors import LogError


class Estimate(NamedTuple):
    """`math.inf` stands for endless or never."""

    value: float
    low: float
    high: float

    def to_dict(self) -> dict[str, float | None]:
        return {name: finite_or_none(number) for name, number in self._asdict().items()}


def finite_or_none(number: float | None) -> float | None:
    return float(number) if number is not None and math.isfinite(number) else None


def as_number(given: Any, what: str) -> float:
    try:
        return float(given)
    except (TypeError, ValueError, OverflowError):
        raise LogError(f"The {what} must be a number, not {str(given)[:40]!r}.") from None


def as_probability(given: Any, what: str) -> float:
    if not 0 < (number := as_number(given, what)) < 1:
        raise LogError(f"The {what} must lie between 0 and 1, such as 0.9, not {number:g}.")
    return number


def as_positive(given: Any, what: str) -> float:
    if not 0 < (number := as_number(given, what)) < math.inf:
        raise LogError(f"The {what} must be a finite number above 0, not {number:g}.")
    return number


def as_non_negative(given: Any, what: str) -> float:
    if not 0 <= (number := as_number(given, what)) < math.inf:
        raise LogError(f"The {what} must be a finite number, 0 or more, not {number:g}.")
    return number
