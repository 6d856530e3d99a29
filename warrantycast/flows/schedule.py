"""The close on a monthly schedule."""

import hashlib
from datetime import UTC, datetime
from typing import Any

from prefect import flow
from prefect.client.schemas.objects import FlowRun, State
from prefect.runtime import flow_run
from prefect.schedules import Cron, Schedule
from prefect.types.entrypoint import EntrypointType

from warrantycast.errors import WarrantycastError
from warrantycast.flows.monthly_close import close_as_requested
from warrantycast.flows.service_log import log
from warrantycast.months import Month
from warrantycast.steps.publish.notify import notify_failure, notifying_failure
from warrantycast.steps.publish.resending import resend
from warrantycast.steps.request import Request
from warrantycast.steps.run import closed_months
from warrantycast.warehouse.connection import reading
from warrantycast.warehouse.database import Database
from warrantycast.workspace import Workspace


def _notify_crash(flow: object, flow_run: FlowRun, state: State[Any]) -> None:
    """A run that the system kills, as for want of memory, cannot say so itself."""
    cause = f"The process of the scheduled close was stopped. {state.message or ''}"
    log(cause, *notify_failure(flow_run.parameters["folder"], cause))


@flow(name="scheduled-close", persist_result=False, on_crashed=[_notify_crash])
def scheduled_close(folder: str) -> None:
    """Send what the last close could not, then close each month that is due and not closed yet, in order."""
    try:
        with notifying_failure(folder):
            request = Request.parse(folder)
            log(*resend(request.workspace))
            # The scheduled time, not the clock: a run may start a second early, or days late.
            due = request.settings.schedule.month_due(flow_run.scheduled_start_time or datetime.now(UTC))
            # A second round is for files that stop short of the month due, and fails with that message.
            while not _is_closed(request.workspace, due):
                log(*close_as_requested(request.catching_up_to(due)).lines())
    except WarrantycastError as error:
        log(error.with_notes())
        raise


def serve_schedule(workspace: Workspace, schedule: Schedule) -> None:
    """Run `scheduled_close` whenever the Prefect server says so, one run at a time, until stopped."""
    # Two workspaces on one server may have folders of the same name.
    fingerprint = hashlib.sha256(bytes(workspace.root)).hexdigest()[:6]
    name = "".join(letter if letter.isalnum() else "-" for letter in workspace.root.name)
    scheduled_close.serve(
        name=f"{name}-{fingerprint}",
        schedule=schedule,
        parameters={"folder": str(workspace.root)},
        limit=1,
        print_starting_message=False,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )


def monthly(request: Request) -> Schedule:
    return Cron(request.settings.schedule.cron, timezone=request.settings.schedule.timezone)


def _is_closed(workspace: Workspace, month: Month) -> bool:
    if not workspace.warehouse.exists():
        return False
    with reading(workspace.warehouse) as connection:
        return any(closed >= month for closed in closed_months(Database(connection)))
