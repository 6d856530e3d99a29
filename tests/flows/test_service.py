import os
import subprocess
import sys
import time

import httpx
from prefect.settings import temporary_settings

from tests.notifications.servers import free_port, webhook
from warrantycast.flows import service
from warrantycast.flows.local_server import local_server


def test_a_server_that_stays_away_is_notified(workspace, monkeypatch, capsys):
    monkeypatch.setattr(service, "WATCH_SECONDS", 0.01)
    port, url = free_port(), f"http://127.0.0.1:{free_port()}/api"
    workspace.settings_file.write_text(f'[notifications]\nurls = ["json://127.0.0.1:{port}"]')
    with (
        webhook(port) as posts,
        temporary_settings({"api.url": url}),
        service.watching_the_server(url, workspace.root),
    ):
        deadline = time.monotonic() + 120
        while "does not answer" not in capsys.readouterr().out and time.monotonic() < deadline:
            time.sleep(0.05)
    assert [post["title"] for post in posts] == ["workspace: the warranty schedule has lost its server"]


def test_when_the_users_own_server_dies_serve_notifies_and_exits(workspace, tmp_path):
    port = free_port()
    workspace.settings_file.write_text(f'[notifications]\nurls = ["json://127.0.0.1:{port}"]')
    impatient = {"PREFECT_CLIENT_MAX_RETRIES": "0", "PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    with local_server(prefect_home=tmp_path) as server, webhook(port) as posts:
        server.wait_until_ready()
        serving = subprocess.Popen(
            [sys.executable, "-m", "warrantycast", "serve", workspace.root],
            env=os.environ | impatient | {"PREFECT_API_URL": server.api_url},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        try:
            while serving.poll() is None and not _is_polled(server.api_url):
                time.sleep(0.5)
            server.process.kill()
            complaint = serving.communicate(timeout=400)[1]
        finally:
            serving.kill()
    assert serving.returncode == 1
    assert "Prefect gave up the schedule" in complaint
    assert posts[-1]["title"] == "workspace: the warranty schedule stopped"


def _is_polled(api):
    deployments = httpx.post(f"{api}/deployments/filter", timeout=120, trust_env=False).json()
    return any(deployment["last_polled"] for deployment in deployments)
