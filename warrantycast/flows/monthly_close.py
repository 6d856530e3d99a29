"""The monthly close."""

from contextlib import suppress
from dataclasses import replace

from httpx import HTTPError
from prefect import flow
from prefect.artifacts import create_markdown_artifact

from warrantycast.flows.proxy import bypass_proxy_for_loopback
from warrantycast.months import month_name
from warrantycast.progress import headed
from warrantycast.steps.publish.notify import notifying_failure
from warrantycast.steps.publish.summary import Summary, summarise
from warrantycast.steps.request import Request
from warrantycast.steps.run import Close, begin_close, begin_run
from warrantycast.steps.run_record import record_success, recording_failure
from warrantycast.tasks import close as tasks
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
) -> Summary:
    """Close a month of the workspace in `folder`, or each month from `from_month`: all of it or nothing."""
    with notifying_failure(folder):
        return close_as_requested(Request.parse(folder, month, from_month, warranty_months, restate), report)


def close_as_requested(request: Request, report: bool = True) -> Summary:
    workspace, settings = request.workspace, request.settings
    with (
        recording_failure(request),
        workers_for(settings.compute) as workers,
        changing(workspace, settings.compute.wait_seconds) as draft,
    ):
        run = begin_run(workspace, settings, draft.db, workers)
        delivery = tasks.ingest(run)
        months = tasks.choose_months(run, request)
        for as_of in months:
            with headed(month_name(as_of)):
                _close(begin_close(run, as_of))
        record_success(run, months, delivery.input_hash)
        front_page = tasks.publish_reports(workspace, draft, months) if report else None
        summary = summarise(run, months, delivery, front_page)
    summary = replace(summary, warnings=(*draft.warnings, *summary.warnings))
    summary = replace(summary, undelivered=tuple(tasks.notify(workspace, settings, summary)))
    _leave_artifact(summary)
    return summary


def _close(close: Close) -> None:
    tasks.check_deliveries(close)
    products = tasks.gather_products(close)
    tasks.estimate_classical(close, products)
    tasks.rank_life_fits(close, products)
    estimates = tasks.estimate(close, products)
    tasks.estimate_life_in_hours(close, estimates)
    tasks.forecast(close, estimates)
    tasks.cross_check(close, estimates)
    tasks.detect(close, estimates)


def _leave_artifact(summary: Summary) -> None:
    # An indented block, so that Markdown in a product's name stays text.
    block = "\n".join(f"    {line}" for line in "\n".join(summary.lines()).splitlines())
    with suppress(HTTPError):  # the close is stored, whatever becomes of Prefect's record
        create_markdown_artifact(block, key="monthly-close", description=f"Close of {summary.months[-1]}")
