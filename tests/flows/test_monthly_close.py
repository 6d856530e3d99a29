import csv
import os
import shutil
import subprocess
import sys
from datetime import date

import pytest
from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import ArtifactFilter

from tests.command import rows, warrantycast
from tests.notifications.servers import dead_proxy
from tests.stats.classical.charts import FIGURES
from warrantycast.flows.local_server import own_home
from warrantycast.workspace import Workspace

RESULTS = [
    "failure_curve",
    "claim_forecast",
    "reserve",
    "reserve_rollforward",
    "priors",
    "portfolio_reserve",
    "alerts",
]


def results(workspace, views=RESULTS):
    return {view: rows(workspace, f"FROM {view} ORDER BY ALL") for view in views}


def closes(workspace):
    return rows(workspace, "SELECT month(as_of), revision FROM closes ORDER BY ALL")


def close(workspace, *options, status=0):
    return warrantycast("run", workspace.root, "--no-report", *options, status=status)


@pytest.fixture
def simulated(workspace):
    warrantycast("simulate", workspace.root, "--products", 2, "--months", 18, "--cost", 80, "--lag", 0.8)
    return workspace


def test_dillenburgs_figure_16_from_its_file_to_the_views(workspace):
    shutil.copy(FIGURES / "dillenburg-fig16.csv", workspace.inbox)
    printed = warrantycast("run", workspace.root, "--warranty-months", 12).stdout
    assert "Closed 2005-05" in printed
    assert "Reserve: not known" in printed
    assert str(workspace.reports / "2005-05" / "index.html") in printed
    (fit,) = rows(workspace, "SELECT shape, scale FROM classical_fits WHERE chosen AND failure_mode = 'all'")
    assert fit == pytest.approx((1.6893, 50.5375), rel=0.002)
    ((share,),) = rows(
        workspace,
        """SELECT cumulative FROM failure_curve
        WHERE method = 'kaplan_meier' AND failure_mode = 'all' AND age = 11""",
    )
    assert share == pytest.approx(0.08443, abs=5e-6)


def test_the_reserve_is_near_what_the_simulator_knows_will_come(simulated):
    close(simulated)
    with (simulated.root / "truth.csv").open() as file:
        truth = [(float(row["claims_to_come"]), float(row["cost_to_come"])) for row in csv.DictReader(file)]
    reserves = rows(simulated, "SELECT claims, cost::DOUBLE FROM reserve ORDER BY product")
    assert reserves == [pytest.approx(true, rel=0.2) for true in truth]


def test_the_same_month_twice_gives_the_same_rows_and_keeps_both_revisions(simulated):
    views = [*RESULTS, "sales", "claims", "rejected_rows"]
    close(simulated)
    first = results(simulated, views)
    assert "(revision 2)" in close(simulated).stdout
    assert results(simulated, views) == first
    assert closes(simulated) == [(12, 1), (12, 2)]
    assert rows(simulated, "SELECT count(DISTINCT close_id) FROM store.reserves") == [(2,)]
    assert rows(simulated, "SELECT DISTINCT outcome, count(DISTINCT input_hash) FROM runs GROUP BY ALL") == [
        ("succeeded", 1)
    ]


def test_a_backfill_equals_separate_runs(simulated, tmp_path):
    separate = Workspace.at(shutil.copytree(simulated.root, tmp_path / "separate"))
    close(simulated, "--from", "2025-10")
    for month in ("2025-10", "2025-11", "2025-12"):
        close(separate, "--month", month)
    assert results(simulated) == results(separate)


def test_an_earlier_month_changes_only_when_restated_and_takes_the_later_ones_along(simulated):
    close(simulated, "--from", "2025-10")
    assert "--restate" in close(simulated, "--month", "2025-11", status=2).stderr
    assert closes(simulated) == [(10, 1), (11, 1), (12, 1)]
    assert rows(simulated, "SELECT outcome, contains(message, '--restate') FROM runs WHERE run_id = 2") == [
        ("failed", True)
    ]
    close(simulated, "--month", "2025-11", "--restate")
    assert closes(simulated) == [(10, 1), (11, 1), (11, 2), (12, 1), (12, 2)]


def test_a_booked_month_changes_only_when_restated(simulated):
    close(simulated, "--month", "2025-11")
    simulated.settings_file.write_text('booked_through = "2025-11"')
    assert "is booked" in close(simulated, "--month", "2025-11", status=2).stderr
    close(simulated, "--month", "2025-11", "--restate")
    close(simulated)
    assert closes(simulated) == [(11, 1), (11, 2), (12, 1)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--month", "December"], "write it as YYYY-MM"),
        (["--month", f"{date.today():%Y-%m}"], "has not ended"),
        (["--month", "2020-01"], "no units sold up to 2020-01"),
        (["--from", "2025-12", "--month", "2025-11"], "is after 2025-11"),
    ],
)
def test_a_wrong_month_gets_one_message_and_no_warehouse(simulated, options, message):
    outcome = close(simulated, *options, status=2)
    assert message in outcome.stderr
    assert not outcome.stdout
    assert not simulated.warehouse.exists()


def test_a_folder_that_is_no_workspace_gets_the_fix(tmp_path):
    assert "warrantycast init" in warrantycast("run", tmp_path, status=2).stderr


def test_the_inbox_given_as_the_workspace_gets_the_fix(workspace):
    assert "Name the folder above" in warrantycast("run", workspace.inbox, status=2).stderr


def test_the_configured_server_gets_the_run_and_its_summary(simulated):
    headline = close(simulated, "--month", "2025-07").stdout.splitlines()[0]
    with get_client(sync_client=True) as client:
        artifacts = client.read_artifacts(artifact_filter=ArtifactFilter(key={"any_": ["monthly-close"]}))
    assert any(headline in artifact.data for artifact in artifacts)


def test_without_a_server_the_command_starts_its_own_and_prints_only_the_summary(simulated, tmp_path):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    done = subprocess.run(
        [sys.executable, "-m", "warrantycast", "run", simulated.root],
        env=environment | dead_proxy() | {"PREFECT_HOME": str(tmp_path / "prefect")},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("Closed 2025-12: 2 products\nRows: ")
    assert list((tmp_path / "prefect").rglob("prefect.db")) == [own_home(tmp_path / "prefect") / "prefect.db"]
