"""A cost that goes with the unit's age is not followed, so it must be said, with its size."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.steps.reserve.books.closing import close
from warrantycast.months import month_name
from warrantycast.samples.simulated import SimulatedProduct, write_products
from warrantycast.stats.arrays import seeded
from warrantycast.stats.cost.ageing import AgeSums, share_missed
from warrantycast.stats.simulation import Mode, Truth, simulate

TRUTH = Truth((Mode("seal", stats.expon(scale=300), 100),), months=26, warranty=24, units=(30_000, 30_000))


@pytest.mark.parametrize(("a_month", "word"), [(5, "higher"), (-3, "lower"), (0, None)])
def test_the_warning_gives_the_share_that_the_reserve_misses(office, a_month, word):
    drawn = simulate(TRUTH, seeded("ageing"))
    cost = drawn.cost * (1 + a_month / 100 * (drawn.failed - drawn.sold))
    write_products(office.workspace, [SimulatedProduct("A", "F", replace(drawn, cost=cost))])
    close(office, month_name(TRUTH.first_month + TRUTH.months - 1))

    said = re.search(r"about (\d+)% (higher|lower) than the reserve", office.notes)
    assert (said and said[2]) == word
    if said:
        missed = cost[~drawn.known].mean() / office.value("SELECT cost / claims FROM reserve") - 1
        assert int(said[1]) / 100 == pytest.approx(abs(missed), abs=0.03)


@pytest.mark.parametrize("claims", [30, 100, 1000])
def test_skewed_costs_that_do_not_go_with_age_seldom_raise_it(claims):
    rng, raised = seeded("no ageing", claims), 0
    for _ in range(1000):
        age, cost = rng.triangular(0, 0, 12, claims).round(), rng.lognormal(4, 1, claims)
        sums = AgeSums(claims, age.sum(), age @ age, cost.sum(), cost @ cost, age @ cost)
        raised += share_missed([(sums, np.ones(25), cost.mean())]) is not None
    assert raised <= 20
