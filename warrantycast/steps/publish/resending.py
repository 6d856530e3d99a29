"""Tries again to send what the latest close could not, as the next one is a month away."""

from datetime import timedelta
from typing import Any

from warrantycast.errors import WarrantycastError
from warrantycast.months import parse_month
from warrantycast.notifications.destinations import destinations
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.steps.publish.mailing import deliver, still_waiting, summary_of
from warrantycast.steps.publish.notify import notify
from warrantycast.steps.run import utc_now
from warrantycast.warehouse.connection import reading
from warrantycast.warehouse.database import Database
from warrantycast.warehouse.format import format_version
from warrantycast.warehouse.sql_files import migrations
from warrantycast.warehouse.staging import changing
from warrantycast.workspace import Workspace

LONGEST_PAUSE = timedelta(days=1)


def resend(workspace: Workspace, *, patiently: bool = False) -> list[str]:
    """Returns lines for the log. Nobody is notified of a failure again.

    `patiently` waits as long as the tries have gone on, so that a dead mailbox gets ever fewer.
    """
    if not workspace.warehouse.exists():
        return []
    try:
        settings = load_settings(workspace.settings_file)
        with reading(workspace.warehouse) as connection:
            if format_version(connection) < len(migrations()):  # it lacks what a summary reads
                return []
            db = Database(connection)
            owed = [each for each in db.records("resending.owed") if not patiently or _is_due(each)]
            if not owed:
                return []
            month = owed[0]["month"]
            summary = summary_of(parse_month(month), db, workspace, settings)
        lines = [] if all(each["is_report"] for each in owed) else notify(workspace, settings, summary)
        missed = {each["destination"] for each in owed if each["is_report"]}
        if places := [
            place for place in destinations(settings.notifications, "report") if place.name in missed
        ]:
            with changing(workspace, settings.compute.wait_seconds) as draft:
                for place in still_waiting(draft.db, places, summary):
                    problems = deliver(draft.db, [place], workspace, settings, summary)
                    lines += problems or [f"The report for {month} has now been sent to {place}."]
    except WarrantycastError as error:
        return [f"What was not delivered still waits. {error}"]
    return lines


def _is_due(owed: dict[str, Any]) -> bool:
    pause: timedelta = min(owed["last_tried"] - owed["first_tried"], LONGEST_PAUSE)
    return bool(utc_now() >= owed["last_tried"] + pause)
