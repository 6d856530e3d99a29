import pytest

from tests.readers.reading import pasted
from warrantycast.errors import InputError
from warrantycast.steps.gather.prepare import choose_months
from warrantycast.steps.request import Request

USD = '[cost]\ncurrency = "USD"\n'
CLAIMS = "claim_id,sale_date,claim_date,cost,currency"
RATES = "month,currency,rate"


@pytest.fixture
def abroad(selling):
    selling.configure(USD)
    selling.put("rates.csv", RATES, "2025-02,EUR,1.1", "2025-03,EUR,1.2", "2025-02,JPY,0.0067")
    return selling


def test_claims_are_converted_at_their_months_rate_and_keep_their_amount(abroad):
    abroad.put(
        "claims.csv",
        CLAIMS,
        *("1,2025-01,2025-02,100,EUR", "2,2025-01,2025-03,100,eur", "3,2025-01,2025-02,15005,JPY"),
        *("4,2025-01,2025-04,50,USD", "5,2025-01,2025-04,0,GBP"),
        *("6,2025-01,2025-02,10,EUR", "6,2025-01,2025-03,20,EUR"),
        *("7,2025-01,2025-02,10,EUR", "7,2025-01,2025-02,5,USD"),
        *("8,2025-01,2025-02,70,EUR", "8,2025-01,2025-05,-70,EUR"),
    )
    abroad.ingest()
    assert abroad.rows("SELECT cost, original_cost, currency FROM claims ORDER BY claim_id") == [
        (110, 100, "EUR"),
        (120, 100, "EUR"),
        (100.53, 15005, "JPY"),
        (50, 50, "USD"),
        (0, 0, "GBP"),
        (33, 30, "EUR"),
        (16, 16, None),
    ]
    assert abroad.value("SELECT sum(amount) FROM store.claim_amounts") == pytest.approx(429.53)
    assert not abroad.warnings


def test_monthly_totals_are_converted_too(abroad):
    abroad.put("totals.csv", "month,claims,Cost (EUR)", "2025-02,2,100", "2025-03,3,200")
    abroad.ingest()
    assert abroad.rows("SELECT cost FROM claims ORDER BY claim_month") == [(110,), (240,)]


def test_a_credit_without_an_id_is_netted_in_its_own_currency(abroad):
    lines = ("2025-01,2025-02,100,EUR", "2025-01,2025-02,100,USD", "2025-01,2025-03,-40,EUR")
    abroad.put("claims.csv", "sale_date,claim_date,cost,currency", *lines)
    abroad.ingest()
    assert abroad.rows("SELECT currency, cost FROM claims ORDER BY 1") == [("EUR", 66), ("USD", 100)]


def test_a_missing_rate_stops_the_run_and_is_named(abroad):
    abroad.put("claims.csv", CLAIMS, "1,2025-01,2025-04,100,EUR", "2,2025-01,2025-03,9,JPY")
    abroad.ingest()
    with pytest.raises(InputError, match=r"for EUR in 2025-04 \(for claims.csv\); JPY in 2025-03"):
        choose_months(abroad.run, Request.parse(abroad.workspace.root, month="2025-04"))
    abroad.put("fx.csv", "Data;Moeda;Cotação", "30/04/2025;Euro;1,25", "31/03/2025;JPY;0,01")
    abroad.ingest()
    assert abroad.rows("SELECT cost FROM claims ORDER BY claim_id") == [(125,), (0.09,)]


