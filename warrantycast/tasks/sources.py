"""Each query of a source as a Prefect task, with its retries and time limit."""

from pathlib import Path
from typing import Any

from warrantycast.months import Month
from warrantycast.steps.fetch.database import CANCEL_SECONDS, SourceDownError, download
from warrantycast.steps.fetch.source import Source
from warrantycast.steps.fetch.sources import fetch_sources
from warrantycast.steps.request import Request
from warrantycast.steps.run import Run
from warrantycast.tasks.wrapper import as_task


def fetch(run: Run, request: Request) -> list[str]:
    """Returns the warnings."""
    return fetch_sources(run, request, _download) if run.settings.sources and request.fetch else []


def _download(source: Source, month: Month, folder: Path) -> Path:
    settings = source.settings
    as_prefect_task = as_task(
        f"Fetching {source.name}",
        download,
        task_run_name=f"fetch-{source.name}",
        retries=settings.retries,
        retry_delay_seconds=[settings.retry_seconds * 2**tries for tries in range(settings.retries)] or 0,
        retry_condition_fn=_is_down,
        # A second line of defence: Prefect cannot interrupt a driver, so `download` keeps the limit itself.
        timeout_seconds=settings.timeout_seconds + 2 * CANCEL_SECONDS,
    )
    return as_prefect_task(source, month, folder)


def _is_down(task: object, task_run: object, state: Any) -> bool:
    return isinstance(state.data, SourceDownError)
