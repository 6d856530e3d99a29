"""Products with one lot or a few, whose units leave the field, and whose defects come with age."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.watching import follow
from tests.stats.detection.cases import (
    DEFAULT,
    STEADY,
    product,
    raised,
    raised_in_last,
    simulation,
    thinned,
    with_claims,
)
from warrantycast.stats.history import UNKNOWN, Claims, Retirements
from warrantycast.stats.simulation import Defect, Mode, Shift

FIRST = STEADY.first_month
CHANCE = Mode("unspecified", stats.expon(scale=800))
ONE_LOT = {"modes": (CHANCE,), "lots": 1, "warranty": 48, "units": (10_000, 10_000), "lag": 0}
THREE_LOTS = ONE_LOT | {"lots": 3, "lots_apart": 4}
BURNS_OUT = Mode("defect", Defect(stats.weibull_min(3, loc=12, scale=6), share=0.08))


def without_modes(history):
    return replace(with_claims(history, mode=np.zeros_like(history.claims.mode)), modes=("unspecified",))


@pytest.mark.parametrize("month", [7, 15, 27])
def test_a_step_in_a_single_lot_is_found_within_two_months_and_may_be_its_age(month):
    (found,) = raised(product(**ONE_LOT, months=month + 3, shift=Shift("calendar", month, 4)))
    assert (found.kind, found.first, found.ages) == ("calendar", FIRST + month, (month, None))
    assert found.ratio.low < 4 < found.ratio.high


@pytest.mark.parametrize("lots", [ONE_LOT, THREE_LOTS], ids=["one", "three"])
@pytest.mark.parametrize(
    "shapes_and_scales", [[(0.5, 20_000)], [(3, 80)], [(0.5, 50_000), (2.5, 130)]], ids=str
)
def test_infant_mortality_and_wear_out_raise_nothing(lots, shapes_and_scales):
    modes = tuple(
        Mode(str(shape), stats.weibull_min(shape, scale=scale)) for shape, scale in shapes_and_scales
    )
    history = without_modes(product(**lots | {"modes": modes}))
    assert not [found for months in range(4, 30, 2) for found in raised(history.until(FIRST + months))]


def test_a_steep_wear_out_in_a_single_lot_is_one_alert_at_most():
    modes = Mode("early", stats.weibull_min(0.5, scale=50_000)), Mode("wear", stats.weibull_min(5, scale=50))
    assert (
        len(follow(without_modes(product(**ONE_LOT | {"modes": modes}, months=36)), DEFAULT, closes=20)) <= 1
    )


def test_single_lots_give_no_more_false_alarms_than_the_setting():
    """Half a year each for 40 products at 0.25: 5 expected, and over 11 in one run of 200."""
    alerts = [follow(product(seed, **ONE_LOT, months=20), 0.25, closes=7) for seed in range(40)]
    assert sum(alert.first_as_of > FIRST + 13 for own in alerts for alert in own) <= 11


@pytest.mark.parametrize(("lots", "kind", "over_by"), [(ONE_LOT, "calendar", 24), (THREE_LOTS, "age", 31)])
def test_a_defect_that_burns_out_is_one_alert_that_resolves(lots, kind, over_by):
    history = without_modes(product(**lots | {"modes": (CHANCE, BURNS_OUT)}, months=33, repeat_claims=False))
    (alert,) = follow(history, DEFAULT, closes=22)
    assert (alert.kind, alert.worse, alert.standing) == (kind, True, False)
    assert 13 <= alert.first_as_of - FIRST <= 15
    assert over_by - 4 <= alert.last_as_of - FIRST <= over_by


def test_a_defect_stays_over_while_the_rate_is_as_before_it():
    before, wave = [10, 10, 11, 14, 8, 9, 14, 7, 15, 6, 11, 11, 4], [25, 38, 72, 99, 91, 107, 76, 62, 32, 17]
    totals = [*before, *wave, 12, 9, 2, 5, 9, 6, 8, 9, 7]
    month, lot = np.arange(len(totals)), np.zeros(len(totals), int)
    claims = Claims(lot, month, month, lot + UNKNOWN, lot, np.array(totals, float))
    assert not raised_in_last(6, replace(product(**ONE_LOT, months=len(totals)), claims=claims))


def test_a_rise_with_age_counts_the_claims_that_younger_lots_will_bring():
    truth = simulation(**THREE_LOTS | {"modes": (CHANCE, BURNS_OUT), "lots_apart": 12}, months=25)
    (found,) = raised(without_modes(truth.history()))
    assert (found.kind, found.ages) == ("age", pytest.approx((14, 21), abs=1))
    # Lower than what comes, as the smooth age curve takes the edges of the wave.
    assert 0.6 < found.extra_claims / ((truth.mode == 1) & ~truth.known).sum() < 1.1


def test_a_second_step_after_a_year_is_a_second_alert():
    history = product(**ONE_LOT, months=32, level=3, shift=Shift("calendar", 12, 3))
    count = history.claims.count * np.where(history.claims.failed >= 29, 4, 1)
    assert [found.first - FIRST for found in raised(with_claims(history, count=count))] in (
        [12, 29],
        [29, 12],
    )


def test_the_last_of_a_few_lots_is_a_lot():
    (found,) = raised(product(**THREE_LOTS | {"lots": 5}, shift=Shift("lot", 16, 3)))
    assert (found.kind, found.first, found.last) == ("lot", FIRST + 16, FIRST + 16)


@pytest.mark.parametrize("lots", [ONE_LOT, THREE_LOTS], ids=["one", "three"])
def test_pulling_units_is_no_improvement(lots):
    history = product(**lots, level=8)
    sold = np.flatnonzero(history.units)
    count = np.round(
        history.claims.count
        * np.select([history.claims.failed == 18, history.claims.failed > 18], [0.6, 0.2], 1)
    )
    unexplained = with_claims(history, count=count)
    assert [found.worse for found in raised(unexplained)] == [False]
    pulled = Retirements(sold, np.full_like(sold, 18), 0.8 * history.units[sold])
    assert not raised_in_last(12, replace(unexplained, retirements=pulled))


def test_a_rise_is_seen_though_the_claims_fall_with_the_units():
    history = product(**ONE_LOT, level=10, months=24, retirement_rate=0.12, shift=Shift("calendar", 19, 3))
    assert history.totals()[19:].mean() < history.totals()[1:19].mean()
    (found,) = raised(history)
    assert found.ratio.low < 3 < found.ratio.high


def test_without_repeats_extra_claims_are_no_more_than_the_units_left():
    history = product(**ONE_LOT, level=4, months=16, repeat_claims=False, shift=Shift("calendar", 12, 20))
    (found,) = raised(history)
    survivors = history.units.sum() - history.totals().sum()
    assert 0.5 * survivors < found.extra_claims < survivors


def test_claims_on_units_that_are_all_said_to_be_retired_can_be_checked():
    history = product(**ONE_LOT)
    everything = Retirements(np.array([0]), np.array([20]), history.units[:1])
    assert not raised_in_last(10, replace(history, retirements=everything))


def test_a_few_bad_first_units_do_not_make_the_rest_an_improvement():
    history = product(modes=(CHANCE,), warranty=36)
    assert not raised(replace(history, units=np.append(200, history.units[1:])))


def test_a_defect_that_shows_first_in_a_pilot_lot_is_one_alert():
    history = without_modes(product(**THREE_LOTS | {"modes": (CHANCE, BURNS_OUT)}, months=21))
    share = np.where(np.arange(history.months) == 0, 0.08, 1)
    history = replace(thinned(history, share[history.claims.lot]), units=history.units * share)
    (alert,) = follow(history, DEFAULT, closes=7)
    assert alert.first <= alert.first_as_of
