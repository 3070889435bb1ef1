import numpy as np
import pytest

from srgm.ops.spares import plan_spares


def test_worked_example(ops):
    result = ops.json("spares --mean-life 100 --sd 60 --time 8000 --confidence 0.95")
    assert result["spares"] == 89
    assert result["spares_unrounded"] == pytest.approx(88.83, abs=0.005)


def test_alternating_worked_example(ops):
    result = ops.json("spares --mean-life 5 --sd 3 --mean-down 3 --sd-down 2 --time 800")
    assert result["up_time_mean"] == 500
    assert result["up_time_sd"] == pytest.approx(16.817, abs=5e-4)


def test_the_stock_lasts_as_often_as_promised_in_a_simulation():
    stock = plan_spares(20, 9000, sd=10, mean_down=5, confidence=0.8).spares
    draw = np.random.default_rng(7)
    runs_out = draw.gamma(4 * (stock + 1), 5, 20_000) + draw.gamma(stock, 5, 20_000)
    assert 0.8 < np.mean(runs_out > 9000) < 0.85


def test_a_fixed_life_needs_no_extra_spare():
    assert plan_spares(0.3, 2.1, sd=0).spares == 7


def test_few_renewals_come_with_a_warning(ops):
    assert "approximation is rough" in ops.text("spares --mean-life 100 --time 200")
