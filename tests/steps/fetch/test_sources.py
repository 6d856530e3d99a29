import re
import shutil

import pyarrow.parquet as pq
import pytest

from tests.command import warrantycast
from warrantycast.errors import InputError, WarrantycastError
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.schemas.settings.questions import table_header
from warrantycast.steps.fetch.trial import trying_sources

IN_THE_MONTH = "SELECT * FROM claims WHERE claim_date >= :month_start AND claim_date < :next_month_start"


def test_a_result_is_stored_once_without_its_unused_columns_and_read_like_a_file(erp, office):
    erp.execute("UPDATE claims SET cost = NULL, sale_date = NULL WHERE claim_id = 'C-2025-03-1'")
    assert erp.fetch() == []
    office.ingest()
    assert (office.units, office.claims) == (6000, 120)
    assert office.value("SELECT max(cost) FROM claims") == pytest.approx(1.125, abs=0.01)  # not 1,125
    (snapshot,) = (erp.workspace.snapshots / "claims").iterdir()
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT[\d.]+Z\.parquet", snapshot.name)
    assert pq.read_schema(snapshot).names == ["claim_id", "product", "sale_date", "claim_date", "cost"]
    assert not list(erp.workspace.private.iterdir())

    stored = erp.files()
    erp.configure(claims="SELECT * FROM claims ORDER BY claim_date DESC;")
    erp.execute("UPDATE claims SET customer_name = 'Another'")
    erp.fetch()
    assert erp.files() == stored


def test_a_corrected_record_replaces_the_last_and_both_snapshots_stay(erp, office):
    erp.fetch()
    office.close("2025-06")
    erp.execute("""
        UPDATE sales SET units = 900 WHERE month = '2025-02';
        INSERT INTO sales VALUES ('Pump', '2025-07', 500);
        DELETE FROM claims WHERE claim_id = 'C-2025-03-1';
    """)
    erp.fetch("2025-07")
    office.ingest()
    assert (office.units, office.claims) == (6400, 119)
    shutil.copy(
        min((erp.workspace.snapshots / "sales").iterdir()), erp.workspace.inbox / "sales.source.parquet"
    )
    office.ingest()
    assert office.units == 6000


@pytest.mark.parametrize(
    ("accident", "message"),
    [
        ("DELETE FROM claims", "returned no rows"),
        ("DELETE FROM claims WHERE claim_date LIKE '%-1_'", "60 rows where it last had 120"),
        (
            "UPDATE claims SET claim_date = '2025-07-01' WHERE claim_date LIKE '2025-03%'",
            "80 claims from 2025-02 to 2025-06 where it last had 100",
        ),
        ("DROP TABLE claims", "no such table: claims"),
    ],
)
def test_a_source_that_lost_rows_stops_the_close_and_no_source_is_stored(erp, accident, message):
    erp.fetch()
    stored = erp.files()
    erp.execute(f"{accident}; INSERT INTO sales VALUES ('Pump', '2025-07', 500)")
    with pytest.raises(InputError, match=f'Source "claims".*{message}'):
        erp.fetch("2025-07")
    assert erp.files() == stored


def test_a_smaller_or_empty_result_is_taken_when_the_user_says_so(erp, office):
    erp.fetch()
    erp.execute("DELETE FROM claims")
    erp.configure(may_be_empty=True)
    with pytest.raises(InputError, match="0 rows where it last had 120"):
        erp.fetch()
    (erp.workspace.inbox / "claims.source.parquet").unlink()
    erp.fetch()
    office.ingest()
    assert (office.units, office.claims) == (6000, 0)


def test_a_query_by_month_fetches_its_history_and_then_the_months_that_it_lacks(erp, office):
    erp.configure(claims=IN_THE_MONTH, first_month="2025-01")
    assert erp.fetch("2025-03") == []
    office.close("2025-03")
    assert office.claims == 60
    erp.fetch("2025-05")
    office.ingest()
    assert office.claims == 100
    assert len(list((erp.workspace.snapshots / "claims").iterdir())) == 5

    erp.execute("DELETE FROM claims WHERE claim_date > '2025-06-04'")
    with pytest.raises(InputError, match="for 2025-06, 4 rows where 20 are usual"):
        erp.fetch("2025-06")


def test_a_query_by_month_without_a_history_gets_a_warning(erp):
    erp.configure(sales="SELECT * FROM sales WHERE month = :month")
    (warning,) = erp.fetch()
    assert "only from 2025-06" in warning


