"""Claims that are paid late, known late, or have no cost, delivered month by month."""

import pytest

from tests.reports.test_build import text_of
from tests.steps.reserve.books.closing import assert_ties_out, close
from warrantycast.errors import InputError
from warrantycast.months import parse_month
from warrantycast.reports.build import build_report

HEADER = "claim_id,product,sale_date,claim_date,cost,paid_date"
PAYMENTS = (
    "SELECT dated, late, undated, estimated, unpaid FROM payments JOIN liability USING (as_of, product)"
)


def latest(office):
    return office.rows(f"{PAYMENTS} ORDER BY as_of")[-1]


def test_paid_dates_that_begin_after_a_close_and_arrive_late(selling):
    first, second = "1,A,2025-01-05,2025-02-10,100", "2,A,2025-01-05,2025-03-10,300"
    selling.put("claims.csv", HEADER.removesuffix(",paid_date"), first, second)
    close(selling, "2025-03")
    assert not selling.rows("FROM payments")

    selling.put("claims.csv", HEADER, f"{first},2025-04-02", f"{second},", "3,A,2025-01-05,2025-04-10,,")
    assert "a correction of -400.00" in close(selling, "2025-04")
    assert latest(selling) == (100, -400, 0, 0, 300 + 200)

    selling.put(
        "claims.csv",
        HEADER,
        f"{first},2025-04-02",
        f"{second},2025-04-29",
        "3,A,2025-01-05,2025-04-10,50,2025-05-03",
        "4,A,2025-02-05,2025-03-20,70,2025-03-25",
        "5,A,2025-02-05,2025-05-20,30,",
    )
    close(selling, "2025-05")
    assert latest(selling) == (50, 300 + 70, 0, 0, 30)
    assert selling.value("SELECT sum(paid) FROM liability_rollforward") == 300 - 400 + 100 + 50 + 300 + 70
    assert_ties_out(selling.rows)


def test_a_status_holds_the_makers_share_until_it_changes(selling):
    selling.configure('[cost]\nclaim_costs = "full"\n[products.A]\npolicy = "pro-rata"')
    header, claim = HEADER.replace("paid_date", "status"), "A,2025-01-05,2025-04-10"
    selling.put("claims.csv", header, f"1,{claim},100,Paid", f"2,{claim},400,Open")
    close(selling, "2025-04")
    assert latest(selling) == (0, 0, 75, 0, 300)

    selling.put("claims.csv", header, f"1,{claim},100,Paid", f"2,{claim},400,Paid")
    close(selling, "2025-05")
    assert latest(selling) == (0, 0, 300, 0, 0)
    assert selling.value("SELECT sum(abs(other_claims)) FROM liability_rollforward") == 0
    assert_ties_out(selling.rows)


def test_an_unpaid_foreign_claim_needs_the_rate_of_the_month_closed(selling):
    selling.configure('[cost]\ncurrency = "USD"')
    selling.put("claims.csv", f"{HEADER},currency", "1,A,2025-01-05,2025-02-10,100,2025-05-02,EUR")
    selling.put("rates.csv", "month,currency,rate", "2025-02,EUR,1.1")
    with pytest.raises(InputError, match="no exchange rate for EUR in April 2025"):
        close(selling, "2025-04")


def test_recoveries_that_are_not_to_be_expected_are_booked_as_they_are_made(selling):
    header, claim = (
        "claim_id,product,sale_date,claim_date,cost,recovery,recovery_date",
        "A,2025-01-05,2025-02-10,100",
    )
    selling.put(
        "claims.csv",
        header,
        f"1,{claim},10,2025-03-01",
        f"2,{claim},20,2025-04-30",
        f"3,{claim},40,2025-05-01",
    )
    selling.configure("[books]\nexpect_recoveries = false")
    close(selling, "2025-04")
    assert selling.rows("SELECT share, income, recovered, recoverable FROM expected_recoveries") == [
        (0.1, 20, 20, 0)
    ]


@pytest.mark.parametrize("known_at_once", [False, True])
def test_credits_are_paid_on_their_own_dates(selling, known_at_once):
    """Part of a claim and the whole of one, each under the claim's id and under another."""
    claims = [f"{n},A,2025-01-0{n},2025-02-10,{n}00,2025-03-05" for n in range(1, 5)]
    credits = [
        f"{claim},A,2025-01-0{n},2025-04-10,-{amount},2025-04-12"
        for claim, n, amount in [(1, 1, 10), ("C2", 2, 20), (3, 3, 300), ("C4", 4, 400)]
    ]
    selling.put("claims.csv", HEADER, *claims, *(credits if known_at_once else ()))
    close(selling, "2025-03")
    selling.put("claims.csv", HEADER, *claims, *credits)
    close(selling, "2025-04")
    never_held = 700 if known_at_once else 0
    assert selling.rows(f"{PAYMENTS} ORDER BY as_of") == [
        (1000, -never_held, 0, 0, -30 if known_at_once else 0),
        (-730, never_held, 0, 0, 0),
    ]
    assert_ties_out(selling.rows)


