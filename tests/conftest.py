import os
import shutil
import sys
import tempfile
from contextlib import ExitStack

import pytest
from filelock import FileLock

from warrantycast.flows.local_server import local_server
from warrantycast.garbage import collect_seldom
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.steps.run import begin_run
from warrantycast.warehouse.connection import scratch
from warrantycast.warehouse.database import Database
from warrantycast.workspace import Workspace


def pytest_configure(config):
    """One Prefect server for all test processes, apart from the developer's own.

    It takes seconds to start, and requests wait for it. TEST_PREFECT_API_URL names a running one instead.
    """
    collect_seldom()
    if hasattr(config, "workerinput"):
        return
    stack = ExitStack()
    config.add_cleanup(stack.close)
    for name in [
        name
        for name in os.environ
        if name.startswith("PREFECT_") and name.endswith(("URL", "KEY", "PROFILE"))
    ]:
        del os.environ[name]
    os.environ["PREFECT_HOME"] = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
    url = os.environ.get("TEST_PREFECT_API_URL") or stack.enter_context(local_server()).api_url
    os.environ["PREFECT_API_URL"] = url


@pytest.fixture(scope="session", autouse=True)
def _prefect_records_sent_before_the_server_stops():
    yield
    if "prefect" in sys.modules:
        from warrantycast.flows.prefect_api import send_last_records

        send_last_records()


@pytest.fixture
def workspace(tmp_path):
    (tmp_path / "workspace" / "inbox").mkdir(parents=True)
    return Workspace.at(tmp_path / "workspace")


@pytest.fixture
def db():
    with scratch() as connection:
        yield Database(connection)


@pytest.fixture
def new_run(workspace, db):
    """Call it to begin a run on `workspace` and `db` with the settings as they are now, without Prefect."""
    return lambda: begin_run(workspace, load_settings(workspace.settings_file), db)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The workspace that `warrantycast demo` leaves, made once for all tests. Do not change it."""
    from tests.command import warrantycast

    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "demo"
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            warrantycast("demo", folder)
    return Workspace.at(folder)


@pytest.fixture
def demo_copy(demo, tmp_path):
    return Workspace.at(shutil.copytree(demo.root, tmp_path / "demo"))