def test_a_query_up_to_the_month_is_one_record_and_never_goes_back_before_a_close(erp, office):
    erp.configure(
        claims="SELECT *, 'at 12:30 :x' AS note FROM claims WHERE substr(claim_date, 1, 7) <= :month -- :y"
    )
    for month, claims in (("2025-03", 60), ("2025-05", 100), ("2025-04", 100)):
        erp.fetch(month)
        office.close(month)
        assert office.claims == claims


def test_any_kind_can_be_fetched_and_the_reading_settings_apply(erp, office):
    office.configure("""
        [sources.sales]
        url = "sqlite:///erp.db"
        query = "SELECT product, month, units AS fkimg FROM sales"
        subfolder = "north"
        [sources.terms]
        url = "sqlite:///erp.db"
        query = "SELECT 'Pump' AS product, 36 AS warranty_months"
        [reading.files."sales.*"]
        columns.units = "fkimg"
    """)
    erp.fetch()
    office.ingest()
    assert office.units == 6000
    assert office.value("SELECT warranty_months FROM products") == 36
    assert (erp.workspace.inbox / "north" / "sales.source.parquet").exists()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"claims": "DELETE FROM claims RETURNING *"}, "readonly"),
        ({"claims": "SELECT cost, cost FROM claims"}, "Two columns are called `cost`"),
        ({"claims": "SELECT customer_name FROM claims"}, "Name its columns"),
        ({"claims": "SELECT * FROM claims WHERE claim_date < :today"}, "`:today` is not a parameter"),
        ({"url": "sqlite:///missing.db"}, "there is no file"),
        ({"url": "postgresql://me:top@secret@127.0.0.1/erp"}, "write @ as %40"),
        ({"url": "nosuchdb://me:top@secret?x@127.0.0.1/erp"}, "write @ as %40"),
        ({"url": "me:secret"}, "not of the form"),
        ({"url": "nosuchdb://me:secret@127.0.0.1/erp"}, "needs a driver"),
        (
            {
                "claims": "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "
                "SELECT max(i) FROM n",
                "timeout_seconds": 0.2,
            },
            "did not deliver within 0.2 s",
        ),
    ],
)
def test_a_mistake_gets_a_message_without_secrets_and_changes_nothing(erp, settings, message):
    database = (erp.workspace.root / "erp.db").read_bytes()
    erp.configure(**settings)
    with pytest.raises(WarrantycastError, match=message) as raised:
        erp.fetch()
    assert not re.search("secret|Quintanilha", str(raised.value))
    assert (erp.workspace.root / "erp.db").read_bytes() == database
    assert not erp.files()
    assert not (erp.workspace.root / "missing.db").exists()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('[sources.a]\nquery = "SELECT 1"', "either `url` or `url_variable`"),
        (
            '[sources.a]\nquery = "SELECT 1"\nurl_variable = "postgresql://me:secret@erp"',
            "name of a variable",
        ),
        ('[sources."../a"]\nquery = "SELECT 1"\nurl = "sqlite://"', "becomes a file's name"),
    ],
)
def test_wrong_settings_are_explained(office, table, message):
    office.configure(table)
    with pytest.raises(InputError, match=message) as raised:
        load_settings(office.workspace.settings_file)
    assert "secret" not in str(raised.value)


def test_check_tries_each_source_and_stores_nothing(erp):
    printed = warrantycast("check", erp.workspace.root).stdout
    assert 'Source "claims": 120 rows. Not stored: customer_name.' in printed
    assert "would close 2025-06" in printed
    assert not erp.files()
    erp.configure(sales="SELECT * FROM sale", claims="SELECT * FROM claim")
    assert warrantycast("check", erp.workspace.root, status=2).stderr.count("no such table") == 2


def test_an_open_question_about_a_result_is_settled_for_every_month(erp):
    erp.configure(
        sales="SELECT month AS date, units AS quantity, 'x' AS defect FROM sales WHERE month = '2025-06'"
        " AND :month_start IS NOT NULL"
    )
    asked = []

    def settle(question):
        asked.append(question.table)
        with erp.workspace.settings_file.open("a") as file:
            return file.write(f'{table_header(question.table)}\nkind = "sales"\n')

    with trying_sources(erp.workspace, lambda _: None, settle) as tried:
        assert len(list(tried.inbox.iterdir())) == 2
    assert asked == [("reading", "files", "sales.*.source.parquet")]
