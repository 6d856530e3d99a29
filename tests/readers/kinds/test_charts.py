"""Nevada charts as other programs lay them out, and by quarter or week."""

from collections import Counter

import pytest

from tests.readers.reading import months, own, pasted, read, reasons, rows, table
from tests.readers.workbook_files import write_xlsx
from warrantycast.errors import InputError

UNITS = [("2025-01-01", 100), ("2025-02-01", 200), ("2025-03-01", 300)]
CELLS = [(1, 1, 3), (1, 2, 1), (1, 3, 2), (2, 2, 5), (2, 3, 0), (3, 3, 4)]


def cells(contents):
    found = rows(contents, "claims", "sale_date", "claim_date", "quantity")
    return [(int(sold[5:7]), int(claimed[5:7]), count) for sold, claimed, count in found]


def ages(contents):
    found = Counter()
    for sold, claimed, count in rows(contents, "claims", "sale_date", "claim_date", "quantity"):
        found[12 * (int(claimed[:4]) - int(sold[:4])) + int(claimed[5:7]) - int(sold[5:7])] += count
    return +found


@pytest.mark.parametrize(
    "chart",
    [
        ",,Jan-25,Feb-25,Mar-25\nJan-25,100,3,1,2\nFeb-25,200,,5,0\nMar-25,300,,,4",
        ",,RETURNS,,\n,SHIP,Jan. 2025,Feb. 2025,Mar. 2025\n"
        "1/2025,100,3,1,2\n2/2025,200,-,5,0\n3/2025,300,-,-,4",
        "Lot,Units,Returns,,\n,,2025-01,2025-02,2025-03\n2025-01,100,3,1,2\n2025-02,200,,5,0\n2025-03,300,,,4",
        "Sold Quantity,Sold Month,01/2025,02/2025,03/2025\n"
        "100,01/2025,3,1,2\n200,02/2025,.,5,0\n300,03/2025,.,.,4",
        "Return month,Menge,2025-01,2025-02,2025-03\n2025-01,100,3,1,2\n2025-02,200,,5,0\n2025-03,300,,,4",
        ",,0,1,2\n2025-01,100,3,1,2\n2025-02,200,5,0,\n2025-03,300,4,,",
        "month,Ship,Month1,Month2,Month3\n2025-01,100,3,1,2\n2025-02,200,*,5,0\n2025-03,300,*,*,4",
    ],
)
def test_a_chart_is_found_by_its_shape(path, chart):
    contents = read(path, chart)
    assert (rows(contents, "sales", "month", "units"), cells(contents), reasons(contents)) == (
        UNITS,
        CELLS,
        [],
    )


def test_sales_and_returns_may_have_a_sheet_each(tmp_path):
    sheets = {
        "Sales": [["Period", "Quantity In-Service"], *UNITS],
        "Returns": [
            [None, "Jan 25", "Feb 25", "Mar 25"],
            ["Jan 25", 3, 1, 2],
            ["Feb 25", None, 5, 0],
            ["Mar 25", None, None, 4],
        ],
    }
    contents = read(write_xlsx(tmp_path / "folio.xlsx", sheets))
    assert (rows(contents, "sales", "month", "units"), cells(contents)) == (UNITS, CELLS)


@pytest.mark.parametrize(
    "chart",
    [
        "Ship,Month1,Month2,Month3\n100,3,1,2\n200,*,5,0\n300,*,*,4",
        "Ship,Month1,Month2,Month3\n100,3,1,2\n200,,5,0\n300,,,4\n600,3,6,6",
        "Period,Shipped,1,2,3\n1,100,3,1,2\n2,200,,5,0\n3,300,,,4\nTotal,600,3,6,6",
        "units,0,1,2\n100,3,1,2\n200,5,0\n300,4",
    ],
)
def test_a_chart_without_dates_needs_its_first_month(path, chart):
    with pytest.raises(InputError, match="Add a column headed month") as error:
        read(path, chart)
    contents = read(path, settings=pasted(error))
    assert (rows(contents, "sales", "month", "units"), cells(contents), reasons(contents)) == (
        UNITS,
        CELLS,
        [],
    )


def test_a_first_month_never_overrules_dates(path):
    contents = read(
        path, ",,0,1,2\n2025-01,100,3,1,2\n2025-02,200,5,0,\n2025-03,300,4,,", own('first_month = "2020-01"')
    )
    assert cells(contents) == CELLS


