import csv

import duckdb
import pyarrow.parquet as pq
import pytest

from tests.command import rows, warrantycast
from tests.windows import windows_locking
from warrantycast.warehouse.sql_files import views
from warrantycast.warehouse.staging import changing

CHANGED_BY_EXCEL = [
    *("=1+1", "+55 11", "-A", "@SUM(A1)", "\t=1", " =1", "'quoted"),
    *(
        "00123",
        "123456789012",
        "12e45678",
        "1.50",
        "5%",
        "1-2",
        "3/4",
        "2025-03",
        "10:30",
        "MAR1",
        "1-Dec",
        "TRUE",
    ),
]
LEFT_ALONE = ["Pump 40", "4711", "C-1041", 'Łódź, "West"\nside', "Seal leak", "Marine"]


def test_every_view_is_written_with_its_rows(demo_copy):
    assert "Wrote" in warrantycast("export", demo_copy.root).stdout
    files = {path.stem: path for path in (demo_copy.root / "exports").iterdir()}
    assert files.keys() == {view.name for view in views() if "." not in view.name}
    for view in ("reserve", "claims", "files"):
        assert duckdb.sql(f"FROM '{files[view]}' ORDER BY ALL").fetchall() == rows(
            demo_copy, f"FROM {view} ORDER BY ALL"
        )
    assert pq.read_schema(files["files"]).field("rows_taken").type == "int64"


@pytest.fixture
def awkward(workspace):
    with changing(workspace, 0) as draft:
        names = [*CHANGED_BY_EXCEL, *LEFT_ALONE]
        draft.db.connection.execute("CREATE TABLE names AS SELECT unnest(?) AS name, -1.5 AS cost", [names])
        draft.db.connection.execute("CREATE VIEW mine AS FROM names")
    return workspace


@pytest.mark.parametrize(("mark", "separator"), [(".", ","), (",", ";")])
def test_text_stays_text_in_excel_and_figures_stay_figures(awkward, tmp_path, mark, separator):
    awkward.settings_file.write_text(f'[export]\ndecimal_mark = "{mark}"')
    warrantycast("export", awkward.root, "--format", "csv", "--view", "mine", "--to", tmp_path / "out")
    (path,) = (tmp_path / "out").iterdir()
    with path.open(encoding="utf-8", newline="") as file:
        header, *lines = csv.reader(file, delimiter=separator)
    assert header == ["\ufeffname", "cost"]
    assert lines == [
        [name, f"-1{mark}5"] for name in [*(f"'{name}" for name in CHANGED_BY_EXCEL), *LEFT_ALONE]
    ]


def test_an_open_file_is_named_and_the_others_are_written(awkward):
    export = ("export", awkward.root, "--view", "mine", "--view", "runs")
    warrantycast(*export)
    held = awkward.root / "exports" / "mine.parquet"
    with windows_locking(awkward.root), held.open("rb"):
        outcome = warrantycast(*export, status=1)
    assert "Wrote 1 view" in outcome.stdout
    assert f"{held} seems to be open" in outcome.stderr


def test_mistakes_get_the_fix(awkward):
    assert (
        "Did you mean `reserve`?"
        in warrantycast("export", awkward.root, "--view", "reserves", status=2).stderr
    )
    assert "inbox" in warrantycast("export", awkward.root, "--to", awkward.inbox / "out", status=2).stderr
