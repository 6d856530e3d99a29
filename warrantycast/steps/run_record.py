"""The audit trail in the `runs` view."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from warrantycast.errors import WarrantycastError
from warrantycast.months import Month
from warrantycast.steps.request import Request
from warrantycast.steps.run import Run, begin_run, utc_now
from warrantycast.warehouse.staging import changing


def record_success(run: Run, months: Sequence[Month], input_hash: str) -> None:
    _end(run, "succeeded", first_as_of=months[0], as_of=months[-1], input_hash=input_hash, message=None)


@contextmanager
def recording_failure(request: Request) -> Iterator[None]:
    """If the block fails, add that to the last good warehouse, unless it cannot be written just now."""
    started_at = utc_now()
    try:
        yield
    except Exception as error:
        if request.workspace.warehouse.exists():
            with suppress(WarrantycastError), changing(request.workspace, wait_seconds=0) as draft:
                run = begin_run(request.workspace, request.settings, draft.db, started_at=started_at)
                asked = {"first_as_of": request.from_month or request.month, "as_of": request.month}
                _end(run, "failed", **asked, input_hash=None, message=describe_failure(error))
        raise


def describe_failure(error: BaseException) -> str:
    if isinstance(error, WarrantycastError):
        return str(error)
    # A library's error may quote a URL with its password.
    return re.sub(r"(?<=://)[^/\s]*@", "***@", f"{type(error).__name__}: {error}")


def _end(run: Run, outcome: str, **details: object) -> None:
    run.db.execute("closes.end_run", run_id=run.run_id, outcome=outcome, finished_at=utc_now(), **details)
