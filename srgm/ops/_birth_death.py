"""Chains that move one state up or down. `births[m]` is the rate from m to m + 1, and `deaths[m]` the rate back."""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse, special

from srgm.errors import LogError
from srgm.ops._chain import Array, evolve

MOST_DENSE_STATES = 400
# States times jumps: about half a minute of work.
MOST_WORK = 3e9
JUMPS_BETWEEN_CHECKS = 256


def log_weights(births: Array, deaths: Array) -> Array:
    """Logarithms of the steady state, less a constant. A long queue's probabilities span more than a float can."""
    return np.concatenate([[0.0], np.cumsum(np.log(births / deaths))])


def advance(births: Array, deaths: Array, starts: Array, time: float) -> Array:
    """Each row of `starts`, a distribution over the states, after `time`."""
    if len(births) < MOST_DENSE_STATES:
        return starts @ evolve(np.diag(births, 1) + np.diag(deaths, -1), time)[0]
    return _advance_jump_by_jump(births, deaths, starts, time)


def _advance_jump_by_jump(births: Array, deaths: Array, starts: Array, time: float) -> Array:
    """Uniformisation: the distribution after each number of jumps, weighed by that number's Poisson probability."""
    outflows = np.append(births, 0.0) + np.append(0.0, deaths)
    # A little over the fastest outflow, so that the jumps can't alternate for ever between odd and even states.
    pace = 1.05 * outflows.max()
    jump = sparse.diags_array([births, pace - outflows, deaths], offsets=[-1, 0, 1], format="csr") / pace
    steady = special.softmax(log_weights(births, deaths))[:, None]
    expected = pace * time
    spread = 10 * math.sqrt(expected) + 30

    current, total = np.ascontiguousarray(starts.T), np.zeros(starts.T.shape)
    for count in range(int(MOST_WORK / len(outflows))):
        if count > expected + spread:
            return (total / total.sum(axis=0)).T
        if count > expected - spread:
            total += math.exp(count * math.log(expected) - expected - math.lgamma(count + 1)) * current
        current = jump @ current
        if count % JUMPS_BETWEEN_CHECKS == 0:
            # Arithmetic on subnormal numbers is many times slower.
            current[current < 1e-200] = 0.0
            if np.abs(current - steady).sum() < 1e-9:
                return (total + special.pdtrc(count, expected) * steady).T
    raise LogError(
        f"A step of {time:g} holds about {expected:.1g} events, too many to follow through {len(outflows):,} states. "
        "Give a shorter --step, or a smaller --capacity."
    )
