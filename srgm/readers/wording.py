"""Pieces of messages. Text from a file passes through here, so that it is short and can't steer a terminal."""

from __future__ import annotations

from collections.abc import Iterable


def printable(text: str, longest: int = 60) -> str:
    short = text if len(text) <= longest else text[: longest - 1] + "…"
    return "".join(letter if letter.isprintable() else " " for letter in short)


def quoted(text: object) -> str:
    return f"'{printable(str(text))}'"


def listed(texts: Iterable[object], most: int = 8) -> str:
    every = list(texts)
    shown = ", ".join(map(quoted, every[:most]))
    return shown if len(every) <= most else f"{shown} and {len(every) - most:,} more"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
