"""Figures do not depend on where the products are fitted."""

import json
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from distributed import Client

from tests.command import rows, warrantycast
from warrantycast.errors import WarrantycastError
from warrantycast.flows.launch import run
from warrantycast.progress import watched_by
from warrantycast.schemas.settings.compute import ComputeSettings
from warrantycast.tasks.cluster import workers_for
from warrantycast.workspace import Workspace

VIEWS = ["failure_curve", "claim_forecast", "reserve", "portfolio_reserve", "priors", "life_fits", "alerts"]


def figures(inputs, folder, compute):
    workspace = Workspace.at(shutil.copytree(inputs, folder))
    workspace.settings_file.write_text(f"[compute]\n{compute}")
    run(folder, report=False)
    return {view: rows(workspace, f"FROM {view} ORDER BY ALL") for view in VIEWS}


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    warrantycast("simulate", folder, "--products", 32, "--months", 10, "--warranty-months", 6, "--cost", 40)
    return folder


@pytest.fixture(scope="module")
def in_one_process(inputs, tmp_path_factory):
    return figures(inputs, tmp_path_factory.mktemp("alone") / "workspace", "workers = 1")


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two worker processes, on loopback."""
    card = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *loopback, "--scheduler-file", card]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        while not (card.exists() and card.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.1)
        yield json.loads(card.read_text())["address"], workers


def test_two_processes_give_the_same_figures(inputs, in_one_process, tmp_path):
    assert figures(inputs, tmp_path / "workspace", "workers = 2") == in_one_process


def test_a_cluster_gives_the_same_figures_though_a_worker_is_killed(
    inputs, in_one_process, cluster, tmp_path
):
    address, workers = cluster

    def kill_a_worker_halfway(activity, done, total):
        if "Forecasting" in activity and 0 < done < total:
            workers[0].kill()

    with watched_by(kill_a_worker_halfway):
        assert figures(inputs, tmp_path / "workspace", f'dask_scheduler = "{address}"') == in_one_process
    assert workers[0].wait() < 0


def test_a_cluster_that_loses_its_workers_or_has_none_gets_a_message(inputs, cluster, tmp_path):
    address, workers = cluster
    with Client(address) as client:
        client.wait_for_workers(1)
    with workers_for(ComputeSettings(dask_scheduler=address, wait_seconds=2)) as on_cluster:
        for worker in workers:
            worker.kill()
            worker.wait()
        with pytest.raises(WarrantycastError, match="all its workers"):
            on_cluster.map(abs, [-1], "Working")
    workspace = Workspace.at(shutil.copytree(inputs, tmp_path / "workspace"))
    workspace.settings_file.write_text(f'[compute]\ndask_scheduler = "{address}"\nwait_seconds = 1')
    assert "remove `dask_scheduler`" in warrantycast("run", workspace.root, status=1).stderr
