"""What an unknown header or an unlabelled layout would hide."""

from itertools import accumulate

import pytest

from tests.readers.reading import months, own, pasted, read, rows, table
from warrantycast.errors import InputError

UNITS = [410, 380, 455, 390, 470, 430, 365, 440, 420, 395, 460, 405]


def answered(path, content, question):
    with pytest.raises(InputError, match=question) as error:
        read(path, content)
    return read(path, settings=pasted(error))


@pytest.mark.parametrize(("header", "marks"), [("D/C", "SH"), ("Posting", ["Claim", "Reversal"])])
def test_a_credit_may_be_marked_instead_of_signed(path, header, marks):
    content = table(f"claim_date,cost,{header}", [("2025-03", 40, mark) for mark in marks])
    assert rows(answered(path, content, "may mark credits"), "claims", "cost") == [40, -40]


def test_so_may_a_return(path):
    content = "month,units,Tipo\n2025-01,50,Venda\n2025-01,4,Devolução"
    assert rows(answered(path, content, "may mark credits"), "sales", "units") == [50, -4]
    assert rows(read(path, content.replace(",4,", ",-4,")), "sales", "units") == [50, -4]


def test_a_claim_settled_by_a_credit_note_is_no_credit(path):
    content = "claim_date,cost,Remedy\n2025-03,40,Repair\n2025-03,50,Credit note"
    assert rows(read(path, content), "claims", "cost") == [40, 50]


def test_an_id_under_an_unknown_header_shows_in_its_lines(path):
    lines = [
        (f"2024-01-{day}", f"2025-03-{day}", f"N{day}", f"D{line}")
        for day in range(13, 20)
        for line in (1, 2)
    ]
    contents = answered(path, table("sale_date,claim_date,Aviso,Dealer", lines), "lines of one claim")
    assert len(set(rows(contents, "claims", "claim_id"))) == 7
    dealers = table("sale_date,claim_date,Dealer", [(*line[:2], line[3]) for line in lines])
    assert len(rows(read(path, dealers), "claims", "quantity")) == 14


def test_a_pivot_table_counts_ids(path):
    content = table("Claim Month,Count of Claim ID", zip(months(3), (4, 9, 6), strict=True))
    assert rows(answered(path, content, "may count them"), "claims", "quantity") == [4, 9, 6]


def test_totals_that_start_afresh_each_year_are_noticed(path):
    content = table("month,units", zip(months(16), [*accumulate(UNITS), *accumulate(UNITS[:4])], strict=True))
    with pytest.raises(InputError, match="may be running totals"):
        read(path, content)
    assert rows(read(path, settings=own("running_totals = true")), "sales", "units") == UNITS + UNITS[:4]


def test_a_small_chart_of_running_totals_is_noticed(path):
    content = "month,units,0,1,2\n2024-01,900,12,37,55\n2024-02,900,7,24,\n2024-03,900,16,,"
    assert "never fall" in read(path, content).remarks[0]


def test_yearly_sales_are_not_months_in_silence(path):
    assert (
        "12 months apart" in read(path, table("month,units", [(one, 9) for one in months(3, 12)])).remarks[0]
    )


def test_an_unfinished_quarter_is_spread_over_its_months_so_far(path):
    contents = read(path, "Quarter,Units Sold\n2025-Q1,300\n2025-Q2,240", own('last_month = "2025-05"'))
    assert rows(contents, "sales", "units") == [100, 100, 100, 120, 120]