def test_a_rate_that_is_not_out_yet_stops_only_the_close_that_needs_it(abroad):
    lines = "1,2025-01,2025-03,100,EUR", "2,2025-01,2025-04,100,EUR", "2,2025-01,2025-04,7,USD"
    abroad.put("claims.csv", CLAIMS, *lines)

    assert "no exchange rate yet for EUR in 2025-04" in " ".join(abroad.ingest().changes)
    assert [cost is None for (cost,) in abroad.rows("SELECT cost FROM claims ORDER BY claim_id")] == [
        False,
        True,
    ]
    assert choose_months(abroad.run, Request.parse(abroad.workspace.root, month="2025-03"))
    with pytest.raises(InputError, match="no exchange rate for EUR in 2025-04"):
        choose_months(abroad.run, Request.parse(abroad.workspace.root, month="2025-04"))

    abroad.put("april.csv", RATES, "2025-04,EUR,1.5")
    abroad.ingest()
    assert abroad.value("SELECT cost FROM claims WHERE claim_id = '2'") == 157


@pytest.mark.parametrize("row", ["1,2025-01,2025-02,100,GBP", "1,2024-01,2024-11,100,EUR"])
def test_a_rate_that_will_not_come_by_waiting_is_refused_with_the_delivery(abroad, row):
    abroad.put("claims.csv", CLAIMS, row)
    with pytest.raises(InputError, match="no exchange rate for"):
        abroad.ingest()


def test_one_month_the_wrong_way_round_gets_a_warning(abroad):
    abroad.put("april.csv", RATES, "2025-05,CHF,0.0067", "2025-06,CHF,150", "2025-07,CHF,0.0068")
    assert "CHF goes from 0.0067 to 150 in 2025-06" in " ".join(abroad.ingest().warnings)


def test_without_any_rates_a_converted_column_is_offered(selling):
    selling.configure(USD)
    selling.put("claims.csv", f"{CLAIMS},Amount in LC", "1,2025-01,2025-02,1500,JPY,10")
    with pytest.raises(InputError, match="no exchange rate for JPY in 2025-02") as error:
        selling.ingest()
    selling.configure(USD + pasted(error))
    selling.ingest()
    assert selling.value("SELECT cost FROM claims") == 10


def test_a_later_rate_stands_and_an_overwritten_file_keeps_its_other_months(abroad):
    abroad.put("claims.csv", CLAIMS, "1,2025-01,2025-02,100,EUR", "2,2025-01,2025-03,100,EUR")
    abroad.ingest()
    abroad.put("rates.csv", RATES, "2025-03,EUR,1.3")
    abroad.ingest()
    assert abroad.rows("SELECT cost FROM claims ORDER BY claim_id") == [(110,), (130,)]


def test_daily_rates_are_averaged_and_quarterly_ones_hold_for_each_month(abroad):
    abroad.put("rates.csv", "date,currency,rate", "2025-02-14,EUR,1.1", "2025-02-28,EUR,1.3")
    abroad.put("quarters.csv", "quarter,currency,rate", "2025-Q1,SEK,0.1")
    abroad.put("claims.csv", "claim_date,cost", "2025-02,€100", "2025-03,100 kr")
    abroad.ingest()
    assert abroad.rows("SELECT currency, cost FROM claims ORDER BY 1") == [("EUR", 120), ("SEK", 10)]
    assert abroad.value("SELECT count(*) FROM exchange_rates") == 4


def test_rates_the_wrong_way_round_get_a_warning(abroad):
    abroad.put("rates.csv", RATES, "2025-02,JPY,150")
    amounts = ["100,USD", "15000,JPY"] * 5
    abroad.put("claims.csv", CLAIMS, *(f"{id_},2025-01,2025-02,{one}" for id_, one in enumerate(amounts)))
    abroad.ingest()
    assert "wrong way round. A rate is the USD for one JPY" in abroad.warnings


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ((RATES, "2025-02,USD,0.9"), "gives USD a rate other than 1"),
        ((f"{RATES},To", "2025-02,JPY,0.006,EUR"), "it has rates in EUR"),
        ((f"{RATES},Per unit", "2025-02,JPY,0.67,100"), "for several units"),
    ],
)
def test_rates_that_are_quoted_otherwise_stop(abroad, lines, cause):
    abroad.put("rates.csv", *lines)
    with pytest.raises(InputError, match=cause):
        abroad.ingest()
