"""Monthly totals, Nevada charts, and rows that are not data."""

import pytest

from tests.readers.reading import pasted, read, reasons, rows
from tests.readers.workbook_files import write_xlsx
from warrantycast.errors import InputError

CELLS = [("2025-01-01", "2025-01-01", 1), ("2025-01-01", "2025-02-01", 2), ("2025-02-01", "2025-02-01", 0)]


def cells(contents):
    return rows(contents, "claims", "sale_date", "claim_date", "quantity")


def test_monthly_totals_tell_zero_from_blank(path):
    contents = read(
        path,
        "mês,produzido,vendido,reclamações,reclamações associadas\n"
        "jan/93,32,44,37,2\nfev/93,187,-,0,6\nmar/93,296,275,,38\nTotal,515,319,37,46",
    )
    assert rows(contents, "sales", "units") == [44, 0, 275]
    assert rows(contents, "production", "produced") == [32, 187, 296]
    assert cells(contents) == [(None, "1993-01-01", 37), (None, "1993-02-01", 0)]
    assert {batch.layout for batch in contents.batches} == {"monthly_totals"}


def test_a_cost_beside_a_blank_count_of_claims_is_named(path):
    contents = read(
        path,
        "month,units,claims,cost\n2025-01,9,2,80\n2025-02,9,,50\n2025-03,9,,\n2025-04,9,,0\n2025-05,9,n/a,-7",
    )
    assert rows(contents, "claims", "cost") == [80]
    (remark,) = contents.remarks
    assert "rows 3, 6 are without a count of claims, so the cost there is left out" in remark


@pytest.mark.parametrize(
    "chart",
    [
        "month,units,2025-01,2025-02\n2025-01,100,1,2\n2025-02,200,,0",
        "month,units,2025-01,2025-02\n2025-01,100,1,2\n2025-02,200,0,0",
        "mês;vendas;jan/25;fev/25;Total;% falhas\njan/25;100;1;2;3;3%\n"
        "fev/25;200;-;0;0;0%\nTotal;300;1;2;3;1%",
        "ship month,shipped,45658,45689\nJan-25,100,1,2\nFeb-25,200,,0",
        "month,units,0,1\n2025-01,100,1,2\n2025-02,200,0\n,300,1,2",
        "month,units,Age 0,Age 1,Total\n2025-01,100,1,2,3\n2025-02,200,0,-,0",
    ],
)
def test_nevada_charts(path, chart):
    contents = read(path, chart)
    assert (cells(contents), rows(contents, "sales", "units"), reasons(contents)) == (CELLS, [100, 200], [])


def test_a_chart_that_counts_from_one_must_say_what_one_is(path):
    with pytest.raises(InputError, match="first_age") as error:
        read(path, "month,units,1,2\n2025-01,100,1,2\n2025-02,200,0,")
    assert cells(read(path, settings=pasted(error, 0))) == CELLS
    assert cells(read(path, settings=pasted(error, 1)))[0] == ("2025-01-01", "2025-02-01", 1)


def test_a_bad_cell_of_a_chart_is_set_aside_alone(path):
    contents = read(path, "month,units,2025-01,2025-02\n2025-01,100,x,2\n2025-02,200,4,3")
    assert reasons(contents) == [(2, "quantity is not a whole number"), (3, "claim before sale")]
    assert rows(contents, "claims", "quantity") == [2, 3]


@pytest.mark.parametrize("periods", ["2025-01,2025-13,2025-03", "2025-01,2025-02,2025-02", "0,1,2 or more"])
def test_a_chart_never_drops_a_column_of_claims(path, periods):
    with pytest.raises(InputError, match="stands among the months or ages"):
        read(path, f"month,units,{periods}\n2025-01,100,1,2,3")


@pytest.mark.parametrize(
    "totals",
    [
        "Total,,,30",
        ",,TOTAL GERAL,30",
        ",,,30",
        "Soma:,,,999",
        "North,A Total,,30",
        ",Total,2025-01,30",
        "All,A,2025-01,30",
    ],
)
def test_totals_never_double_the_sales(path, totals):
    contents = read(path, f"region,product,month,units\nNorth,A,2025-01,10\nSouth,A,2025-01,20\n{totals}")
    assert (rows(contents, "sales", "units"), reasons(contents)) == ([10, 20], [])
    assert contents.remarks == ("export.csv: row 4 is left out as totals.",)


def test_data_that_says_total_is_data(path):
    sales = read(path, "product,delivery,month,units\nTotal Care,Partial,2025-01,10\nA,Total,2025-01,20")
    assert rows(sales, "sales", "units") == [10, 20]
    claims = read(path, "claim_date,failure_mode,cost\n2025-01,Total loss,5\n2025-01,Total,5\n2025-01,Leak,")
    assert rows(claims, "claims", "failure_mode") == ["Total loss", "Total", "Leak"]


def test_a_last_row_without_its_month_is_set_aside_not_taken_for_totals(path):
    contents = read(path, "month,units\n2025-01,10\n2025-02,20\n,25")
    assert reasons(contents) == [(4, "month is blank")]
    contents = read(path, "month,units\n2025-01,10\n2025-02,20\n2025-13,30")
    assert reasons(contents) == [(4, "month is not a month")]
    contents = read(path, "month,units,claims\n2025-01,10,1\n2025-02,20,2\n,25,3")
    assert reasons(contents) == [(4, "month is blank"), (4, "claim_date is blank")]


def test_two_tables_on_one_sheet_are_refused(path):
    with pytest.raises(InputError, match="Row 4 is the header of a second table"):
        read(path, "month,units\n2025-01,100\n\nclaim_date,quantity\n2025-01,3")
    with pytest.raises(InputError, match="above the header in row 4"):
        read(path, "month,units\n2025-01,100\n\nclaim_date,sale_date,quantity\n2025-01,2025-01,3")


def test_a_summary_sheet_never_doubles_the_detail(tmp_path):
    path = write_xlsx(
        tmp_path / "book.xlsx",
        {
            "Claims": [["claim_date"], ["2025-01-15"], ["2025-01-20"]],
            "By month": [["month", "claims"], ["2025-01", 2]],
        },
    )
    with pytest.raises(InputError, match='"By month": It may be a summary of the sheet "Claims"') as error:
        read(path)
    assert rows(read(path, settings=pasted(error, 0)), "claims", "quantity") == [1, 1]
    assert rows(read(path, settings=pasted(error, 1)), "claims", "quantity") == [1, 1, 2]
