import json
from datetime import date

import pytest

from warrantycast.months import parse_month
from warrantycast.schemas.attributes import attribute_name

CLAIMS = "claim_id,product,sale_date,claim_date"
JANUARY, FEBRUARY = date(2025, 1, 1), date(2025, 2, 1)


def everything_stored(office):
    tables = office.rows("SELECT table_name FROM duckdb_tables() WHERE schema_name = 'store'")
    return str([office.rows(f"FROM store.{table}") for (table,) in tables])


def test_claims_and_units_are_grouped_by_attribute_under_one_spelling(office):
    office.put(
        "a.csv", "product,month,units,Plant", "A,2025-01,5,East", "A,2025-01,7,West", "A,2025-02,9,EAST "
    )
    office.put("b.csv", f"{CLAIMS},Planta", "1,A,2025-01,2025-02,east", "2,A,2025-01,2025-02,N/A")
    office.ingest()
    east = office.value("SELECT plant FROM claims WHERE claim_id = '1'")
    assert office.rows("SELECT plant, count(*) FROM claims GROUP BY 1 ORDER BY 1") == [(east, 1), (None, 1)]
    assert office.rows("SELECT plant, sum(units) FROM units GROUP BY 1 ORDER BY 1") == [
        (east, 14),
        ("West", 7),
    ]
    assert office.rows("FROM sales ORDER BY month") == [("A", JANUARY, 12), ("A", FEBRUARY, 9)]
    assert office.rows("FROM store.attributes") == [("plant", True, False, True, 2)]
    assert office.value("SELECT count(*) FROM store.attribute_values") == 4


def test_a_name_stays_when_its_first_file_is_replaced(selling):
    selling.put("claims.csv", f"{CLAIMS},dealer", "1,A,2025-01,2025-02,Ace Ltd")
    selling.ingest()
    selling.put(
        "claims.csv", f"{CLAIMS},dealer", "1,A,2025-01,2025-02,ACE LTD", "2,A,2025-01,2025-02,ACE LTD"
    )
    selling.ingest()
    assert selling.rows("SELECT DISTINCT dealer FROM claims") == [("Ace Ltd",)]


def test_leading_zeros_tell_codes_apart_only_within_a_file(selling):
    selling.put("a.csv", f"{CLAIMS},dealer,batch", "1,A,2025-01,2025-02,007,01", "2,A,2025-01,2025-02,007,1")
    selling.put("b.csv", f"{CLAIMS},dealer,batch", "3,A,2025-01,2025-03,7,1")
    selling.ingest()
    found = selling.rows("SELECT dealer, batch FROM claims ORDER BY claim_id")
    assert found == [("007", "01"), ("007", "1"), ("007", "1")]


@pytest.fixture
def serials(office):
    office.put("made.csv", "serial,production_date,plant", "S1,2024-11-20,East", "S2,2024-12-20,West")
    office.put(
        "sales.csv",
        "product,serial,sale_date,units,dealer",
        *(
            "A,S1,2025-01-15,1,Ace",
            "A,S2,2025-01-16,1,Ace",
            "A,S2,2025-03-16,-1,Ace",
            "A,S2,2025-04-16,1,Bee",
        ),
        *("A,S3,2025-01-17,1,Cee", "A,S3,2025-02-17,-1,Cee"),
    )
    return office


def test_what_is_known_of_a_serial_reaches_its_claims(serials):
    serials.put(
        "claims.csv",
        "claim_id,serial,sale_date,claim_date,dealer",
        *("1,s1,,2025-02-20,", "2,S2,,2025-02-20,", "3,S2,,2025-05-20,", "4,S1,2025-01-15,2025-05-20,Own"),
        "5,S9,2025-01-15,2025-05-20,",
    )
    serials.ingest()
    assert serials.rows("SELECT plant, dealer, month(production_month) FROM claims ORDER BY claim_id") == [
        ("East", "Ace", 11),
        ("West", "Ace", 12),
        ("West", "Bee", 12),
        ("East", "Own", 11),
        (None, None, None),
    ]


