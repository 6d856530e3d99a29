"""Verdicts and forecasts against `benchmarks.fix_worlds`, a simulation apart from the package's own."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.fix_worlds import COSTS, DEFECT, FIRST_MONTH, FIX, MODES, World, draw
from warrantycast.stats.arrays import seeded
from warrantycast.stats.fixes.assessment import Case, assess
from warrantycast.stats.fixes.comparison import Comparison, Standard
from warrantycast.stats.fixes.record import Change
from warrantycast.stats.fixes.verdict import Evidence
from warrantycast.stats.history import UNKNOWN
from warrantycast.stats.model.predict import forecast_history

CHANGE = Change(FIRST_MONTH + FIX, FIRST_MONTH + DEFECT)


def products(world, left, count):
    return [draw(world, left, seeded("test", str(world), left, index)) for index in range(count)]


def judged(product, months_after, change=CHANGE, modes=("Seal",), **more):
    return assess(Case(product.at(FIX + months_after), modes, change, product.volumes or None, **more))


@pytest.mark.parametrize(("left", "right", "wrong"), [(0, "worked", "failed"), (1, "failed", "worked")])
def test_looking_every_month_is_seldom_wrong_and_right_in_the_end(left, right, wrong):
    said = [
        [judged(product, after).verdict for after in range(1, 10)] for product in products(World(), left, 15)
    ]
    assert sum(wrong in each for each in said) <= 1
    assert sum(each[-1] == right for each in said) >= 14


def test_young_units_prove_nothing_about_a_defect_that_shows_later():
    for product in products(World(units=20_000, from_age=4, ratio=5), 1, 5):
        assert judged(product, 3).verdict == "too early"
        assert judged(product, 9).verdict == "failed"


def test_the_month_foretold_is_about_when_the_verdict_comes():
    errors = []
    for product in products(World(), 1, 7):
        came = next(after for after in range(12) if judged(product, after).verdict != "too early")
        errors.append(judged(product, -1).wait - 1 - came)
    assert abs(np.median(errors)) <= 1


def test_the_range_of_the_ratio_holds_the_truth():
    comparisons = [judged(product, 8).comparison for product in products(World(), 0, 60)]
    ratio, low, high = np.array([each.over(each.if_bad) for each in comparisons]).T
    assert ratio.mean() == pytest.approx(1 / 3, rel=0.1)
    assert 0.83 <= ((low < 1 / 3) & (high > 1 / 3)).mean() <= 0.99


@pytest.mark.parametrize(("left", "verdict"), [(0, "worked"), (1, "failed")])
def test_lots_of_production_are_told_apart_though_they_sell_together(left, verdict):
    (product,) = products(World(units=8000, shelf=(0.1, 0.3, 0.3, 0.3), ratio=4), left, 1)
    found = judged(product, 7)
    assert found.verdict == verdict
    assert found.comparison.over(found.comparison.if_bad)[0] == pytest.approx(0.25 + 0.75 * left, rel=0.3)


@pytest.mark.parametrize(("left", "verdict"), [(0, "worked"), (1, "failed")])
def test_a_fix_in_the_field_is_judged_by_month_of_failure(left, verdict):
    (product,) = products(World(in_field=True, ratio=2, modes=MODES), left, 1)
    assert judged(product, 3, replace(CHANGE, of_months=True, in_field=True), MODES).verdict == verdict


def test_claims_that_stop_giving_their_sale_date_are_no_fix():
    (product,) = products(World(units=8000), 1, 1)
    history = product.at(FIX + 6)
    claims = history.claims
    untraced = (claims.failed >= FIX) & (seeded("untraced").random(len(claims.lot)) < 0.7)
    history = replace(history, claims=replace(claims, lot=np.where(untraced, UNKNOWN, claims.lot)))
    assert assess(Case(history, ("Seal",), CHANGE)).verdict == "failed"

    totals = replace(history, claims=replace(claims, lot=np.full(len(claims.lot), UNKNOWN)))
    assert assess(Case(totals, ("Seal",), CHANGE)).obstacle == "no lots"


def test_no_month_is_promised_for_units_that_will_not_be_sold():
    (product,) = products(World(), 0, 1)
    assert judged(product, -1).wait
    assert judged(product, -1, goes_on=False).wait is None


def test_a_verdict_stands_on_less_than_it_took():
    evidence = Evidence.of(Comparison(7, 0.01, Standard(16, 0.2, 0.01), Standard(5, 0.05, 0.01), 2))
    assert 0.8 < evidence.chance_worked < 0.975
    assert [evidence.verdict(before) for before in ("too early", "worked", "failed")] == [
        "too early",
        "worked",
        "too early",
    ]


def test_the_forecast_takes_nothing_on_trust():
    assert all(judged(product, -1).rise is None for product in products(World(), 0, 2))
    assert sum(judged(product, 4).credit for product in products(World(), 1, 10)) < 0.5


def test_the_accrual_rate_comes_down_to_the_truth_once_the_fix_has_worked():
    figures = []
    for product in products(World(units=4000), 0, 5):
        history, rise = product.at(FIX + 3), judged(product, 3).rise
        outlooks = (forecast_history(replace(history, rises=rises), horizon=1) for rises in ((), (rise,)))
        rates = [*(each.per_unit[history.months] for each in outlooks), product.rates[history.months]]
        figures.append([(each @ COSTS).sum() for each in rates])
    unsaid, said, truth = np.sum(figures, axis=0)
    assert said == pytest.approx(truth, rel=0.15)
    assert unsaid > 1.15 * said
