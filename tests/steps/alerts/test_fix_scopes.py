"""Fixes for the alerts that are not simply about later lots. Each has one product cured, and one not."""

import numpy as np
import pandas as pd
import pytest

from tests.command import rows, warrantycast
from warrantycast.months import first_day, month_name
from warrantycast.workspace import Workspace

START, DEFECT, FIX, LOTS, WARRANTY = 2022 * 12, 11, 18, 36, 24
STRUCK = {
    "Age": lambda lot, age, beta, motor: age >= 12,
    "Target": lambda lot, age, beta, motor: age >= 0,
    "Cover": lambda lot, age, beta, motor: (lot >= DEFECT) & motor,
    "Supplier": lambda lot, age, beta, motor: (lot >= DEFECT) & beta,
}
SETTINGS = {
    "Target": "target.claims_percent = 6",
    "Cover": 'covers.motor = { failure_modes = ["Motor"], warranty_months = 48 }',
}


def draw(product, struck, is_cured, rng):
    """Struck units fail five times as often. Where it is a supplier's, the fix is to drop that supplier."""
    lot, age, beta, motor = np.indices((LOTS, WARRANTY + 1, 2, 2)).reshape(4, -1)
    is_dropped = (lot >= FIX) & product.startswith("Supplier")
    units = np.where(is_dropped, 3000 * (1 - beta), 1000 * (2 - beta))
    is_bad = struck(lot, age, beta | is_dropped, motor) & ((lot < FIX) | (not is_cured))
    exposure = units * np.where(age % WARRANTY, 1, 0.5) * (lot + age < LOTS)
    cells = pd.DataFrame(
        {
            "product": product,
            "sale_date": [first_day(START + each) for each in lot.tolist()],
            "supplier": np.where(beta, "Beta", "Alpha"),
        }
    )
    claims = cells.assign(
        claim_date=[first_day(START + each) for each in (lot + age).tolist()],
        failure_mode=np.where(motor, "Motor", "Seal"),
        quantity=rng.poisson(exposure * 0.001 * np.where(is_bad, 5, 1)),
    )
    return cells.assign(units=units)[(age == 0) & (motor == 0) & (units > 0)], claims[claims.quantity > 0]


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    workspace, rng = Workspace(tmp_path_factory.mktemp("scopes")), np.random.default_rng(16)
    workspace.inbox.mkdir()
    products = {f"{name} {end}": name for name in STRUCK for end in ("worked", "failed")}
    drawn = [draw(each, STRUCK[name], each.endswith("worked"), rng) for each, name in products.items()]
    for kind, tables in zip(("sales", "claims"), zip(*drawn, strict=True), strict=True):
        pd.concat(tables).to_csv(workspace.inbox / f"{kind}.csv", index=False)
    own = (f'[products."{each}"]\n{SETTINGS[name]}' for each, name in products.items() if name in SETTINGS)
    workspace.settings_file.write_text("\n".join([f"warranty_months = {WARRANTY}", *own]))

    warrantycast("run", workspace.root, "--month", month_name(START + FIX - 1), "--no-report")
    for (alert_id,) in rows(workspace, "SELECT alert_id FROM alerts WHERE kind <> 'prior'"):
        warrantycast("alerts", "fix", alert_id, workspace.root, "--from", month_name(START + FIX))
    warrantycast("run", workspace.root, "--month", month_name(START + LOTS - 1), "--no-report")
    return workspace


@pytest.mark.parametrize("truth", ["worked", "failed"])
@pytest.mark.parametrize(
    ("name", "kind", "ratio_if_cured"),
    [
        ("Age", "age", 1 / 5),
        ("Target", "target", 1 / 5),
        ("Cover", "batches", 1 / 5),
        ("Supplier", "batches", 3 / 7),
    ],
)
def test_the_verdict_and_the_ratio_are_the_truth(closed, name, kind, ratio_if_cured, truth):
    ((raised_as, verdict, ratio),) = rows(
        closed,
        "SELECT kind, verdict, fixes.rate_ratio FROM fixes JOIN alert_history AS alert USING (alert_id) "
        f"WHERE fixes.product = '{name} {truth}' AND alert.as_of = first_as_of",
    )
    assert (raised_as, verdict) == (kind, truth)
    # The new supplier's pumps are bad too, and now in all units.
    ratio_if_not = 15 / 7 if name == "Supplier" else 1
    assert ratio == pytest.approx(ratio_if_cured if truth == "worked" else ratio_if_not, rel=0.2)


def test_no_extra_claims_are_expected_of_the_lots_after_a_supplier_was_dropped(closed):
    sql = "SELECT from_month, cause, extra_claims FROM alerts WHERE product = 'Supplier worked'"
    months_left = sum(max(lot + WARRANTY + 0.5 - LOTS, 0) for lot in range(DEFECT, FIX))
    to_come = pytest.approx(months_left * 1000 * 0.002 * 4, rel=0.25)
    assert rows(closed, sql) == [(first_day(START + DEFECT), "supplier Beta", to_come)]
