import re
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import srgm

PAGE = Path(__file__).parents[2] / "docs" / "operations.md"
# Synthetic: 80 failures, each gap 2% longer than the one before.
TIMES = np.cumsum(1.02 ** np.arange(80)).round(2)


@pytest.fixture(autouse=True)
def logs(tmp_path, monkeypatch):
    """In bugs.csv each bug is closed after half a day, before the next one comes. The last is still open."""
    monkeypatch.chdir(tmp_path)
    Path("times.csv").write_text("\n".join(["time", *map(str, TIMES)]))
    opened = [datetime(2024, 1, 1) + timedelta(days=time) for time in TIMES]
    closed = [f"{moment + timedelta(hours=12):%Y-%m-%d %H:%M}" for moment in opened[:-1]]
    created = [f"{moment:%Y-%m-%d %H:%M}" for moment in opened]
    Path("dates.csv").write_text("\n".join(["Created", *created]))
    rows = map(",".join, zip(created, [*closed, ""], strict=True))
    Path("bugs.csv").write_text("\n".join(["Created,Resolved", *rows]))


def forecast_rates(log):
    return 1 / srgm.forecast(log).mttf.quantile([0.5, 0.95, 0.05])


def test_duplex_takes_the_forecast_rate_and_its_range(ops):
    result = ops.json("duplex --log times.csv --unit hours --repair-rate 2")
    rate, low, high = forecast_rates(srgm.read_log("times.csv"))
    assert result["rate_from_log"] == pytest.approx({"value": rate, "low": low, "high": high})
    assert low < 1 / np.diff(TIMES)[-1] < high
    mttfs = [(3 * each + 2) / (2 * each**2) for each in (rate, high, low)]
    assert [result["mttf"], *result["mttf_range"]] == pytest.approx(mttfs)
    assert "per hour, with a 90% range" in ops.text("duplex --log times.csv --unit hours --repair-rate 2")


@pytest.mark.parametrize("line", ["duplex --repair-rate 2", "spares --time 900 --mean-down 1"])
def test_availability_on_a_dated_log_needs_operating_hours(ops, line):
    assert "--hours-per-day" in ops.refusal(f"{line} --log dates.csv")
    result = ops.json(f"{line} --log dates.csv --hours-per-day 8")
    assert result["unit"] == "hours"
    assert result["failure_rate"] == pytest.approx(forecast_rates(srgm.read_log("dates.csv"))[0] / 8, rel=0.02)


def test_spares_take_failures_as_poisson_at_the_forecast_rate(ops):
    result = ops.json("spares --log dates.csv --time 400 --confidence 0.95")
    expected = 400 * forecast_rates(srgm.read_log("dates.csv"))
    assert [result["spares"], *result["spares_range"]] == np.ceil(expected + 1.644854 * np.sqrt(expected)).tolist()
    assert "per calendar day" in ops.text("spares --log dates.csv --time 400")


@pytest.mark.parametrize("limit", ["", "--capacity 10"])
def test_backlog_takes_both_rates_from_an_export(ops, limit):
    result = ops.json(f"backlog --log bugs.csv --fixers 2 {limit}")
    assert result["arrival_rate"] == pytest.approx(forecast_rates(srgm.read_log("bugs.csv"))[0])
    assert (result["open_now"], result["closed"], result["keeps_up"]) == (1, 79, True)
    # The open bug adds less than a day to the 79 half days of work.
    assert 79 / 40.5 <= 2 * result["fix_rate"] <= 2 + 1e-9
    assert ("bands" in result) == bool(limit)


def test_backlog_without_closed_dates_needs_a_fix_rate(ops):
    assert "no closed dates" in ops.refusal("backlog --log dates.csv")
    assert ops.json("backlog --log dates.csv --fix-rate 0.01")["keeps_up"] is False


def test_a_fix_rate_inside_the_forecast_range_is_a_close_call(ops):
    rate, _, high = forecast_rates(srgm.read_log("dates.csv"))
    assert "could either" in ops.text(f"backlog --log dates.csv --fix-rate {1.01 * rate}")
    assert "could either" not in ops.text(f"backlog --log dates.csv --fix-rate {1.01 * high}")


def test_a_given_arrival_rate_overrides_the_forecast(ops):
    text = ops.text("backlog --log bugs.csv --arrival-rate 5")
    assert "falls behind" in text
    assert "79 bugs closed" in text


def test_the_documented_commands_say_where_their_rate_came_from(ops):
    lines = re.findall(r"^srgm ops (.* --log .*)$", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    assert len(lines) == 3
    for line in lines:
        assert "the forecast's at the end of the log (80 failures)" in ops.text(line)
