"""Fits against values that were computed independently of this package."""

import math

import pandas as pd
import pytest

from srgm import FailureLog, LogError, fit
from tests.logs import NTDS, ROUNDS, SMALL_GAPS, TEXTBOOK, TEXTBOOK_TIMES


def near(value):
    return pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("model", "params", "loglik", "remaining", "mttf", "time", "failures"),
    [
        ("jelinski-moranda", {"N": 21.746134, "k": 0.00187040}, -92.150567, 2.746134, 194.6905, 504.277, 1.67684),
        ("schick-wolverton", {"N": 19.542267, "k": 5.800385e-5}, -97.848454, 0.542267, 223.4729, 134.040, 0.43394),
        (
            "weibull",
            {"a": 34.63405, "lambda": 0.00371396, "beta": 0.773929},
            -92.581063,
            15.63405,
            106.7136,
            2488.85,
            11.2270,
        ),
        ("weibull-process", {"lambda": 0.2089655, "beta": 0.650385}, -92.769359, math.inf, 83.1087, 173016.6, 516.202),
        (
            "goel-okumoto",
            {"a": 24.14832, "b": 0.00150491},
            -93.024360,
            5.14832,
            129.0695,
            math.log(500 / 129.0695) / 0.00150491,
            5.14832 * (1 - 129.0695 / 500),
        ),
        (
            "constant-rate",
            {"lambda": 19 / 1027},
            19 * math.log(19 / 1027) - 19,
            math.inf,
            1027 / 19,
            math.inf,
            math.inf,
        ),
    ],
)
def test_textbook_log(model, params, loglik, remaining, mttf, time, failures):
    result = fit(TEXTBOOK, model)
    assert result.status == "ok"
    assert result.params == near(params)
    assert result.loglik == pytest.approx(loglik, abs=1e-6)
    assert result.aic == pytest.approx(2 * len(params) - 2 * loglik, abs=1e-5)
    assert result.bic == pytest.approx(math.log(19) * len(params) - 2 * loglik, abs=1e-5)
    figures = [result.remaining, result.mttf, result.time_to_mttf(500), result.failures_to_mttf(500)]
    assert figures == near([remaining, mttf, time, failures])
    assert {type(figure) for figure in [*figures, result.loglik, *result.params.values()]} == {float}


def test_textbook_jelinski_moranda_in_depth():
    result = fit(TEXTBOOK, "jelinski-moranda")
    assert result.fitted_mttf(0) == near(24.5858)
    assert result.estimates()["remaining"] == near((2.746134, 0, 46.2388 - 19))
    assert result.reliability(100) == near(0.598316)
    assert result.time_to_find_all(0.9) == near(1753.47)


def test_textbook_figures_read_as_gaps():
    log = FailureLog.from_intervals(TEXTBOOK_TIMES)
    free, held = fit(log, "jelinski-moranda"), fit(log, "jelinski-moranda", fixed={"N": 82})
    assert (free.status, free.params, free.loglik) == ("boundary", near({"N": 19, "k": 4.83497e-4}), near(-124.71494))
    assert (held.status, held.params) == ("ok", near({"N": 82, "k": 3.78795e-5}))
    assert held.fitted_mttf(0) == near(321.945)
    assert held.aic == near(2 - 2 * held.loglik)


@pytest.mark.parametrize(
    ("model", "status", "params", "loglik"),
    [
        ("jelinski-moranda", "ok", {"N": 31.21587, "k": 0.00684937}, -81.895792),
        ("schick-wolverton", "boundary", {"N": 26, "k": 0.00111468}, -100.758907),
        ("weibull", "ok", {"a": 27.52522, "lambda": 0.00107245, "beta": 1.430798}, -81.408906),
        ("goel-okumoto", "ok", {"a": 33.99350, "b": 0.00579016}, -82.690150),
        ("geometric", "ok", {"D": 0.2016108, "r": 0.9548107}, -82.665528),
    ],
)
def test_ntds(model, status, params, loglik):
    result = fit(NTDS, model)
    assert (result.status, result.params) == (status, near(params))
    assert result.loglik == pytest.approx(loglik, abs=1e-6)