def test_the_page_says_when_a_quarter_holds_a_skipped_month(selling, tmp_path):
    selling.configure("unit_cost = 80")
    close(selling, "2025-02")
    close(selling, "2025-04")
    build_report(selling.db, parse_month("2025-04"), tmp_path)
    page = text_of(tmp_path / "cost.html")
    assert "March 2025 was not closed, so the quarter opens at the end of February 2025" in page
    assert "so the year opens" not in page


def test_recoveries_that_come_later_and_whose_claims_then_leave_the_files(selling):
    recovered = "SELECT recovered, recoverable FROM expected_recoveries ORDER BY as_of"
    selling.put("claims.csv", HEADER, "1,A,2025-01-05,2025-02-10,100,", "2,A,2025-01-05,2025-03-10,300,")
    close(selling, "2025-03")
    selling.put("recoveries.csv", "claim_id,recovery", "1,10", "2,30")
    assert "recoveries of 10.00 without a date" in close(selling, "2025-04")
    assert selling.rows(recovered)[-1][0] == 30

    (selling.workspace.inbox / "claims.csv").unlink()
    selling.put("none.csv", HEADER)
    close(selling, "2025-05")
    assert selling.rows(recovered)[-1] == (0, 0)


def test_a_renamed_product_is_not_paid_or_repaid_again(office):
    def deliver(name):
        office.put("sales.csv", "product,month,units", *(f"{name},2025-0{n},1000" for n in range(1, 6)))
        claims = (
            f"{kind}{n},{name},2025-01-05,2025-0{n}-10,100,2025-0{n}-12,{kind},{n}0,2025-0{n}-20"
            for n in (2, 3, 4, 5)
            for kind in ("Warranty", "Goodwill")
        )
        office.put("claims.csv", f"{HEADER},claim_type,recovery,recovery_date", *claims)

    for month, name in (("2025-03", "A"), ("2025-04", "A Plus"), ("2025-05", "A Plus")):
        deliver(name)
        close(office, month)
    by_month = "GROUP BY as_of ORDER BY as_of"
    assert office.rows(f"SELECT sum(recovered) FROM expected_recoveries {by_month}") == [(60,), (80,), (100,)]
    assert office.rows(f"SELECT sum(paid) FROM payments {by_month}") == [(200,)] * 3
    assert_ties_out(office.rows)

    close(office, "2025-05", from_month="2025-03", restate=True)
    assert office.rows("SELECT DISTINCT product FROM liability_rollforward") == [("A Plus",)]
    assert office.rows(f"SELECT sum(recovered) FROM expected_recoveries {by_month}") == [(60,), (80,), (100,)]


def test_goodwill_that_leaves_the_files_with_its_product_is_not_taken_back_in_silence(office):
    def deliver(*names):
        sales = (f"{name},2025-0{n},1000" for name in names for n in range(1, 6))
        office.put("sales.csv", "product,month,units", *sales)
        claims = (
            f"{name}{kind},{name},2025-01-05,2025-02-10,100,2025-02-12,{kind}"
            for name in names
            for kind in ("Warranty", "Goodwill")
        )
        office.put("claims.csv", f"{HEADER},claim_type", *claims)

    deliver("A", "B")
    close(office, "2025-03")
    deliver("A")
    assert "The claims of B have left the files, so the 100.00 booked" in close(office, "2025-04")
    assert office.value("SELECT sum(paid) FROM payments") == -100
    assert "have left the files" not in close(office, "2025-05")


@pytest.mark.parametrize(
    ("first", "corrected"), [("2025-02", "2025-03, 2025-04"), ("2025-04", "2025-02, 2025-03")]
)
def test_the_corrections_take_in_the_months_that_a_restatement_closes_first(selling, first, corrected):
    claims = (f"{n},A,2025-01-05,2025-0{n}-10,{n}00,2025-0{n + 1}-02" for n in (2, 3, 4))
    selling.put("claims.csv", HEADER, *claims)
    for month in sorted({first, "2025-04"}):
        close(selling, month)
    posted = "SELECT sum(credit - debit) FROM journal WHERE account = 'Warranty liability'"
    before = selling.value(posted)

    assert f"in the reports of: {corrected}" in close(selling, "2025-04", from_month="2025-02", restate=True)
    total = selling.value("SELECT total FROM liability ORDER BY as_of DESC")
    assert before + selling.value(f"{posted} AND is_correction") == total


def test_each_cover_has_its_own_share_of_recoveries(selling):
    selling.configure('[products.A.covers.motor]\nfailure_modes = ["Motor"]\nwarranty_months = 60')
    claims = (
        f"{mode}{n},A,2025-01-05,2025-0{n}-10,100,{mode},{recovery}"
        for n in (2, 3, 4)
        for mode, recovery in (("Motor", 50), ("Seal", ""))
    )
    selling.put("claims.csv", "claim_id,product,sale_date,claim_date,cost,failure_mode,recovery", *claims)
    close(selling, "2025-04")
    reserves = dict(selling.rows("SELECT cover, cost FROM reserve_by_cover"))
    assert reserves["motor"] > 2 * reserves["standard"]
    assert float(selling.value("SELECT recoverable FROM liability")) == pytest.approx(
        float(reserves["motor"]) / 2, abs=0.02
    )
