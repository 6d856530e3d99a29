import shutil
import time
from datetime import UTC, datetime, timedelta

import pytest

from tests.command import rows, warrantycast
from tests.notifications.servers import free_port, mailbox
from warrantycast.flows import service
from warrantycast.flows.schedule import scheduled_close
from warrantycast.months import month_name
from warrantycast.schemas.settings.schedule import ScheduleSettings
from warrantycast.steps.publish import resending
from warrantycast.steps.run import utc_now
from warrantycast.workspace import Workspace

DUE = ScheduleSettings().month_due(datetime.now(UTC))
BUSY = "451 4.3.0 Try again later"


@pytest.fixture(scope="module")
def port():
    return free_port()


@pytest.fixture(scope="module")
def refused(tmp_path_factory, port):
    """A close whose alert and report met a busy mail server."""
    folder = tmp_path_factory.mktemp("refused")
    shift = f"batches:{month_name(DUE - 9)}:3"
    warrantycast("simulate", folder, "--months", 24, "--shift", shift, "--last-month", month_name(DUE))
    (folder / "warrantycast.toml").write_text(f"""
        [notifications]
        urls = ["mailto://127.0.0.1:{port}?from=close@example.com&to=finance@example.com"]
        send_report = true
    """)
    with mailbox(port, replies=[BUSY] * 2) as mails:
        scheduled_close(str(folder))
    (notice,) = mails
    assert "the warranty report was not delivered" in notice["Subject"]
    assert BUSY in notice.get_content()
    return folder


@pytest.fixture
def workspace(refused, tmp_path):
    return Workspace.at(shutil.copytree(refused, tmp_path / "copy"))


def assert_alert_and_whole_report(mails):
    alert, report = mails
    assert "1 new alert" in alert["Subject"]
    assert len(list(report.iter_attachments())) == 3


def test_a_scheduled_run_with_nothing_to_close_sends_what_is_owed_once(workspace, port):
    with mailbox(port) as mails:
        for _ in range(2):
            scheduled_close(str(workspace.root))
    assert_alert_and_whole_report(mails)
    assert rows(workspace, "SELECT count(*) FROM closes") == [(1,)]


def test_serve_does_not_wait_for_the_next_month(workspace, port, monkeypatch, capsys):
    monkeypatch.setattr(service, "RESEND_SECONDS", 0.05)
    with mailbox(port) as mails, service.resending(workspace):
        deadline = time.monotonic() + 120
        while "has now been sent" not in capsys.readouterr().out and time.monotonic() < deadline:
            time.sleep(0.05)
    assert_alert_and_whole_report(mails)


def test_tries_get_rarer_but_come_daily_and_nobody_is_told_again(workspace, port, monkeypatch):
    start, tried = utc_now(), []
    with mailbox(port, replies=[BUSY] * 8) as mails:
        for hours in (1, 1.5, 2.5, 100, 120, 125):
            for module in ("resending", "notify"):
                now = (start + timedelta(hours=hours)).replace
                monkeypatch.setattr(f"warrantycast.steps.publish.{module}.utc_now", now)
            tried += [hours] * bool(resending.resend(workspace, patiently=True))
    assert tried == [1, 2.5, 100, 125]
    assert not mails
