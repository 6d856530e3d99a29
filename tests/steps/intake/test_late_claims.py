"""A claim without a report date that comes after its month was closed."""

import pytest

from tests.steps.office import WITH_IDS, WITHOUT_IDS


def report_months(office):
    """Claims by their month of failure and of report."""
    sql = "SELECT month(claim_month), month(report_month), sum(quantity) FROM claims GROUP BY ALL"
    return {(failed, reported): claims for failed, reported, claims in office.rows(sql)}


@pytest.mark.parametrize("ids", [True, False])
def test_it_keeps_the_first_close_that_saw_it_through_every_change(selling, ids):
    def deliver(name, *lines):
        selling.put(name, *([WITH_IDS, *lines] if ids else [f"{WITHOUT_IDS},cost", *(x[2:] for x in lines)]))

    selling.configure('[deliveries]\noverlapping_claims = "replace"')
    on_time, late, april = "1,A,2025-01,2025-02,5", "2,A,2025-01,2025-02,7", "3,A,2025-01,2025-04,9"
    expected = {(2, 2): 1, (2, 3): 1, (4, 4): 1}
    deliver("a.csv", on_time)
    selling.close("2025-02")
    deliver("b.csv", late, on_time)
    history = selling.close("2025-03")["A"].history
    assert history.claims.reported.tolist() == [1, 2]
    deliver("c.csv", april, late, on_time)
    selling.close("2025-04")
    assert report_months(selling) == expected

    selling.remove("a.csv")
    selling.remove("b.csv")
    selling.rename("c.csv", "north/d.csv")
    selling.close("2025-05")
    assert report_months(selling) == expected

    deliver("north/d.csv", april, "2,A,2025-02,2025-02,70", on_time)
    selling.close("2025-06")
    assert selling.rows("SELECT month(report_month) FROM claims WHERE cost = 70") == [(3,)]

    selling.remove("north/d.csv")
    selling.close("2025-07")
    deliver("e.csv", april, late, on_time)
    selling.close("2025-08")
    assert report_months(selling) == expected


def test_a_cell_that_grows_is_split_by_report_month(office):
    for month, claims in [(2, 5), (3, 7), (4, 8)]:
        office.put("totals.csv", "month,units,claims", "2025-01,100,1", f"2025-02,100,{claims}")
        office.close(f"2025-0{month}")
    assert report_months(office) == {(1, 1): 1, (2, 2): 5, (2, 3): 2, (2, 4): 1}


def test_a_new_id_is_late_even_if_a_claim_like_it_left(selling):
    selling.put("claims.csv", WITH_IDS, "1,A,2025-01,2025-02,5")
    selling.close("2025-02")
    selling.put("claims.csv", WITH_IDS, "2,A,2025-01,2025-02,5")
    selling.close("2025-03")
    assert report_months(selling) == {(2, 3): 1}


def test_claims_that_gain_ids_are_not_late(selling):
    selling.put("claims.csv", WITHOUT_IDS, "A,2025-01,2025-02")
    selling.close("2025-02")
    selling.put("claims.csv", WITH_IDS, "1,A,2025-01,2025-02,5")
    selling.close("2025-03")
    assert report_months(selling) == {(2, 2): 1}


def test_closing_the_month_again_takes_it_in_on_time(selling):
    selling.put("claims.csv", WITH_IDS, "1,A,2025-01,2025-02,5")
    selling.close("2025-02")
    selling.put("more.csv", WITH_IDS, "2,A,2025-01,2025-02,5", "3,A,2025-01,2025-01,5")
    selling.close("2025-02")
    assert report_months(selling) == {(2, 2): 2, (1, 2): 1}


def test_claims_with_a_report_date_or_of_open_months_keep_their_month(selling):
    selling.put("claims.csv", WITH_IDS)
    selling.close("2025-02")
    selling.put("more.csv", "claim_id,product,claim_date,report_date", "1,A,2025-01,2025-02", "2,A,2025-03,")
    selling.close("2025-05")
    assert report_months(selling) == {(1, 2): 1, (3, 3): 1}


def test_reports_of_an_earlier_close_keep_what_it_saw(selling):
    selling.put("claims.csv", WITH_IDS, "1,A,2025-01,2025-02,5")
    selling.close("2025-02")
    selling.put("claims.csv", WITH_IDS, "1,A,2025-01,2025-02,8", "2,A,2025-01,2025-02,1")
    selling.close("2025-03")
    assert selling.rows("SELECT month(as_of), age, claims FROM claims_by_age ORDER BY 1") == [
        (2, 1, 1),
        (3, 1, 2),
    ]
    assert selling.rows("SELECT month(as_of), month(month), cost FROM claims_by_month ORDER BY ALL") == [
        (2, 2, 5),
        (3, 2, 8),
        (3, 3, 1),
    ]


def test_a_claim_that_a_new_setting_lets_count_was_there_all_along(selling):
    selling.put("claims.csv", f"{WITH_IDS},status", "1,A,2025-01,2025-02,5,ok", "2,A,2025-01,2025-02,7,void")
    selling.close("2025-03")
    selling.configure("[deliveries]\nignored_statuses = ['rejected']")
    selling.close("2025-04")

    assert selling.rows("SELECT month(report_month) FROM claims") == [(2,), (2,)]
