"""Published logs, and small made-up ones."""

import numpy as np

from srgm import FailureLog

TEXTBOOK_TIMES = [22, 34, 49, 67, 90, 99, 133, 160, 165, 191, 301, 443, 534, 644, 742, 744, 898, 995, 1027]
TEXTBOOK = FailureLog.from_times(TEXTBOOK_TIMES, unit="hours")

# Jelinski and Moranda, 1972.
NTDS_GAPS = [9, 12, 11, 4, 7, 2, 5, 8, 5, 7, 1, 6, 1, 9, 4, 1, 3, 3, 6, 1, 11, 33, 7, 91, 2, 1]
NTDS = FailureLog.from_intervals(NTDS_GAPS, unit="days")

SMALL_GAPS = [7, 2, 11, 6, 15, 9, 21, 13, 30, 18]
WEEKLY = FailureLog.from_counts([1, 2, 3, 4, 6, 7, 8, 10, 11, 12], [9, 14, 17, 12, 19, 6, 5, 4, 0, 1], unit="weeks")
ROUNDS = FailureLog.from_rounds([10, 12, 15, 14, 16, 12], [10, 10, 10, 7, 6, 3])

AWKWARD = {
    "three failures": FailureLog.from_times([1, 2, 4]),
    "ties": FailureLog.from_intervals([7, 0, 11, 6, 0, 9, 21, 13, 30, 18]),
    "one moment": FailureLog.from_times([5, 5, 5], end=9),
    "at zero": FailureLog.from_times([0, 0, 3, 9, 20]),
    "long quiet": FailureLog.from_times(NTDS.times, end=1e7),
    "late start": FailureLog.from_times(NTDS.times + 1.7e9),
    "twelve orders of magnitude": FailureLog.from_times(np.geomspace(1e-6, 1e6, 15)),
    "two periods": FailureLog.from_counts([1, 2], [9, 2]),
    "first period only": FailureLog.from_counts([1, 2, 3, 4], [9, 0, 0, 0]),
    "last period only": FailureLog.from_counts([1, 2, 3, 4], [0, 0, 0, 9]),
    "huge counts": FailureLog.from_counts(WEEKLY.times, WEEKLY.counts * 10**9),
}
