import time
from concurrent.futures import ThreadPoolExecutor

import pyarrow.parquet as pq
import pytest

from tests.postgres import PASSWORD, postgres
from warrantycast.errors import InputError
from warrantycast.months import parse_month
from warrantycast.schemas.settings.sources import SourceSettings
from warrantycast.steps.fetch.database import CHUNK_ROWS, SourceDownError, download
from warrantycast.steps.fetch.source import Source

SLEEPERS = "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"
STALLS_AFTER_A_CHUNK = (
    f"SELECT n, pg_sleep(CASE WHEN n > {CHUNK_ROWS + 100} THEN 600 END)::text "
    "FROM generate_series(1, 50000) n"
)


@pytest.fixture(scope="module")
def server():
    with postgres() as server:
        yield server


@pytest.fixture
def fetch(server, workspace, tmp_path):
    def fetch(query, **more):
        source = Source("erp", SourceSettings(**{"url": server.url, "query": query} | more), workspace)
        return pq.read_table(download(source, parse_month("2025-12"), tmp_path)).to_pylist()

    return fetch


def test_its_types_keep_their_values_and_the_month_is_bound(fetch):
    assert fetch("""
        SELECT 1.250::numeric AS cost, 12345678901234567891::numeric AS serial, NULL::date AS blank,
            '2025-03-31 23:30'::timestamp AS day, :month AS month, :next_month_start::date - 1 AS last_day,
            '100%' LIKE '1%' AS flag
    """) == [
        {
            "cost": 1.25,
            "serial": "12345678901234567891",
            "blank": None,
            "day": "2025-03-31",
            "month": "2025-12",
            "last_day": "2025-12-31",
            "flag": "True",
        }
    ]


@pytest.mark.parametrize(
    "query",
    ["SELECT nextval('numbers')", "SELECT 1; COMMIT; SELECT nextval('numbers')", "DROP SEQUENCE numbers"],
)
def test_a_query_cannot_change_the_database(server, fetch, query):
    server.rows("CREATE SEQUENCE IF NOT EXISTS numbers")
    with pytest.raises(InputError, match="must be one SELECT"):
        fetch(query)
    assert server.rows("SELECT is_called FROM numbers") == [(False,)]


def test_a_wrong_password_is_neither_shown_nor_worth_another_try(server, fetch):
    with pytest.raises(InputError, match="refuses the login") as raised:
        fetch("SELECT 1", url=server.url.replace("pg-", "wrong-"))
    assert PASSWORD[3:7] not in str(raised.value)
    assert raised.value.__context__ is None


def test_a_slow_query_is_cancelled_at_the_server(server, fetch):
    with pytest.raises(SourceDownError, match="did not deliver"):
        fetch("SELECT pg_sleep(600)", timeout_seconds=2)
    assert not server.rows(SLEEPERS)


def test_a_server_killed_in_mid_query_leaves_no_partial_result(server, fetch, tmp_path):
    with ThreadPoolExecutor() as pool:
        fetching = pool.submit(fetch, STALLS_AFTER_A_CHUNK, timeout_seconds=120)
        while not (server.rows(SLEEPERS) or fetching.done()):
            time.sleep(0.05)
        streamed = sum(path.stat().st_size for path in tmp_path.glob("*.parquet*"))
        server.kill()
        with pytest.raises(SourceDownError, match="broke off in mid-query"):
            fetching.result()
    assert streamed > CHUNK_ROWS
    assert not list(tmp_path.glob("*.parquet*"))
    with pytest.raises(SourceDownError, match="cannot be reached"):
        fetch("SELECT 1")
    server.start()
