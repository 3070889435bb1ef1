"""`srgm ops markov` and `srgm ops duplex`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from srgm.cli.ops.files import read_model
from srgm.cli.ops.from_log import hours_per_day_option, log_option, rate_if_logged
from srgm.cli.ops.output import Rows, chance, echo_summary, figure, span
from srgm.cli.output import echo_json, format_option
from srgm.cli.reading import reading_options
from srgm.errors import LogError
from srgm.estimate import finite_or_none

if TYPE_CHECKING:
    from srgm.ops.markov import ChainResult
    from srgm.readers import ReadOptions

MOST_STATES_SHOWN = 20

time_option = click.option("--time", type=float, help="Also give reliability, availability and failures by this time.")


@click.command()
@click.argument("file")
@time_option
@format_option
def markov(file: str, time: float | None, output_format: str) -> None:
    """Mean times and availability of a Markov chain.

    FILE is TOML or JSON, with the states that count as up, and the rates out of every state:

    \b
        up = ["running"]
        [rates]
        running = { crashed = 0.001 }
        crashed = { running = 0.5 }
    """
    from srgm.ops.markov import Chain, solve_chain

    result = solve_chain(Chain.from_dict(read_model(file)), time)
    if output_format == "json":
        echo_json(result.to_dict())
    else:
        _echo_chain(result)


@click.command()
@click.option("--failure-rate", type=float, help="The failure rate of one unit.")
@click.option("--repair-rate", type=float, required=True, help="The rate of repair, one unit at a time.")
@click.option("--repair-after-both", is_flag=True, help="Repair only once both have failed, and then both at once.")
@time_option
@format_option
@log_option
@hours_per_day_option
@reading_options
def duplex(
    failure_rate: float | None,
    repair_rate: float,
    repair_after_both: bool,
    time: float | None,
    output_format: str,
    log_files: tuple[str, ...],
    hours_per_day: float | None,
    reading: ReadOptions,
) -> None:
    """Mean times and availability of a redundant pair."""
    from srgm.ops.markov import duplex_chain, solve_chain

    def solved(rate: float) -> ChainResult:
        return solve_chain(duplex_chain(rate, repair_rate, repair_after_both=repair_after_both), time)

    if log_files and failure_rate is not None:
        raise LogError("--failure-rate and --log both give the failure rate. Give only one.")
    logged = rate_if_logged(log_files, reading, hours_per_day, about_availability=True)
    failure_rate = logged.value if logged else failure_rate
    if failure_rate is None:
        raise LogError("Give --failure-rate, or --log to take it from a log.")

    result = solved(failure_rate)
    document, notes = {"failure_rate": failure_rate, "repair_rate": repair_rate, **result.to_dict()}, []
    if logged:
        mttfs = logged.at_both_ends(lambda rate: solved(rate).mttf, at_zero=math.inf)
        document |= {**logged.to_dict(), "mttf_range": list(map(finite_or_none, mttfs))}
        notes = [
            logged.note("failure rate of one unit"),
            f"Over that range, the pair's MTTF is {span(*mttfs)}.",
            "The units are taken to fail independently: a pair is no help against a fault that strikes both.",
        ]
    if output_format == "json":
        echo_json(document)
    else:
        _echo_chain(result, notes)


def _echo_chain(result: ChainResult, notes: Sequence[str] = ()) -> None:
    availability = chance(result.availability, result.unavailability)
    first = "It may never fail" if math.isinf(result.mttf) else f"It first fails after {figure(result.mttf)} on average"
    means = [
        ("MTTF", figure(result.mttf), "from the start to the first failure"),
        ("Mean up time", figure(result.mean_up_time), "from a repair to the next failure"),
        ("MTTR", figure(result.mttr), "from a failure to its repair"),
        ("MTBF", figure(result.mtbf), "from one failure to the next"),
    ]
    if result.reward_rate is not None:
        means.append(("Reward rate", figure(result.reward_rate), "per unit of time, in the long run"))
    shares = [("State", "Share of time"), *((name, chance(share)) for name, share in result.steady_state.items())]
    echo_summary(
        f"{first}, and its availability in the long run is {availability}.",
        means,
        *_tables_at_time(result),
        shares if len(result.steady_state) <= MOST_STATES_SHOWN else (),
        notes=[*result.notes, *notes],
    )


def _tables_at_time(result: ChainResult) -> list[Rows]:
    if result.time is None:
        return []
    chances = {
        "  Reliability (no failure yet)": result.reliability,
        "  Availability at that moment": result.point_availability,
        "  Availability until then": result.interval_availability,
    }
    by_clock = [
        (f"After {result.time:g} by the clock",),
        *((label, chance(value)) for label, value in chances.items() if value is not None),
        ("  Expected failures", figure(result.expected_failures_by_clock)),
        *([] if result.reward is None else [("  Expected reward", figure(result.reward))]),
    ]
    in_operation = [
        (f"After {result.time:g} of operation",),
        ("  Expected failures", figure(result.expected_failures)),
        ("  Failure flow at that moment", figure(result.failure_flow)),
        ("  Operating time per failure", figure(result.operating_time_per_failure)),
    ]
    return [[*by_clock, *in_operation]]
