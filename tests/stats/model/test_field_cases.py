"""What field data do and tidy simulations do not, against the truth that the claims were drawn from."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from tests.stats.model.histories import drawn, reserve
from warrantycast.stats.arrays import seeded
from warrantycast.stats.history import Retirements
from warrantycast.stats.model.conflict import _log_marginal
from warrantycast.stats.model.extrapolation import extrapolation
from warrantycast.stats.model.predict import forecast_history
from warrantycast.stats.model.scoring import Guess, score
from warrantycast.stats.simulation import Defect, Mode, Truth, simulate

STEADY = Mode("steady", stats.expon(scale=200))
AGES = np.arange(37)


def scored(truth):
    simulations = [simulate(truth, seeded(seed)) for seed in range(10)]
    return score(
        [Guess(*reserve(each.history())) for each in simulations],
        [(~each.known).sum() for each in simulations],
    )


def test_a_defect_that_takes_off_in_one_lot_moves_the_reserve_as_the_claims_do():
    def rate(_, age):
        return 0.00005 + 0.012 / (1 + np.exp(-(age - 26) / 1.5))

    whole, _ = drawn([20_000] + [0] * 44, rate, 72)
    reserves = []
    for months in range(20, 45):
        history = whole.until(whole.first_month + months - 1)
        reserves.append(reserve(history)[0])
        at_the_worst_month_so_far = history.totals().max() * (73 - months)
        assert reserves[-1] < 1.5 * at_the_worst_month_so_far
    steps = np.divide(reserves[1:], reserves[:-1])
    assert 0.7 < steps.min() < steps.max() < 3
    assert reserves[-1] == pytest.approx(28 * 20_000 * 0.012, rel=0.15)


def test_a_clean_weibull_is_carried_into_ages_that_no_unit_has_reached():
    cases = [drawn([5000] * 20, lambda _, age: 2e-5 * (age + 0.1) ** 1.5, 36, seed=seed) for seed in range(8)]
    result = score([Guess(*reserve(history)) for history, _ in cases], [truth for _, truth in cases])
    assert abs(result.bias) < 0.2  # held flat from the oldest age, it would be -0.5
    assert result.coverage == 1


def test_a_sudden_rise_is_withheld_but_for_what_precedents_vouch_for():
    curve, reached = 0.2 * np.maximum(AGES - 15, 0), 1.0 * (AGES <= 20)
    carried = [
        (curve - extrapolation(curve, reached, np.full(37, n), 0).withheld)[-1] - curve[20] for n in (0, 1, 4)
    ]
    assert np.exp(carried) == pytest.approx([1, 1.5, np.exp(3.2)])
    assert not extrapolation(-curve, reached, np.zeros(0), 0).withheld.any()


@pytest.mark.parametrize(
    "truth",
    [
        pytest.param(Truth((STEADY,), retirement_rate=0.04), id="retirements"),
        pytest.param(Truth((STEADY,), repeat_claims=False, level=10), id="no repeats"),
        pytest.param(Truth((STEADY,), repeat_claims=False, level=6, retirement_rate=0.03, lag=1), id="both"),
        pytest.param(Truth((STEADY,), repeat_claims=False, level=10, untraced=1), id="totals only"),
        pytest.param(Truth((STEADY,), lots=1, units=(50_000, 50_000), retirement_rate=0.03), id="one lot"),
    ],
)
def test_the_reserve_is_on_the_units_that_will_still_be_there(truth):
    result = scored(replace(truth, months=24, warranty=36))
    assert abs(result.bias) < 0.15
    assert result.coverage >= 0.8


def test_half_a_year_after_a_defect_has_burnt_out_the_reserve_is_back_near_the_truth():
    """The recent rate still remembers it a little."""
    defect = Mode("defect", Defect(stats.weibull_min(4, scale=8), 0.2))
    truth = Truth((STEADY, defect), months=24, warranty=36, lots=3, lots_apart=3)
    assert abs(scored(truth).bias) < 0.25


def test_leases_that_end_at_one_age_are_forecast_to_end_there():
    history, truth = drawn([3000] * 30, lambda _, age: 0.004 * (age < 12), 36)
    lot = np.arange(18)
    leased = replace(history, retirements=Retirements(lot, lot + 12, np.full(18, 3000.0)))
    outlook = forecast_history(leased)
    assert outlook.pending[:30].sum() == pytest.approx(truth, rel=0.3)
    assert outlook.pending[:30, 14:].sum() < 0.2 * truth


@pytest.mark.parametrize("changes", [{}, {"lag": 3}, {"untraced": 1}, {"lots": 1}])
def test_without_repeats_claims_never_exceed_the_units_left(changes):
    truth = Truth((Mode("fast", stats.weibull_min(2, scale=6)),), months=9, warranty=60, repeat_claims=False)
    history = simulate(replace(truth, units=(200, 200), **changes), seeded("left")).history()
    outlook, left = forecast_history(history), history.units.sum() - history.claims.count.sum()
    assert 0.9 * left < outlook.pending[:9].sum() <= left + 1e-6
    assert outlook.sold_draws.sum(axis=1).max() <= left
    assert outlook.per_unit[9:].sum(axis=(1, 2)).max() <= 1 + 1e-9


def test_a_retired_fleet_has_nothing_to_come():
    history, _ = drawn([1000] + [0] * 9, lambda _, age: 0.01 * (age < 6), 36)
    gone = replace(history, retirements=Retirements(np.array([0]), np.array([6]), np.array([1000.0])))
    assert reserve(gone) == (0, 0, 0)


@pytest.mark.parametrize("bad_lots", [range(10, 13), range(20, 26), range(24, 27)])
def test_a_run_of_bad_lots_that_is_over_stays_out_of_the_rate_on_new_sales(bad_lots):
    history, truth = drawn([5000] * 32, lambda lot, _: 0.003 * np.where(np.isin(lot, bad_lots), 5, 1), 24)
    outlook = forecast_history(history)
    assert outlook.per_unit[32].sum() == pytest.approx(24 * 0.003, rel=0.15)
    assert outlook.pending[:32].sum() == pytest.approx(truth, rel=0.1)


@pytest.mark.parametrize(("claims", "expected"), [(0, 5), (19, 2), (300, 900)])
def test_the_poisson_lognormal_matches_numerical_integration(claims, expected):
    def exact(variance):
        def joint(x):
            return stats.poisson.pmf(claims, expected * np.exp(x)) * stats.norm.pdf(x, scale=variance**0.5)

        return np.log(integrate.quad(joint, -15, 8, points=[np.log((claims + 0.5) / expected)])[0])

    ours = _log_marginal(claims, expected, 4) - _log_marginal(claims, expected, 0.3)
    assert ours == pytest.approx(exact(4) - exact(0.3), abs=0.01)


@pytest.mark.parametrize("pulled", [23, 20])
def test_a_single_pull_is_not_forecast_to_recur(pulled):
    def rate(lot, age):
        gone = 0.5 * np.clip(lot + age - pulled + 0.5, 0, 1)  # in the middle of that month
        return 0.005 * (1 - gone * (lot <= pulled))

    history, truth = drawn([2000] * 24, rate, 24)
    lot = np.arange(pulled + 1)
    half_gone = replace(history, retirements=Retirements(lot, 0 * lot + pulled, np.full(len(lot), 1000.0)))
    assert reserve(half_gone)[0] == pytest.approx(truth, rel=0.12)


def test_a_steady_rise_is_phased_in_from_close_to_close():
    whole, _ = drawn([20_000] + [0] * 14, lambda _, age: 1e-4 * (age + 0.1), 60)
    reserves = np.array([reserve(whole.until(whole.first_month + age))[0] for age in range(5, 15)])
    assert (reserves[1:] / reserves[:-1]).max() < 2.5
    assert reserves[-1] > 3 * reserves[0]


@pytest.mark.parametrize(("lag", "observed_from"), [(1.5, 0), (0, 12)])
def test_without_repeats_failures_that_are_not_on_record_leave_the_field_too(lag, observed_from):
    truth = Truth((STEADY,), months=24, warranty=24, repeat_claims=False, level=20, lag=lag)
    ratios = []
    for seed in range(5):
        simulation = simulate(truth, seeded(seed))
        history = simulation.history()
        claims = history.claims.where(history.claims.failed >= observed_from)
        history = replace(history, claims=claims, observed=np.arange(24) >= observed_from)
        ratios.append(reserve(history)[0] / (~simulation.known).sum())
    assert np.mean(ratios) == pytest.approx(1, abs=0.05)


def test_without_repeats_the_draws_keep_their_mean_when_most_units_fail():
    truth = Truth((STEADY,), months=2, warranty=36, repeat_claims=False, level=8, units=(100, 100))
    outlook = forecast_history(simulate(truth, seeded("young")).history())
    assert outlook.sold_draws.sum(axis=1).mean() == pytest.approx(outlook.pending[:2].sum(), rel=0.03)


def test_unseen_ages_get_the_mean_of_ages_that_scatter_and_not_their_median():
    history, truth = drawn([2000] * 24, lambda _, age: 0.001 * (1.9 - 1.8 * (age % 2)), 36)
    assert reserve(history)[0] == pytest.approx(truth, rel=0.15)