def test_numbered_months_may_begin_after_the_sale(path):
    contents = read(path, "Ship,M1,M2,M3\n9,3,1,2\n9,*,5,0", own('first_month = "2025-01"', "first_age = 1"))
    assert cells(contents) == [(1, 2, 3), (1, 3, 1), (1, 4, 2), (2, 3, 5), (2, 4, 0)]


@pytest.mark.parametrize("header", ["Shipped 2025-01,Shipped 2025-02,Shipped 2025-03", "Ship1,Ship2,Ship3"])
def test_lots_may_have_a_column_each(path, header):
    settings = own("first_age = 0", 'first_month = "2025-01"')
    contents = read(path, f"{header}\n100,200,300\n3,5,4\n1,0,\n2,,", settings)
    assert (rows(contents, "sales", "month", "units"), cells(contents)) == (UNITS, CELLS)


@pytest.mark.parametrize(
    "chart",
    [
        "quarter,units,2025-Q1,2025-Q2,2025-Q3\n2025-Q1,300,9,18,0\n2025-Q2,600,0,9,18\n2025-Q3,3,,,0",
        "quarter,units,Q0,Q1,Q2\n2025-Q1,300,9,18,0\n2025-Q2,600,9,18\n2025-Q3,3,0",
        "quarter,units,0,1,2\n2025-Q1,300,9,18,0\n2025-Q2,600,9,18\n2025-Q3,3,0",
    ],
)
def test_a_quarterly_chart_keeps_its_totals_and_no_claim_outlasts_the_others(path, chart):
    contents = read(path, chart)
    assert rows(contents, "sales", "units") == [100] * 3 + [200] * 3 + [1] * 3
    by_quarter = Counter()
    for sold, claimed, count in cells(contents):
        by_quarter[(sold + 2) // 3, (claimed + 2) // 3] += count
    assert +by_quarter == {(1, 1): 9, (1, 2): 18, (2, 2): 9, (2, 3): 18}
    assert (set(ages(contents)), reasons(contents)) == ({0, 1, 2, 3}, [])


def test_quarterly_lots_keep_their_ages_in_months(path):
    with pytest.raises(InputError, match="may count quarters or months") as error:
        read(path, "quarter,units,0,1,2\n2025-Q1,300,3,7,2")
    assert ages(read(path, settings=pasted(error, '"months"'))) == {0: 3, 1: 7, 2: 2}


@pytest.mark.parametrize("by_age", [True, False])
def test_a_chart_dated_by_quarter_is_asked_about(path, by_age):
    lots = months(4, step=3)
    lines = [
        (lot, 300, *[""] * (0 if by_age else place), *[9, 5, 7, 2][: 4 - place])
        for place, lot in enumerate(lots)
    ]
    with pytest.raises(InputError, match="may count by quarter") as error:
        read(path, table(f"month,units,{'0,1,2,3' if by_age else ','.join(lots)}", lines))
    contents = read(path, settings=pasted(error))
    assert (rows(contents, "sales", "units"), sum(ages(contents).values())) == ([100] * 12, 67)
    assert max(ages(contents)) > 6


def test_a_weekly_chart_is_summed_into_months(path):
    contents = read(path, "week,units,2025-W13,2025-W14\n2025-W13,70,2,7\n2025-W14,70,,0")
    assert rows(contents, "sales", "month", "units") == [
        ("2025-03-01", 70),
        ("2025-03-01", 10),
        ("2025-04-01", 60),
    ]
    assert (sum(ages(contents).values()), ages(contents)[1] >= 6) == (9, True)


@pytest.mark.parametrize(
    "chart",
    [
        "2025-03,units,2025-01,note,month,2025-02\n2,100,3,new,2025-01,1\n0,200,,,2025-02,5\n4,300,,,2025-03,",
        "2,month,0,units,1\n2,2025-01,3,100,1\n,2025-02,5,200,0\n,2025-03,4,300,",
        "Month3,month,Month1,Ship,Month2\n2,2025-01,3,100,1\n0,2025-02,*,200,5\n4,2025-03,*,300,*",
    ],
)
def test_the_columns_may_come_in_any_order(path, chart):
    contents = read(path, chart)
    assert (rows(contents, "sales", "month", "units"), sorted(cells(contents))) == (UNITS, CELLS)
