import heapq
from math import inf, nan

import numpy as np
import pytest

from srgm import LogError
from srgm.ops.tracker_backlog import backlog_outlook


def test_overlaps_and_idle_days_are_not_counted_as_work():
    # Some bug is open from 0 to 4, and from 6 to 10. The last one closes after the end.
    result = backlog_outlook([6, 0, 1, 2, 7, 9], [8, 4, 2, 3, nan, 12], end=10, arrival_rate=0.25, fixers=1)
    assert result.to_dict() == {
        "open_now": 2,
        "closed_later": 1,
        "closed": 4,
        "busy_time": 8,
        "arrival_rate": 0.25,
        "team_fix_rate": 0.5,
        "fixers": 1,
        "fix_rate": 0.5,
        "load": 0.5,
        "keeps_up": True,
        "queue_mean": pytest.approx(0.5),
        "wait": pytest.approx(2),
        "time_to_clear": 8,
    }


@pytest.mark.parametrize(("fixers", "arrival"), [(1, 0.4), (3, 1.7)])
def test_recovers_the_fix_rate_of_a_simulated_team(fixers, arrival):
    draw = np.random.default_rng(4)
    opened, closed, free = np.cumsum(draw.exponential(1 / arrival, 20_000)), [], [0.0] * fixers
    for moment in opened:
        closed.append(max(heapq.heappop(free), moment) + draw.exponential(2))
        heapq.heappush(free, closed[-1])
    assert backlog_outlook(opened, closed, opened[-1], arrival, fixers).fix_rate == pytest.approx(0.5, rel=0.03)


def test_a_team_that_has_closed_nothing_never_clears():
    result = backlog_outlook([1, 2], [nan, nan], 5, 0.1)
    assert (result.keeps_up, result.time_to_clear, result.to_dict()["load"]) == (False, inf, None)


def test_only_the_observed_period_counts():
    result = backlog_outlook([-5, -3, 4, 11], [-4, 2, 3.5, nan], 10, 0.1)
    assert (result.closed, result.busy_time, result.open_now, result.time_to_clear) == (2, 2, 0, 0)


@pytest.mark.parametrize(
    ("opened", "closed", "named"),
    [([1, 2], [1, 2], "no fix rate"), ([], [], "no fix rate"), ([1, 2], [3], "one closing"), (["x"], [1], "numbers")],
)
def test_refusals(opened, closed, named):
    with pytest.raises(LogError, match=named):
        backlog_outlook(opened, closed, 5, 0.1)
