"""A cost that goes with the unit's age is not followed, so it must be said, with its size."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.steps.office import SALES
from tests.steps.reserve.books.closing import close
from warrantycast.months import month_name
from warrantycast.samples.simulated import SimulatedProduct, write_products
from warrantycast.stats.arrays import seeded
from warrantycast.stats.cost.ageing import AgeSums, share_missed
from warrantycast.stats.simulation import Mode, Truth, simulate

TRUTH = Truth((Mode("seal", stats.expon(scale=300), 100),), months=26, warranty=24, units=(30_000, 30_000))


@pytest.mark.parametrize(("a_month", "word"), [(5, "more"), (-3, "less"), (0, None)])
def test_the_warning_gives_the_share_that_the_reserve_misses(office, a_month, word):
    drawn = simulate(TRUTH, seeded("ageing"))
    cost = drawn.cost * (1 + a_month / 100 * (drawn.failed - drawn.sold))
    write_products(office.workspace, [SimulatedProduct("A", "F", replace(drawn, cost=cost))])
    close(office, month_name(TRUTH.first_month + TRUTH.months - 1))

    said = re.search(r"about (\d+)% (more|less) than is reserved", office.notes)
    assert (said and said[2]) == word
    if said:
        missed = cost[~drawn.known].mean() / office.value("SELECT cost / claims FROM reserve") - 1
        assert int(said[1]) / 100 == pytest.approx(abs(missed), abs=0.03)


@pytest.mark.parametrize("claims", [30, 100, 1000])
def test_skewed_costs_that_do_not_go_with_age_seldom_raise_it(claims):
    rng, raised = seeded("no ageing", claims), 0
    for _ in range(1000):
        age, cost = rng.triangular(0, 0, 12, claims).round(), rng.lognormal(4, 1, claims)
        sums = AgeSums(claims, age.sum(), age @ age, cost.sum(), cost @ cost, age @ cost, claims)
        raised += share_missed([(sums, np.ones(25), cost.mean())]) is not None
    assert raised <= 20


@pytest.mark.parametrize("one_price", [False, True], ids=["counted cells", "batches at one price"])
def test_lines_of_several_claims_seldom_raise_it(one_price):
    rng, raised = seeded("no ageing in lines", one_price), 0
    for _ in range(1000):
        age, count = rng.triangular(0, 0, 12, 200).round(), rng.choice([1, 10], 200, p=[0.8, 0.2])
        cost = count * rng.gamma(2, 50, 200) if one_price else rng.gamma(2 * count, 50)
        of_ages = count.sum(), count @ age, count @ age**2
        sums = AgeSums(*of_ages, cost.sum(), cost @ (cost / count), age @ cost, count @ count)
        raised += share_missed([(sums, np.ones(25), sums.cost / sums.claims)]) is not None
    assert raised <= 20


@pytest.mark.parametrize(("noise", "is_said"), [(0, True), (60, False)])
def test_a_table_of_counts_is_judged_by_its_lines(office, noise, is_said):
    """The same trend, in lines of 50 claims whose costs lie on it or far to either side."""
    months = [f"2025-{month:02}" for month in range(1, 11)]
    cells = [(lot, age) for lot in range(10) for age in range(10 - lot)]
    office.put("sales.csv", SALES, *(f"A,{month},20000" for month in months))
    office.put(
        "claims.csv",
        "product,sale_date,claim_date,quantity,cost",
        *(
            f"A,{months[lot]},{months[lot + age]},50,{50 * (100 + 4 * age + noise * (-1) ** lot)}"
            for lot, age in cells
        ),
    )
    close(office, months[-1])

    assert ("than is reserved" in office.notes) == is_said