def test_ntds_figures():
    jelinski, geometric = fit(NTDS, "jelinski-moranda"), fit(NTDS, "geometric")
    assert [26 + left for left in jelinski.estimates()["remaining"]] == near([31.21587, 26.1025, 62.7653])
    assert jelinski.time_to_mttf(100) == near(185.897)
    assert (geometric.mttf, geometric.time_to_mttf(100)) == near((16.5058, 1805.59))
    assert fit(NTDS, "littlewood-verrall").loglik >= -81.47493 - 1e-5


def test_weibull_process_matches_reliawiki():
    times = [2.7, 10.3, 12.5, 30.6, 57, 61.3, 80, 109.5, 125, 128.6, 143.8, 167.9, 229.2, 296.7, 320.6, 328.2]
    log = FailureLog.from_times([*times, 366.2, 396.7, 421.1, 438.2, 501.2, 620])
    assert fit(log, "weibull-process").params == pytest.approx({"lambda": 0.4239422, "beta": 0.6142104}, rel=1e-6)


def test_weibull_process_matches_nist():
    log = FailureLog.from_times(pd.Series([5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478]), end=1500)
    assert fit(log, "weibull-process").params["beta"] == near(0.537229)


def test_hypergeometric():
    result = fit(ROUNDS, "hypergeometric")
    assert (result.status, result.params, result.remaining) == ("ok", {"N": 58}, 12)
    assert result.loglik == pytest.approx(-6.634576, abs=1e-6)
    assert result.mttf is None


def test_small_log():
    log = FailureLog.from_intervals(SMALL_GAPS)
    jelinski, goel = fit(log, "jelinski-moranda"), fit(log, "goel-okumoto")
    assert (jelinski.params["N"], jelinski.mttf) == near((11.82677, 43.5268))
    assert jelinski.estimates()["remaining"].high == math.inf
    assert (goel.params["a"], goel.mttf) == near((16.01834, 22.4052))


def test_small_log_with_a_quiet_end():
    log = FailureLog.from_intervals(SMALL_GAPS, end=sum(SMALL_GAPS) + 40)
    assert fit(log, "goel-okumoto").params["a"] == near(11.09063)
    jelinski = fit(log, "jelinski-moranda")
    assert (jelinski.status, jelinski.params["N"]) == ("boundary", 10)
    assert "N equals" in jelinski.notes[0]
    assert jelinski.estimates()["remaining"] == near((0, 0, 4.9452))


def test_zero_gaps():
    log = FailureLog.from_intervals([7, 0, 11, 6, 0, 9, 21, 13, 30, 18])
    assert fit(log, "jelinski-moranda").params["N"] == near(10.81367)
    schick = fit(log, "schick-wolverton")
    assert schick.params["N"] >= 10
    assert (schick.loglik, schick.aic) == (None, None)


@pytest.mark.parametrize("model", ["jelinski-moranda", "goel-okumoto"])
@pytest.mark.parametrize("gaps", [[9, 7, 5, 3, 1], [5, 5, 5, 5, 5]])
def test_no_growth_is_unbounded(model, gaps):
    result = fit(FailureLog.from_intervals(gaps), model)
    assert (result.status, result.remaining) == ("unbounded", math.inf)
    assert (result.mttf, result.loglik) == near((5, 5 * math.log(1 / 5) - 5))
    assert (result.time_to_mttf(6), result.time_to_mttf(4)) == (math.inf, 0)


def test_one_long_gap_is_a_boundary():
    result = fit(FailureLog.from_intervals([1, 1, 1, 1, 100]), "jelinski-moranda")
    assert (result.status, result.params["N"], result.mttf, result.time_to_find_all(0.9)) == (
        "boundary",
        5,
        math.inf,
        0,
    )


def test_negative_gap_names_its_row():
    with pytest.raises(LogError, match="row 2"):
        FailureLog.from_intervals([7, -2, 11])


@pytest.mark.parametrize("gaps", [[], [4], [4, 5]])
def test_too_few_failures(gaps):
    with pytest.raises(LogError, match="at least 3"):
        fit(FailureLog.from_intervals(gaps), "goel-okumoto")
