"""Times srgm beside pysrat and SurPyval, on the same logs in the same run. Needs the `benchmark` extra."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from pysrat.data.nhpp import NHPPData
from pysrat.nhpp import models as pysrat_models
from real_logs import logs_from_arguments, machine
from surpyval import recurrent

import srgm
from srgm import FailureLog

PYSRAT = {
    "goel-okumoto": pysrat_models.ExponentialNHPP,
    "gamma": pysrat_models.GammaNHPP,
    "pareto": pysrat_models.Pareto2NHPP,
    "weibull": pysrat_models.LogExtremeValueMinNHPP,
    "log-normal": pysrat_models.LogNormalNHPP,
    "log-logistic": pysrat_models.LogLogisticNHPP,
    "frechet": pysrat_models.LogExtremeValueMaxNHPP,
    "truncated-normal": pysrat_models.TruncatedNormalNHPP,
    "inflection-s": pysrat_models.TruncatedLogisticNHPP,
    "gompertz": pysrat_models.TruncatedExtremeValueMaxNHPP,
    "truncated-gumbel-min": pysrat_models.TruncatedExtremeValueMinNHPP,
}
SURPYVAL = {
    "goel-okumoto": recurrent.GoelOkumoto,
    "delayed-s": recurrent.YamadaDelayedS,
    "inflection-s": recurrent.InflectionS,
    "musa-okumoto": recurrent.MusaOkumoto,
    "weibull-process": recurrent.CrowAMSAA,
    "constant-rate": recurrent.HPP,
    "jelinski-moranda": recurrent.JelinskiMoranda,
    "littlewood-verrall": recurrent.LittlewoodVerrall,
}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def our_fits(log: FailureLog, models: list[str]) -> list[float]:
    # A copy has no cached work from earlier fits.
    fresh = replace(log)
    return [srgm.fit(fresh, model).loglik for model in models]


def our_analysis(log: FailureLog) -> dict[str, Any]:
    return srgm.analyze(replace(log), target_mttf=10 * log.end / log.failures).to_dict()


def pysrat_fits(log: FailureLog) -> list[float]:
    lengths = np.diff(log.times, prepend=0)
    if log.kind == "counts":
        data = NHPPData.from_intervals(intervals=lengths, counts=log.counts)
    else:
        data = NHPPData.from_intervals(intervals=lengths, counts=0 * log.counts, on_boundary=log.counts)
    return [model().fit(data).llf_ for model in PYSRAT.values()]


def against_pysrat(logs: list[FailureLog]) -> None:
    rows, short = [], 0
    for log in [logs[0], *logs]:
        ours, our_logliks = timed(partial(our_fits, log, list(PYSRAT)))
        theirs, their_logliks = timed(partial(pysrat_fits, log))
        rows.append((ours, theirs, timed(partial(our_analysis, log))[0]))
        short += sum(np.array(our_logliks) < np.array(their_logliks) - 1e-3)
    # The first pass only warms both up.
    ours, theirs, analyses = np.array(rows[1:]).T
    print(f"{len(PYSRAT)} shared models on {len(logs)} logs: srgm {ours.sum():.2f} s, pysrat {theirs.sum():.1f} s")
    print(f"  {theirs.sum() / ours.sum():.0f} times faster in all, {min(theirs / ours):.0f} times on the closest log")
    print(f"  fits in which pysrat found the higher likelihood: {short}")
    print(f"whole analyses: {analyses.sum():.1f} s, {analyses.sum() / theirs.sum():.2f} of pysrat's bare fits")


def against_surpyval(logs: list[FailureLog]) -> None:
    print("SurPyval, on the logs of failure times that it accepts:")
    for model, peer in SURPYVAL.items():
        rows = []
        for log in (log for log in logs if log.kind == "times"):
            try:
                theirs = timed(partial(peer.fit, log.times))[0]
            except ValueError:
                continue
            rows.append((timed(partial(our_fits, log, [model]))[0], theirs))
        ours, theirs = np.mean(rows[1:], axis=0) * 1000
        print(f"  {model:20} {len(rows):3} logs, {ours:5.2f} ms a fit against {theirs:6.2f} ms: {theirs / ours:5.1f}×")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    real_logs = list(logs_from_arguments(__doc__).values())
    print(machine())
    against_pysrat(real_logs)
    against_surpyval(real_logs)