def test_the_serials_in_the_field_are_listed_by_their_last_sale(serials):
    serials.ingest()
    found = serials.rows(
        "SELECT serial, month(sale_month), month(production_month), plant "
        "FROM store.serials JOIN store.line_attributes USING (line_id) ORDER BY 1"
    )
    assert found == [("S1", 1, 11, "East"), ("S2", 4, 12, "West")]


def test_a_placeholder_for_a_serial_links_nothing(office):
    office.put("sales.csv", "serial,sale_date,plant", *(f"unknown,2025-01-2{day},P{day}" for day in range(9)))
    office.put("claims.csv", "serial,sale_date,claim_date", "unknown,2025-01-21,2025-02-20")
    office.ingest()
    assert office.rows("SELECT plant FROM claims") == [(None,)]


def test_a_claim_of_several_lines_has_the_dearest_value(selling):
    lines = ("90,,Ace", "5,Seal,", "40,Pump,")
    selling.put("claims.csv", f"{CLAIMS},cost,part,dealer", *(f"1,A,2025-01,2025-02,{one}" for one in lines))
    selling.ingest()
    assert selling.rows("SELECT cost, part, dealer FROM claims") == [(135, "Pump", "Ace")]


def test_sales_with_production_dates_give_the_volumes(office):
    """A hundred are made each month. Half are sold in that month, and half in the next."""
    months = ["2024-12", "2025-01", "2025-02", "2025-03", "2025-04"]
    sales = [f"{months[sold]},{months[sold - wait]},50" for sold in range(1, 5) for wait in (0, 1)]
    office.put("sales.csv", "month,production_date,units", *sales)
    (product,) = office.close("2025-03").values()
    assert product.production == {parse_month(month): 100 for month in months[:4]}
    assert office.rows("SELECT units FROM production ORDER BY month") == [(50,), *[(100,)] * 3, (50,)]

    office.put("production.csv", "month,produced", "2025-01,400")
    (product,) = office.close("2025-04").values()
    assert product.production == {parse_month("2025-01"): 400}
    assert office.rows("SELECT units FROM production") == [(400,)]


def test_a_listed_attribute_comes_and_goes_with_the_setting(selling):
    selling.put("claims.csv", f"{CLAIMS},Group,Customer", "1,A,2025-01,2025-02,Owls,Ann Smith")
    selling.ingest()
    assert "Owls" not in everything_stored(selling)

    selling.configure('[reading]\nattributes = ["Group", "Shift"]')
    selling.ingest()
    assert selling.rows('SELECT "group", shift FROM claims') == [("Owls", None)]
    assert selling.rows('SELECT DISTINCT "group" FROM units') == [(None,)]
    assert 'lists "Shift", but no' in selling.warnings
    assert "Ann Smith" not in everything_stored(selling)

    selling.configure()
    selling.ingest()
    assert "Owls" not in everything_stored(selling)


@pytest.mark.parametrize("richer", ["a.csv", "b.csv"])
def test_of_two_copies_the_one_with_attributes_stands(selling, richer):
    for name in ("a.csv", "b.csv"):
        header, value = (",plant", ",East") if name == richer else ("", "")
        selling.put(name, CLAIMS + header, f"1,A,2025-01,2025-02{value}")
        selling.ingest()
    assert selling.rows("SELECT plant FROM claims") == [("East",)]


def test_no_listed_attribute_can_take_the_name_of_a_column(db):
    views = ("claims", "units", "store.placed_claims", "store.unit_lines")
    columns = {name for view in views for name in db.connection.sql(f"FROM {view}").columns}
    assert {name for name in columns if attribute_name(name) == name} == {*db.arrays("attributes.columns")}


def test_a_listed_attribute_may_have_any_name(selling):
    headers = ["Value", "Kind", "Source", "Spelling", "Uses", "Day shift's 2nd", "Own", "勤務"]
    selling.configure(f"[reading]\nattributes = {json.dumps(headers)}")
    selling.put(
        "claims.csv", ",".join([CLAIMS, "cost", *headers]), "1,A,2025-01,2025-02,5" + ",x" * len(headers)
    )
    selling.ingest()
    assert selling.rows("FROM claims")[0][-len(headers) :] == ("x",) * len(headers)
    assert selling.value("SELECT count(*) FROM store.attribute_values") == len(headers)
    assert selling.value("SELECT count(*) FROM units") == 6
