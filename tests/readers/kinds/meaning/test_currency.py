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
        (claims("cost", "$10.50", "€12.50"), r"\$, €"),
        (claims("cost", "R$ 10", "US$ 12"), r"R\$, US\$"),
        (claims("cost", "10 EUR", "SEK 120"), "EUR, SEK"),
        ("month,units,claims,cost,currency\n2025-01,9,1,5,GBP\n2025-02,9,1,5,EUR", "EUR, GBP"),
        ("product,unit_cost\nA,£5\nB,€6", "£, €"),
    ],
)
def test_mixed_currencies_stop_and_are_named(path, content, named):
    with pytest.raises(InputError, match=f"in {named}, which cannot be added up"):
        read(path, content)


@pytest.mark.parametrize(
    "content", [claims("cost,currency", "10,EUR"), claims("cost", "€10"), claims("Cost (EUR)", "10")]
)
def test_a_currency_other_than_the_settings_stops(path, content):
    with pytest.raises(InputError, match=r"in (EUR|€), but the settings' currency is USD") as error:
        read(path, content, USD)
    assert rows(read(path, settings=pasted(error, 0)), "claims", "cost") == [10]
    assert rows(read(path, settings=USD + pasted(error, "converted already")), "claims", "cost") == [10]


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
