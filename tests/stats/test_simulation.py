from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from warrantycast.stats.simulation import Defect, Mode, Shift, Truth, simulate, true_curve

DILLENBURG_LIFE = stats.weibull_min(1.7, scale=50)
PLAIN = Truth((Mode("wear", DILLENBURG_LIFE, 80),), sales="constant", units=(20_000, 20_000), months=24)


def draw(truth):
    return simulate(truth, np.random.default_rng(1))


def test_rounded_counts_are_dillenburgs_figure_5():
    history = draw(replace(PLAIN, units=(10_000, 10_000), months=12, rounded=True)).history()
    assert history.chart()[0, :12].tolist() == [14, 29, 42, 52, 62, 71, 79, 87, 94, 100, 106, 112]
    assert history.totals().tolist() == [14, 43, 85, 137, 199, 270, 349, 436, 530, 630, 736, 848]


def test_ramp_is_dillenburgs_figure_19():
    units = draw(replace(PLAIN, sales="ramp", units=(200, 2000), months=12)).units
    assert units.tolist() == [200, 364, 527, 691, 855, 1018, 1182, 1345, 1509, 1673, 1836, 2000]


def test_true_curve_agrees_with_units_followed_one_by_one():
    rng = np.random.default_rng(2)
    life = DILLENBURG_LIFE.rvs(2_000_000, random_state=rng)
    ages = (rng.random(len(life)) + life)[life <= 12].astype(int)
    assert true_curve(DILLENBURG_LIFE, 12) == pytest.approx(np.bincount(ages) / len(life), abs=2e-4)


def test_counts_have_poisson_noise_around_the_truth():
    simulation = draw(PLAIN)
    history = simulation.history()
    expected = simulation.expected[:, :, 0][history.seen()]
    residuals = (history.chart()[history.seen()] - expected) / np.sqrt(expected)
    assert residuals.mean() == pytest.approx(0, abs=0.2)
    assert residuals.std() == pytest.approx(1, abs=0.15)


def test_lag_tracing_and_costs_are_as_asked():
    simulation = draw(replace(PLAIN, lag=1.5, untraced=0.3))
    life = simulation.failed - simulation.sold
    assert 0 <= life.min() < life.max() <= 12
    assert np.mean(simulation.reported - simulation.failed) == pytest.approx(1.5, rel=0.03)
    assert simulation.traced.mean() == pytest.approx(0.7, abs=0.01)
    assert simulation.cost.mean() == pytest.approx(80, rel=0.03)


@pytest.mark.parametrize(
    ("kind", "ratios"), [("batches", [1, 1, 3, 3]), ("lot", [1, 1, 3, 1]), ("calendar", [1, 3, 3, 3])]
)
def test_a_shift_reaches_only_its_cells_and_mode(kind, ratios):
    healthy = replace(PLAIN, modes=(*PLAIN.modes, Mode("seal", stats.expon(scale=900))))
    change = draw(replace(healthy, shift=Shift(kind, 10, 3, "seal"))).expected / draw(healthy).expected
    assert change[[5, 5, 10, 15], [2, 8, 0, 0], 1] == pytest.approx(ratios)
    assert (change[:, :, 0] == 1).all()


def test_a_run_of_bad_lots_ends():
    change = draw(replace(PLAIN, shift=Shift("batches", 10, 3, through=12))).expected / draw(PLAIN).expected
    assert change[9:14, 4, 0] == pytest.approx([1, 3, 3, 3, 1])


def test_products_of_any_age_share_the_same_months():
    shared = replace(PLAIN, shared_noise=0.2, shared_drift=0.1)
    later = replace(shared, first_month=shared.first_month + 6, months=18)
    old, young = draw(shared).expected[6:, 3, 0], simulate(later, np.random.default_rng(9)).expected[:, 3, 0]
    assert np.log(old).std() > 0.1
    assert np.log(old / young).std() == pytest.approx(0, abs=1e-9)
    assert np.log(old / draw(replace(shared, shared_seed=1)).expected[6:, 3, 0]).std() > 0.1


@pytest.mark.parametrize(
    ("repeat_claims", "retirement_rate"), [(True, 0), (True, 0.05), (False, 0), (False, 0.05)]
)
def test_a_lot_with_a_defect_agrees_with_units_followed_one_by_one(repeat_claims, retirement_rate):
    size, steep, rng = 1_000_000, stats.weibull_min(4, scale=6), np.random.default_rng(3)
    truth = Truth(
        (Mode("wear", stats.weibull_min(1.5, scale=30)), Mode("defect", Defect(steep, 0.3))),
        months=16,
        units=(size, size),
        lots=1,
        repeat_claims=repeat_claims,
        retirement_rate=retirement_rate,
    )
    sold = rng.random(size)
    lives = np.array(
        [30 * rng.weibull(1.5, size), np.where(rng.random(size) < 0.3, 6 * rng.weibull(4, size), 99)]
    )
    retires = (
        rng.exponential(-1 / np.log(1 - retirement_rate), size) if retirement_rate else np.full(size, 99)
    )
    claimed = (lives < np.minimum(retires, 12)) & (repeat_claims | (lives == lives.min(axis=0)))
    claims = [
        np.bincount((sold + life)[own].astype(int), minlength=13)
        for life, own in zip(lives, claimed, strict=True)
    ]
    retired = np.bincount((sold + retires)[repeat_claims | ~claimed.any(axis=0)].astype(int))[:16]

    simulation = draw(truth)
    history, expected = simulation.history(), simulation.expected[0]
    assert history.units[1:].sum() == 0
    assert (abs(np.transpose(claims) - expected) < 4 * np.sqrt(expected) + 2).all()
    assert (abs(history.chart()[0] - expected.sum(axis=1)) < 4 * np.sqrt(expected.sum(axis=1))).all()
    drawn = np.bincount(history.retirements.month, history.retirements.count, 16)
    assert (abs(drawn - retired) <= 4 * np.sqrt(2 * retired)).all()


def test_without_repeats_a_shift_scales_the_hazard_and_no_unit_fails_twice():
    lots = replace(PLAIN, modes=(Mode("wear", stats.expon(scale=10)),), repeat_claims=False)
    simulation = draw(replace(lots, shift=Shift("lot", 1, 30)))
    assert simulation.expected[:2].sum(axis=(1, 2)) == pytest.approx(20_000 * (1 - np.exp([-1.2, -36])))
    assert np.bincount(simulation.sold.astype(int))[1] == 20_000
