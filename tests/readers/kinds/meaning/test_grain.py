"""Quarters, weeks and fiscal periods."""

from collections import Counter
from datetime import date, timedelta

import pytest

from tests.readers.reading import months, own, pasted, read, reasons, rows, table
from warrantycast.errors import InputError

APRIL = "[books]\nfiscal_year_starts = 4\n"


def by_month(contents, kind="sales", when="month", count="units"):
    totals = Counter()
    for day, figure in rows(contents, kind, when, count):
        totals[day[:7]] += figure
    return dict(totals)


@pytest.mark.parametrize(
    ("header", "label"),
    [
        *(
            ("period", text)
            for text in ("2025-Q2", "Q2 2025", "Q2-25", "2Q25", "2T25", "2º trimestre de 2025")
        ),
        *(("Quarter", text) for text in ("2025Q2", "2025-04-01", "2025-06-30")),
        ("Year,Quarter", "2025,2"),
        ("Ano,Trimestre", "2025,T2"),
    ],
)
def test_a_quarter_is_spread_over_its_months(path, header, label):
    contents = read(path, f"{header},units\n{label},300")
    assert by_month(contents) == {"2025-04": 100, "2025-05": 100, "2025-06": 100}
    assert "quarterly" in contents.remarks[0]


@pytest.mark.parametrize(
    ("header", "label"),
    [
        ("week", "2025-W14"),
        ("Year,Week", "2025,14"),
        ("week", "202514"),
        ("Week ending", "2025-04-06"),
        ("Semana", "2025-03-31"),
    ],
)
def test_a_week_is_spread_by_its_days(path, header, label):
    assert by_month(read(path, f"{header},units\n{label},70")) == {"2025-03": 10, "2025-04": 60}


def test_a_sunday_may_start_or_end_its_week(path):
    with pytest.raises(InputError, match="may start or end their weeks") as error:
        read(path, "week,units\n2025-03-30,70")
    assert by_month(read(path, settings=pasted(error, "week-starting"))) == {"2025-03": 20, "2025-04": 50}
    assert by_month(read(path, settings=pasted(error, "week-ending"))) == {"2025-03": 70}


def test_shares_are_whole_keep_each_total_and_favour_no_month(path):
    lines = [
        (f"{year}-Q{quarter}", year % 7 * 3 + 1) for year in range(1990, 2020) for quarter in range(1, 5)
    ]
    shares = rows(read(path, table("quarter,units", [*lines, ("2020-Q1", -4)])), "sales", "units")
    thirds = [shares[start : start + 3] for start in range(0, len(shares), 3)]
    assert [sum(one) for one in thirds] == [units for _, units in lines] + [-4]
    assert all(max(one) - min(one) == 1 for one in thirds)
    odd_units = Counter(one.index(max(one)) for one in thirds[:-1])
    assert all(34 <= odd_units[month] <= 46 for month in range(3))


def test_single_claims_of_a_quarter_stay_single_and_never_precede_their_sale(path):
    contents = read(
        path, table("claim_id,sale_date,claim_date", [(n, "2025-Q1", "2025-02-20") for n in range(30)])
    )
    assert Counter(rows(contents, "claims", "sale_date")) == {"2025-01-01": 20, "2025-02-01": 10}


def test_quarterly_totals_keep_their_claims_and_cost(path):
    contents = read(path, "quarter,units,claims,cost\n2025-Q1,30,2,100.01\n2025-Q2,30,0,0\n2025-Q3,x,3,9")
    found = rows(contents, "claims", "quantity", "cost")
    assert (len(found), sum(count for count, _ in found[:3])) == (9, 2)
    assert sum(cost for count, cost in found[:3] if count) == pytest.approx(100.01)
    assert reasons(contents) == [(4, "units is not a whole number")]


