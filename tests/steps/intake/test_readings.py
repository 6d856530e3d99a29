"""One file's reading, held against the others."""

import pytest

from tests.readers.reading import months, pasted
from warrantycast.errors import InputError

QUARTER_ENDS = ["2024-03-31", "2024-06-30", "2024-09-30", "2024-12-31"]


def put_claims(office, sold):
    office.put("claims.csv", "sale_date,claim_date,quantity", *(f"{month},2025-01,2" for month in sold))


def put_sales(office, dates):
    office.put("sales.csv", "month,units", *(f"{day},300" for day in dates))


def test_files_in_different_currencies_stop(selling):
    selling.put("north.csv", "claim_date,cost", "2025-02,$10")
    selling.put("south.csv", "claim_date,cost,currency", "2025-03,12,USD")
    selling.ingest()
    selling.put("west.csv", "claim_date,cost", "2025-04,€9")
    with pytest.raises(InputError, match=r"north\.csv has amounts in \$, and west\.csv in EUR"):
        selling.ingest()


@pytest.mark.parametrize("dates", [QUARTER_ENDS, months(4, step=3)])
def test_claims_on_units_sold_in_between_show_sales_to_be_quarterly(office, dates):
    put_sales(office, dates)
    put_claims(office, months(12))
    with pytest.raises(InputError, match="sold in the months between") as error:
        office.ingest()
    office.configure(pasted(error))
    office.ingest()
    assert office.rows("SELECT count(*), min(units), max(units) FROM sales") == [(12, 100, 100)]


def test_lots_in_every_third_month_run_when_the_claims_agree(office):
    put_sales(office, QUARTER_ENDS)
    put_claims(office, QUARTER_ENDS)
    office.ingest()
    assert office.rows("SELECT count(*), min(units) FROM sales") == [(4, 300)]


def test_quarter_ends_that_no_claim_bears_out_are_asked_about(office):
    put_sales(office, QUARTER_ENDS)
    with pytest.raises(InputError, match="dated at quarter ends"):
        office.ingest()


def test_fiscal_years_that_fit_the_claims_a_year_earlier_are_asked_about(office):
    office.configure("[books]\nfiscal_year_starts = 4")
    put_claims(office, months(12)[3:])
    office.put("sales.csv", "FY,Period,units", *(f"2024,{period},100" for period in range(1, 10)))
    office.ingest()
    office.remove("sales.csv")
    office.put("later.csv", "FY,Period,units", *(f"2025,{period},100" for period in range(1, 10)))
    with pytest.raises(InputError, match='fiscal_year_named_by = "end"'):
        office.ingest()


@pytest.mark.parametrize(("pattern", "read_again"), [("b.csv", ["b.csv"]), ("?.csv", ["a.csv", "b.csv"])])
def test_a_setting_for_one_file_has_no_other_read_again(office, pattern, read_again):
    office.put("a.csv", "product,month,units", "A,2025-01,5")
    office.put("b.csv", "product,month,units", "B,2025-01,5")
    office.ingest()
    office.configure(f'[reading.files."{pattern}"]\ndate_order = "day-first"')
    office.ingest()
    said = office.rows("SELECT change FROM inbox_changes WHERE change LIKE '%read again%' ORDER BY 1")
    assert [change.split()[0] for (change,) in said] == read_again
