import itertools
import os
import shutil
import signal
import subprocess
import sys

import pytest

from tests.command import rows
from tests.processes import exit_code_of, holding
from tests.windows import windows_locking
from warrantycast.errors import WarrantycastError
from warrantycast.progress import watched_by
from warrantycast.warehouse.staging import changing
from warrantycast.workspace import Workspace

ANALYST_READS = "import duckdb; analyst = duckdb.connect(sys.argv[1], read_only=True)"
ANALYST_WRITES = (
    "import duckdb; analyst = duckdb.connect(sys.argv[1]); analyst.sql('CREATE TABLE mine AS SELECT 42')"
)
ANOTHER_RUN = """
from warrantycast.warehouse.lock import locked
from warrantycast.workspace import Workspace
lock = locked(Workspace.at(sys.argv[1]), 0); lock.__enter__()
"""


def publish(workspace, edition, wait_seconds=0):
    with changing(workspace, wait_seconds) as draft:
        draft.db.connection.execute(f"CREATE OR REPLACE TABLE edition AS SELECT '{edition}'")
        (draft.reports / "2025-01").mkdir()
        for page in ("2025-01/index.html", "2025-01/cost.html", "index.html"):
            (draft.reports / page).write_text(edition)
    return draft.warnings


def stored(workspace):
    return rows(workspace, "FROM edition")[0][0]


def pages(workspace):
    return {page.read_text() for page in workspace.reports.glob("2025-01/*")}


@pytest.fixture
def published(workspace):
    publish(workspace, "old")
    return workspace


def publish_until_killed(workspace, renames):
    count = itertools.count()

    def die_on_cue(event, _):
        if event == "os.rename" and next(count) == renames:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(die_on_cue)
    publish(workspace, "new")


def test_killed_at_any_rename_the_next_change_finds_one_whole_edition(published, tmp_path):
    with holding(ANALYST_WRITES, published.warehouse) as analyst:
        analyst.kill()  # leaves a table that is in the log alone
    editions = []
    for renames in itertools.count():
        workspace = Workspace.at(shutil.copytree(published.root, tmp_path / str(renames)))
        if (exit_code := exit_code_of(publish_until_killed, workspace, renames)) == 0:
            break
        assert exit_code == -signal.SIGKILL
        editions.append(stored(workspace))
        assert len(pages(workspace)) <= 1
        with changing(workspace, 0):
            pass
        assert pages(workspace) == {stored(workspace)} == {editions[-1]}
        assert (workspace.reports / "index.html").read_text() == editions[-1]
        assert sorted(path.name for path in workspace.reports.iterdir()) == ["2025-01", "index.html"]
        assert rows(workspace, "FROM mine") == [(42,)]
    assert editions == sorted(editions, reverse=True)
    assert set(editions) == {"old", "new"}


def test_an_error_leaves_no_trace(published):
    def fail_halfway():
        with changing(published, 0) as draft:
            draft.db.connection.execute("DROP TABLE edition")
            (draft.reports / "index.html").write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail_halfway()
    assert stored(published) == (published.reports / "index.html").read_text() == "old"
    assert not (published.private / "staging").exists()


def test_a_reading_analyst_never_blocks(published):
    with holding(ANALYST_READS, published.warehouse):
        publish(published, "new")
        assert stored(published) == "new"


def test_a_writing_analyst_stops_the_change_and_keeps_their_table(published):
    with (
        holding(ANALYST_WRITES, published.warehouse),
        pytest.raises(WarrantycastError, match="open for writing"),
    ):
        publish(published, "new", wait_seconds=0.3)
    assert stored(published) == "old"
    publish(published, "new")
    assert rows(published, "FROM mine, edition") == [(42, "new")]


@pytest.mark.parametrize("obstacle", [ANALYST_WRITES, ANOTHER_RUN])
def test_a_change_waits_for_whoever_is_in_the_way(published, obstacle):
    target = published.warehouse if obstacle == ANALYST_WRITES else published.root
    with holding(obstacle, target) as other, watched_by(lambda *_: other.stdin.close()):
        publish(published, "new", wait_seconds=60)
        assert other.stdin.closed
    assert stored(published) == "new"


def test_nobody_can_start_writing_to_the_file_that_is_about_to_be_replaced(published):
    with changing(published, 0):
        command = [sys.executable, "-c", f"import sys; {ANALYST_WRITES}", published.warehouse]
        assert "lock" in subprocess.run(command, capture_output=True, text=True).stderr


def test_a_second_run_is_told_who_holds_the_lock(published):
    with (
        holding(ANOTHER_RUN, published.root) as first,
        pytest.raises(WarrantycastError, match=f"process {first.pid}"),
    ):
        publish(published, "new", wait_seconds=0.1)


def test_on_windows_an_open_report_stays_whole_and_is_replaced_once_it_is_closed(published):
    page = published.reports / "2025-01" / "cost.html"
    with windows_locking(published.root):
        with page.open():
            for edition in ("new", "newer"):
                (warning,) = publish(published, edition)
                assert f"{page} seems to be open" in warning
                assert (stored(published), pages(published)) == (edition, {"old"})
        with changing(published, 0) as draft:
            pass
    assert (pages(published), draft.warnings) == ({"newer"}, [])
    assert sorted(path.name for path in published.reports.iterdir()) == ["2025-01", "index.html"]


def test_on_windows_an_open_warehouse_is_waited_for_and_then_named(published):
    with windows_locking(published.root), published.warehouse.open("rb") as dashboard:
        with pytest.raises(WarrantycastError, match=r"warehouse\.duckdb seems to be open"):
            publish(published, "new")
        assert {stored(published)} == pages(published) == {"old"}
        with watched_by(lambda *_: dashboard.close()):
            publish(published, "new", wait_seconds=60)
    assert stored(published) == "new"


def test_a_linked_warehouse_is_replaced_where_it_lies_and_all_keeps_its_readers(published, tmp_path):
    shared = tmp_path / "shared" / "acme.duckdb"
    shared.parent.mkdir()
    published.warehouse.rename(shared)
    published.warehouse.symlink_to(shared)
    group = 4321 if os.geteuid() == 0 else os.getgroups()[-1]
    for path, mode in ((shared, 0o640), (published.reports, 0o2750)):
        os.chown(path, -1, group)
        path.chmod(mode)
    with holding(ANALYST_WRITES, shared) as analyst:
        analyst.kill()  # leaves a table that is in the log alone
    publish(published, "new")
    assert published.warehouse.is_symlink()
    assert rows(published, "FROM mine, edition") == [(42, "new")]
    assert list(shared.parent.iterdir()) == [shared]
    assert (shared.stat().st_gid, shared.stat().st_mode & 0o777) == (group, 0o640)
    assert (published.reports / "2025-01" / "cost.html").stat().st_gid == group