def test_older_quarters_may_precede_months_but_a_quarter_among_its_months_is_not_added(path):
    assert len(by_month(read(path, "period,units\n2024-Q4,30\n2025-01,12"))) == 4
    assert by_month(read(path, "period,units\n2025-01,12\n2025-02,8\n2025-Q1,20")) == {
        "2025-01": 12,
        "2025-02": 8,
    }


def test_quarters_may_run_across(tmp_path):
    assert by_month(read(tmp_path / "sales.csv", "product,Q1 2025,Q2 2025,Q3 2025\nA,3,6,9"))["2025-09"] == 3


def test_claims_dated_by_quarter_are_asked_about(path):
    with pytest.raises(InputError, match="may count by quarter") as error:
        read(path, table("month,units,claims", [(month, 300, 6) for month in months(4, step=3)]))
    contents = read(path, settings=pasted(error))
    assert by_month(contents, "claims", "claim_date", "quantity") == dict.fromkeys(months(12), 2)


@pytest.mark.parametrize(
    ("dates", "remark"),
    [
        (months(4, step=3), "three months apart"),
        ([date(2025, 1, 6) + timedelta(weeks=week) for week in range(9)], "a week apart"),
    ],
)
def test_sales_that_only_look_so_stay_in_their_months_with_a_warning(path, dates, remark):
    contents = read(path, table("date,units", [(day, 7) for day in dates]))
    assert rows(contents, "sales", "units") == [7] * len(dates)
    assert remark in contents.remarks[0]
    assert read(path, settings=own('period = "month"')).remarks == ()


@pytest.mark.parametrize(
    ("header", "label"),
    [
        ("Fiscal Year,Period", "2024,10"),
        ("FY,Fiscal month", "FY24,P10"),
        ("Fiscal Year,Month", "2024,Jan"),
        ("Fiscal period", "2024010"),
        ("Posting period", "010.2024"),
        ("period", "FY2024 P10"),
    ],
)
def test_fiscal_periods_need_the_start_of_the_year(path, header, label):
    with pytest.raises(InputError, match=r"(?s)\[books\].*fiscal_year_starts") as error:
        read(path, f"{header},units\n{label},5")
    contents = read(path, settings=APRIL)
    assert by_month(contents) == {"2025-01": 5}
    assert "starts in 2025-01" in contents.remarks[0]
    assert by_month(read(path, settings=pasted(error, '"end"'))) == {"2024-01": 5}


def test_a_fiscal_year_with_both_its_years_needs_no_naming(path):
    contents = read(path, "period,units\nQ4 2024/25,3", APRIL + 'fiscal_year_named_by = "end"')
    assert list(by_month(contents)) == ["2025-01", "2025-02", "2025-03"]


def test_beside_a_fiscal_year_months_may_be_the_calendars(path):
    contents = read(path, "Fiscal year,Month,units\n2024,12,1\n2024,1,2", APRIL)
    assert by_month(contents) == {"2024-12": 1, "2025-01": 2}


def test_with_a_fiscal_year_a_plain_quarter_is_asked_about_and_a_date_is_not(path):
    with pytest.raises(InputError, match="of that year or of the calendar") as error:
        read(path, "quarter,units\n2025-Q1,3", APRIL)
    firsts = [min(by_month(read(path, settings=APRIL + pasted(error, choice)))) for choice in (0, 1)]
    assert firsts == ["2025-04", "2025-01"]
    for content in (
        "Fiscal month,units\nJan-25,3",
        "Year,Month,units\n2025,1,3",
        "FY,date,units\n2024,2025-01-20,3",
    ):
        assert by_month(read(path, content, APRIL)) == {"2025-01": 3}


@pytest.mark.parametrize(
    ("content", "problem"),
    [("Fiscal period,units\n2024-13,5", "period 13"), ("Fiscal week,units\n2024-20,5", "fiscal weeks")],
)
def test_calendars_that_are_not_of_months_stop(path, content, problem):
    with pytest.raises(InputError, match=problem):
        read(path, content, APRIL)
