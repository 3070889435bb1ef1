"""`srgm ops spares`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from srgm.cli.ops.from_log import hours_per_day_option, log_option, rate_if_logged
from srgm.cli.ops.output import echo_summary, figure, percent
from srgm.cli.output import echo_json, format_option
from srgm.cli.reading import reading_options
from srgm.errors import LogError
from srgm.wording import counted

if TYPE_CHECKING:
    from srgm.readers import ReadOptions


@click.command()
@click.option("--mean-life", type=float, help="The mean life of one part.")
@click.option("--sd", type=float, help="Its standard deviation.  [default: the mean, as at a constant failure rate]")
@click.option("--time", type=float, required=True, help="The period that the spares must last.")
@click.option("--confidence", type=float, default=0.9, show_default=True, help="The chance that they do.")
@click.option("--mean-down", type=float, help="The mean time down after each failure.")
@click.option("--sd-down", type=float, help="Its standard deviation.  [default: the mean]")
@format_option
@log_option
@hours_per_day_option
@reading_options
def spares(
    mean_life: float | None,
    output_format: str,
    log_files: tuple[str, ...],
    hours_per_day: float | None,
    reading: ReadOptions,
    **given: Any,
) -> None:
    """How many spares last a period?"""
    from srgm.ops.spares import plan_spares

    if log_files and mean_life is not None:
        raise LogError("--mean-life and --log both give the mean life. Give only one.")
    logged = rate_if_logged(log_files, reading, hours_per_day, about_availability=given["mean_down"] is not None)
    mean_life = 1 / logged.value if logged else mean_life
    if mean_life is None:
        raise LogError("Give --mean-life, or --log to take it from a log.")

    result = plan_spares(mean_life, **given)
    document, notes = result.to_dict(), list(result.notes)
    if logged:
        fewest, most = logged.at_both_ends(lambda rate: plan_spares(1 / rate, **given).spares, at_zero=0)
        document |= {"failure_rate": logged.value, **logged.to_dict(), "spares_range": [fewest, most]}
        notes += [logged.note("failure rate"), f"Over that range, it takes {fewest:,} to {most:,} spares."]
    if output_format == "json":
        echo_json(document)
        return
    rows = [
        ("", "Mean", "Deviation"),
        ("Life of a part", figure(result.mean_life), figure(result.sd)),
        ("Failures in the period", figure(result.renewals_mean), figure(result.renewals_sd)),
    ]
    if result.up_time_mean is not None:
        rows.append(("Up time in the period", figure(result.up_time_mean), figure(result.up_time_sd)))
    echo_summary(
        f"Stock {counted(result.spares, 'spare')} to last a period of {result.time:g} "
        f"with a chance of {percent(result.confidence)}.",
        rows,
        notes=notes,
    )
