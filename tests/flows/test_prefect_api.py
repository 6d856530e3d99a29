import os
import socket

import pytest
from prefect.settings import PREFECT_API_URL, temporary_settings

from tests.command import warrantycast
from warrantycast.errors import WarrantycastError
from warrantycast.flows.prefect_api import prefect_api
from warrantycast.flows.telemetry import turn_off_telemetry


def test_telemetry_is_off_unless_the_user_says_otherwise(monkeypatch):
    monkeypatch.delenv("PREFECT_SERVER_ANALYTICS_ENABLED")
    monkeypatch.setenv("DO_NOT_TRACK", "0")
    turn_off_telemetry()
    assert (os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"], os.environ["DO_NOT_TRACK"]) == ("false", "0")


def test_a_configured_server_that_is_down_gets_a_message_without_its_password():
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        url = f"http://me:hunter2@127.0.0.1:{not_listening.getsockname()[1]}/api"
        with (
            temporary_settings({PREFECT_API_URL: url}),
            pytest.raises(WarrantycastError) as raised,
            prefect_api(),
        ):
            pass
    assert "does not answer" in str(raised.value)
    assert "hunter2" not in str(raised.value)


def test_a_dotenv_file_that_prefect_cannot_read_is_named(workspace, monkeypatch):
    (workspace.root / ".env").write_text("EDITOR=notepad", encoding="utf-16")
    monkeypatch.chdir(workspace.root)
    assert f"{workspace.root / '.env'}, which is not saved as UTF-8" in warrantycast("run", status=2).stderr
