"""Workspaces as each release stored them. These files never change; a new format adds one.

To add one: python -m tests.warehouse.test_released_formats
"""

import shutil
import tempfile
from pathlib import Path

import duckdb
import pytest

from tests.command import rows, warrantycast
from tests.steps.reserve.books.closing import assert_ties_out
from warrantycast.warehouse.sql_files import migrations
from warrantycast.workspace import Workspace

STORED = Path(__file__).parents[1] / "data" / "released"

COLUMNS_BY_VIEW = """
SELECT table_name, list('"' || column_name || '"' ORDER BY column_index) FROM duckdb_columns()
WHERE schema_name = 'main' AND NOT internal GROUP BY ALL
"""
MOVE_WITH_EACH_CLOSE = {"alerts"}


def store_a_workspace(folder):
    """Two closes, a revision, a row set aside, an acknowledged alert, and a month still to close."""
    claims = ["--cost=60", "--lag=0.7", "--untraced=0.1", "--shift=batches:2025-03:3"]
    warrantycast("simulate", folder, "--products=2", "--months=20", "--units", 300, 500, *claims)
    with (folder / "inbox" / "sales.csv").open("a") as sales:
        sales.write("P1,2025-01,7.6\n")
    warrantycast("run", folder, "--from", "2025-10", "--month", "2025-11", "--no-report")
    warrantycast("run", folder, "--month", "2025-11", "--no-report")
    (alert,) = rows(Workspace.at(folder), "SELECT alert_id FROM alerts WHERE rank = 1")
    warrantycast("alerts", "ack", *alert, folder, "--note", "Seen")
    shutil.rmtree(Workspace.at(folder).private)


def test_the_current_format_has_a_stored_workspace():
    assert (STORED / f"format-{len(migrations())}.tar.xz").exists()


@pytest.mark.parametrize("archive", sorted(STORED.glob("*.tar.xz")), ids=lambda path: path.name)
def test_a_stored_workspace_closes_its_next_month_and_keeps_every_view_column_and_row(archive, tmp_path):
    shutil.unpack_archive(archive, tmp_path, filter="data")
    workspace = Workspace.at(tmp_path)
    with duckdb.connect(workspace.warehouse, read_only=True) as stored:
        views = stored.sql(COLUMNS_BY_VIEW).fetchall()
        queries = {view: f"SELECT {', '.join(columns)} FROM {view}" for view, columns in views}
        before = {view: set(map(repr, stored.sql(query).fetchall())) for view, query in queries.items()}
    assert before["reserve"]

    assert "Closed 2025-12" in warrantycast("run", tmp_path).stdout

    for view, query in queries.items():
        after = set(map(repr, rows(workspace, query)))
        assert view in MOVE_WITH_EACH_CLOSE or before[view] <= after, view
    assert rows(workspace, "SELECT status, note FROM alerts WHERE rank = 1") == [("acknowledged", "Seen")]
    assert_ties_out(lambda query: rows(workspace, query))
    warrantycast("report", tmp_path, "--month", "2025-10")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        store_a_workspace(Path(scratch))
        shutil.make_archive(str(STORED / f"format-{len(migrations())}"), "xztar", scratch)
