import pytest

from tests.readers.reading import own, read, rows
from warrantycast.errors import InputError


def costs(path, header, line, settings=""):
    return rows(read(path, f"claim_date,{header}\n2025-03,{line}", settings), "claims", "cost")


@pytest.mark.parametrize(
    ("header", "cost"),
    [
        *(
            (header, 1500)
            for header in (
                *("Cost (k€)", "Cost (€k)", "cost_kUSD", "Cost ($000)", "Cost ('000)", "Cost in thousands"),
                *("Custo (R$ mil)", "Costo (miles de €)", "Amount TEUR", "Unit cost (k€)"),
            )
        ),
        ("Cost (M€)", 1_500_000),
        ("Total cost (USD m)", 1_500_000),
        ("Custo M.O", 1.5),
    ],
)
def test_a_scale_in_the_header_is_applied(path, header, cost):
    assert costs(path, header, "1.5") == [cost]


def test_columns_that_the_settings_name_keep_their_own_scales(path):
    assert costs(path, "Work (k€),Trip", "1.5,20", own('columns.cost = ["Work (k€)", "Trip"]')) == [1520]
    sales = read(path, "month,Sold (000)\n2025-01,1.25", own('columns.units = "Sold (000)"'))
    assert rows(sales, "sales", "units") == [1250]


def test_a_scaled_amount_keeps_its_currency_and_books_in_thousands_their_scale(path):
    contents = read(path, "claim_date,Cost kEUR\n2025-03,1.5", '[cost]\ncurrency = "USD"')
    assert rows(contents, "claims", "cost", "currency") == [(1500, "EUR")]
    assert costs(path, "Cost (k€)", "1.5", '[cost]\ncurrency = "k€"') == [1.5]


def test_mil_in_english_is_refused(path):
    with pytest.raises(InputError, match="a thousand or a million"):
        costs(path, "Cost (USD mil)", "1.5")


def test_a_unit_cost_is_that_of_each_claim_where_there_is_no_other(path):
    assert costs(path, "Unit cost", "12.5") == [12.5]
    assert costs(path, "quantity,Custo unitário", "3,12.5") == [37.5]
    assert costs(path, "quantity,Unit cost,Total cost", "3,12.5,40") == [40]
    totals = read(path, "month,units,claims,Cost per claim\n2025-01,90,4,10")
    assert rows(totals, "claims", "cost") == [40]


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ("Net cost,x", 'its claims have no cost, as "Net cost"'),
        ("Labour,REPORTINGCOST", 'the cost is only "Labour", as "REPORTINGCOST"'),
        ("Cost center,x", None),
        ("Total cost,Net cost", None),
    ],
)
def test_a_cost_under_an_unknown_header_gets_a_remark(path, header, said):
    remarks = read(path, f"claim_date,{header}\n2025-03,12,15").remarks
    assert said in remarks[0] if said else not remarks
