"""Dates, numbers and codes, cell by cell."""

import pytest

from tests.readers.reading import pasted, read, reasons, rows
from warrantycast.errors import InputError


def column(header, values, beside="claim_date", constant="2025-03"):
    return "\n".join([f"{beside};{header}", *(f"{constant};{value}" for value in values)])


def dates(*values):
    return column("claim_date", values, beside="product", constant="A")


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("fev/93", "1993-02-01"),
        ("Mar-25", "2025-03-01"),
        ("março de 2025", "2025-03-01"),
        ("dic. 2024", "2024-12-01"),
        ("Sept 2024", "2024-09-01"),
        ("2025M03", "2025-03-01"),
        ("03/25", "2025-03-01"),
        ("2025.10", "2025-10-01"),
        ("20250331", "2025-03-31"),
        ("202503.0", "2025-03-01"),
        ("31.03.99", "1999-03-31"),
        ("Monday, March 3rd, 2025", "2025-03-03"),
        ("1º de maio de 2025", "2025-05-01"),
        ("31MAR2025:10:00:00", "2025-03-31"),
        ("3/31/2025 11:59 PM", "2025-03-31"),
        ("2025-03-31 23:30:00-03:00", "2025-03-31"),
        ("45747.99", "2025-03-31"),
    ],
)
def test_a_date(path, text, day):
    assert rows(read(path, dates(text)), "claims", "claim_date") == [day]


@pytest.mark.parametrize(
    "text", ["2025", "2025-13", "31/02/2025", "25-Mar", "2025.1", "2025-Q1", "12.50", "soon"]
)
def test_what_is_not_surely_a_date_is_set_aside(path, text):
    assert reasons(read(path, dates(text, "2025-01"))) == [(2, "claim_date is not a date")]


def test_one_date_settles_the_order_for_every_column(path):
    contents = read(path, "sale_date,claim_date\n01/02/2025,03/04/2025\n01/13/2025,05/06/2025")
    assert rows(contents, "claims", "claim_date") == ["2025-03-04", "2025-05-06"]


def test_first_days_of_more_than_a_year_show_the_order(path):
    months = [f"01/{month:02}/{year}" for year in (2024, 2025) for month in range(1, 8)]
    assert rows(read(path, dates(*months)), "claims", "claim_date")[-1] == "2025-07-01"


@pytest.mark.parametrize(
    ("values", "choice", "first"),
    [
        (["01/02/2025", "03/04/2025"], 0, "2025-02-01"),
        (["01/02/2025", "03/04/2025"], 1, "2025-01-02"),
        (["13/02/2025", "02/14/2025"], 0, "2025-02-13"),
        (["25/03/01", "25/03/31"], 2, "2025-03-01"),
    ],
)
def test_an_open_order_stops_with_the_setting_that_settles_it(path, values, choice, first):
    with pytest.raises(InputError, match="date_order") as error:
        read(path, dates(*values))
    assert rows(read(path, settings=pasted(error, choice)), "claims", "claim_date")[0] == first


def test_a_lone_date_in_the_other_order_is_set_aside_not_swapped(path):
    days = [f"{day}/{month}/2025" for day in range(13, 28) for month in (1, 2)]
    assert reasons(read(path, dates("01/14/2025", *days))) == [(2, "claim_date is not a date")]


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["R$ 1.234,56", "(12)", "-", "R$ -", "", "n/a"], [1234.56, -12, 0, 0, None, None]),
        (["$1,234.56", "-$5", "($7.50)", "12.5-", "1,200"], [1234.56, -5, -7.5, -12.5, 1200]),
        (["1.200", "3,5"], [1200, 3.5]),
        (["1.200", "3.5"], [1.2, 3.5]),
        (["R$ 1.200"], [1200]),
        (["1'234.50", "1.003E+03", "12 EUR"], [1234.5, 1003, 12]),
    ],
)
def test_amounts(path, texts, values):
    assert rows(read(path, column("cost", texts)), "claims", "cost") == values


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1.200", "980"], [1200, 980]),
        (["1,200", "12.0", "1.200.000"], [1200, 12, 1_200_000]),
        (["10.000", "1.000"], [10_000, 1000]),
        (["12.000", "1500.000"], [12, 1500]),
        (["1.200E+03"], [1200]),
        (["\uff11\uff12"], [12]),
    ],
)
def test_counts(path, texts, values):
    assert rows(read(path, column("units", texts, beside="month")), "sales", "units") == values


