import pytest

from warrantycast.errors import InputError
from warrantycast.warehouse.ad_hoc import ask
from warrantycast.warehouse.connection import writing

PIVOT = "PIVOT (SELECT 'a' AS mode, 2 AS claims) ON mode USING sum(claims)"


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    path = tmp_path_factory.mktemp("ad_hoc") / "warehouse.duckdb"
    with writing(path):
        return path


@pytest.fixture
def sales(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "sales.csv").write_text("units\n7\n")
    return path


@pytest.mark.parametrize(
    "query",
    [
        "EXPLAIN ANALYZE COPY (SELECT 1) TO 'sales.csv'",
        "explain /* why */ (analyze, format json) copy (select 1) to 'sales.csv'",
        f"COPY ({PIVOT}) TO 'sales.csv'",
        "WITH saved AS (COPY (SELECT 'Łódź') TO 'sales.csv') SELECT 1",
        "SELECT 1; COPY (SELECT 1) TO 'sales.csv'",
        "EXPLAIN ANALYZE EXPORT DATABASE 'backup'",
        "EXPLAIN ANALYZE ATTACH 'other.duckdb'",
        "FROM enable_logging(storage = 'file', storage_path = 'sales.csv')",
        "FROM enable_profiling(format = 'json', save_location = 'profile.json'); SELECT 1",
    ],
)
def test_no_query_writes_a_file(warehouse, sales, query):
    with pytest.raises(InputError):
        ask(warehouse, query)
    assert {path: path.read_text() for path in sales.parent.iterdir()} == {sales: "units\n7\n"}


@pytest.mark.parametrize(
    "query",
    [
        "FROM 'sales.csv'",
        "-- the total\n(SELECT sum(units) FROM read_csv('sales.csv'));",
        "SELECT '(copy this to that)' AS copy WHERE 'a' SIMILAR TO 'a'",
        "EXPLAIN ANALYZE SELECT * FROM reserve",
        "EXPLAIN (FORMAT json) FROM reserve",
        f"WITH modes AS ({PIVOT}) FROM modes",
        "DESCRIBE reserve",
        "SHOW TABLES",
        "SUMMARIZE runs",
        "VALUES (1)",
    ],
)
def test_queries_that_read_are_answered(warehouse, sales, query):
    assert ask(warehouse, query).rows
