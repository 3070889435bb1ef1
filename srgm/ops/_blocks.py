"""How blocks of a system survive. Each is a function from a time to the chances of working and of having failed.

Both chances are carried along, as 1 − R would lose a small chance of failure.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from srgm.errors import LogError
from srgm.ops._chain import evolve

Block = Callable[[float], tuple[float, float]]
Sets = frozenset[frozenset[int]]

MOST_DECISIONS = 20_000


def constant_rate(rate: float) -> Block:
    return lambda time: (math.exp(-rate * time), -math.expm1(-rate * time))


def fixed(reliability: float) -> Block:
    return lambda _: (reliability, 1 - reliability)


def at_least(needed: int, members: Sequence[Block]) -> Block:
    def chances(time: float) -> tuple[float, float]:
        by_failures = np.ones(1)
        for member in members:
            by_failures = np.convolve(by_failures, member(time))
        fatal = len(members) - needed + 1
        return float(by_failures[:fatal].sum()), float(by_failures[fatal:].sum())

    return chances


def stages(rates: Sequence[float], switch: float = 1.0) -> Block:
    """Stages that end at these rates, in turn. Each hands over to the next with probability `switch`."""
    chain = np.diag(np.array(rates) * switch, 1)
    chain[:-1, -1] += np.array(rates) * (1 - switch)

    def chances(time: float) -> tuple[float, float]:
        position = evolve(chain, time)[0][0]
        return float(position[:-1].sum()), float(position[-1])

    return chances


def by_paths(paths: Iterable[Iterable[int]], members: Sequence[Block]) -> Block:
    """Works while all members of some path work."""
    decisions = _decisions(_minimal(frozenset(path) for path in paths))

    def chances(time: float) -> tuple[float, float]:
        states = [member(time) for member in members]
        works, fails = [0.0, 1.0], [1.0, 0.0]
        for member, if_up, if_down in decisions:
            up, down = states[member]
            works.append(up * works[if_up] + down * works[if_down])
            fails.append(up * fails[if_up] + down * fails[if_down])
        return works[-1], fails[-1]

    return chances


def by_cuts(cuts: Iterable[Iterable[int]], members: Sequence[Block]) -> Block:
    """Fails once all members of some cut have failed: a cut is a path, with working and failing swapped."""
    return _swapped(by_paths(cuts, [_swapped(member) for member in members]))


def _swapped(block: Block) -> Block:
    return lambda time: block(time)[::-1]


def _minimal(sets: Iterable[frozenset[int]]) -> Sets:
    kept: list[frozenset[int]] = []
    for candidate in sorted(set(sets), key=len):
        if not any(smaller <= candidate for smaller in kept):
            kept.append(candidate)
    return frozenset(kept)


def _decisions(paths: Sets) -> list[tuple[int, int, int]]:
    """A decision diagram: (member, outcome if it works, outcome if not).

    Outcome 0 is a failed system, 1 a working one, and 2 onwards are the decisions in order.
    """
    outcomes: dict[Sets, int] = {frozenset(): 0, frozenset([frozenset()]): 1}
    decisions: list[tuple[int, int, int]] = []

    def outcome(remaining: Sets) -> int:
        if remaining not in outcomes:
            if len(decisions) > MOST_DECISIONS:
                raise LogError("The paths or cuts are too entangled to work out. Split the system into smaller blocks.")
            member = min(map(min, remaining))
            if_up = outcome(_minimal(path - {member} for path in remaining))
            if_down = outcome(frozenset(path for path in remaining if member not in path))
            decisions.append((member, if_up, if_down))
            outcomes[remaining] = len(outcomes)
        return outcomes[remaining]

    outcome(paths)
    return decisions
