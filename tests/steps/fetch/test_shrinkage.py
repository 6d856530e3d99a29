import pytest

from warrantycast.errors import InputError

JULY = """
    INSERT INTO sales SELECT product, '2025-07', units FROM sales WHERE month = '2025-06';
    INSERT INTO claims
    SELECT claim_id || 'x', product, sale_date, replace(claim_date, '-06-', '-07-'), cost, ''
    FROM claims WHERE claim_date LIKE '2025-06%';
"""


@pytest.fixture
def erp(erp):
    """Twenty products, so that none is a tenth of the rows."""
    erp.execute("""
        CREATE TABLE n AS
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 19) SELECT i FROM n;
        INSERT INTO sales SELECT 'Fan ' || i, month, units FROM sales, n;
        INSERT INTO claims
        SELECT claim_id || '-' || i, 'Fan ' || i, sale_date, claim_date, cost, '' FROM claims, n;
    """)
    return erp


@pytest.mark.parametrize(
    ("accident", "message"),
    [
        (
            "DELETE FROM claims WHERE product = 'Pump'",
            "0 claims of Pump from 2025-02 to 2025-06 where it last had 100",
        ),
        ("DELETE FROM claims WHERE product = 'Pump' AND claim_date LIKE '%-1_'", "50 claims of Pump"),
        ("UPDATE claims SET product = NULL WHERE product = 'Pump'", "0 claims of Pump"),
        (
            "DELETE FROM claims WHERE product = 'Pump' AND claim_date LIKE '2025-04%'",
            "0 claims of Pump in 2025-04 where it last had 20",
        ),
        ("DELETE FROM sales WHERE product = 'Pump'", "0 units sold of Pump from"),
        (
            "UPDATE sales SET units = 800",
            "80,000 units sold from 2025-02 to 2025-06 where it last had 100,000",
        ),
        (
            "UPDATE sales SET units = 300 WHERE product = 'Pump' AND month = '2025-06'",
            "300 units sold of Pump in",
        ),
        ("DELETE FROM claims WHERE claim_date < '2025-05'", "claims from 2025-04 to 2025-06"),
    ],
)
def test_a_part_that_is_lost_stops_the_close_until_the_user_accepts_it(erp, accident, message):
    erp.fetch()
    stored = erp.files()
    erp.execute(JULY + accident)
    with pytest.raises(InputError, match=f"returned [\\d, ]*?{message}.*delete .*source.parquet") as raised:
        erp.fetch("2025-07")
    assert erp.files() == stored
    next(path for path in stored if f"delete {path} " in str(raised.value)).unlink()
    erp.fetch("2025-07")


def test_months_that_vanish_from_a_long_record_are_named(erp):
    erp.execute("""
        INSERT INTO claims
        SELECT claim_id || '+' || i, product, '2015-01-01', (2025 - i) || substr(claim_date, 5), cost, ''
        FROM claims, n WHERE i < 5
    """)
    erp.fetch()
    erp.execute("DELETE FROM claims WHERE claim_date BETWEEN '2023-02' AND '2023-04'")
    with pytest.raises(InputError, match="returned 0 claims from 2023-02 to 2023-03 where it last had 800,"):
        erp.fetch()
    erp.configure(smallest_share=0)
    erp.fetch()


def test_a_month_that_is_fetched_again_must_keep_its_products(erp):
    erp.configure(claims="SELECT * FROM claims WHERE substr(claim_date, 1, 7) = :month")
    erp.fetch()
    erp.execute("DELETE FROM claims WHERE product = 'Pump'")
    with pytest.raises(InputError, match="for 2025-06, 0 claims of Pump"):
        erp.fetch()


def test_ordinary_corrections_pass(erp):
    erp.fetch()
    erp.execute(f"""{JULY}
        DELETE FROM claims WHERE product = 'Fan 1' AND claim_date LIKE '2025-06-0%';
        UPDATE claims SET product = 'FAN  2' WHERE product = 'Fan 2';
        UPDATE claims SET claim_date = '2025-03-01' WHERE product = 'Pump' AND claim_date LIKE '2025-02%';
    """)
    assert erp.fetch("2025-07") == []


@pytest.mark.parametrize(("start", "later_start"), [("2025-04", "2025-05"), ("2025-03-05", "2025-04-19")])
def test_a_rolling_window_passes_though_it_shrinks_and_no_claim_is_lost(erp, office, start, later_start):
    erp.execute("DELETE FROM claims WHERE product = 'Pump' AND claim_date > '2025-04-18'")
    erp.configure(claims=f"SELECT * FROM claims WHERE claim_date >= '{start}'")
    erp.fetch()
    office.ingest()
    claims = office.claims
    erp.execute(f"{JULY} DELETE FROM claims WHERE claim_date > '2025-07-02'")
    erp.configure(claims=f"SELECT * FROM claims WHERE claim_date >= '{later_start}'")
    erp.fetch("2025-07")
    office.ingest()
    assert office.claims == claims + 2 * 19


def test_a_query_up_to_the_month_may_be_asked_for_an_earlier_one(erp, office):
    erp.configure(claims="SELECT * FROM claims WHERE claim_date < :next_month_start")
    erp.fetch("2025-06")
    erp.fetch("2025-03")
    office.ingest()
    assert office.claims == 3 * 400
