"""A young product whose dear failures come late, from the files to the reserve."""

from dataclasses import replace

import pytest
from scipy import stats

from warrantycast.samples.simulated import SimulatedProduct, write_products
from warrantycast.stats.arrays import seeded
from warrantycast.stats.simulation import Mode, Truth, simulate
from warrantycast.steps.estimate.model import estimate
from warrantycast.steps.gather.load_products import load_products
from warrantycast.steps.intake.ingest import settle_report_months
from warrantycast.steps.reserve.forecast import forecast
from warrantycast.steps.run import begin_close

OLD = Truth(
    (
        Mode("cable", stats.weibull_min(0.7, scale=5000), 50),
        Mode("motor", stats.weibull_min(6, scale=30), 500),
    ),
    months=24,
    warranty=18,
    units=(2000, 2000),
)
LAST = OLD.first_month + OLD.months - 1
NEW = simulate(replace(OLD, first_month=LAST - 3, months=4), seeded("new"))


def reserve_of_new(office, family_of_old):
    old = SimulatedProduct("Old", family_of_old, simulate(OLD, seeded("old")))
    write_products(office.workspace, [SimulatedProduct("New", "F", NEW), old])
    office.ingest()
    settle_report_months(office.run, LAST)
    close = begin_close(office.run, LAST)
    forecast(close, estimate(close, load_products(close)))
    return office.db.connection.sql("FROM reserve WHERE product = 'New'").df().iloc[0]


@pytest.mark.parametrize(("family", "settings"), [("F", ""), ("G", '[products.New]\npredecessor = "Old"')])
def test_a_relatives_wear_out_is_priced_before_it_shows(office, family, settings):
    office.configure(settings)
    reserve = reserve_of_new(office, family)
    assert not NEW.mode[NEW.known].any()
    assert reserve.cost / reserve.claims == pytest.approx(NEW.cost[~NEW.known].mean(), rel=0.25)
    assert "Dearer failures" not in office.notes


def test_without_a_relative_the_range_is_wide_and_a_note_says_why(office):
    reserve = reserve_of_new(office, "G")
    assert reserve.cost_p95 / reserve.cost_p05 > 1.3 * reserve.claims_p95 / reserve.claims_p05
    assert "past age 3, which neither this product nor a related one has reached" in office.notes
