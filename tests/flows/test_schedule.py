from datetime import UTC, datetime

import pytest
from prefect.client.schemas.schedules import CronSchedule

from tests.command import rows, warrantycast
from warrantycast.errors import InputError
from warrantycast.flows.schedule import scheduled_close
from warrantycast.months import month_name, parse_month
from warrantycast.schemas.settings.schedule import ScheduleSettings

DUE = ScheduleSettings().month_due(datetime.now(UTC))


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
