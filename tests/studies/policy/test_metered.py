from dataclasses import replace

import numpy as np
import pytest

from benchmarks.vehicles import Vehicles, badly_typed
from tests.command import rows, warrantycast
from warrantycast import price_policy
from warrantycast.errors import InputError
from warrantycast.workspace import Workspace

VANS = Vehicles(months=48, sold_a_month=700, paid_past_limit=0.2)


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    """A workspace of vans after a real close, and the truth about them."""
    workspace, rng = Workspace(tmp_path_factory.mktemp("vans")), np.random.default_rng(5)
    sales, failures = VANS.drive(rng)
    workspace.inbox.mkdir()
    sales.to_csv(workspace.inbox / "sales.csv", index=False)
    badly_typed(VANS.claims(failures, rng), rng).to_csv(workspace.inbox / "claims.csv", index=False)
    workspace.settings_file.write_text('warranty_months = 36\nusage_limit = 60000\n[usage]\nunit = "km"\n')
    return workspace, failures, warrantycast("run", workspace.root).stdout


def true_claims(months, limit):
    many = replace(VANS, months=10, sold_a_month=10_000, warranty=months)
    many = replace(many, by_age=VANS.by_age * (months / 36) ** 0.9, by_use=VANS.by_use * (months / 36) ** 1.3)
    sales, failures = many.drive(np.random.default_rng(6))
    return (failures.odometer <= limit).sum() / sales.units.sum()


@pytest.mark.parametrize(
    ("months", "limit"), [(36, 60_000), (36, 30_000), (24, 60_000), (48, 100_000), (36, 0)]
)
def test_a_change_of_either_limit_is_priced(closed, months, limit):
    study = price_policy(product="Van", workspace=closed[0].root, length=months, usage_limit=limit)
    assert study.expected_claims == pytest.approx(true_claims(months, limit or np.inf), rel=0.1)
    assert study.extrapolated == (not 0 < limit <= 60_000)


def test_the_present_limits_give_the_fitted_curve_back(closed):
    study = price_policy(product="Van", workspace=closed[0].root)
    ((fitted,),) = rows(closed[0], "SELECT max(cumulative) FROM failure_curve WHERE method = 'model'")
    assert study.usage_limit == 60_000
    assert study.expected_claims == pytest.approx(fitted)
    assert study.expected_cost == study.cost_at_present_limits
    costs = [row.expected_cost for row in study.by_usage_limit]
    assert costs == sorted(costs)


def test_the_command_holds_the_new_limit_against_the_present_one(closed):
    said = " ".join(
        warrantycast("policy", closed[0].root, "--product", "Van", "--usage-limit", "100000").stdout.split()
    )
    assert "a usage limit of 100,000 km" in said
    assert "more than the" in said


def test_a_limit_needs_a_product_whose_use_is_known():
    with pytest.raises(InputError, match="needs a --product whose use is known"):
        price_policy("weibull:2,100", length=12, usage_limit=1000)


def test_the_close_reserves_only_what_the_limit_covers_and_raises_no_alert(closed):
    workspace, failures, said = closed
    ((reserve,),) = rows(workspace, "SELECT claims FROM reserve")
    assert reserve == pytest.approx(len(VANS.to_come(failures)), rel=0.1)
    assert not rows(workspace, "FROM alerts")
    assert "counted apart as past the usage limit" in " ".join(said.split())
    (page,) = workspace.root.glob("reports/2024-12/products/*.html")
    assert "Failure by usage" in page.read_text("utf-8")
