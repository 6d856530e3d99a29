"""What the rows of one delivery mean."""

from datetime import date

import pytest

from tests.steps.office import SALES, WITH_IDS, WITHOUT_IDS
from warrantycast.errors import InputError
from warrantycast.months import parse_month
from warrantycast.steps.intake import files, naming
from warrantycast.steps.intake.bad_rows import refuse_bad_rows


def test_sales_rows_add_up_and_negative_ones_are_returns(office):
    office.put("sales.csv", SALES, "A,2025-01,100", "A,2025-01,100", "A,2025-01,-30")
    office.ingest()
    assert office.rows("FROM sales") == [("A", date(2025, 1, 1), 170)]


def test_identical_rows_without_ids_are_separate_claims(selling):
    selling.put("claims.csv", WITHOUT_IDS, *["A,2025-01,2025-03"] * 2)
    selling.ingest()
    assert selling.claims == 2


def test_lines_of_one_id_are_one_claim_with_the_costs_of_those_that_count(selling):
    selling.put(
        "claims.csv",
        "claim_id,product,sale_date,claim_date,failure_mode,quantity,cost,status",
        "7,A,,2025-03-20,board,0,10.5,paid",
        "7,A,2025-01-15,2025-03-20,screws,4,2,paid",
        "7,A,2025-01-15,2025-03-20,case,1,99,Rejected.",
        "7,A,2025-01-15,2025-04-02,labour,1,,paid",
    )
    delivery = selling.ingest()
    assert selling.rows(
        "SELECT quantity, cost, failure_mode, month(sale_month), month(claim_month) FROM claims"
    ) == [(1, 12.5, "board", 1, 3)]
    assert (delivery.taken, delivery.set_aside) == (6 + 3, 1)
    assert "quantity is above 1" in selling.warnings


def test_a_placeholder_id_on_different_units_is_pointed_out(selling):
    selling.put("claims.csv", WITH_IDS, "0,A,2025-01,2025-03,1", "0,A,2025-02,2025-04,1")
    selling.ingest()
    assert "share a claim id (1 id, such as 0)" in selling.warnings


def test_the_list_of_ignored_statuses_is_a_setting(selling):
    rows = (f"A,2025-03,{status}" for status in ("CANCELADO", "open", "Good Will", "open"))
    selling.put("claims.csv", "product,claim_date,status", *rows)
    selling.ingest()
    assert selling.rows("SELECT status, is_error FROM rejected_rows") == [("CANCELADO", False)]
    refuse_bad_rows(selling.db, selling.run.settings)
    selling.configure('[deliveries]\nignored_statuses = ["goodwill", "open"]')
    selling.ingest()
    assert selling.claims == 1


def test_a_serial_gives_the_last_sale_before_the_claim(office):
    sold = ("A,2025-01,1,s1", "A,2025-02,-1,s1", "A,2025-03,1,s1", "A,2025-06,1,s1", "B,2025-04,1,s1")
    office.put("sales.csv", "product,month,units,serial", *sold)
    office.put("claims.csv", "product,claim_date,serial", "A,2025-05,S1", "A,2025-05,s2")
    office.ingest()
    assert office.rows("SELECT month(sale_month) FROM claims ORDER BY serial") == [(3,), (None,)]


def test_claims_outside_warranty_or_record_are_kept_and_counted_apart(office):
    office.configure(warranty="warranty_months = 2")
    office.put("sales.csv", SALES, "A,2025-01,100", "A,2025-03,0")
    claims = {
        "A,2025-01,2025-03": "counted",
        "A,2025-01,2025-04": "past warranty",
        "A,2024-12,2025-01": "outside sales record",
        "A,2025-03,2025-03": "outside sales record",
        "A,,2025-03": "counted",
        "A,,2025-04": "outside sales record",
        "A,,2024-11": "outside sales record",
    }
    office.put("claims.csv", WITHOUT_IDS, *claims)
    history = office.close("2025-04")["A"].history
    assert office.rows("SELECT standing FROM claims ORDER BY source_row") == [(s,) for s in claims.values()]
    assert history.totals().tolist() == [0, 0, 2, 0]
    assert office.rows(
        "SELECT claims, untraced, past_warranty, outside_sales_record FROM product_summary"
    ) == [(2, 1, 1, 4)]


def test_rows_that_cannot_be_right_are_set_aside_with_their_values(selling):
    bad = ("A,2025-04,2025-03", "A,2025-01,2573-03", "Z,2025-01,2025-03")
    selling.put("claims.csv", WITHOUT_IDS, "A,2025-01,2025-03", *bad)
    selling.put("products.csv", "product,warranty_months", "A,12", "B,7.6")
    selling.ingest()
    assert selling.rows(
        "SELECT source_row, product, other_values FROM rejected_rows ORDER BY source_file, 1"
    ) == [
        (3, "A", None),
        (4, "A", None),
        (5, "Z", None),
        (3, "B", "warranty_months=7.6"),
    ]
    assert "claims.csv: 3 rows set aside" in selling.warnings


