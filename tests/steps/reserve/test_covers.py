"""Whole closes under covers and lengths by sale, against fridges simulated one by one."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import warrantycast
from benchmarks.appliances import Fault, Fridges

SEAL, COMPRESSOR = Fault("Seal", 0.06, 1, 60), Fault("Compressor", 0.03, 1, 400, cover=24)
FRIDGES = Fridges(months=26, sold_a_month=2000, faults=(SEAL, COMPRESSOR), markets={"US": 6, "DE": 12})
COVERS = {"compressor": {"failure_modes": ["Compressor"], "warranty_months": 24}}


def close(units, failures, from_month=None, cost=None, **terms):
    sales = units.groupby(["month", "country", "warranty_months"]).size().reset_index(name="units")
    claims = failures[failures.report_date <= FRIDGES.last_day].drop(columns="serial")
    settings = {
        "products": {"Fridge": {"covers": COVERS, **terms}},
        "compute": {"workers": 1},
        "cost": cost or {},
    }
    frames = (each.assign(product="Fridge") for each in (sales, claims))
    return warrantycast.forecast(*frames, from_month=from_month, settings=settings)


@pytest.fixture(scope="module")
def fleet():
    return FRIDGES.sell(np.random.default_rng(0))


@pytest.fixture(scope="module")
def closed(fleet):
    return close(*fleet, from_month="2023-01")


def latest(view):
    return view[view.as_of == view.as_of.max()]


def test_each_cover_is_reserved_and_they_add_up_to_one_row(fleet, closed):
    later = fleet[1][fleet[1].report_date > FRIDGES.last_day].groupby("failure_mode").cost.sum()
    covers = latest(closed.reserve_by_cover).set_index("failure_modes")
    assert covers.cost.to_dict() == pytest.approx(later.to_dict(), rel=0.12)
    assert latest(closed.reserve).cost.item() == pytest.approx(covers.cost.sum(), abs=0.01)


def test_new_sales_accrue_every_cover(fleet, closed):
    per_unit = 0.06 * 60 * (0.6 * 6 + 0.4 * 12) / 12 + 0.03 * 400 * 2
    assert latest(closed.cost_per_unit).accrual_rate.item() == pytest.approx(per_unit, rel=0.08)
    moves, sold = latest(closed.reserve_rollforward), (fleet[0].month == fleet[0].month.max()).sum()
    assert moves.new_sales.item() == pytest.approx(sold * per_unit, rel=0.08)
    assert abs(moves.re_estimate.item()) < 0.08 * moves.closing.item()


def test_the_simple_methods_agree_and_nothing_is_alarming(closed):
    check = latest(closed.reserve_cross_check)
    simple = [check.recent_rate_claims.item(), check.weibull_claims.item()]
    assert simple == pytest.approx([check.claims.item()] * 2, rel=0.12)
    assert closed.alerts.empty
    assert "warning" not in set(closed.notes.severity)


def test_each_modes_classical_estimate_runs_to_the_end_of_its_cover(closed):
    fits = latest(closed.classical_fits).query("method == 'kaplan_meier'").set_index("failure_mode")
    assert fits.share_in_warranty[["Seal", "Compressor"]].tolist() == pytest.approx([0.06, 0.06], rel=0.12)


def test_a_rise_under_one_cover_is_one_alert_that_continues(fleet):
    units, failures = fleet
    _, more = replace(FRIDGES, faults=(replace(COMPRESSOR, in_a_year=0.06),)).sell(np.random.default_rng(1))
    worse = pd.concat([failures, more[more.sale_date >= "2022-06"]])
    (alert,) = close(units, worse, from_month="2023-01").alerts.itertuples()
    assert (alert.failure_mode, alert.first_as_of) == ("compressor cover", pd.Timestamp("2023-01-01"))
    assert alert.extra_cost == pytest.approx(400 * alert.extra_claims, rel=0.1)


def test_a_pro_rata_share_falls_over_each_units_own_length(fleet):
    """At a constant rate the maker then pays half, whatever the length."""
    covers = close(*fleet, cost={"claim_costs": "full"}, policy="pro-rata").reserve_by_cover.set_index(
        "cover"
    )
    assert covers.cost_per_claim[["standard", "compressor"]].tolist() == pytest.approx([30, 200], rel=0.08)


def test_a_cover_without_claims_is_priced_at_its_own_unit_cost(fleet):
    covers = {"tank": {"failure_modes": ["Tank"], "warranty_months": 18, "unit_cost": 900}}
    reserves = close(*fleet, covers=covers).reserve_by_cover.set_index("cover")
    assert reserves.cost_per_claim["tank"] == pytest.approx(900)
    assert reserves.claims["tank"] < 10
