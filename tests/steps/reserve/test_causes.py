"""One thing is changed between two closes, and its amount must land under its own cause."""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from tests.steps.reserve.audited import TRUTH, Audited
from warrantycast.months import month_name
from warrantycast.stats.cost.causes import Basis, EarlierUnits, split_re_estimate
from warrantycast.stats.cost.pricing import Rates
from warrantycast.stats.cost.rollforward import Period, Position
from warrantycast.workspace import Workspace

MAY, JUNE = "2025-05", "2025-06"
CLAIMS, RATE, COST = NEWS = "claims against forecast", "claim rate", "cost of a claim"
DATA, SETTINGS, RELEASE = "corrected data", "changed settings", "model release"
STATUSES = {"3": "rejected", "7": "held"}
FORMAT_1 = Path(__file__).parents[2] / "data" / "released" / "format-1.tar.xz"


@pytest.fixture(scope="module")
def may(tmp_path_factory):
    """Closed before June's rows came."""
    audited = Audited.simulated(tmp_path_factory.mktemp("may"))
    audited.edit("claims.csv", lambda claim: {"status": STATUSES.get(claim["claim_id"][-1], "done")})
    claims, sales = audited.read("claims.csv"), audited.read("sales.csv")
    audited.write("claims.csv", [claim for claim in claims if claim["report_date"] < JUNE])
    audited.write("sales.csv", [lot for lot in sales if lot["month"] < JUNE])
    return audited.close(MAY).write("claims.csv", claims).write("sales.csv", sales)


@pytest.fixture(scope="module")
def june(may, tmp_path_factory):
    return may.copy(tmp_path_factory.mktemp("june")).close(JUNE)


@pytest.fixture
def changed(may, tmp_path):
    return may.copy(tmp_path)


def figure(audited, column, month, view="reserve_rollforward", product="P1"):
    where = f"as_of = '{month}-01' AND product = '{product}'"
    return audited.rows(f"SELECT {column}::DOUBLE FROM {view} WHERE {where}")[0][0]


def doubled(claim):
    return {"cost": 2 * float(claim["cost"])}


def test_the_first_close_sets_up_the_reserve(may):
    assert may.causes().keys() == {"first estimate"}


def test_an_ordinary_month_has_only_news_and_is_fitted_once(june):
    assert june.causes().keys() == {*NEWS}
    assert not june.fitted_again


def test_claims_against_forecast_is_what_was_paid_less_what_was_expected(june):
    ((on_earlier_units,),) = june.rows(
        f"SELECT cost FROM claim_forecast WHERE as_of = '{MAY}-01' AND month = '{JUNE}-01' "
        "AND product = 'P1' AND scope = 'sold'"
    )
    left_on_new_units = figure(june, "cost", JUNE, f"(FROM reserve_by_lot WHERE lot = '{JUNE}-01')")
    expected = on_earlier_units + figure(june, "new_sales", JUNE) - left_on_new_units

    assert june.causes()[CLAIMS] == pytest.approx(figure(june, "paid", JUNE) - expected, abs=0.03)


def test_dearer_claims_move_the_cost_and_not_the_rate(changed, june):
    claims = changed.read("claims.csv")
    new = [claim for claim in claims if claim["report_date"] >= JUNE and claim["status"] != "rejected"]
    changed.edit("claims.csv", lambda claim: claim in new and doubled(claim)).close(JUNE)
    extra = sum(float(claim["cost"]) for claim in new if claim["product"] == "P1")
    causes, usual = changed.causes(), june.causes()

    assert causes.keys() == {*NEWS}
    assert causes[RATE] == usual[RATE]
    assert causes[CLAIMS] - usual[CLAIMS] == pytest.approx(extra, rel=0.02)
    dearer, as_usual = (figure(each, "still_reserved", JUNE, "runoff") for each in (changed, june))
    assert causes[COST] - usual[COST] == pytest.approx(dearer - as_usual, abs=0.02)


def test_more_claims_at_a_stated_cost_move_the_rate_and_not_the_cost(tmp_path):
    audited = Audited.simulated(tmp_path, "unit_cost = 100\n[cost]\ndiscount_rate = 0.1")
    audited.edit("products.csv", lambda _: {"policy": "pro-rata"})
    claims = [claim | {"cost": ""} for claim in audited.read("claims.csv")]
    more = [claim | {"claim_id": f"x{claim['claim_id']}"} for claim in claims if claim["report_date"] >= JUNE]
    causes = audited.write("claims.csv", claims + more).close(JUNE, from_month="2025-04").causes()

    assert causes[COST] == 0
    assert min(causes[RATE], causes[CLAIMS]) > 500


def correct_costs(audited):
    audited.edit("claims.csv", lambda claim: claim["report_date"][:7] == "2025-02" and doubled(claim))


def correct_sales(audited):
    audited.edit("sales.csv", lambda lot: lot["month"] == "2025-03" and {"units": int(lot["units"]) + 300})


def correct_modes(audited):
    audited.edit(
        "claims.csv", lambda claim: claim["report_date"][:7] == "2025-02" and {"failure_mode": "seal"}
    )


def configured(text):
    return lambda audited: audited.configure(text)


