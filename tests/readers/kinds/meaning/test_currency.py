import pytest

from tests.readers.reading import pasted, read, rows, table
from warrantycast.errors import InputError

USD = '[cost]\ncurrency = "USD"\n'


def claims(header, *values):
    return table(f"claim_date,{header}", [("2025-03", value) for value in values])


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (claims("cost,Moeda", "10,BRL", "12,usd"), "BRL, USD"),
        (claims("cost,Unit", "10,EUR", "1500,JPY"), "EUR, JPY"),
        (claims("cost,Doc. currency", "10,840", "1500,392"), "392, 840"),
        (claims("cost", "$10.50", "€12.50"), r"\$, EUR"),
        (claims("cost", "R$ 10", "US$ 12"), "BRL, USD"),
        (claims("cost", "10 EUR", "SEK 120"), "EUR, SEK"),
        ("month,units,claims,cost,currency\n2025-01,9,1,5,GBP\n2025-02,9,1,5,EUR", "EUR, GBP"),
        ("product,unit_cost\nA,£5\nB,€6", "EUR, £"),
    ],
)
def test_mixed_currencies_stop_and_are_named(path, content, named):
    with pytest.raises(InputError, match=f"in {named}, which cannot be added up"):
        read(path, content)


@pytest.mark.parametrize(
    "content",
    [claims("cost,currency", "10,euro"), claims("cost", "€10"), claims("Cost (EUR)", "10")],
)
def test_each_amount_keeps_the_currency_that_anything_shows(path, content):
    assert rows(read(path, content, USD), "claims", "cost", "currency") == [(10, "EUR")]


def test_a_sign_that_contradicts_the_column_stops(path):
    with pytest.raises(InputError, match="in EUR, USD, which cannot be added up"):
        read(path, claims("cost,currency", "€10,USD"), USD)


def test_currencies_that_could_each_be_the_settings_stop(path):
    with pytest.raises(InputError, match="in CAD, USD, which cannot be added up") as error:
        read(path, claims("cost,currency", "10,USD", "12,CAD"), '[cost]\ncurrency = "$"')
    assert rows(read(path, settings=pasted(error)), "claims", "currency") == ["USD", "CAD"]


def test_a_blank_among_foreign_currencies_gets_a_remark(path):
    (remark,) = read(path, claims("cost,currency", "10,EUR", "12,"), USD).remarks
    assert "1 row, such as row 3. It is taken to be USD" in remark


def test_a_unit_cost_is_not_converted(path):
    with pytest.raises(InputError, match="in EUR, but the settings' currency is USD") as error:
        read(path, "product,unit_cost\nA,€6", USD)
    assert rows(read(path, settings=pasted(error, 0)), "products", "unit_cost") == [6]


def test_a_column_of_converted_amounts_is_offered(path):
    with pytest.raises(InputError) as error:
        read(path, claims("cost,currency,Amount in LC", "1500,JPY,10", "12,USD,12"))
    assert rows(read(path, settings=pasted(error, 0)), "claims", "cost") == [10, 12]


@pytest.mark.parametrize(
    "content",
    [
        claims("cost,currency", "$10,USD", "12,usd"),
        claims("Cost USD,currency", "10,JPY", "12,EUR"),
        claims("cost,currency", "10,USD", "0,EUR", "12,"),
        claims("cost,currency,status", "10,USD,Paid", "12,EUR,Rejected"),
        claims("cost,country", "10,KR", "12,US", "12,BR"),
        claims("currency", "USD", "EUR"),
    ],
)
def test_amounts_in_one_currency_pass(path, content):
    assert read(path, content, USD).remarks == ()
