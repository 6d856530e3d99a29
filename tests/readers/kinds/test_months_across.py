"""A row for each product and a column for each month."""

import pytest

from tests.readers.reading import pasted, read, reasons, rows
from warrantycast.errors import InputError

TABLE = "Produto;jan/25;fev/25;mar/25;Total\nA;1.200;0;30;1.230\nB;;5;x;5\nTotal;1.200;5;30;1.235\n"
UNITS = [("A", "2025-01-01", 1200), ("A", "2025-02-01", 0), ("A", "2025-03-01", 30), ("B", "2025-02-01", 5)]


def test_each_filled_cell_is_a_month_of_sales(tmp_path):
    contents = read(tmp_path / "vendas.csv", f"Produto;todos\n\n{TABLE}")
    assert rows(contents, "sales", "product", "month", "units") == UNITS
    assert reasons(contents) == [(5, "units is not a whole number")]
    assert "row 6 is left out as totals" in contents.remarks[0]


@pytest.mark.parametrize("name", ["export", "sales plan", "claims on sales", "faturamento"])
@pytest.mark.parametrize(("choice", "kind", "count"), [(0, "sales", "units"), (2, "production", "produced")])
def test_the_kind_is_asked_for_unless_the_name_says_sales(tmp_path, name, choice, kind, count):
    path = tmp_path / f"{name}.csv"
    with pytest.raises(InputError, match="months across") as error:
        read(path, TABLE)
    assert rows(read(path, settings=pasted(error, choice)), kind, "product", "month", count) == UNITS


def test_a_further_column_may_mean_that_not_all_rows_are_sales(tmp_path):
    with pytest.raises(InputError, match="months across"):
        read(tmp_path / "sales.csv", "product,measure,2025-01,2025-02,2025-03\nA,units,5,6,7\nA,value,8,9,9")


def test_a_nevada_chart_with_products_stays_one(tmp_path):
    contents = read(tmp_path / "sales.csv", "product,month,units,2025-01,2025-02\nA,2025-01,90,1,2")
    assert rows(contents, "sales", "units") == [90]
    assert rows(contents, "claims", "quantity") == [1, 2]


@pytest.mark.parametrize(
    ("headers", "problem"),
    [("2025-01,2025-02,2025-02", "not a new one"), ("2025-01,Q1,2025-04", "Q1"), ("Jan,Feb,Mar", "no year")],
)
def test_headers_that_would_lose_or_double_units_stop_the_run(tmp_path, headers, problem):
    with pytest.raises(InputError, match=problem):
        read(tmp_path / "sales.csv", f"product,{headers}\nA,1,2,3", '[reading.files."*"]\nkind = "sales"')
