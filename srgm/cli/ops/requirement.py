"""`srgm ops requirement`."""

from __future__ import annotations

from typing import Any

import click

from srgm.cli.ops.output import chance, echo_summary, figure
from srgm.cli.output import echo_json, format_option
from srgm.wording import counted


@click.command()
@click.option("--deadline", type=float, required=True, help="The time in which the job must finish, on average.")
@click.option("--job-time", type=float, help="How long the job takes on one station.")
@click.option("--stations", type=int, help="How many stations share it.")
@click.option("--station-availability", type=float, help="The probability that a station is up.")
@click.option("--mttr", type=float, help="The mean repair time, to turn the availability into an MTTF.")
@format_option
def requirement(output_format: str, **given: Any) -> None:
    """Which MTTF does each station need, to meet a deadline?

    Give two of --job-time, --stations and --station-availability, and get the third.
    """
    from srgm.ops.requirement import solve_requirement

    result = solve_requirement(**given)
    if output_format == "json":
        echo_json(result.to_dict())
        return
    if result.station_availability == 0:
        echo_summary(" ".join(result.notes))
        return
    availability = chance(result.station_availability)
    answers = {
        "station_availability": f"Each station needs an availability of {availability}.",
        "stations": f"The job needs {counted(result.stations, 'station')}.",
        "job_time": f"The job may take up to {figure(result.job_time)} on one station.",
    }
    rows: list[tuple[str, ...]] = [
        ("Stations", f"{result.stations:,}"),
        ("Availability of each", availability),
        ("Job time over deadline", figure(result.speedup)),
    ]
    if result.mttr is not None:
        rows += [
            ("Required MTTF", figure(result.required_mttf), "for that availability in the long run"),
            ("Required MTTF, exact", figure(result.required_mttf_exact), "for it at the deadline, after starting up"),
        ]
    note = "Give --mttr to get the required MTTF." if result.mttr is None else "MTTFs are in the unit of --mttr."
    echo_summary(answers[result.solved_for], rows, notes=[note])
