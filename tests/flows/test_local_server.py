import os
import sqlite3
import time
from pathlib import Path

import httpx
import psutil
import pytest
from prefect.client.orchestration import get_client
from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, temporary_settings

from warrantycast.errors import WarrantycastError
from warrantycast.flows import local_server as module
from warrantycast.flows.local_server import local_server
from warrantycast.flows.prefect_api import prefect_api


def servers():
    return {child for child in psutil.Process().children() if "server_process" in " ".join(child.cmdline())}


def test_the_server_is_private_leaves_the_users_database_alone_and_comes_back(tmp_path, monkeypatch):
    users_database = tmp_path / "theirs.db"
    sqlite3.connect(users_database).close()
    setting = "PREFECT_SERVER_DATABASE_CONNECTION_URL", f"sqlite+aiosqlite:///{users_database}"
    monkeypatch.setenv(*setting)
    (tmp_path / ".env").write_text("=".join(setting))
    monkeypatch.chdir(tmp_path)
    others = servers()
    with temporary_settings({PREFECT_API_URL: None}), prefect_api() as url:
        stranger = httpx.post(f"{url}/artifacts/filter", headers={"Origin": "https://example.com"})
        assert stranger.status_code == 401
        assert "access-control-allow-origin" not in stranger.headers

        wrong = {PREFECT_API_URL: url.replace("//", "//me:hunter2@"), PREFECT_API_AUTH_STRING: None}
        with temporary_settings(wrong), pytest.raises(WarrantycastError) as raised, prefect_api():
            pass
        assert "refuses the password" in str(raised.value)
        assert "hunter2" not in str(raised.value)

        (server,) = servers() - others
        assert os.getsid(server.pid) != os.getsid(0)
        assert Path(f"/proc/{server.pid}/fd/0").resolve() == Path(os.devnull)  # no thread can wait on it
        assert Path(server.cwd()).stat().st_mode & 0o077 == 0
        server.kill()
        while True:
            try:
                httpx.get(f"{url}/health", timeout=120)
                break
            except httpx.TransportError:
                time.sleep(0.2)
        assert get_client(sync_client=True).read_flows(limit=1) is not None
    assert servers() == others
    assert users_database.stat().st_size == 0


def test_a_server_that_hangs_at_its_start_is_given_up(monkeypatch):
    with local_server() as server:
        psutil.Process(server.process.pid).suspend()
        monkeypatch.setattr(module, "START_SECONDS", 0.2)
        with pytest.raises(WarrantycastError, match="not ready after"):
            server.wait_until_ready()
    assert server.process.poll() is not None
