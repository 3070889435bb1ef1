"""`srgm ops system`."""

from __future__ import annotations

import click

from srgm.cli.ops.files import read_model
from srgm.cli.ops.output import chance, echo_summary, figure
from srgm.cli.output import echo_json, format_option


@click.command()
@click.argument("file")
@click.option("--time", type=float, help="The time that the system must last.")
@format_option
def system(file: str, time: float | None, output_format: str) -> None:
    """Reliability and MTTF of a system of parts.

    FILE is TOML or JSON. A block is series, parallel, k_of_n, standby, load_sharing, paths or cuts:

    \b
        [parts]
        proxy = { rate = 1e-5 }
        a = { rate = 1e-3 }
        b = { rate = 1e-3 }
        [system]
        series = ["proxy", { parallel = ["a", "b"] }]
    """
    from srgm.ops.system import solve_system

    result = solve_system(read_model(file), time)
    if output_format == "json":
        echo_json(result.to_dict())
        return
    answers = [] if result.mttf is None else [f"The system's MTTF is {figure(result.mttf)}."]
    if result.reliability is None:
        answers.append("Give --time to get its reliability.")
    else:
        subject = "Its reliability" if answers else "The system's reliability"
        period = "" if time is None else f" over {time:g}"
        answers.append(f"{subject}{period} is {chance(result.reliability, result.unreliability)}.")
    echo_summary(" ".join(answers), notes=result.notes)
