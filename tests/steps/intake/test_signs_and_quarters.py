"""Figures with the opposite sign, and a last quarter that was not over."""

from datetime import date

import pytest

from tests.readers.reading import months, own, pasted, read, rows
from warrantycast.errors import InputError

CLAIMS = "sale_date,claim_date,cost"
TOTALS = "SELECT sum(quantity), sum(cost), (SELECT sum(units) FROM sales) FROM claims"


@pytest.mark.parametrize(
    "files",
    [
        {"sales.csv": ["month,units", "2024-01,60"], "claims.csv": [CLAIMS, *["2024-01,2024-03,-10"] * 6]},
        {
            "sales.csv": ["month,units", "2024-01,60"],
            "claims.csv": [
                f"{CLAIMS},status",
                *["2024-01,2024-03,-10,Paid", "2024-01,2024-04,-7,Rejected"] * 6,
            ],
        },
        {"totals.csv": ["month,units,claims,cost", *(f"{month},10,1,(10)" for month in months(6))]},
        {"totals.csv": ["month,units,claims,cost", *(f"{month},-10,-1,-10" for month in months(6))]},
    ],
)
def test_figures_that_are_all_negative_are_asked_about_and_flipped(office, files):
    for name, lines in files.items():
        office.put(name, *lines)
    with pytest.raises(InputError, match="nothing for them to take back") as error:
        office.ingest()
    office.configure(pasted(error))
    office.ingest()
    assert office.rows(TOTALS) == [(6, 60, 60)]


def test_a_file_of_credits_is_not_asked_about(office):
    office.put("sales.csv", "month,units", "2024-01,60")
    office.put("claims.csv", CLAIMS, *["2024-01,2024-03,10"] * 9)
    office.put("credits.csv", CLAIMS, *["2024-01,2024-04,-10"] * 6)
    office.ingest()
    assert office.rows(TOTALS) == [(3, 30, 60)]


def test_the_sign_of_a_column_that_is_not_there_cannot_be_flipped(tmp_path):
    with pytest.raises(InputError, match="flip the signs of cost, but its figures are units"):
        read(tmp_path / "sales.csv", "month,units\n2024-01,-5", own('flip_signs = ["cost"]'))


def test_months_across_may_be_negative_running_totals(tmp_path):
    settings = own('flip_signs = ["units"]', "running_totals = true")
    contents = read(tmp_path / "sales.csv", "product,2024-01,2024-02\nA,-5,-12\nB,-1,-2", settings)
    assert rows(contents, "sales", "units") == [5, 7, 1, 1]


def test_a_quarter_under_way_is_not_spread_into_the_future(tmp_path):
    path, today = tmp_path / "sales.csv", date.today()
    with pytest.raises(InputError, match="is not over") as error:
        read(path, f"quarter,units\n{today.year}-Q{(today.month + 2) // 3},600")
    contents = read(path, settings=pasted(error))
    assert sum(rows(contents, "sales", "units")) == 600
    assert max(rows(contents, "sales", "month")) <= str(today)


def test_a_last_month_that_the_file_has_outgrown_cuts_no_quarter(tmp_path):
    contents = read(
        tmp_path / "sales.csv", "quarter,units\n2025-Q1,30\n2025-Q2,60", own('last_month = "2025-02"')
    )
    assert rows(contents, "sales", "units") == [10, 10, 10, 20, 20, 20]
    assert "passed over" in contents.remarks[-1]


@pytest.mark.parametrize(("last_claim", "warned"), [("2025-05", True), ("2025-06", False)])
def test_claims_that_end_within_the_last_quarter_get_a_warning(office, last_claim, warned):
    office.put("sales.csv", "quarter,units", "2025-Q1,300", "2025-Q2,200")
    office.put("claims.csv", CLAIMS, f"2025-01,{last_claim},10")
    office.ingest()
    assert ('set last_month = "2025-05"' in office.warnings) is warned
