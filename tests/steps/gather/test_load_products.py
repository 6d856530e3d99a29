import pytest

from tests.steps.office import SALES, WITHOUT_IDS
from warrantycast.errors import InputError
from warrantycast.months import parse_month
from warrantycast.stats.history import UNKNOWN


def test_a_history_runs_from_the_first_sale_and_holds_what_was_known(office):
    office.put(
        "sales.csv", SALES, "A,2024-12,0", "A,2025-01,100", "A,2025-03,50", "A,2025-05,9", "B,2025-05,9"
    )
    office.put("plan.csv", "product,month,planned_units", "A,2025-04,1", "A,2025-05,60")
    office.put(
        "claims.csv",
        "product,sale_date,claim_date,report_date,production_date,failure_mode,quantity",
        "A,2025-01,2025-02,2025-04,2024-11,leak,2",
        "A,,2025-03,,,,1",
        "A,2025-01,2025-02,2025-05,,crack,1",
    )
    (product,) = office.close("2025-04").values()
    history = product.history
    assert (history.first_month, history.units.tolist()) == (parse_month("2025-01"), [100, 0, 50, 0])
    assert history.modes == ("leak", "unspecified")
    assert {name: column.tolist() for name, column in vars(history.claims).items()} == {
        "lot": [UNKNOWN, 0],
        "failed": [2, 1],
        "reported": [2, 3],
        "produced": [UNKNOWN, -2],
        "mode": [1, 0],
        "count": [1, 2],
    }
    assert product.sales_plan == {parse_month("2025-05"): 60}


def test_the_products_file_is_over_the_products_settings_over_the_workspaces(office):
    office.put("sales.csv", SALES, "A,2025-01,1", "B,2025-01,1", "C,2025-01,1")
    office.put("products.csv", "product,warranty_months,family,predecessor", "A,36,Pumps,c", "B,,PUMPS,")
    office.configure("unit_cost = 5\n[products.a]\nwarranty_months = 6\n[products.b]\nwarranty_months = 24")
    terms = [product.terms for product in office.close("2025-01").values()]
    assert [(own.warranty_months, own.family, own.predecessor, own.unit_cost) for own in terms] == [
        (36, "Pumps", "C", 5),
        (24, "Pumps", None, 5),
        (12, None, None, 5),
    ]


def test_a_change_of_warranty_applies_from_its_month_of_sale(selling):
    selling.put("products.csv", "product,warranty_months,warranty_from", "A,1,", "A,3,2025-03", "A,6,2025-09")
    selling.put("claims.csv", WITHOUT_IDS, "A,2025-02,2025-04", "A,2025-03,2025-05")
    product = selling.close("2025-05")["A"]
    assert product.history.warranty.tolist() == [1, 1, 3, 3, 3]
    assert product.history.claims.lot.tolist() == [2]
    assert product.warranty_changes == {parse_month("2025-09"): 6}


def test_terms_that_disagree_stop_the_run_unless_one_came_later(selling):
    selling.put("products.csv", "product,warranty_months,family", "A,12,Pumps", "A,24,Pumps")
    with pytest.raises(InputError, match=r"12 \(products.csv, row 2\) and 24"):
        selling.ingest()
    selling.put("products.csv", "product,warranty_months,family", "A,12,Pumps")
    selling.ingest()
    selling.put("new.csv", "product,warranty_months", "A,24")
    selling.ingest()
    assert selling.rows("SELECT warranty_months, family FROM products") == [(24, "Pumps")]


def test_a_warranty_length_is_never_guessed(selling):
    selling.configure(warranty="")
    with pytest.raises(InputError, match=r"for A\..*--warranty-months"):
        selling.close("2025-06")


def test_returns_beyond_a_months_sales_come_off_the_earlier_lots(office):
    office.put("sales.csv", SALES, "A,2025-01,300", "A,2025-02,100", "A,2025-03,-40", "A,2025-04,10")
    assert office.close("2025-04")["A"].history.units.tolist() == [270, 90, 0, 10]
    assert "More units came back than were sold in March 2025" in office.notes


def test_months_outside_the_stated_claims_record_are_unobserved(selling):
    selling.configure('claims_from = "2025-02"\n[products.A]\nclaims_through = "2025-04"')
    selling.put("claims.csv", WITHOUT_IDS, "A,2025-01,2025-01", "A,2025-01,2025-03")
    history = selling.close("2025-05")["A"].history
    assert history.observed.tolist() == [False, True, True, True, False]
    assert history.totals().tolist() == [0, 0, 1, 0, 0]


def test_products_without_sales_and_unknown_names_get_a_note(selling):
    selling.configure("[products.Typo]\nwarranty_months = 6")
    selling.put("products.csv", "product,family", "Listed,Pumps", "Claimed,Pumps")
    selling.put("claims.csv", WITHOUT_IDS, "Claimed,2025-01,2025-03")
    assert list(selling.close("2025-06")) == ["A"]
    for said in ("for Claimed, Listed", "Claimed has 1 claim but no units", "a table for Typo"):
        assert said in selling.notes


def test_a_month_before_the_first_sale_cannot_be_closed(selling):
    with pytest.raises(InputError, match="the sales start in 2025-01"):
        selling.close("2024-12")
