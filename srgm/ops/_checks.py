"""Input checks. Each returns the value, or raises a LogError that names it."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from numbers import Real
from typing import Any

from srgm.errors import LogError

# Far past any real time or rate, and close enough to 1 that a product of a few of them stays finite.
SMALLEST, LARGEST = 1e-30, 1e30


def quoted(text: object) -> str:
    """A user's word, short and free of control characters."""
    return repr(str(text)[:40])


def number(value: Any, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise LogError(f"The {what} must be a number, not {quoted(value)}.")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not abs(result) <= LARGEST:
        raise LogError(f"The {what} must be a finite number below {LARGEST:g} in size, not {result:g}.")
    if 0 < result < SMALLEST:
        raise LogError(f"The {what} is too close to 0 to work with: {result:g}. Give at least {SMALLEST:g}.")
    return result


def positive(value: Any, what: str) -> float:
    if (result := number(value, what)) <= 0:
        raise LogError(f"The {what} must be above 0, not {result:g}.")
    return result


def non_negative(value: Any, what: str) -> float:
    if (result := number(value, what)) < 0:
        raise LogError(f"The {what} can't be negative, but is {result:g}.")
    return result


def probability(value: Any, what: str) -> float:
    if not 0 <= (result := number(value, what)) <= 1:
        raise LogError(f"The {what} is a probability, so it must be from 0 to 1, not {result:.15g}.")
    return result


def fraction(value: Any, what: str) -> float:
    """A probability that can be neither 0 nor 1."""
    if not 0 < (result := number(value, what)) < 1:
        raise LogError(f"The {what} must be above 0 and below 1, not {result:.15g}. Write 99% as 0.99.")
    return result


def whole(value: Any, what: str, least: int = 0, most: int = 10**15) -> int:
    result = number(value, what)
    if result != round(result) or result < least:
        raise LogError(f"The {what} must be a whole number, {least} or more, not {result:g}.")
    if result > most:
        raise LogError(f"The {what} can be at most {most:,}, not {result:,.0f}.")
    return int(result)


def table(value: Any, what: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise LogError(f"The {what} must be a table of names and values, not {quoted(value)}.")
    return value


def keyed(value: Any, what: str, required: Collection[str] = (), optional: Collection[str] = ()) -> Mapping[str, Any]:
    """A table with all the required keys, and no others but the optional ones."""
    known = [*required, *optional]
    for key in table(value, what):
        if key not in known:
            raise LogError(f"Unknown key {quoted(key)} in the {what}. The keys are: {', '.join(known)}.")
    for key in required:
        if key not in value:
            raise LogError(f"The key {key!r} is missing from the {what}. Add it.")
    return value


def listed(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list | tuple) or not value:
        raise LogError(f"The {what} must be a list with at least one entry, not {quoted(value)}.")
    return list(value)