def paid_to_date(audited):
    return figure(audited, "sum(cost)", MAY, "claims_by_month")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (correct_costs, DATA),
        (correct_modes, DATA),
        (
            configured("[products.P1]\ncovers.motor = { failure_modes = 'motor', warranty_months = 24 }"),
            SETTINGS,
        ),
        (configured("[deliveries]\nignored_statuses = ['held']"), SETTINGS),
    ],
    ids=["costs", "modes", "cover", "statuses"],
)
def test_a_change_to_the_past_is_worth_what_restating_the_past_gives(changed, may, tmp_path, change, cause):
    change(changed)
    restated = changed.copy(tmp_path / "restated").close(JUNE, from_month=MAY)
    causes = changed.close(JUNE).causes()
    worth = figure(restated, "closing", MAY) + paid_to_date(restated)
    worth -= figure(may, "closing", MAY) + paid_to_date(may)

    assert abs(worth) > 1
    assert causes == pytest.approx({**restated.causes(), cause: worth}, abs=0.03)


def test_two_changes_are_told_apart_also_when_the_month_is_closed_again(changed, june, tmp_path):
    both = june.copy(tmp_path / "both").configure("[cost]\ndiscount_rate = 0.2")
    correct_costs(changed)
    correct_costs(both)

    assert both.close(JUNE).causes()[DATA] == changed.close(JUNE).causes()[DATA]
    assert both.causes()[SETTINGS] < 0


def test_a_setting_that_moves_no_reserve_costs_no_fit(changed, june):
    changed.configure(f"title = 'Pumps'\nbooked_through = '{MAY}'").close(JUNE)

    assert changed.causes() == june.causes()
    assert not changed.fitted_again


def test_products_that_come_with_a_past_or_leave_are_corrected_data(changed):
    for name in ("sales.csv", "claims.csv"):
        changed.edit(name, lambda line: line["product"] == "P2" and {"product": "P3"})
    changed.configure("[products.P3]\nwarranty_months = 12\nfamily = 'F1'").close(JUNE)

    assert changed.causes("P2") == {DATA: -figure(changed, "closing", MAY, product="P2")}
    assert changed.causes("P3")[DATA] == pytest.approx(-changed.causes("P2")[DATA], rel=0.01)
    assert changed.causes("P3").keys() == {DATA, *NEWS}


def test_nothing_is_split_when_the_month_before_can_no_longer_be_closed(changed):
    changed.write("june.csv", [lot for lot in changed.read("sales.csv") if lot["month"] >= JUNE])
    (changed.workspace.inbox / "sales.csv").unlink()
    changed.close(JUNE)

    assert changed.causes() == {"not split": figure(changed, "re_estimate", JUNE)}
    assert changed.rows("FROM notes WHERE note LIKE '%May 2025 can no longer be closed%'")


def test_a_product_that_loses_its_estimate_releases_its_reserve_under_that_cause():
    held = Position(Decimal(900))
    causes = split_re_estimate(Period(held, Position()), 1, Basis(held, Rates()), [], EarlierUnits())

    assert causes == {"no estimate": -900}


def test_exchange_rates_are_worth_what_they_change_and_cost_no_fit(tmp_path):
    def with_rates(audited, **others):
        months = map(month_name, range(TRUTH.first_month, TRUTH.first_month + TRUTH.months))
        rates = dict.fromkeys(months, 1.1) | others
        lines = [{"month": month, "currency": "EUR", "rate": rate} for month, rate in rates.items()]
        return audited.write("exchange_rates.csv", lines)

    steady = with_rates(Audited.simulated(tmp_path / "steady", "[cost]\ncurrency = 'USD'"))
    steady.edit("claims.csv", lambda claim: {"currency": "EUR" if int(claim["claim_id"]) % 2 else "USD"})
    moved = with_rates(steady.close(MAY).copy(tmp_path), **{"2025-02": 1.3, JUNE: 1.5}).close(JUNE)
    worth = figure(moved, "re_estimate", JUNE) - figure(steady.close(JUNE), "re_estimate", JUNE)

    assert steady.causes().keys() == {*NEWS}
    assert moved.causes() == pytest.approx({**steady.causes(), "exchange rates": worth}, abs=0.03)
    assert not moved.fitted_again


@pytest.fixture
def released(tmp_path):
    """Closed through November 2025 by the first release, whose model was another."""
    shutil.unpack_archive(FORMAT_1, tmp_path / "released", filter="data")
    return Audited(Workspace.at(tmp_path / "released"))


def test_an_upgrade_is_no_news_and_hides_no_other_change(released, tmp_path):
    never_upgraded = released.copy(tmp_path)
    never_upgraded.workspace.warehouse.unlink()
    never_upgraded.close("2025-11")
    for audited in (released, never_upgraded):
        correct_sales(audited)
        audited.configure("unit_cost = 900\n[cost]\ninflation = 0.1").close()
    worth = figure(never_upgraded, "closing", "2025-11") - figure(released, "closing", "2025-11")

    assert never_upgraded.causes().keys() == {DATA, SETTINGS, *NEWS}
    assert abs(worth) > 1
    assert released.causes() == pytest.approx({**never_upgraded.causes(), RELEASE: worth}, abs=0.02)
    assert released.rows("SELECT DISTINCT cause FROM reserve_changes WHERE as_of < '2025-12-01'") == [
        ("not split",)
    ]
    assert released.causes() == released.close().causes()
