"""A length is priced for one unit's standard cover, against claims drawn at known rates."""

import numpy as np
import pandas as pd
import pytest

from tests.command import warrantycast
from warrantycast import price_policy
from warrantycast.workspace import Workspace

MONTHS, UNITS = 36, 60_000
RATE, COST = {"Seal": 0.006, "Motor": 0.002}, {"Seal": 40, "Motor": 500}


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """Two in three are sold with 12 months and the others with 24. The motor has 60."""
    workspace, rng = Workspace(tmp_path_factory.mktemp("fans")), np.random.default_rng(3)
    sold, length = rng.uniform(0, MONTHS, UNITS), rng.choice([12, 12, 24], UNITS)

    def month(times):
        return (np.datetime64("2022-01") + times.astype(int)).astype(str)

    def claims(mode, covered):
        unit = np.repeat(np.arange(UNITS), rng.poisson(RATE[mode] * covered))
        failed = sold[unit] + rng.uniform(0, covered[unit])
        columns = {"sale_date": month(sold[unit]), "claim_date": month(failed), "failure_mode": mode}
        return pd.DataFrame({**columns, "cost": COST[mode]})[failed < MONTHS]

    workspace.inbox.mkdir()
    sales = pd.DataFrame({"product": "Fan", "month": month(sold), "warranty_months": length})
    sales.value_counts().rename("units").to_csv(workspace.inbox / "sales.csv")
    both = pd.concat([claims("Seal", length), claims("Motor", np.full(UNITS, 60))])
    both.to_csv(workspace.inbox / "claims.csv", index=False)
    workspace.settings_file.write_text(
        '[products.Fan.covers.motor]\nfailure_modes = ["Motor"]\nwarranty_months = 60\n'
    )
    warrantycast("run", workspace.root, "--no-report")
    return workspace.root


@pytest.mark.parametrize(("asked", "length", "noise"), [(12, 12, 0.05), (None, 24, 0.05), (36, 36, 0.15)])
def test_a_length_is_that_of_one_unit_and_leaves_the_further_covers_out(root, asked, length, noise):
    study = price_policy(product="Fan", workspace=root, length=asked)
    assert study.length == length
    assert study.expected_cost == pytest.approx(RATE["Seal"] * COST["Seal"] * length, rel=noise)
    assert study.extrapolated == (length > 24)
    assert "These come on top: motor" in " ".join(study.notes)


def test_without_repeat_claims_the_curve_is_the_life_of_one_unit(tmp_path):
    """Under a constant rate, half fail within the warranty, and replacements bring that to log 2 claims."""
    workspace, rng = Workspace(tmp_path), np.random.default_rng(4)
    sold, life = rng.uniform(0, 30, 20_000), rng.exponential(12 / np.log(2), 20_000)
    months = (np.datetime64("2022-01") + np.array([sold, sold + life]).astype(int)).astype(str)
    workspace.inbox.mkdir()
    sales = pd.DataFrame({"product": "Cell", "month": months[0]})
    sales.value_counts().rename("units").to_csv(workspace.inbox / "sales.csv")
    claims = pd.DataFrame({"sale_date": months[0], "claim_date": months[1]})[(life < 12) & (sold + life < 30)]
    claims.to_csv(workspace.inbox / "claims.csv", index=False)
    workspace.settings_file.write_text("warranty_months = 12\nrepeat_claims = false\nunit_cost = 1\n")
    warrantycast("run", workspace.root, "--no-report")
    for terms, claims in {"first-failure": 0.5, "non-renewing": np.log(2), "renewing": 1}.items():
        study = price_policy(product="Cell", workspace=workspace.root, terms=terms)
        assert study.expected_claims == pytest.approx(claims, rel=0.05)
        assert "holds repeat claims" not in " ".join(study.notes)
