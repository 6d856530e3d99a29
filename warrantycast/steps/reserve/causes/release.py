"""Measures what a new release makes of the last close, while the warehouse still holds that close's data."""

from warrantycast.steps.request import Request
from warrantycast.steps.reserve.causes.baselines import Baseline, data_digest, has_baseline, save_baseline
from warrantycast.steps.reserve.causes.past_settings import settings_of
from warrantycast.steps.reserve.causes.refit import refit
from warrantycast.steps.run import PreviousClose, Run


def measure_new_release(run: Run, request: Request) -> None:
    """Call it before the inbox is read. Unless the model has changed, it does nothing."""
    for earlier in _possible_starts(run, request):
        if has_baseline(run.db, earlier.close_id):
            continue
        settings = settings_of(run.db, earlier.close_id, run.settings)
        if (bases := refit(run, earlier, settings)) is not None:
            save_baseline(run.db, earlier.close_id, Baseline(settings, data_digest(run.db, earlier), bases))


def _possible_starts(run: Run, request: Request) -> list[PreviousClose]:
    """Where no month is asked for, only the inbox can tell whether the last one is closed again."""
    if first := request.from_month or request.month:
        rows = run.db.records("closes.previous_close", as_of=first)
    else:
        rows = run.db.records("audit.last_closes", count=1 if request.due else 2)
    return [PreviousClose(**row) for row in rows]
