"""Two years of books with everything in them, held against a tally of the input files that shares no code."""

import csv
import random
from collections import Counter
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import combinations, pairwise

import openpyxl
import pytest

from tests.reports.test_build import text_of
from tests.steps.office import Office
from tests.steps.reserve.books.closing import assert_ties_out, balances, close
from warrantycast.months import parse_month
from warrantycast.reports.build import build_report
from warrantycast.warehouse.connection import scratch
from warrantycast.warehouse.database import Database
from warrantycast.workspace import Workspace

MONTHS = [date(2023 + number // 12, number % 12 + 1, 1) for number in range(30)]
CLOSED, RESTATED = MONTHS[6:], MONTHS[-2:]
ACCOUNTS = {"reserve": "2410", "unpaid": "2.1.05", "campaigns": "2430", "adjustments": "2440"}
SETTINGS = """
booked_through = "2025-06"
[cost]
currency = "USD"
discount_rate = 0.06
opening_reserve = 9000
[campaigns.Latch]
product = "Fridge"
from = "2024-03"
units = 60
unit_cost = 35
[books]
fiscal_year_starts = 2
[books.accounts]
liability = 2410
unpaid = "2.1.05"
campaigns = "2430"
adjustments = "2440"
payments = "Bank"
[[books.adjustments]]
product = "fridge"
amount = 5000.25
from = "2024-09"
through = "2024-12"
reason = "Seal defect"
by = "Finance"
"""
FORGOTTEN = """
[[books.adjustments]]
product = "Fridge"
amount = -700
from = "2025-05"
reason = "Cheaper repairs"
by = "Audit committee"
"""
COLUMNS = "claim_id,product,sale_date,claim_date,claim_type,cost,currency,paid_date"


def draw_claims(rng):
    """Paid up to four months late or never, some in two parts, and a few past the warranty."""
    kinds = [(lot, rng.randrange(14), "Warranty") for lot in range(30) for _ in range(9)]
    kinds += [(lot, 2, "Goodwill") for lot in range(0, 30, 4)]
    kinds += [(lot, 14 - lot + rng.randrange(6), "Recall") for lot in range(12) for _ in range(3)]
    for number, (lot, age, kind) in enumerate(kinds):
        if lot + age >= len(MONTHS):
            continue
        day, currency = MONTHS[lot + age].replace(day=rng.randint(2, 28)), rng.choice(["USD", "EUR"])
        for _ in range(1 + (number % 9 == 0)):
            paid = day + timedelta(days=rng.randrange(120))
            paid = "" if paid > date(2025, 6, 30) or number % 40 == 0 else paid
            cost = rng.randint(2000, 19000) / 100
            yield f"C{number},Fridge,{MONTHS[lot]},{day},{kind},{cost:.2f},{currency},{paid}"


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """A backfill of 24 months, of which the last two are then restated for a claim and an adjustment."""
    rng = random.Random(7)
    with scratch() as connection:
        office = Office(Workspace(tmp_path_factory.mktemp("books")), Database(connection))
        office.configure(SETTINGS)
        office.put("sales.csv", "product,month,units", *(f"Fridge,{month},300" for month in MONTHS))
        office.put(
            "rates.csv",
            "month,currency,rate",
            *(f"{month},EUR,{rng.uniform(1, 1.2):.4f}" for month in MONTHS),
        )
        claims = list(draw_claims(rng))
        office.put("claims.csv", COLUMNS, *claims)
        recovered = dict.fromkeys(line.split(",")[0] for line in claims if ",USD," in line)
        office.put("recoveries.csv", "claim_id,recovery", *(f"{claim},15.50" for claim in [*recovered][::3]))
        close(office, "2025-06", from_month="2023-07")
        office.first_posted = office.rows("FROM journal")
        office.first_totals = dict(office.rows("SELECT as_of, total FROM liability"))

        office.put(
            "claims.csv", COLUMNS, *claims, "X1,Fridge,2025-01-01,2025-05-09,Warranty,410.10,EUR,2025-06-02"
        )
        office.configure(SETTINGS + FORGOTTEN)
        office.summary = close(office, "2025-05", restate=True)
        yield office


class Tally:
    """The files as an accountant would add them up."""

    def __init__(self, inbox):
        self.claims, rates, self.recoveries = (
            list(csv.DictReader((inbox / f"{name}.csv").read_text().splitlines()))
            for name in ("claims", "rates", "recoveries")
        )
        self.rates = {row["month"][:7]: Decimal(row["rate"]) for row in rates}

    def worth(self, claim, day):
        rate = self.rates[day[:7]] if claim["currency"] == "EUR" else 1
        return (Decimal(claim["cost"]) * rate).quantize(Decimal("0.01"), ROUND_HALF_UP)

    def dated(self, column, month, kinds=("Warranty", "Goodwill", "Recall")):
        own = (one for one in self.claims if one[column][:7] == str(month)[:7] and one["claim_type"] in kinds)
        return sum(self.worth(one, one[column]) for one in own)

    def unpaid(self, month):
        name = str(month)[:7]
        own = (
            one for one in self.claims if one["claim_date"][:7] <= name < (one["paid_date"][:7] or "never")
        )
        return sum(self.worth(one, name) for one in own)

    def reported_since(self, then, month):
        return sum(
            self.worth(one, one["claim_date"])
            for one in self.claims
            if one["claim_type"] == "Warranty"
            and one["sale_date"][:7] <= str(then)[:7] < one["claim_date"][:7] <= str(month)[:7]
        )

    def recovered(self, month):
        ids = {one["claim_id"] for one in self.claims if one["claim_date"][:7] == str(month)[:7]}
        return sum(Decimal(one["recovery"]) for one in self.recoveries if one["claim_id"] in ids)


@pytest.fixture(scope="module")
def tally(books):
    return Tally(books.workspace.inbox)


def by_month(books, amount, view):
    return dict.fromkeys(CLOSED, 0) | dict(
        books.rows(f"SELECT as_of, sum({amount}) FROM {view} GROUP BY as_of")
    )


def test_every_view_ties_to_the_liability(books):
    assert_ties_out(books.rows, ACCOUNTS.values())
    assert by_month(books, "reserve", "liability") == by_month(books, "cost::DECIMAL(18, 2)", "reserve")
    assert by_month(books, "campaigns", "liability") == by_month(books, "closing", "campaigns")
    assert by_month(books, "paid", "liability_rollforward") == by_month(books, "paid", "payments")
    assert all(
        books.rows("SELECT max(abs(COLUMNS(* EXCLUDE (as_of, product)))) FROM liability_rollforward")[0]
    )


def test_each_account_of_the_journal_holds_its_part(books):
    posted = balances(books.rows)
    for part, account in ACCOUNTS.items():
        assert {month: posted[month][account] for month in CLOSED} == by_month(books, part, "liability")
    asset = {month: -posted[month]["Expected supplier recoveries"] for month in CLOSED}
    assert asset == by_month(books, "recoverable", "liability")
    assert posted[CLOSED[-1]]["Warranty reserve brought forward"] == -9000


def test_payments_and_unpaid_claims_are_those_of_the_files(books, tally):
    paid = {month: tally.dated("paid_date", month) for month in CLOSED}
    assert by_month(books, "paid", "payments") == by_month(books, "dated", "payments") == paid
    assert by_month(books, "credit - debit", "journal WHERE account = 'Bank'") == paid
    assert by_month(books, "unpaid", "liability") == {month: tally.unpaid(month) for month in CLOSED}
    old = [one for one in tally.claims if not one["paid_date"] and one["claim_date"] < "2024-12"]
    assert (
        f"Claims for {sum(tally.worth(one, one['claim_date']) for one in old):,} have been" in books.summary
    )


def test_claims_reported_and_exchange_differences_are_those_of_the_files(books, tally):
    for kind, amount, view in [
        ("Warranty", "paid", "reserve_rollforward"),
        ("Recall", "paid", "campaigns"),
        ("Goodwill", "other_claims", "liability_rollforward"),
    ]:
        assert by_month(books, amount, view) == {
            month: tally.dated("claim_date", month, [kind]) for month in CLOSED
        }
    exchange = by_month(books, "exchange", "liability_rollforward")
    for before, month in pairwise(CLOSED):
        owed = tally.unpaid(before) + tally.dated("claim_date", month) - tally.dated("paid_date", month)
        assert exchange[month] == tally.unpaid(month) - owed


def test_the_causes_add_up_and_a_restatement_leaves_no_correction_among_them(books):
    assert by_month(books, "amount", "reserve_changes") == by_month(
        books, "re_estimate", "reserve_rollforward"
    )
    causes = dict(books.rows("SELECT as_of, list(cause) FROM reserve_changes GROUP BY as_of"))
    assert causes.pop(CLOSED[0]) == ["first estimate"]
    assert {cause for named in causes.values() for cause in named} == {
        *("claims against forecast", "claim rate", "cost of a claim", "exchange rates")
    }


def test_the_run_off_of_every_reserve_is_that_of_the_files(books, tally):
    reserves = by_month(books, "reserve", "liability")
    runoff = books.rows("SELECT reserved_at, as_of, reserved, paid_since FROM runoff ORDER BY ALL")
    assert runoff == [
        (then, month, reserves[then], tally.reported_since(then, month))
        for then, month in combinations(CLOSED, 2)
    ]
    assert not books.rows("FROM runoff WHERE paid_since + still_reserved - reserved <> difference")
    on_lots = "SELECT coalesce(sum(cost), 0) FROM reserve_by_lot AS lots WHERE lots.as_of = own.as_of"
    assert not books.rows(
        f"FROM runoff AS own WHERE abs(still_reserved - ({on_lots} AND lot <= reserved_at)) > 0.0051"
    )
    assert not books.rows(f"FROM liability AS own WHERE abs(reserve - ({on_lots})) > 0.0051")


def test_recoveries_are_those_of_the_files_and_an_asset_apart(books, tally):
    assert by_month(books, "recovered", "expected_recoveries") == {
        month: tally.recovered(month) for month in CLOSED
    }
    ordinary = {one["claim_id"] for one in tally.claims if one["claim_type"] == "Warranty"}
    recovered = sum(Decimal(one["recovery"]) for one in tally.recoveries if one["claim_id"] in ordinary)
    cost = sum(tally.dated("claim_date", month, ["Warranty"]) for month in MONTHS)
    reserve = by_month(books, "reserve", "liability")[CLOSED[-1]]
    asset = by_month(books, "recoverable", "expected_recoveries WHERE claim_type = 'ordinary'")[CLOSED[-1]]
    assert asset == round(recovered / cost * reserve, 2) > 0


def test_an_adjustment_is_held_for_its_months_and_lapses_in_the_open(books):
    held = Counter({date(2024, month, 1): Decimal("5000.25") for month in range(9, 13)})
    held.update(dict.fromkeys(RESTATED, -700))
    assert by_month(books, "adjustments", "liability") == {month: held[month] for month in CLOSED}
    statuses = books.value("SELECT list(status ORDER BY as_of) FROM adjustments WHERE author = 'Finance'")
    assert statuses == ["new", "held", "held", "held", "lapsed"]


def test_quarter_and_year_follow_the_fiscal_calendar(books, tally):
    for as_of, period, months in [
        ("2025-01-01", "year", MONTHS[13:25]),
        ("2025-01-01", "quarter", MONTHS[22:25]),
        ("2025-02-01", "year", MONTHS[25:26]),
        ("2025-06-01", "quarter", MONTHS[28:30]),
    ]:
        opening = by_month(books, "total", "liability")[MONTHS[MONTHS.index(months[0]) - 1]]
        assert books.rows(
            f"SELECT period_start, opening, paid FROM period_rollforward "
            f"WHERE as_of = '{as_of}' AND period = '{period}'"
        ) == [(months[0], opening, sum(tally.dated("paid_date", month) for month in months))]


def test_a_restatement_keeps_what_was_posted_and_adds_the_difference(books):
    assert books.rows("FROM journal WHERE NOT is_correction") == books.first_posted
    corrections = by_month(
        books, "credit - debit", f"journal WHERE is_correction AND account IN {(*ACCOUNTS.values(),)}"
    )
    totals = by_month(books, "total", "liability")
    may, june = RESTATED
    assert corrections[may] == totals[may] - books.first_totals[may] != 0
    assert sum(corrections.values()) == totals[june] - books.first_totals[june]
    assert "Correcting entries to post, in the reports of: 2025-05, 2025-06" in books.summary


def test_the_summary_the_pages_the_sheets_and_the_files_give_the_views_figures(books, tmp_path):
    total = by_month(books, "total", "liability")[CLOSED[-1]]
    build_report(books.db, parse_month("2025-06"), tmp_path)
    assert books.summary.splitlines()[1].split()[:4] == ["To", "book:", "USD", f"{total:,}"]
    cost = text_of(tmp_path / "cost.html")
    assert f"Warranty cost The amount to book at the end of June 2025 is USD {total:,}" in cost
    assert "Cheaper repairs By Audit committee" in cost
    assert "A reported claim counts as paid" not in cost
    assert f"June 2025 The amount to book is USD {total:,.0f}" in text_of(tmp_path / "index.html")

    lines = "SELECT account, debit, credit, memo FROM journal WHERE as_of = '2025-06-01' {} ORDER BY line"
    for name, only in [("journal-2025-06", ""), ("correction-2025-06-revision-2", "AND is_correction")]:
        rows = csv.DictReader((tmp_path / f"{name}.csv").read_text("utf-8-sig").splitlines())
        assert [
            (row["account"], Decimal(row["debit"]), Decimal(row["credit"]), row["memo"]) for row in rows
        ] == books.rows(lines.format(only))
    sheets = openpyxl.load_workbook(tmp_path / "warranty-2025-06.xlsx")
    assert [row[1:5] for row in list(sheets["Journal"].values)[1:]] == [
        (account, float(debit), float(credit), memo)
        for account, debit, credit, memo in books.rows(lines.format(""))
    ]
    assert sheets["Liability"]["F3"].value == float(total)
