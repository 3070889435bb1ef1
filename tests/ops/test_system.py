import itertools
import json
import math
import random

import pytest

from srgm import LogError
from srgm.ops.system import solve_system

BRIDGES = [
    {"paths": [["a", "d"], ["b", "e"], ["a", "c", "e"], ["b", "c", "d"]]},
    {"cuts": [["a", "b"], ["d", "e"], ["a", "c", "e"], ["b", "c", "d"]]},
]
ABC = ["a", "b", "c"]
R = math.exp(-1)


def alike(system, **part):
    return {"parts": dict.fromkeys("abcde", part), "system": system}


@pytest.mark.parametrize("bridge", BRIDGES)
def test_bridge_worked_example(ops, bridge):
    result = ops.json("system -", json.dumps(alike(bridge, reliability=0.9)))
    assert result["reliability"] == pytest.approx(0.97848, rel=1e-12)
    assert result["mttf"] is None


@pytest.mark.parametrize(
    ("system", "reliability", "mean_lives"),
    [
        ({"series": ABC}, R**3, 1 / 3),
        ({"parallel": ABC}, 1 - (1 - R) ** 3, 11 / 6),
        ({"k_of_n": ABC, "k": 2}, 3 * R**2 - 2 * R**3, 5 / 6),
        ({"standby": ABC}, 2.5 * R, 3),
        ({"standby": ["a", "b"], "switch": 0.8}, 1.8 * R, 1.8),
        ({"load_sharing": ["a", "b"]}, 3 * R**2, 1),
        ({"load_sharing": ["a", "b"], "exponent": 2}, 2 * R**2 - R**4, 3 / 4),
        ({"load_sharing": ABC, "k": 2, "exponent": 0}, 3 * R**2 - 2 * R**3, 5 / 6),
        ({"series": ["c", {"standby": ["a", "b"]}]}, 2 * R**2, 3 / 4),
        *((bridge, 2 * R**2 + 2 * R**3 - 5 * R**4 + 2 * R**5, 49 / 60) for bridge in BRIDGES),
    ],
)
def test_blocks_match_their_closed_forms(system, reliability, mean_lives):
    result = solve_system(alike(system, rate=0.01), time=100)
    assert (result.reliability, result.mttf) == pytest.approx((reliability, 100 * mean_lives), rel=1e-9)


@pytest.mark.parametrize(("kind", "mttf"), [("parallel", 1e8 + 1 - 1 / (1 + 1e-8)), ("standby", 1e8 + 1)])
def test_rates_eight_orders_apart(kind, mttf):
    parts = {"fast": {"rate": 1}, "slow": {"rate": 1e-8}}
    assert solve_system({"parts": parts, "system": {kind: list(parts)}}).mttf == pytest.approx(mttf, rel=1e-10)


def test_a_tiny_chance_of_failure_keeps_its_digits(ops):
    document = alike({"parallel": ABC}, rate=1e-9)
    assert solve_system(document, 1).unreliability == pytest.approx(1e-27, rel=1e-8, abs=0)
    assert "1 - 1e-27" in ops.text("system - --time 1", json.dumps(document))


def test_fifty_of_a_hundred():
    parts = {str(at): {"rate": 1} for at in range(100)}
    result = solve_system({"parts": parts, "system": {"k_of_n": list(parts), "k": 50}})
    assert result.mttf == pytest.approx(sum(1 / left for left in range(50, 101)), rel=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_paths_match_a_count_of_every_state(seed):
    draw = random.Random(seed)
    chances = {name: draw.random() for name in "abcdefgh"}
    paths = [draw.sample(sorted(chances), draw.randint(2, 4)) for _ in range(7)]
    expected = sum(
        math.prod(chance if name in working else 1 - chance for name, chance in chances.items())
        for size in range(9)
        for working in map(set, itertools.combinations(chances, size))
        if any(working.issuperset(path) for path in paths)
    )
    parts = {name: {"reliability": chance} for name, chance in chances.items()}
    assert solve_system({"parts": parts, "system": {"paths": paths}}).reliability == pytest.approx(expected)


@pytest.mark.parametrize(
    ("document", "named"),
    [
        (alike({"series": ["a", "z"]}, rate=1), "Unknown part 'z'"),
        (alike({"paths": [["a", ["b"]]]}, rate=1), "Unknown part"),
        (alike({"series": ["a", {"parallel": ["a", "b"]}]}, rate=1), "'a' is used twice"),
        (alike({"serial": ABC}, rate=1), "'serial'"),
        (alike({"series": ABC, "k": 2}, rate=1), "Unknown key 'k'"),
        (alike({"k_of_n": ABC}, rate=1), "'k' is missing"),
        (alike({"k_of_n": ABC, "k": 4}, rate=1), "at most 3"),
        (alike({"standby": ABC}, reliability=0.9), "needs a 'rate'"),
        (alike({"standby": [{"series": ABC}]}, rate=1), "can't hold other blocks"),
        (alike({"cuts": [[]]}, rate=1), "at least one"),
        (alike("a", reliability=1.2), "reliability of part 'a' is a probability"),
        (alike("a", rate=-1), "rate of part 'a'"),
        (alike("a", rate=1, reliability=1), "either"),
        ({"parts": {"a": {"rate": 1}, "b": {"rate": 2}}, "system": {"load_sharing": ["a", "b"]}}, "same rate"),
        ({"parts": {"a": {"rate": 1}, "b": {"reliability": 1}}, "system": {"series": ["a", "b"]}}, "--time"),
    ],
)
def test_impossible_systems_are_named(document, named):
    with pytest.raises(LogError, match=named):
        solve_system(document)
