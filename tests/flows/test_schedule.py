import os
import signal
import subprocess
import sys
import time
from datetime import UTC, datetime

import httpx
import pytest
from prefect.client.schemas.schedules import CronSchedule

from tests.command import rows, warrantycast
from warrantycast.errors import InputError
from warrantycast.flows.schedule import scheduled_close
from warrantycast.months import month_name, parse_month
from warrantycast.schemas.settings.schedule import ScheduleSettings

DUE = ScheduleSettings().month_due(datetime.now(UTC))

SERVE_EVERY_FEW_SECONDS = """
import sys
from warrantycast.flows.prefect_api import prefect_api
from warrantycast.workspace import Workspace
with prefect_api(scheduler=True) as url:
    from prefect.schedules import Interval
    from warrantycast.flows.schedule import serve_schedule
    from prefect.settings import get_current_settings
    print(url.replace('//', f'//{get_current_settings().api.auth_string.get_secret_value()}@'), flush=True)
    serve_schedule(Workspace.at(sys.argv[1]), Interval(4))
"""


def sell_until(workspace, month):
    warrantycast("simulate", workspace.root, "--months", 14, "--last-month", month_name(month))


def closes(workspace):
    found = rows(workspace, "SELECT strftime(as_of, '%Y-%m') FROM closes ORDER BY close_id")
    return [parse_month(month) for (month,) in found]


@pytest.mark.parametrize(
    ("moment", "month"),
    [
        ("2026-03-01T02:59:59Z", "2026-01"),
        ("2026-03-01T03:00:00Z", "2026-02"),
        ("2026-04-01T01:00:00Z", "2026-02"),
    ],
)
def test_the_month_due_follows_the_schedules_time_zone(moment, month):
    schedule = ScheduleSettings(day=1, time="00:00", timezone="America/Sao_Paulo")
    assert month_name(schedule.month_due(datetime.fromisoformat(moment))) == month


def test_prefect_takes_the_schedule():
    schedule = ScheduleSettings(day=7, time="06:30", timezone="Europe/Lisbon")
    assert CronSchedule(cron=schedule.cron, timezone=schedule.timezone).cron == "30 6 7 * *"


def test_after_downtime_the_missed_months_are_closed_in_order_and_once_each(workspace):
    sell_until(workspace, DUE)
    warrantycast("run", workspace.root, "--month", month_name(DUE - 3), "--no-report")
    for _ in range(2):
        scheduled_close(str(workspace.root))
    assert closes(workspace) == [DUE - 3, DUE - 2, DUE - 1, DUE]


def test_a_month_whose_files_have_not_come_is_not_closed(workspace):
    sell_until(workspace, DUE - 1)
    with pytest.raises(InputError, match=f"{month_name(DUE)} is due to be closed, but the files"):
        scheduled_close(str(workspace.root))
    assert closes(workspace) == [DUE - 1]


def test_a_real_server_fires_the_schedule_and_stops_with_it(workspace, tmp_path):
    sell_until(workspace, DUE)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")} | {
        "PREFECT_HOME": str(tmp_path / "prefect"),
        "PREFECT_SERVER_SERVICES_SCHEDULER_MIN_SCHEDULED_TIME": "PT20S",
        "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "1",
        "PREFECT_RUNNER_POLL_FREQUENCY": "1",
    }
    command = [sys.executable, "-c", SERVE_EVERY_FEW_SECONDS, workspace.root]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as service:
        try:
            url, deadline = service.stdout.readline().strip(), time.monotonic() + 240
            while not (artifacts := httpx.post(f"{url}/artifacts/filter", timeout=60).json()):
                assert time.monotonic() < deadline
                time.sleep(0.5)
            flow_run = httpx.get(f"{url}/flow_runs/{artifacts[0]['flow_run_id']}", timeout=60).json()
        finally:
            service.send_signal(signal.SIGTERM)
            service.communicate()
    assert flow_run["auto_scheduled"]
    assert f"Closed {month_name(DUE)}" in artifacts[0]["data"]
    assert closes(workspace) == [DUE]
    with pytest.raises(httpx.ConnectError):
        httpx.get(f"{url}/health")
