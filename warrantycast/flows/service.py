"""`warrantycast serve`: the schedule as a service, which says so when it stops."""

import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import copy_context
from pathlib import Path

from httpx import HTTPError

from warrantycast.errors import WarrantycastError
from warrantycast.flows.prefect_api import prefect_api, require_an_answer
from warrantycast.flows.service_log import log
from warrantycast.notifications import messages
from warrantycast.schemas.settings.schedule import ScheduleSettings
from warrantycast.steps.publish.notify import notify_failure, notifying_failure
from warrantycast.steps.request import Request
from warrantycast.workspace import Workspace

WATCH_SECONDS = 30.0
MISSED_ANSWERS = 4
"""In a row, before anyone is told: a server may be restarting."""
RESEND_SECONDS = 900.0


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
                with resending(request.workspace):
                    serve_schedule(request.workspace, monthly(request))
            except (RuntimeError, ExceptionGroup, HTTPError) as error:
                # Prefect gives up this way on a server that has been away for some minutes.
                raise WarrantycastError(
                    f"Prefect gave up the schedule ({type(error).__name__}), as it does when its server "
                    "stops answering. Check the server."
                ) from None


def watching_the_server(url: str, folder: Path) -> AbstractContextManager[None]:
    """Notify once for each outage. Prefect itself keeps trying for many minutes, and tells nobody."""
    missed = 0

    def watch() -> None:
        nonlocal missed
        try:
            require_an_answer(url)
        except WarrantycastError as error:
            missed += 1
            if missed == MISSED_ANSWERS:
                log(str(error), *notify_failure(folder, str(error), messages.SERVER_AWAY))
        else:
            if missed >= MISSED_ANSWERS:
                log("The Prefect server answers again.")
            missed = 0

    return _repeating(watch, WATCH_SECONDS)


def resending(workspace: Workspace) -> AbstractContextManager[None]:
    from warrantycast.steps.publish.resending import resend

    return _repeating(lambda: log(*resend(workspace, patiently=True)), RESEND_SECONDS)


@contextmanager
def _repeating(chore: Callable[[], None], seconds: float) -> Iterator[None]:
    over = threading.Event()

    def repeat() -> None:
        while not over.wait(seconds):
            try:
                chore()
            except Exception:  # one bad round must not end all later ones
                log(traceback.format_exc())

    # Prefect's settings, with the server's password, are in the context.
    threading.Thread(target=copy_context().run, args=(repeat,), daemon=True).start()
    try:
        yield
    finally:
        over.set()
