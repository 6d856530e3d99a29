"""The monthly close."""

from contextlib import suppress
from dataclasses import replace

from httpx import HTTPError
from prefect import flow
from prefect.artifacts import create_markdown_artifact

from warrantycast.flows.proxy import bypass_proxy_for_loopback
from warrantycast.steps.publish.notify import notifying_failure
from warrantycast.steps.publish.summary import Summary, summarise
from warrantycast.steps.request import Request
from warrantycast.steps.run import begin_run
from warrantycast.steps.run_record import recording_failure
from warrantycast.tasks import close as tasks
from warrantycast.tasks import sources
from warrantycast.tasks.cluster import workers_for
from warrantycast.warehouse.staging import changing

# For those who call the flows themselves, on a server of this machine.
bypass_proxy_for_loopback()


@flow(name="monthly-close", persist_result=False)
def monthly_close(
    folder: str,
    month: str | None = None,
    from_month: str | None = None,
    warranty_months: int | None = None,
    report: bool = True,
    restate: bool = False,
    fetch: bool = True,
) -> Summary:
    """Close a month of the workspace in `folder`, or each month from `from_month`: all of it or nothing."""
    with notifying_failure(folder):
        request = Request.parse(folder, month, from_month, warranty_months, restate)
        return close_as_requested(replace(request, fetch=fetch), report)


def close_as_requested(request: Request, report: bool = True) -> Summary:
    workspace, settings = request.workspace, request.settings
    with (
        recording_failure(request),
        workers_for(settings.compute) as workers,
        changing(workspace, settings.compute.wait_seconds) as draft,
    ):
        run = begin_run(workspace, settings, draft.db, workers)
        warnings = sources.fetch(run, request)
        months, delivery = tasks.close_months(run, request)
        front_page = tasks.publish_reports(workspace, draft, months) if report else None
        summary = summarise(run, months, delivery, front_page)
    warnings += draft.warnings
    if settings.export.each_close:
        warnings += tasks.export(workspace, settings)
    summary = replace(summary, warnings=(*warnings, *summary.warnings))
    undelivered = tasks.notify(workspace, settings, summary)
    undelivered += tasks.send_report(workspace, settings, summary)
    summary = replace(summary, undelivered=tuple(undelivered))
    _leave_artifact(summary)
    return summary


def _leave_artifact(summary: Summary) -> None:
    # An indented block, so that Markdown in a product's name stays text.
    block = "\n".join(f"    {line}" for line in "\n".join(summary.lines()).splitlines())
    with suppress(HTTPError):  # the close is stored, whatever becomes of Prefect's record
        create_markdown_artifact(block, key="monthly-close", description=f"Close of {summary.months[-1]}")
