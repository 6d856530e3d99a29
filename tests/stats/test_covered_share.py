"""Estimates when some of each lot loses its cover early, against units drawn one by one."""

from dataclasses import replace

import numpy as np
import pytest

from warrantycast.stats.classical.method import classical_curves
from warrantycast.stats.detection.chart import sales_chart
from warrantycast.stats.history import UNKNOWN, Claims, History
from warrantycast.stats.model.predict import forecast_history
from warrantycast.stats.model.recent_rate import RecentRate

MONTHS, UNITS, RATE, SHORT, LONG, SHARE_LONG = 30, 3000, 0.02, 12, 24, 0.3


@pytest.fixture(scope="module")
def fleet():
    """The history, and the claims still to come. A unit fails once, at a constant rate."""
    rng = np.random.default_rng(0)
    lot = np.repeat(np.arange(MONTHS), UNITS)
    life = rng.exponential(1 / RATE, lot.size)
    claimed = life < np.where(rng.random(lot.size) < SHARE_LONG, LONG, SHORT)
    month = (lot + rng.random(lot.size) + life).astype(int)
    known = claimed & (month < MONTHS)
    (lots, months), count = np.unique([lot[known], month[known]], axis=1, return_counts=True)
    claims = Claims(lots, months, months, np.full(len(lots), UNKNOWN), 0 * lots, count.astype(float))
    sales = np.full(MONTHS, float(UNITS)), np.full(MONTHS, LONG), np.ones(MONTHS, bool)
    share = np.interp(np.arange(LONG + 1), [SHORT - 1, SHORT + 1], [1, SHARE_LONG])
    history = History("p", 24000, *sales, ("wear",), claims, repeat_claims=False)
    return history.limited_to(share), (claimed & ~known).sum()


def test_the_forecast_counts_only_the_units_still_covered(fleet):
    history, to_come = fleet
    outlook = forecast_history(history)
    assert outlook.pending[:MONTHS].sum() == pytest.approx(to_come, rel=0.06)
    per_unit = 1 - np.exp(-RATE * np.array([SHORT, LONG]))
    assert outlook.per_unit[MONTHS].sum() == pytest.approx(per_unit @ [1 - SHARE_LONG, SHARE_LONG], rel=0.06)


def test_the_recent_rate_is_that_of_a_covered_unit(fleet):
    assert RecentRate.of(fleet[0]).rate == pytest.approx(RATE, rel=0.04)


def test_kaplan_meier_gives_the_life_of_a_unit(fleet):
    failed = classical_curves(fleet[0])[0].probability[:21].sum()
    assert failed == pytest.approx(1 - np.exp(-RATE * 20.5), rel=0.04)


def test_alerts_see_no_fall_where_the_shorter_cover_ends(fleet):
    chart = sales_chart(fleet[0])
    exposure = chart.exposure * fleet[0].seen()
    assert chart.traced[0, :, 13:].sum() / exposure[:, 13:].sum() == pytest.approx(RATE, rel=0.06)


def test_an_earlier_month_keeps_its_lots_shares(fleet):
    history = replace(fleet[0], warranty=np.where(np.arange(MONTHS) < 5, 20, LONG))
    assert history.until(24004).in_service().shape == (5, 21)
