"""`warrantycast serve`: the schedule as a service, which says so when it stops."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from pathlib import Path

from warrantycast.errors import WarrantycastError
from warrantycast.flows.prefect_api import prefect_api, require_an_answer
from warrantycast.notifications import messages
from warrantycast.schemas.settings.schedule import ScheduleSettings
from warrantycast.steps.publish.notify import notify_failure, notifying_failure
from warrantycast.steps.request import Request

WATCH_SECONDS = 30.0
MISSED_ANSWERS = 4
"""In a row, before anyone is told: a server may be restarting."""


def serve(folder: Path, announce: Callable[[ScheduleSettings], object]) -> None:
    """Close the months that were missed, call `announce`, and follow the schedule until stopped."""
    with notifying_failure(folder, messages.SCHEDULE_STOPPED):
        request = Request.parse(folder)
        with prefect_api(scheduler=True) as url, watching_the_server(url, folder):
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


@contextmanager
def watching_the_server(url: str, folder: Path) -> Iterator[None]:
    """Notify once for each outage. Prefect itself keeps trying for many minutes, and tells nobody."""
    over = threading.Event()

    def watch() -> None:
        missed = 0
        while not over.wait(WATCH_SECONDS):
            try:
                require_an_answer(url)
                missed = 0
            except WarrantycastError as error:
                missed += 1
                if missed == MISSED_ANSWERS:
                    notify_failure(folder, str(error), messages.SERVER_AWAY)

    # Prefect's settings, with the server's password, are in the context.
    threading.Thread(target=copy_context().run, args=(watch,), daemon=True).start()
    try:
        yield
    finally:
        over.set()
