"""A product whose claims carry hundreds of failure codes, from the files to the alert."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.steps.office import Office
from warrantycast.errors import InputError
from warrantycast.months import month_name
from warrantycast.stats.arrays import seeded
from warrantycast.stats.rare_modes import RARE_MODES, pooled, suspects
from warrantycast.stats.rises import Rise
from warrantycast.stats.simulation import Mode, Truth, simulate
from warrantycast.steps.alerts.detect import detect
from warrantycast.steps.estimate.model import estimate
from warrantycast.steps.gather.load_products import load_products
from warrantycast.steps.intake import naming
from warrantycast.steps.intake.ingest import settle_report_months
from warrantycast.steps.product import Product
from warrantycast.steps.reserve.forecast import forecast
from warrantycast.steps.run import begin_close

TRUTH = Truth((Mode("any", stats.weibull_min(1.1, scale=150)),), months=24, warranty=12, units=(3000, 3000))
LAST = TRUTH.first_month + TRUTH.months - 1
HISTORY = simulate(TRUTH, seeded("codes")).history()
CODES = 800


def claims():
    """Lot, month, code and cost. A code's share falls as one over its rank."""
    rng, each = (
        seeded("which code"),
        np.repeat(np.arange(len(HISTORY.claims.lot)), HISTORY.claims.count.astype(int)),
    )
    shares = 1 / np.arange(1, CODES + 1)
    codes = [f"L{code}" for code in rng.choice(CODES, len(each), p=shares / shares.sum())]
    costs = rng.gamma(2, 50, len(each)).round(2)
    return list(zip(HISTORY.claims.lot[each], HISTORY.claims.failed[each], codes, costs, strict=True))


def closed(office: Office, rows):
    first = TRUTH.first_month
    sales = (f"A,{month_name(first + lot)},{units:.0f}" for lot, units in enumerate(HISTORY.units))
    office.put("sales.csv", "product,month,units", *sales)
    office.put(
        "claims.csv",
        "claim_id,product,sale_date,claim_date,failure_mode,cost,supplier",
        *(
            f"{number},A,{month_name(first + lot)},{month_name(first + month)},{code},{cost},"
            + ("Beta" if cost == 100 or number % 4 == 0 else "Alpha")
            for number, (lot, month, code, cost) in enumerate(rows)
        ),
    )
    office.ingest()
    settle_report_months(office.run, LAST)
    close = begin_close(office.run, LAST)
    estimates = estimate(close, load_products(close))
    forecast(close, estimates)
    detect(close, estimates)
    return office


def test_rare_codes_share_a_curve_and_leave_the_reserve_as_it_is(office):
    closed(office, claims())
    modes = dict(office.rows("SELECT failure_mode, claims_with_cost FROM cost_per_claim"))
    to_come = 100 * (~simulate(TRUTH, seeded("codes")).known).sum()

    assert 5 < len(modes) < 33
    assert modes.pop("all") == sum(modes.values()) == len(claims())
    assert modes[RARE_MODES] > modes["L0"]
    assert office.value("SELECT cost::DOUBLE FROM reserve") == pytest.approx(to_come, rel=0.1)
    assert office.value("SELECT count(DISTINCT failure_mode) FROM claims_by_month") > 500
    assert not office.rows("FROM alerts")
    assert "rarest failure codes" in office.notes
    on_the_page = office.db.records("report.modes", as_of=LAST)
    assert {row["failure_mode"]: row["claims"] for row in on_the_page} == modes


def test_a_dear_code_keeps_its_own_cost(office):
    closed(office, claims() + [(lot, lot + 6, "Engine", 9000) for lot in range(0, 16, 3)])
    assert office.value("SELECT cost FROM cost_per_claim WHERE failure_mode = 'Engine'") > 5000


@pytest.mark.parametrize("code", ["Brand new", "L300"])
def test_a_new_or_rising_rare_code_raises_its_alert(office, code):
    lately = [
        (TRUTH.months - 2 - number % 9, TRUTH.months - 1 - number % 2, code, 100) for number in range(24)
    ]
    closed(office, claims() + lately)
    assert not office.rows(f"FROM cost_per_claim WHERE failure_mode = '{code}'")
    assert office.rows("SELECT failure_mode, direction, extra_cost > 0 FROM alerts") == [
        (code, "degraded", True)
    ]
    if code != "Brand new":  # which has no usual supplier to depart from
        assert office.rows("SELECT value FROM alert_drivers") == [("Beta",)]


def test_a_code_that_crowds_into_one_lot_is_a_suspect():
    mode = np.arange(len(HISTORY.claims.lot)) % 2
    mode[HISTORY.claims.lot == 7] = 2
    history = replace(HISTORY, modes=("a", "b", "c"), claims=replace(HISTORY.claims, mode=mode))

    assert "c" in suspects(history, {"b", "c"})
    assert not suspects(history, set())
    assert pooled(history, {"b", "c"}).claims_by_mode().sum() == HISTORY.claims.count.sum()


@pytest.mark.parametrize(
    ("fixed", "modes", "risen"),
    [(("a", "b", "c"), ("a", RARE_MODES), ("a", RARE_MODES)), (("b",), ("a", "b", RARE_MODES), ("b",))],
)
def test_a_fix_keeps_its_claims_when_codes_are_pooled(fixed, modes, risen):
    claims = replace(HISTORY.claims, mode=np.arange(len(HISTORY.claims.lot)) % 3)
    rise = Rise(fixed, np.ones((1, 1)), np.zeros((1, 1)))
    history = replace(HISTORY, modes=("a", "b", "c"), claims=claims, rises=(rise,))

    history = Product(history, rare_modes=frozenset("bc")).with_rare_pooled().history

    assert (history.modes, history.rises[0].modes) == (modes, risen)


def test_free_text_as_the_failure_mode_is_refused(selling, monkeypatch):
    monkeypatch.setattr(naming, "MOST_FAILURE_MODES", 2)
    rows = (f"A,2025-01,2025-03,Customer {number} says it leaks" for number in range(3))
    selling.put("claims.csv", "product,sale_date,claim_date,failure_mode", *rows)
    with pytest.raises(
        InputError, match=r"3 different failure modes, most of them in claims\.csv.*free text"
    ):
        selling.ingest()
