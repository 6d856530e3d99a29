import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.command import rows, warrantycast
from warrantycast.months import parse_month
from warrantycast.warehouse import format as warehouse_format
from warrantycast.warehouse.connection import reading, writing
from warrantycast.warehouse.sql_files import SQL_FOLDER, migrations, views

OLD_DUCKDB = Path(sys.prefix) / "old-duckdb"
COUNT_EVERY_VIEW = """
import duckdb, json, sys
assert duckdb.__version__.startswith("1.1.")
warehouse = duckdb.connect(sys.argv[1], read_only=True)
warehouse.execute("SET enable_progress_bar = false")
names = warehouse.sql("SHOW TABLES").fetchall()
print(json.dumps({name: len(warehouse.sql(f"FROM {name}").fetchall()) for (name,) in names}))
"""


def test_every_view_in_the_sql_files_is_created():
    written = sum(path.read_text().count("CREATE VIEW") for path in (SQL_FOLDER / "views").glob("*.sql"))
    assert len(views()) == written


def test_a_new_warehouse_has_the_current_format(db):
    assert warehouse_format.format_version(db.connection) == len(migrations())


def test_views_are_defined_again_only_when_they_differ(demo_copy, monkeypatch):
    definitions, define = [], warehouse_format.define_views
    monkeypatch.setattr(warehouse_format, "define_views", lambda own: definitions.append(define(own)))
    before = rows(demo_copy, "FROM reserve ORDER BY ALL")
    for change in ("SELECT 1", "DROP VIEW reserve", "CREATE OR REPLACE VIEW reserve AS SELECT 1", "SELECT 1"):
        with writing(demo_copy.warehouse) as connection:
            assert connection.execute("FROM reserve ORDER BY ALL").fetchall() == before
            connection.execute(change)
    with writing(demo_copy.warehouse):
        assert len(definitions) == 2

    later = f"{warehouse_format._definitions()}CREATE VIEW later AS SELECT 7;"
    monkeypatch.setattr(warehouse_format, "_definitions", lambda: later)
    with writing(demo_copy.warehouse) as connection:
        assert connection.execute("FROM later").fetchall() == [(7,)]


def test_a_later_migration_runs_once_and_keeps_the_data(demo_copy, monkeypatch):
    before = rows(demo_copy, "FROM reserve ORDER BY ALL")
    later = (*migrations(), "ALTER TABLE store.runs ADD COLUMN host VARCHAR;")
    monkeypatch.setattr(warehouse_format, "migrations", lambda: later)
    for _ in range(2):
        with writing(demo_copy.warehouse) as connection:
            assert warehouse_format.format_version(connection) == len(later)
    assert rows(demo_copy, "FROM reserve ORDER BY ALL") == before


@pytest.mark.parametrize("command", ["run", "sql", "report"])
def test_a_newer_format_is_refused_and_left_alone(demo_copy, command):
    with writing(demo_copy.warehouse) as connection:
        connection.execute("INSERT INTO store.migrations VALUES (99, '2030-01-01')")
    before = demo_copy.warehouse.read_bytes()
    message = warrantycast(command, demo_copy.root, status=2).stderr
    assert "format 99" in message
    assert "Upgrade warrantycast" in message
    assert demo_copy.warehouse.read_bytes() == before


def test_a_file_that_is_no_warehouse_gets_a_message(workspace):
    workspace.warehouse.write_text("not a database")
    assert "Restore it from a backup" in warrantycast("sql", workspace.root, status=1).stderr


@pytest.mark.skipif(
    not (OLD_DUCKDB / "duckdb").exists(), reason="DuckDB 1.1 is missing; `make test` installs it"
)
def test_duckdb_1_1_reads_every_view(demo):
    command = [sys.executable, "-c", COUNT_EVERY_VIEW, demo.warehouse]
    counts = json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(OLD_DUCKDB)}))
    with reading(demo.warehouse) as connection:
        public = [view.name for view in views() if "." not in view.name]
        assert counts == {name: len(connection.execute(f"FROM {name}").fetchall()) for name in public}


def test_insert_spreads_single_values_and_stores_nan_as_null(db):
    db.connection.execute(
        "CREATE TABLE store.trial (close_id INTEGER, product VARCHAR, month DATE, units DOUBLE)"
    )
    march = parse_month("2025-03")
    blocks = [
        {"product": "A", "month": np.array([march, march + 10]), "units": np.array([1.5, np.nan])},
        {"product": None, "month": None, "units": 2},
    ]
    db.insert("trial", blocks, close_id=7)
    stored = db.connection.execute(
        "SELECT close_id, product, month::VARCHAR, units FROM store.trial"
    ).fetchall()
    assert stored == [(7, "A", "2025-03-01", 1.5), (7, "A", "2026-01-01", None), (7, None, None, 2)]
