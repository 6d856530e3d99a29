"""The mix of failure modes, against the simulator's true means."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from warrantycast.stats.history import UNSPECIFIED_MODE
from warrantycast.stats.model.modes import mode_ages, mode_shares, with_modes_of
from warrantycast.stats.simulation import Mode, Shift, Truth, simulate

EARLY, WEAR = Mode("early", stats.weibull_min(0.7, scale=5000)), Mode("wear", stats.weibull_min(4, scale=45))
OLD = Truth((EARLY, WEAR), months=30, warranty=18, units=(3000, 3000))


def draw(truth, seed=0):
    return simulate(truth, np.random.default_rng(seed))


def true_share(simulation, lot, age):
    """Of the last mode."""
    return simulation.expected[lot, age, -1] / simulation.expected[lot, age].sum()


@pytest.mark.parametrize("seen", [["early"], ["firmware"], ["early", "firmware"]])
def test_a_wear_out_that_only_the_family_has_shown_takes_over_later(seen):
    own = tuple(Mode(name, stats.weibull_min(0.7, scale=5000 * len(seen))) for name in seen)
    family = mode_ages((old := draw(OLD)).history())
    young = with_modes_of(draw(replace(OLD, modes=own, months=3)).history(), family)
    assert young.modes == tuple(sorted({"early", "wear", *seen}))
    assert [young.modes[mode] for mode in np.unique(young.claims.mode)] == seen
    wear = mode_shares(young, family).shares[-1, :, -1]
    assert wear[1] < 0.02
    assert wear[16] == pytest.approx(true_share(old, 0, 16), abs=0.1)


def test_a_product_without_claims_has_its_familys_modes():
    family = mode_ages(draw(OLD).history())
    history = draw(replace(OLD, modes=(replace(EARLY, name=UNSPECIFIED_MODE),), level=0, months=1)).history()
    assert mode_shares(with_modes_of(history, family), family).shares[0, [0, 16], 1].round().tolist() == [
        0,
        1,
    ]


def test_claims_that_name_no_mode_get_none():
    history = draw(replace(OLD, modes=(replace(EARLY, name=UNSPECIFIED_MODE),), months=3)).history()
    assert with_modes_of(history, mode_ages(draw(OLD).history())) is history


def test_its_own_claims_rule_out_a_familys_mode():
    family = mode_ages(draw(OLD).history())
    cured = with_modes_of(draw(replace(OLD, modes=(EARLY,))).history(), family)
    assert mode_shares(cured, family).shares[-1, :, 1].max() < 0.02


def test_a_mode_that_rises_with_age_in_few_claims_keeps_rising():
    young = replace(OLD, modes=(EARLY, Mode("wear", stats.weibull_min(2.5, scale=45))), months=5)
    shares = [mode_shares(draw(young, seed).history(), {}).shares[-1, 12, 1] for seed in range(20)]
    assert np.mean(shares) == pytest.approx(true_share(draw(young), 0, 12), abs=0.07)


def test_a_run_of_bad_lots_that_is_over_stays_out_of_later_lots():
    healthy = Truth((EARLY, Mode("wear", stats.weibull_min(2.5, scale=90))), months=30, warranty=18)
    for seed in range(3):
        simulation = draw(replace(healthy, shift=Shift("batches", 17, 8, "wear", through=21)), seed)
        modes = mode_shares(simulation.history(), {}).reaching(32, 19)
        for lot in (19, 29):
            assert modes.shares[lot, 8, 1] == pytest.approx(true_share(simulation, lot, 8), abs=0.12)
        bend = modes.mix_factor[:, 15] / modes.mix_factor[:, 1]
        assert bend[31] / bend[5] == pytest.approx(1, abs=0.4)
        assert bend[19] / bend[5] > 2.5
