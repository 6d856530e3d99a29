"""Credits and reversals among the claims."""

import pytest

HEADER = "claim_id,product,sale_date,claim_date,quantity,cost,status"
OTHER = "9,A,2025-01-01,2025-02-02,1,7,Paid"


def line(quantity, cost, day="2025-03-10", claim_id="1", status="Paid"):
    return f"{claim_id},A,2025-01-05,{day},{quantity},{cost},{status}"


BOOKED, REVERSAL, APRIL = line(1, 100), line(-1, -100), "2025-04-10"
# The files in their order of arrival, and the claims and cost that are left of them.
WITH_IDS = {
    "reversed": ([[BOOKED, REVERSAL]], 0, 0),
    "sign on the quantity only": ([[BOOKED, line(-1, 100)]], 0, 0),
    "sign on the cost only": ([[BOOKED, line(1, -100)]], 0, 0),
    "no cost on the reversal": ([[BOOKED, line(-1, "")]], 0, 0),
    "credited in part": ([[BOOKED, line(-1, -30)]], 1, 70),
    "booked anew": ([[BOOKED, REVERSAL, line(1, 120)]], 1, 120),
    "several lines at once": ([[line(1, 60), line(1, 40), REVERSAL]], 0, 0),
    "one line of several": ([[line(1, 60), line(1, 40), line(-1, -40)]], 1, 60),
    "reversal marked as cancelled": ([[BOOKED, line(-1, -100, status="Cancelled")]], 0, 0),
    "original marked as cancelled": ([[line(1, 100, status="Cancelled"), REVERSAL]], 0, 0),
    "under an id of its own": ([[BOOKED, line(-1, -100, APRIL, "CN1")]], 0, 0),
    "in a later file": ([[BOOKED], [line(-1, -100, APRIL)]], 0, 0),
    "in an earlier file": ([[REVERSAL], [BOOKED]], 0, 0),
    "in part in a later file": ([[BOOKED], [line(1, -30, APRIL)]], 1, 70),
    "in two later files": ([[BOOKED], [line(1, -30)], [line(1, -70)]], 0, 0),
    "re-exported": ([[BOOKED], [REVERSAL], [BOOKED, REVERSAL]], 0, 0),
    "credit re-exported": ([[BOOKED], [line(1, -30)], [BOOKED, line(1, -30)]], 1, 70),
    "re-exported net": ([[BOOKED], [line(1, -30)], [line(1, 70)]], 1, 70),
    "re-exported without it": ([[BOOKED], [REVERSAL], [BOOKED]], 0, 0),
    "booked anew in a later file": ([[BOOKED], [REVERSAL, line(1, 120)]], 1, 120),
    "booked anew at the same cost": ([[BOOKED], [line(-1, -100, APRIL), line(1, 100, APRIL)]], 1, 100),
    "booked anew in a third file": ([[BOOKED], [REVERSAL], [line(1, 120, APRIL)]], 1, 120),
}
ONE, BACK = line(1, 100, claim_id=""), line(-1, -100, claim_id="")
FIVE = line(5, 500, claim_id="")
WITHOUT_IDS = {
    "one of two alike": ([[ONE, ONE, BACK]], 1, 100),
    "by its cost alone": ([[ONE, line(1, -100, APRIL, "")]], 0, 0),
    "part of a cost": ([[ONE, line(1, -30, APRIL, "")]], 1, 70),
    "two at once": ([[ONE, ONE, line(-2, -200, APRIL, "")]], 0, 0),
    "part of a count": ([[FIVE, line(-2, -150, APRIL, "")]], 3, 350),
    "later, under the original's date": ([[ONE, ONE], [BACK]], 1, 100),
    "later, and re-exported": ([[FIVE], [BACK], [FIVE, BACK]], 4, 400),
}


def totals(office):
    return office.rows("SELECT sum(quantity), sum(cost) FROM claims")[0]


@pytest.mark.parametrize("case", [*WITH_IDS, *WITHOUT_IDS])
def test_credits_net_out_in_count_and_cost(selling, case):
    files, claims, cost = (WITH_IDS | WITHOUT_IDS)[case]
    selling.put("other.csv", HEADER, OTHER)
    for number, lines in enumerate(files):
        selling.put(f"claims-{number}.csv", HEADER, *lines)
        selling.ingest()
    assert totals(selling) == (1 + claims, 7 + cost)
    assert not selling.rows("FROM rejected_rows WHERE is_error")


def test_a_reversal_without_its_claim_is_a_row_to_put_right(selling):
    selling.put("claims.csv", HEADER, OTHER, REVERSAL)
    selling.ingest()
    assert totals(selling) == (1, 7)
    assert "no claim for it to reverse" in selling.warnings


def test_a_claim_counts_again_when_its_reversal_is_withdrawn(selling):
    selling.put("claims.csv", HEADER, BOOKED, FIVE.replace("01-05", "01-06"))
    selling.put("credits.csv", HEADER, REVERSAL, BACK.replace("01-05", "01-06"))
    selling.ingest()
    assert totals(selling) == (4, 400)
    selling.remove("credits.csv")
    selling.ingest()
    assert totals(selling) == (6, 600)


def test_a_count_that_came_late_is_netted_and_keeps_its_report_month(selling):
    selling.put("other.csv", HEADER, OTHER)
    selling.close("2025-03")
    selling.put("claims.csv", HEADER, FIVE)
    selling.close("2025-04")
    selling.put("credits.csv", HEADER, BACK)
    selling.close("2025-05")
    assert selling.rows("SELECT month(report_month), quantity, cost FROM claims WHERE cost > 7") == [
        (4, 4, 400)
    ]


def test_a_negative_cost_without_a_claim_is_no_claim(selling):
    selling.put("claims.csv", "sale_date,claim_date,cost", "2025-01,2025-03,100", "2025-02,2025-03,-40")
    selling.ingest()
    assert totals(selling) == (1, 100)
    assert "cost is below 0, and there is no claim" in selling.warnings


def test_several_credits_are_netted_where_no_file_has_a_status(selling):
    lines = [*["2025-01,2025-03,100"] * 5, *["2025-01,2025-03,-100"] * 2]
    selling.put("claims.csv", "sale_date,claim_date,cost", *lines)
    selling.ingest()
    assert totals(selling) == (3, 300)
