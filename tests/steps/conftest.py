import pytest

from tests.steps.office import Office
from warrantycast.warehouse.connection import scratch
from warrantycast.warehouse.database import Database
from warrantycast.warehouse.sql_files import query


@pytest.fixture(scope="session")
def shared_warehouse():
    """A connection, and the SQL that makes its warehouse as new."""
    with scratch() as connection:
        tables = connection.sql("SELECT table_name FROM duckdb_tables() WHERE estimated_size = 0").fetchall()
        yield connection, "".join(f"DELETE FROM store.{table};" for (table,) in tables)


@pytest.fixture
def db(shared_warehouse):
    """Emptied rather than made anew, as defining the views takes longer than most of these tests."""
    connection, emptying = shared_warehouse
    with connection.cursor() as own:  # with temporary tables of its own
        own.execute(query("format.session_macros"))
        yield Database(own)
    connection.execute(emptying)


@pytest.fixture
def office(workspace, db):
    return Office(workspace, db)


@pytest.fixture
def selling(office):
    """An office whose inbox holds half a year's sales of product A."""
    office.put(
        "sales.csv", "product,month,units", *(f"A,2025-0{month},{100 + month}" for month in range(1, 7))
    )
    return office
