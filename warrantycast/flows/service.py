"""`warrantycast serve`: the schedule as a service, which says so when it stops."""

from collections.abc import Callable
from pathlib import Path

from warrantycast.errors import WarrantycastError
from warrantycast.flows.prefect_api import prefect_api
from warrantycast.notifications import messages
from warrantycast.schemas.settings.schedule import ScheduleSettings
from warrantycast.steps.publish.notify import notifying_failure
from warrantycast.steps.request import Request


def serve(folder: Path, announce: Callable[[ScheduleSettings], object]) -> None:
    """Close the months that were missed, call `announce`, and follow the schedule until stopped."""
    with notifying_failure(folder, messages.schedule_stopped):
        request = Request.parse(folder)
        with prefect_api(scheduler=True):
            from warrantycast.flows.schedule import monthly, scheduled_close, serve_schedule

            # A failure is logged and notified by the flow, and must not keep the schedule from starting.
            scheduled_close(str(request.workspace.root), return_state=True)
            announce(request.settings.schedule)
            try:
                serve_schedule(request.workspace, monthly(request))
            except (RuntimeError, ExceptionGroup) as error:
                # Prefect gives up this way on a server that has been away for some minutes.
                raise WarrantycastError(
                    f"Prefect gave up the schedule ({type(error).__name__}), as it does when its server "
                    "stops answering. Check the server."
                ) from None
