"""The money, on an outlook simple enough to work out by hand."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pytest

from warrantycast.months import month_name, parse_month
from warrantycast.stats.arrays import seeded
from warrantycast.stats.outlook import Outlook
from warrantycast.steps.gather.load_products import load_products
from warrantycast.steps.intake.ingest import ingest, settle_report_months
from warrantycast.steps.product import Product
from warrantycast.steps.reserve import forecast as forecast_step
from warrantycast.steps.run import begin_close

FIRST = parse_month("2024-01")
UNITS, WARRANTY, HORIZON = 1000, 24, 12
RATE = 0.01
"""Claims a unit a month, shared equally by the modes. Half of them are reported a month late."""


@dataclass(frozen=True)
class ConstantRate:
    product: Product

    def outlook(self):
        history = self.product.history
        if history.product == "broken":
            raise ValueError("it is broken")
        warranty = np.append(history.warranty, [history.warranty[-1]] * HORIZON)
        units, age = np.append(history.units, [UNITS] * HORIZON), np.arange(history.ages)
        exposure = (age <= warranty[:, None]) - (age == 0) / 2 - (age == warranty[:, None]) / 2
        per_unit = np.repeat(exposure[:, :, None], len(history.modes), axis=2) * RATE / len(history.modes)
        ahead = np.add.outer(np.arange(len(units)), age) - (history.months - 1)
        pending = per_unit * (units[:, None] * np.clip(ahead + 0.5, 0, 1))[:, :, None]
        lag, blank = np.array([0.5, 0.5]), np.zeros((1, history.ages + HORIZON))
        means = Outlook(history.months, units, warranty, per_unit, pending, lag, blank, blank)
        sold = (np.arange(len(units)) < history.months)[:, None]
        by_month = [means.by_report_month(pending.sum(axis=2) * part) for part in (sold, ~sold)]
        draws = [seeded(history.product).poisson(mean, (1000, len(mean))).astype(float) for mean in by_month]
        return Outlook(history.months, units, warranty, per_unit, pending, lag, *draws)


@pytest.fixture
def close(workspace, db, new_run):
    """Closes month 1, 2, ... of products that sell alike. Claims: product, month, mode, quantity, cost."""

    def close(month, settings="", claims=(), products=("A",), order=1):
        for name in products:
            sales = [f"{name},{month_name(FIRST + lot)},{UNITS}" for lot in range(month)]
            (workspace.inbox / f"sales-{name}.csv").write_text("\n".join(["product,month,units", *sales]))
        lines = [
            f"{name},2024-01,{month_name(FIRST + when - 1)},{mode},{quantity},{cost}"
            for name, when, mode, quantity, cost in claims or [(products[0], 1, "fan", 1, "")]
        ]
        header = "product,sale_date,claim_date,failure_mode,quantity,cost"
        (workspace.inbox / "claims.csv").write_text("\n".join([header, *lines]))
        workspace.settings_file.write_text(f"warranty_months = {WARRANTY}\n{settings}")
        run = new_run()
        ingest(run)
        settle_report_months(run, FIRST + month - 1)
        this = begin_close(run, FIRST + month - 1)
        forecast_step.forecast(this, [ConstantRate(product) for product in load_products(this)][::order])

    return close


@pytest.fixture
def view(db):
    """The rows of a view at the last month closed."""

    def view(name, where="true"):
        latest = "as_of = (SELECT max(as_of) FROM closes)"
        found = db.connection.sql(f"FROM {name} WHERE {latest} AND {where} ORDER BY ALL")
        return found.to_arrow_table().to_pylist()

    return view


def notes(view):
    return " ".join(row["note"] for row in view("notes"))


def pick(row, *columns):
    return tuple(
        float(row[column]) if isinstance(row[column], Decimal) else row[column] for column in columns
    )


def test_the_reserve_and_its_parts_by_hand(close, view):
    close(1, "unit_cost = 100")
    (reserve,) = view("reserve")
    # Of the lot's 240 claims, 5 fall in its first month, and half of those are not reported yet.
    assert pick(reserve, "claims", "cost", "ibnr_cost", "future_cost") == pytest.approx(
        (237.5, 23750, 250, 23500)
    )
    assert pick(reserve, "cost_within_12_months", "cost_later") == (11750, 12000)
    assert reserve["cost_p95"] == pytest.approx(100 * reserve["claims_p95"])
    assert sum(row["cost"] for row in view("claim_forecast", "scope = 'sold'")) == pytest.approx(23750)
    total = view("claim_forecast", "scope = 'total'")
    assert (len(total), total[0]["claims"]) == (HORIZON, pytest.approx(2.5 + 5 + 2.5))
    assert pick(view("cost_per_unit")[0], "cost_per_unit", "accrual_rate") == pytest.approx((24, 24))
    movement = view("reserve_rollforward")[0]
    assert pick(movement, "opening", "new_sales", "paid", "re_estimate") == (0, 24000, 100, -150)


def test_without_costs_money_is_null_and_a_note_says_why(close, view):
    close(2)
    assert view("reserve")[0]["claims"] > 0
    for name, column in [
        ("reserve", "cost"),
        ("portfolio_reserve", "cost_p95"),
        ("reserve_rollforward", "paid"),
    ]:
        assert view(name)[0][column] is None
    assert "no claim carries a cost" in notes(view)


def test_a_missing_cost_is_not_zero_and_a_line_is_for_its_whole_quantity(close, view):
    close(1, claims=[("A", 1, "fan", 4, 400), ("A", 1, "fan", 3, ""), ("A", 1, "fan", 1, 0)])
    (cost,) = view("cost_per_claim", "failure_mode = 'fan'")
    assert pick(cost, "cost", "claims_with_cost", "claims_without_cost") == (pytest.approx(80), 5, 3)
    assert pick(view("reserve_rollforward")[0], "paid", "paid_estimated") == (640, 240)


def test_inflation_updates_past_costs_and_raises_future_ones(close, view):
    close(
        13,
        "claims_through = '2025-01'\n[cost]\ninflation = 0.1",
        [("A", 1, "fan", 1, 100), ("A", 13, "fan", 1, 110)],
    )
    assert view("cost_per_claim")[0]["cost"] == pytest.approx(110)
    in_a_year = view("claim_forecast", "scope = 'sold'")[11]
    assert in_a_year["cost"] / in_a_year["claims"] == pytest.approx(121)


def test_when_claims_come_as_expected_nothing_is_re_estimated(close, view):
    settings = "unit_cost = 100\n[cost]\ndiscount_rate = 0.1"
    close(1, settings)
    (reserve,) = view("reserve")
    months = [row["cost"] for row in view("claim_forecast", "scope = 'sold'")]
    assert reserve["cost"] == pytest.approx(months @ 1.1 ** -(np.arange(1, len(months) + 1) / 12), abs=0.01)
    assert reserve["undiscounted_cost"] == 23750
    accrual_rate = view("cost_per_unit")[0]["accrual_rate"]

    close(2, settings, [("A", 1, "fan", 1, ""), ("A", 2, "fan", 10, "")])
    (movement,) = view("reserve_rollforward")
    assert float(movement["unwinding"]) == pytest.approx(reserve["cost"] * (1.1 ** (1 / 12) - 1), abs=0.01)
    assert float(movement["new_sales"]) == pytest.approx(UNITS * accrual_rate, abs=0.01)
    assert abs(movement["re_estimate"]) <= Decimal("0.02")


@pytest.mark.parametrize(
    ("settings", "cost", "per_unit", "paid"),
    [
        ("unit_cost = 100", "", 12, 75),
        ("", 75, 12, 75),  # the same repair, recorded as what the maker paid
        ("[cost]\nclaim_costs = 'full'", 100, 12, 75),
    ],
)
def test_pro_rata_applies_once(close, view, settings, cost, per_unit, paid):
    close(7, f"{settings}\n[products.A]\npolicy = 'pro-rata'", [("A", 7, "fan", 1, cost)])
    rates = {row["policy"]: row["accrual_rate"] for row in view("policy_comparison")}
    assert view("cost_per_unit")[0]["accrual_rate"] == pytest.approx(per_unit)
    assert rates == pytest.approx(
        {"pro-rata": per_unit, "free": 2 * per_unit, "mixed": 1.5 * per_unit}, rel=1e-3
    )
    assert view("reserve_rollforward")[0]["paid"] == paid


def test_pro_rata_payments_on_young_units_give_the_reserve_of_their_full_cost(close, view):
    terms = "[products.A]\npolicy = 'pro-rata'"
    close(13, f"unit_cost = 100\n{terms}")
    (by_unit_cost,) = view("reserve")
    close(13, terms, [("A", 7, "fan", 10, 750), ("A", 13, "fan", 10, 500)])  # at ages 6 and 12 of 24
    assert view("reserve")[0]["cost"] == pytest.approx(by_unit_cost["cost"])


def test_a_new_warranty_length_applies_to_the_units_sold_from_its_date(workspace, close, view):
    (workspace.inbox / "products.csv").write_text(
        "product,warranty_months,warranty_from\nA,24,\nA,12,2024-02"
    )
    close(2, "unit_cost = 100\n[products.A]\npolicy = 'pro-rata'")
    assert pick(view("cost_per_unit")[0], "cost_per_unit", "accrual_rate") == pytest.approx((9, 6))


def test_a_product_without_costs_takes_its_familys(close, view):
    settings = "[products.A]\nfamily = 'F'\n[products.B]\nfamily = 'f'"
    close(1, settings, [("A", 1, "fan", 30, 2400), ("B", 1, "fan", 1, "")], products="AB")
    assert pick(view("cost_per_claim", "product = 'B'")[0], "cost", "source") == (pytest.approx(80), "family")


def test_the_modes_add_up_and_the_service_level_is_a_quantile(close, view):
    close(1, "[cost]\nservice_level = 0.9", [("A", 1, "fan", 5000, ""), ("A", 1, "seal", 5000, "")])
    whole, fan, seal = view("service_demand", "month = '2024-02-01'")
    assert (fan["claims"], seal["claims"], whole["claims"]) == pytest.approx((5, 5, 10))
    assert fan["claims_at_service_level"] == 8  # Poisson(5)'s 90th percentile
    assert whole["claims_at_service_level"] < 16


def test_the_portfolio_has_its_own_range_in_any_order_and_batch(close, view, monkeypatch):
    claims = [(name, 1, "fan", 1, cost) for name in "ABC" for cost in (10, 70, 400)]
    close(1, claims=claims, products="ABC")
    products, (portfolio,), months = view("reserve"), view("portfolio_reserve"), view("portfolio_forecast")
    assert portfolio["cost"] == pytest.approx(sum(row["cost"] for row in products))
    assert portfolio["cost"] < portfolio["cost_p95"] < 0.95 * sum(row["cost_p95"] for row in products)
    assert portfolio["is_complete"]
    monkeypatch.setattr(forecast_step, "PRODUCTS_AT_ONCE", 2)
    close(1, claims=claims, products="ABC", order=-1)
    assert (view("portfolio_reserve"), view("portfolio_forecast")) == ([portfolio], months)


def test_a_total_that_leaves_products_out_says_so(close, view):
    close(1, "[products.A]\nunit_cost = 100", products=("A", "B", "broken"))
    columns = ("cost", "is_complete", "products", "products_without_cost", "products_without_forecast")
    assert pick(view("portfolio_reserve")[0], *columns) == (23750, False, 3, 1, 1)
    for text in ("no forecast: broken.", "no cost information: B.", "it is broken"):
        assert text in notes(view)


def test_opening_reserves_count_at_the_first_close_only(close, view):
    settings = """unit_cost = 1
        cost.opening_reserve = 100.01
        products.a.opening_reserve = 7
        products.C.unit_cost = 3"""
    for _revision in range(2):
        close(1, settings, products="ABC")
        assert [float(row["opening"]) for row in view("reserve_rollforward")] == [7, 25, 75.01]
    close(2, settings, products="ABC")
    assert [float(row["opening"]) for row in view("reserve_rollforward")] == [237.5, 237.5, 712.5]


def test_a_skipped_month_is_covered_by_the_next_close(close, view):
    settings, claims = "[cost]\ndiscount_rate = 0.1", [("A", month, "fan", 1, 100) for month in (1, 2, 3)]
    close(1, settings, claims)
    opening = view("reserve")[0]["cost"]
    close(3, "", claims)
    expected = (opening, 48000, 200, round(opening * (1.1 ** (2 / 12) - 1), 2))
    assert pick(view("reserve_rollforward")[0], "opening", "new_sales", "paid", "unwinding") == expected


def test_cost_information_gained_and_lost(close, view):
    def claims(months, cost):
        return [("A", month, "fan", 1, cost) for month in range(1, months + 1)]

    close(1, claims=claims(1, ""))
    close(2, claims=claims(2, 100))
    (gained,) = view("reserve_rollforward")
    assert pick(gained, "opening", "paid", "closing") == (0, 100, view("reserve")[0]["cost"])
    close(3, claims=claims(3, ""))
    (lost,) = view("reserve_rollforward")
    assert (lost["opening"], lost["paid"], lost["closing"]) == (gained["closing"], 100, 0)
    assert "is released" in notes(view)


def test_a_dropped_product_releases_its_reserve_once(workspace, close, view):
    close(1, "unit_cost = 100", products="AB")
    (workspace.inbox / "sales-B.csv").unlink()
    close(2, "unit_cost = 100")
    (dropped,) = view("reserve_rollforward", "product = 'B'")
    assert pick(dropped, "opening", "paid", "re_estimate", "closing") == (23750, 0, -23750, 0)
    close(3, "unit_cost = 100")
    assert not view("reserve_rollforward", "product = 'B'")
