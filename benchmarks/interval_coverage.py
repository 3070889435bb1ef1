"""How often the 90% ranges hold the truth, on synthetic logs whose truth is known."""

from __future__ import annotations

import argparse
import math

import numpy as np

import srgm
from srgm import FailureLog
from srgm.estimate import Estimate

END = 1000.0
# The target is this many times the true MTTF at the end of the log.
AMBITION = 3.0
FIGURES = ("mttf", "remaining", "time_to_target")


def goel_okumoto(decay: float) -> tuple[str, dict[str, float]]:
    return "goel-okumoto", {"a": 250 / -math.expm1(-decay), "b": decay / END}


SCENARIOS = (
    ("jelinski-moranda", {"N": 40, "k": 0.002}),
    ("jelinski-moranda", {"N": 290, "k": 0.002}),
    ("schick-wolverton", {"N": 40, "k": 0.0001}),
    ("schick-wolverton", {"N": 290, "k": 0.00072}),
    ("weibull", {"a": 40, "lambda": 0.0005, "beta": 1.2}),
    ("weibull", {"a": 290, "lambda": 0.0005, "beta": 1.2}),
    *(goel_okumoto(decay) for decay in (1, 2, 3, 4)),
)


def trial(model: str, params: dict[str, float], log: FailureLog) -> list[float] | None:
    truth = srgm.fit(log, model, fixed=params)
    if math.isinf(truth.mttf):
        return None
    target = AMBITION * truth.mttf
    true_values = (truth.mttf, truth.remaining, truth.time_to_mttf(target))
    profile, forecast = srgm.fit(log, model).estimates(0.9, target), srgm.forecast(log)
    combined = [figure.estimate() for figure in (forecast.mttf, forecast.remaining, forecast.time_to_mttf(target))]
    ranges: list[Estimate] = [*(profile[name] for name in FIGURES), *combined]
    held = [each.low <= value <= each.high for each, value in zip(ranges, true_values * 2, strict=True)]
    # A log that shows no growth yet gets no time to target, which is neither a hit nor a miss.
    timed = held[-1] if forecast.growing else math.nan
    return [
        *held[:-1],
        timed,
        forecast.growing,
        combined[0].low > truth.mttf,
        log.failures,
        combined[0].high / combined[0].low,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--logs", type=int, default=400, help="logs for each scenario")
    seeds = range(parser.parse_args().logs)
    print(f"{'':27}{'profile intervals':>27}{'combined forecast':>27}{'combined MTTF':>27}")
    titles = (*("MTTF", "left", "time") * 2, "growing", "too high", "high/low")
    print(f"{'model':18}{'failures':>9}{''.join(f'{title:>9}' for title in titles)}")
    for model, params in SCENARIOS:
        trials = (trial(model, params, srgm.simulate(model, params, END, seed)) for seed in seeds)
        rows = np.array([row for row in trials if row is not None])
        shares = "".join(f"{share:9.0%}" for share in np.nanmean(rows[:, :-2], axis=0))
        failures, width = np.median(rows[:, -2:], axis=0)
        print(f"{model:18}{failures:9.0f}{shares}{width:9.1f}", flush=True)


if __name__ == "__main__":
    main()
