import pytest

from tests.steps.reserve.books.closing import close
from warrantycast.errors import InputError

CLAIMS = "claim_id,sale_date,claim_date,cost"


@pytest.fixture
def claimed(selling):
    selling.put("claims.csv", CLAIMS, "01,2025-01,2025-02,100", "02,2025-01,2025-03,200")
    selling.ingest()
    return selling


def recovered(office):
    assert office.rows("SELECT cost FROM claims ORDER BY claim_id") == [(100,), (200,)]
    return [amount for (amount,) in office.rows("SELECT recovery FROM claims ORDER BY claim_id")]


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("x.csv", ["claim_id,recovery", "01,40", "Total,40"]),
        ("suppliers/x.csv", ["Nº da OS;Data;Valor recuperado", "1;20/04/2025;40,00"]),
        ("recoveries.csv", ["claim_id,claim_date,amount", "01,2025-04,-40"]),
        ("x.csv", ["claim_id,sale_date,claim_date,recovery", "01,2025-01,2025-02,40", "02,2025-01,2025-03,"]),
        ("x.csv", [f"{CLAIMS},recovery", "01,2025-01,2025-02,0,40"]),
        ("x.csv", [f"{CLAIMS},Supplier recovery", "01,2025-01,2025-02,100,40", "02,2025-01,2025-03,200,0"]),
    ],
)
def test_a_recovery_leaves_its_claim_and_its_cost_alone(claimed, name, lines):
    claimed.put(name, *lines)
    claimed.ingest()
    assert recovered(claimed) == [40, None]
    assert "no cost" not in claimed.warnings


def test_claims_on_a_product_with_such_a_name_remain_claims(selling):
    selling.put("heat recovery.csv", CLAIMS, "01,2025-01,2025-02,100")
    selling.ingest()
    assert selling.claims == 1


def test_dated_recoveries_add_and_a_repeated_one_counts_once(claimed):
    header = "claim_id,recovery,recovery_date"
    claimed.put("april.csv", header, "01,40,2025-04-20")
    claimed.ingest()
    claimed.put("may.csv", header, "01,40,2025-04-20", "01,15,2025-05-20")
    claimed.put("more.csv", header, "01,5,2025-06-20")
    claimed.ingest()
    assert recovered(claimed) == [60, None]
    assert not claimed.warnings


def test_a_later_undated_recovery_replaces_the_earlier_aloud(claimed):
    claimed.put("a.csv", "claim_id,recovery", "01,40")
    claimed.ingest()
    claimed.put("b.csv", "claim_id,recovery", "01,55")
    claimed.ingest()
    assert recovered(claimed) == [55, None]
    assert "replaces that of a.csv" in claimed.warnings


def test_a_file_overwritten_by_other_recoveries_is_kept(claimed):
    for line in ("01,40", "02,70"):
        claimed.put("recoveries.csv", "claim_id,recovery", line)
        claimed.ingest()
    assert recovered(claimed) == [40, 70]


def test_a_refused_recovery_and_one_without_a_claim_are_set_aside(claimed):
    claimed.put("recoveries.csv", "claim_id,recovery,status", "01,40,Rejected", "02,70,Paid", "09,5,Paid")
    claimed.ingest()
    assert recovered(claimed) == [None, 70]
    assert claimed.rows("SELECT claim_id FROM rejected_rows ORDER BY 1") == [("01",), ("09",)]
    assert "no claim that counts has the id" in claimed.warnings


def test_a_recovery_is_converted_at_the_rate_of_its_own_month(claimed):
    claimed.configure('[cost]\ncurrency = "USD"')
    claimed.put("rates.csv", "month,currency,rate", "2025-02,EUR,1.1")
    claimed.put("x.csv", "claim_id,recovery,currency,recovery_date", "01,10,EUR,", "02,10,EUR,2025-05-20")
    with pytest.raises(InputError, match=r"EUR in 2025-05 \(for x.csv\)"):
        close(claimed, "2025-05")
    claimed.put("rates.csv", "month,currency,rate", "2025-02,EUR,1.1", "2025-05,EUR,1.5")
    claimed.ingest()
    assert recovered(claimed) == [11, 15]
    assert claimed.rows("SELECT DISTINCT original_amount, currency FROM recoveries") == [(10, "EUR")]


@pytest.mark.parametrize(("header", "expected"), [("Recovery", 55), ("Recovery (USD)", 50)])
def test_a_column_of_recoveries_is_in_the_claims_currency_unless_it_says(selling, header, expected):
    selling.configure('[cost]\ncurrency = "USD"')
    selling.put("rates.csv", "month,currency,rate", "2025-02,EUR,1.1")
    selling.put("claims.csv", f"claim_date,cost,currency,{header}", "2025-02,100,EUR,50")
    selling.ingest()
    assert selling.rows("SELECT cost, recovery FROM claims") == [(110, expected)]


def test_a_recovery_repeated_on_each_line_counts_once(selling):
    selling.put("claims.csv", f"{CLAIMS},recovery", "1,2025-01,2025-02,60,40", "1,2025-01,2025-02,30,40")
    selling.ingest()
    assert selling.rows("SELECT cost, recovery FROM claims") == [(90, 40)]


def test_a_share_recovered_is_no_amount(selling):
    selling.put("claims.csv", f"{CLAIMS},Recovery %", "1,2025-01,2025-02,60,40")
    selling.ingest()
    assert selling.value("SELECT recovery FROM claims") is None


@pytest.mark.parametrize(
    ("lines", "expected", "warning"),
    [
        (["02,-70,2025-05-20"], [40, 70], None),
        (["01,-15,2025-05-20"], [25, None], "They take those back"),
        (["01,-15,2025-05-20", "02,-70,2025-05-20"], [55, 70], "They count as recovered"),
        (["01,-15,2025-05-20", "02,70,2025-05-20"], [25, 70], None),
    ],
)
def test_each_file_has_its_own_signs(claimed, lines, expected, warning):
    header = "claim_id,recovery,recovery_date"
    claimed.put("april.csv", header, "01,40,2025-04-20")
    claimed.put("may.csv", header, *lines)
    claimed.ingest()
    assert recovered(claimed) == expected
    assert warning in claimed.warnings if warning else not claimed.warnings
