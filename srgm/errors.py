"""What bad input raises."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any


class LogError(ValueError):
    """Input that can't be used. The message says what is wrong, where, and what to do."""


class Question(LogError):
    """Input with several readings, which one reading option settles.

    `option` is that option's Python name, and `choices` holds a (value, label) pair for each reading.
    """

    def __init__(self, message: str, option: str, choices: Sequence[tuple[str, str]]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = tuple(choices)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.option, self.choices)
