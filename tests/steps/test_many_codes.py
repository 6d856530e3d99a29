"""A product whose claims carry hundreds of failure codes, from the files to the alert."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.steps.office import Office
from warrantycast.errors import InputError
from warrantycast.months import month_name
from warrantycast.stats.arrays import seeded
from warrantycast.stats.cost.policies import Policy
from warrantycast.stats.rare_modes import RARE_MODES, pool_for, pooled, suspects
from warrantycast.stats.rises import Rise
from warrantycast.stats.simulation import Mode, Truth, simulate
from warrantycast.steps.alerts.detect import detect
from warrantycast.steps.estimate.model import estimate
from warrantycast.steps.gather.load_products import load_products
from warrantycast.steps.intake import naming
from warrantycast.steps.intake.ingest import settle_report_months
from warrantycast.steps.product import Product
from warrantycast.steps.reserve.causes.step import explain_changes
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


def closed(office: Office, rows, months=(LAST,)):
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
    for month in months:
        close = begin_close(office.run, month)
        estimates = estimate(close, load_products(close))
        explain_changes(office.run, close, forecast(close, estimates))
        detect(close, estimates)
    return office


def test_rare_codes_share_a_curve_and_leave_the_reserve_as_it_is(office):
    closed(office, claims())
    modes = dict(office.rows("SELECT failure_mode, claims_with_cost FROM cost_per_claim"))
    to_come = 100 * (~simulate(TRUTH, seeded("codes")).known).sum()

    assert 5 < len(modes) < 33
    assert modes.pop("all") == sum(modes.values()) == len(claims())
    assert modes["rare codes costing 100 to 300"] > modes["L0"]
    assert office.value("SELECT cost::DOUBLE FROM reserve") == pytest.approx(to_come, rel=0.1)
    assert office.value("SELECT count(DISTINCT failure_mode) FROM claims_by_month") > 500
    assert not office.rows("FROM alerts")
    assert "forecast in pools of like cost" in office.notes
    on_the_page = office.db.records("report.modes", as_of=LAST)
    assert {row["failure_mode"]: row["claims"] for row in on_the_page} == modes
    assert sum(row["codes_pooled"] for row in on_the_page) == office.value("SELECT count(*) FROM rare_codes")
    assert "free text" not in office.notes


def coded_by_age(cost_of):
    """The claims so far, and the cost of those to come. Of 3,000 codes, the higher come on older units."""
    field, rng = simulate(TRUTH, seeded("codes")), seeded("by age")
    lot, month = field.sold.astype(int), field.failed.astype(int)
    age = month - lot
    code = rng.binomial(9, 0.2 + 0.05 * age) * 300 + rng.integers(300, size=len(age))
    cost = cost_of(code, age) * rng.lognormal(-0.5, 1, len(age))
    rows = zip(lot, month, np.char.mod("L%d", code), cost.round(2), strict=True)
    return [row for row, known in zip(rows, field.known, strict=True) if known], cost_of(code, age)[
        ~field.known
    ]


@pytest.mark.parametrize(
    ("policy", "cost_of"),
    [
        ("free", lambda code, age: np.full(len(code), 100)),
        ("pro-rata", lambda code, age: 100 * Policy("pro-rata").monthly_share(age, TRUTH.warranty)),
    ],
    ids=["cost is chance", "the policy pays less with age"],
)
def test_pooling_by_cost_adds_no_bias_where_codes_cost_the_same(office, policy, cost_of):
    rows, to_come = coded_by_age(cost_of)
    office.put("products.csv", "product,policy", f"A,{policy}")
    closed(office, rows)
    assert office.value("SELECT cost::DOUBLE / claims FROM reserve") == pytest.approx(
        to_come.mean(), rel=0.06
    )


def test_dear_codes_that_come_late_raise_the_price_of_the_claims_to_come(office):
    """Not all the way: a code's one or two claims may put it in the wrong pool."""
    rows, to_come = coded_by_age(lambda code, age: 10 * 1.8 ** (code // 300))
    closed(office, rows)
    so_far, price = (
        np.mean([row[3] for row in rows]),
        office.value("SELECT cost::DOUBLE / claims FROM reserve"),
    )
    assert 0.5 < (price - so_far) / (to_come.mean() - so_far) < 1.1


@pytest.mark.parametrize(("column", "of_a", "of_new"), [("family", "F", "F"), ("predecessor", "", "A")])
def test_a_new_product_expects_the_dear_pools_of_its_relative(office, column, of_a, of_new):
    rows, _ = coded_by_age(lambda code, age: 10 * 1.8 ** (code // 300))
    sold = month_name(LAST)
    office.put("products.csv", f"product,{column}", f"A,{of_a}", f"New,{of_new}")
    office.put("new_sales.csv", "product,month,units", f"New,{sold},5000")
    early = [f"New,{sold},{sold},{code},{cost}" for lot, month, code, cost in rows if lot == month][:15]
    office.put("new_claims.csv", "product,sale_date,claim_date,failure_mode,cost", *early)
    closed(office, rows)

    (of_old,), (price,) = office.rows("SELECT cost::DOUBLE / claims FROM reserve ORDER BY product")
    assert office.value("SELECT count(*) FROM rare_codes WHERE product = 'New'") > 10
    assert 4 * np.mean([float(row.split(",")[-1]) for row in early]) < price < of_old


def test_a_cover_keeps_its_rare_code_and_the_page_has_every_claim(office):
    office.configure('[products.A.covers.seals]\nwarranty_months = 18\nfailure_modes = ["L200"]')
    closed(office, claims())
    on_the_page = {row["failure_mode"]: row for row in office.db.records("report.modes", as_of=LAST)}
    assert not on_the_page["L200"]["codes_pooled"]
    assert sum(row["claims"] for row in on_the_page.values()) == len(claims())
    assert all(row["cost_per_claim"] for row in on_the_page.values())


def test_codes_that_move_to_dearer_pools_are_news_of_cost(office):
    rows, _ = coded_by_age(lambda code, age: np.full(len(code), 100))
    closed(
        office,
        [(*row[:3], row[3] * (10 if row[1] == TRUTH.months - 1 else 1)) for row in rows],
        (LAST - 1, LAST),
    )
    causes = dict(office.rows("SELECT cause, amount FROM reserve_changes"))
    assert abs(causes["claim rate"]) < causes["cost of a claim"] / 10


@pytest.mark.parametrize(
    ("cost", "band"),
    [(0, "under 1"), (1, "1 to 3"), (299.99, "100 to 300"), (-150, "100 to 300"), (3000, "3,000 to 10,000")],
)
def test_a_pool_is_a_band_of_cost_that_nets_its_credits(cost, band):
    assert pool_for(cost) == f"rare codes costing {band}"


def test_codes_without_costs_are_one_pool_and_free_text_is_pointed_out(office):
    closed(office, [(lot, month, f"Note {row}", "") for row, (lot, month, *_) in enumerate(claims())])
    assert office.rows("SELECT DISTINCT pool FROM rare_codes") == [(RARE_MODES,)]
    assert [row["claims"] for row in office.db.records("report.modes", as_of=LAST)] == [len(claims())]
    assert "check that the column is not free text" in office.notes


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
    assert (
        pooled(history, dict.fromkeys("bc", RARE_MODES)).claims_by_mode().sum() == HISTORY.claims.count.sum()
    )


@pytest.mark.parametrize(
    ("fixed", "modes", "risen"),
    [(("a", "b", "c"), ("a", RARE_MODES), ("a", RARE_MODES)), (("b",), ("a", "b", RARE_MODES), ("b",))],
)
def test_a_fix_keeps_its_claims_when_codes_are_pooled(fixed, modes, risen):
    claims = replace(HISTORY.claims, mode=np.arange(len(HISTORY.claims.lot)) % 3)
    rise = Rise(fixed, np.ones((1, 1)), np.zeros((1, 1)))
    history = replace(HISTORY, modes=("a", "b", "c"), claims=claims, rises=(rise,))

    history = Product(history, rare_modes=dict.fromkeys("bc", RARE_MODES)).with_rare_pooled().history

    assert (history.modes, history.rises[0].modes) == (modes, risen)


def test_free_text_as_the_failure_mode_is_refused(selling, monkeypatch):
    monkeypatch.setattr(naming, "MOST_FAILURE_MODES", 2)
    rows = (f"A,2025-01,2025-03,Customer {number} says it leaks" for number in range(3))
    selling.put("claims.csv", "product,sale_date,claim_date,failure_mode", *rows)
    with pytest.raises(
        InputError, match=r"3 different failure modes, most of them in claims\.csv.*free text"
    ):
        selling.ingest()
