"""Chi-square limits on a constant failure rate."""

from __future__ import annotations

import math

from scipy.stats import chi2


def rate_limits(failures: int, exposure: float, confidence: float, *, by_count: bool = False) -> tuple[float, float]:
    """Two-sided limits. `by_count` says that the test ended at a failure."""
    tail = (1 - confidence) / 2
    low = float(chi2.ppf(tail, 2 * failures)) / (2 * exposure) if failures else 0.0
    return low, upper_limit(failures, exposure, tail, by_count=by_count)


def upper_limit(failures: int, exposure: float, tail: float, *, by_count: bool = False) -> float:
    return float(chi2.isf(tail, 2 * failures + (0 if by_count else 2))) / (2 * exposure)


def mean_time(rate: float) -> float:
    return 1 / rate if rate else math.inf
