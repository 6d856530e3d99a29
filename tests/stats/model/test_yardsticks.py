from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from warrantycast.stats.history import Claims, History, Retirements
from warrantycast.stats.model.plain_weibull import PlainWeibull
from warrantycast.stats.model.recent_rate import RecentRate
from warrantycast.stats.simulation import Mode, Truth, simulate


def one_lot(claims_in_month_5, **more):
    """100 units with a year's warranty, seen for 8 months. One more claim came before the last six."""
    month, zero = np.array([1, 5]), np.zeros(2, int)
    claims = Claims(zero, month, month, zero, zero, np.array([1.0, claims_in_month_5]))
    return History("A", 0, np.eye(8)[0] * 100, np.full(8, 12), np.ones(8, bool), ("fan",), claims, **more)


def to_come(method, history):
    return method.to_come(history, history.units, history.warranty).sum()


def test_the_recent_rate_is_the_spreadsheets():
    history = one_lot(12, retirements=Retirements(np.array([0]), np.array([4]), np.array([20.0])))
    recent = RecentRate.of(history)
    assert (recent.claims, recent.unit_months) == (12, 100 + 100 + 90 + 3 * 80)
    assert to_come(recent, history) == pytest.approx(12 / 530 * 80 * 4.5)


def test_without_repeats_the_recent_rate_stops_at_the_units_left():
    history = one_lot(90, repeat_claims=False)
    assert to_come(RecentRate.of(history), history) == pytest.approx(9)


def test_the_limits_are_garwoods():
    assert RecentRate(10, 1).limits() == pytest.approx((4.795, 18.390), abs=1e-3)


@pytest.mark.parametrize("repeat_claims", [True, False])
def test_a_weibull_forecasts_the_units_left_of_a_true_weibull(repeat_claims):
    truth = Truth((Mode("wear", stats.weibull_min(2, scale=20)),), months=12, warranty=24, lots=2)
    truth = replace(truth, units=(200_000, 200_000), repeat_claims=repeat_claims)
    simulation = simulate(truth, np.random.default_rng(1))
    history = simulation.history()
    assert to_come(PlainWeibull.fitted(history), history) == pytest.approx(
        (~simulation.known).sum(), rel=0.02
    )
