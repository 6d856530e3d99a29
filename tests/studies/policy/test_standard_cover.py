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