@pytest.mark.parametrize("name", ["cost", "quantity"])
def test_an_open_decimal_mark_stops_with_the_setting_that_settles_it(path, name):
    with pytest.raises(InputError, match=r"1\.000 may be 1 or 1000") as error:
        read(path, column(name, ["1.000"]))
    assert rows(read(path, settings=pasted(error, 0)), "claims", name) == [1]
    assert rows(read(path, settings=pasted(error, 1)), "claims", name) == [1000]


def test_codes_keep_their_zeros_and_placeholders_are_no_codes(path):
    contents = read(path, column("claim_id", ["007", '="008"', "N/A", "-", "1.23457E+11"]))
    assert rows(contents, "claims", "claim_id") == ["007", "008", None, None]
    assert reasons(contents) == [(6, "claim_id was rounded by a spreadsheet")]


def test_rows_that_cannot_be_right_keep_their_row_and_their_text(path):
    contents = read(
        path,
        "product,customer,sale_date,claim_date,quantity\n"
        "A,Ana,2025-03-20,2025-03-02,\n"
        "A,Bia,2025-03,2025-02,1\n"
        "\n"
        "A,Cid,1900-01-01,2025-02,1\n"
        "A,Dan,2025-01,2573-02,1\n"
        "A,Eva,2025-01,2025-02,7.6\n"
        "A,Fay,2025-01,2025-02,-1\n"
        ",Gil,2025-01,2025-02,1\n"
        "A,Hal,2025-01,,1\n",
    )
    assert reasons(contents) == [
        (3, "claim before sale"),
        (5, "sale_date has a year outside 1971 to 2098"),
        (6, "claim_date has a year outside 1971 to 2098"),
        (7, "quantity is not a whole number"),
        (9, "product is blank"),
        (10, "claim_date is blank"),
    ]
    (batch,) = contents.batches
    assert (batch.rows_read, rows(contents, "claims", "quantity")) == (8, [1, -1])
    assert batch.rejected["quantity"].to_pylist()[3] == "7.6"
    assert batch.as_written["sale_date"].to_pylist() == ["2025-03-20", "2025-01"]
    assert "customer" not in batch.rejected.column_names + batch.as_written.column_names


def test_a_claim_reported_before_its_repair_is_known_from_the_repair(path):
    contents = read(path, "repair date,open date\n2025-03-02,2025-02-20\n2025-03-02,2025-04-01\n2025-03-02,")
    assert rows(contents, "claims", "report_date") == ["2025-03-02", "2025-04-01", None]


def test_product_terms(path):
    contents = read(
        path,
        "product,warranty,policy,discontinued,warranty_from\n"
        "A,12 months,Pro Rata,sim,2025-03-15\nB,-,,,\nC,0,free,no,\nD,12,lifetime,no,\nE,12,free,soon,",
    )
    assert rows(contents, "products", "warranty_months", "policy", "discontinued", "warranty_from") == [
        (12, "pro-rata", True, "2025-03-01"),
        (None, None, None, None),
    ]
    assert [reason for _, reason in reasons(contents)] == [
        "warranty_months is below 1",
        "policy is not one of free, pro-rata, mixed",
        "discontinued is not yes or no",
    ]


@pytest.mark.parametrize(
    "content",
    [
        "month;units;Price\n2025-01;1.500;12.50",
        "claim_date;cost;Hours\n2025-01;R$ 1.200;2.50",
        "claim_date;cost;Tax\n2025-01;1.200;12,50\n2025-01;2.400;1,00\n2025-01;3.5;0,35",
    ],
)
def test_a_mark_that_other_columns_contradict_is_asked_about(path, content):
    with pytest.raises(InputError, match="decimal_mark"):
        read(path, content)


def test_three_zeros_are_decimals_where_another_column_shows_the_mark(path):
    assert rows(read(path, "month;units;Net\n2025-01;12.000;99.50"), "sales", "units") == [12]
    assert rows(read(path, "month;units;Net\n2025-01;12.000;99,50"), "sales", "units") == [12_000]
    assert rows(read(path, "month;units;Version\n2025-01;12.000;1.2"), "sales", "units") == [12_000]
