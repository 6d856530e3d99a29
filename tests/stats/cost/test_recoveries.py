import numpy as np
import pytest

from warrantycast.stats.cost.recoveries import ByMonths, expect_recoveries


def test_the_share_and_what_is_still_due_are_those_of_a_simulation_with_slow_suppliers():
    rng = np.random.default_rng(3)
    ages, costs = rng.integers(0, 36, 20_000), rng.lognormal(4, 0.5, 20_000)
    owed, waits = 0.8 * costs * (rng.random(20_000) < 0.5), rng.integers(2, 8, 20_000)
    made = waits <= ages

    expected = expect_recoveries(ByMonths(ages, costs), ByMonths(ages[made], owed[made]), waits[made])

    assert expected.months_to_recover == 7
    assert expected.share == pytest.approx(0.4, rel=0.03)
    assert expected.on_reported == pytest.approx(owed[~made].sum(), rel=0.08)


def test_one_slow_recovery_on_the_first_claim_is_not_taken_for_the_rule():
    costs = ByMonths(np.arange(20), np.full(20, 100))

    expected = expect_recoveries(costs, ByMonths(np.array([19]), np.array([100])), np.array([19]))

    assert expected.share < 0.1


def test_suppliers_are_never_expected_to_repay_more_than_the_cost():
    one = np.ones(1)

    assert expect_recoveries(ByMonths(one, 100 * one), ByMonths(one, 900 * one), 0 * one).share == 1