def test_claims_of_an_unknown_product_count_once_its_sales_come(selling):
    selling.put("claims.csv", WITHOUT_IDS, "B,2025-01,2025-03")
    assert selling.ingest().set_aside == 1
    selling.put("sales-b.csv", SALES, "b,2025-01,5")
    assert selling.ingest().set_aside == 0
    assert selling.claims == 1


def test_one_broken_month_stops_the_closes_that_see_it(selling):
    selling.put("old.csv", WITHOUT_IDS, *["A,2025-01,2025-03"] * 1000)
    selling.put("june.csv", WITHOUT_IDS, *["A,2025-01,2025-06"] * 20, *["A,2025-09,2025-06"] * 10)
    selling.ingest()
    refuse_bad_rows(selling.db, selling.run.settings, parse_month("2025-05"))
    with pytest.raises(InputError, match=r"(?s)june.csv: 10 of 30 rows.*max_bad_share"):
        refuse_bad_rows(selling.db, selling.run.settings, parse_month("2025-06"))
    selling.configure("[deliveries]\nmax_bad_share = 0.4")
    selling.ingest()
    refuse_bad_rows(selling.db, selling.run.settings)


def test_names_that_differ_in_case_or_spacing_are_one_and_keep_their_spelling(office):
    office.put("sales.csv", SALES, "Pump 4,2025-01,10", "PUMP4,2025-02,20")
    modes = ("pump 4,2025-02,Leak", "pump 4,2025-03,LEAK", "pump 4,2025-03,All", "pump 4,2025-03,")
    office.put("claims.csv", "product,claim_date,failure_mode", *modes)
    assert office.close("2025-03")["Pump 4"].history.modes == ("Leak", "all (as a mode)", "unspecified")
    office.put("products.csv", "product,family", "PUMP 4,Pumps")
    assert list(office.close("2025-04")) == ["Pump 4"]


def test_a_file_without_products_belongs_to_the_only_product(selling):
    selling.put("products.csv", "product,warranty_months", "A,12", "Not sold yet,12")
    selling.put("claims.csv", "sale_date,claim_date", "2025-01,2025-03")
    selling.ingest()
    assert selling.rows("SELECT product FROM claims") == [("A",)]
    selling.put("sales-b.csv", SALES, "B,2025-01,5")
    with pytest.raises(InputError, match=r"(?s)no product column in claims.csv.*constants.product"):
        selling.ingest()


def test_an_unchanged_file_is_not_read_again(selling, monkeypatch):
    selling.ingest()
    read, read_file = [], files.read_file
    monkeypatch.setattr(files, "read_file", lambda file, how: read.append(file.name) or read_file(file, how))
    assert selling.ingest().changes == ()
    selling.put("claims.csv", WITHOUT_IDS, "A,2025-01,2025-03")
    selling.ingest()
    assert read == ["claims.csv"]
    selling.configure('[reading]\ndate_order = "day-first"')
    selling.ingest()
    assert read == ["claims.csv", "claims.csv", "sales.csv"]
    assert (selling.claims, selling.units) == (1, 621)


def test_a_file_that_is_not_understood_is_reported_at_every_run(selling):
    selling.put("letter.txt", "Dear all")
    selling.ingest()
    assert "letter.txt" in " ".join(selling.ingest().warnings)


def test_too_many_products_are_refused(selling, monkeypatch):
    monkeypatch.setattr(naming, "MOST_PRODUCTS", 2)
    selling.put("claims.csv", WITHOUT_IDS, *(f"S{serial},2025-01,2025-03" for serial in range(3)))
    with pytest.raises(InputError, match=r"4 products, most of them in claims\.csv"):
        selling.ingest()


def test_a_record_of_over_fifty_years_is_refused(selling):
    selling.put("old.csv", SALES, "A,1972-01,5")
    with pytest.raises(InputError, match="from 1972-01 to 2025-06"):
        selling.ingest()


def test_components_are_replaced_and_their_tests_add_up_once(office):
    tests = "component,test_date,tested,failed"
    office.put("parts.csv", "component,reliability", "Fan,0.9", "Board,0.8")
    office.put("tests.csv", tests, *["Fan,2025-01-10,10,1"] * 2)
    office.ingest()
    office.put("a-parts.csv", "component,reliability", "fan,0.95")
    office.put("a-tests.csv", tests, *["Fan,2025-01-10,10,1"] * 2, "Fan,2025-02-10,5,0")
    office.ingest()
    assert office.rows("SELECT reliability FROM components ORDER BY 1") == [(0.8,), (0.95,)]
    assert office.value("SELECT sum(tested) FROM component_tests") == 25
