"""The cross-check, from the files to the view and its warnings."""

from dataclasses import replace

import pytest
from scipy import stats

from warrantycast.months import month_name
from warrantycast.samples.simulated import SimulatedProduct, portfolio, write_products
from warrantycast.stats.arrays import seeded
from warrantycast.stats.simulation import Mode, Shift, Truth, simulate
from warrantycast.steps.estimate.life_fits import rank_life_fits
from warrantycast.steps.estimate.model import estimate
from warrantycast.steps.gather.load_products import load_products
from warrantycast.steps.intake.ingest import settle_report_months
from warrantycast.steps.reserve.cross_check import cross_check
from warrantycast.steps.reserve.forecast import forecast
from warrantycast.steps.run import begin_close

STEADY = Truth((Mode("fan", stats.expon(scale=300), 50),), months=18, units=(1000, 1000))
LAST = STEADY.first_month + STEADY.months - 1


def deliver(office, **truths):
    products = [SimulatedProduct(name, "F", simulate(truth, seeded(name))) for name, truth in truths.items()]
    write_products(office.workspace, products)


def close(office, *months):
    """The view's rows at the last of these months, by product."""
    office.ingest()
    for month in months:
        settle_report_months(office.run, month)
        this = begin_close(office.run, month)
        products = load_products(this)
        rank_life_fits(this, products)
        estimates = estimate(this, products)
        forecast(this, estimates)
        cross_check(this, estimates)
    rows = office.db.connection.sql(f"FROM reserve_cross_check WHERE as_of = '{month_name(month)}-01'")
    return {row["product"]: row for row in rows.to_arrow_table().to_pylist()}


def test_a_steady_product_can_be_redone_by_hand_and_all_three_agree(office):
    deliver(office, A=STEADY)
    row = close(office, LAST - 1, LAST)["A"]
    claims = office.value("SELECT sum(quantity) FROM claims WHERE report_month >= '2024-01-01'")
    assert (row["recent_claims"], row["recent_unit_months"]) == (claims, 6 * 12_000)
    assert (row["units_in_warranty"], row["unit_months_left"]) == (12_000, 12_000 * 6)
    assert row["recent_rate_claims"] == pytest.approx(claims)
    assert [row["claims"], row["weibull_claims"], row["previous_claims"]] == pytest.approx([235] * 3, rel=0.2)
    assert row["recent_rate_cost"] == pytest.approx(claims * row["cost"] / row["claims"], abs=0.01)
    assert (row["far_outside"], row["jumped"], row["warning"]) == (False, False, None)


def test_tiny_counts_raise_nothing(office):
    write_products(office.workspace, list(portfolio(replace(STEADY, units=(0, 30)), 4, seed=1)))
    close(office, STEADY.first_month, STEADY.first_month + 1, LAST)
    assert office.rows("SELECT count(*), count(warning) FROM reserve_cross_check") == [(12, 0)]


def test_wear_out_taken_from_the_family_is_named(office):
    old = replace(
        STEADY, modes=(*STEADY.modes, Mode("wear", stats.weibull_min(6, scale=15))), units=(3000, 3000)
    )
    deliver(office, Old=old, Older=old, New=replace(old, first_month=LAST - 3, months=4))
    row = close(office, LAST)["New"]
    assert row["far_outside"]
    assert "far above" in row["warning"]
    assert "past age 3, which no unit has reached" in row["warning"]
    assert "2 other products of family F" in row["warning"]
    assert office.rows("SELECT note, severity FROM notes WHERE topic = 'cross-check'") == [
        (row["warning"], "warning")
    ]


@pytest.mark.parametrize(
    ("truth", "words"),
    [
        (
            replace(STEADY, lots=2, lots_apart=17, units=(20_000, 20_000), warranty=24),
            ["doubled", "Sales of 20,000"],
        ),
        (replace(STEADY, lots=1, units=(50_000, 50_000), warranty=18), ["halved", "running out"]),
    ],
)
def test_a_jump_from_units_coming_or_going_is_explained(office, truth, words):
    deliver(office, A=truth)
    row = close(office, LAST - 1, LAST)["A"]
    assert row["jumped"]
    assert all(word in row["warning"] for word in words)


def test_a_jump_from_a_surge_of_claims_is_explained(office):
    deliver(office, A=replace(STEADY, shift=Shift("calendar", 14, 12)))
    warning = close(office, LAST - 4, LAST)["A"]["warning"]
    assert "more than doubled since February 2024" in warning
    assert "came against a forecast of" in warning


def test_a_jump_from_a_corrected_warranty_is_explained(office):
    deliver(office, A=STEADY)
    close(office, LAST - 1)
    office.put("products.csv", "product,family,warranty_months", "A,F,6")
    assert "has changed from 12 to 6 months" in close(office, LAST)["A"]["warning"]


def test_a_jump_in_money_alone_is_explained(office):
    deliver(office, A=replace(STEADY, modes=(Mode("fan", stats.expon(scale=300)),)))
    office.configure("[products.A]\nunit_cost = 10")
    close(office, LAST - 1)
    office.configure("[products.A]\nunit_cost = 40")
    assert "a claim to come went from 10.00 to 40.00" in close(office, LAST)["A"]["warning"]
