"""Sends each month's report to its readers, news or not, so that silence means trouble."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from warrantycast.errors import InputError, WarrantycastError
from warrantycast.months import Month, month_name, parse_month
from warrantycast.notifications import messages
from warrantycast.notifications.destinations import Destination, destinations
from warrantycast.notifications.messages import Message, News
from warrantycast.reports.file_names import workbook_name
from warrantycast.reports.portable import write_archive, write_overview
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.intake.ingest import Delivery
from warrantycast.steps.publish.notify import notify_failure, record_attempt, title_of
from warrantycast.steps.publish.summary import Summary, summarise
from warrantycast.steps.run import Run
from warrantycast.warehouse.connection import reading
from warrantycast.warehouse.database import Database
from warrantycast.warehouse.staging import changing, newest_report
from warrantycast.workspace import Workspace

ENCODED_SIZE = 1.37
"""A mail spells its attachments in Base64, in short lines."""


def send_report(workspace: Workspace, settings: Settings, summary: Summary) -> list[str]:
    """To each reader who has not had this month's. Returns what went wrong, and notifies of that."""
    places = destinations(settings.notifications, "report")
    if not places or summary.report is None:
        return []
    try:
        with reading(workspace.warehouse) as connection:
            if not still_waiting(Database(connection), places, summary):
                return []
        # Under the lock, so that two runs never both send it.
        with changing(workspace, settings.compute.wait_seconds) as draft:
            problems = deliver(
                draft.db, still_waiting(draft.db, places, summary), workspace, settings, summary
            )
    except WarrantycastError as error:
        problems = [f"The report may not have been sent. {error}"]
    if problems:
        notify_failure(workspace.root, "\n".join(problems), messages.REPORT_NOT_DELIVERED)
    return problems


def send_report_again(workspace: Workspace, month: Month) -> tuple[int, list[str]]:
    """A closed month's report, as it stands. Returns how many it was sent to, and what went wrong."""
    settings = load_settings(workspace.settings_file)
    places = destinations(settings.notifications, "report")
    if not places:
        raise InputError(
            f"Nobody is sent the report. Set `send_report = true` and `urls` under [notifications] in "
            f"{workspace.settings_file.name}."
        )
    with changing(workspace, settings.compute.wait_seconds) as draft:
        problems = deliver(
            draft.db, places, workspace, settings, summary_of(month, draft.db, workspace, settings)
        )
    return len(places) - len(problems), problems


def summary_of(month: Month, db: Database, workspace: Workspace, settings: Settings) -> Summary:
    """Of a month that an earlier run closed."""
    delivery = Delivery("", **db.records("ingest.row_counts")[0], changes=(), warnings=())
    front_page = workspace.reports / month_name(month) / "index.html"
    return summarise(Run(0, workspace, settings, db), [month], delivery, front_page)


def still_waiting(db: Database, places: list[Destination], summary: Summary) -> list[Destination]:
    served = db.arrays("notifications.have_report", as_of=parse_month(summary.months[-1]))["destination"]
    return [place for place in places if place.name not in set(served)]


def deliver(
    db: Database, places: list[Destination], workspace: Workspace, settings: Settings, summary: Summary
) -> list[str]:
    month, problems = summary.months[-1], []
    with TemporaryDirectory(prefix="warrantycast-", ignore_cleanup_errors=True) as folder:
        editions = list(_editions(workspace, settings, summary, Path(folder)))
        news = [News(f"report|{month}", "report", editions[0].title)]
        for place in places:
            cause = place.send_first_that_fits(editions if place.takes_files else editions[-1:])
            problems += record_attempt(db, place, month, news, cause)
    return problems


def _editions(workspace: Workspace, settings: Settings, summary: Summary, folder: Path) -> Iterator[Message]:
    """Those within the size limit, the fullest first. The last has no attachment."""
    month, wishes = summary.months[-1], settings.notifications
    address_of = partial(messages.report_address, wishes.report_link, month)
    link = f"Report: {address_of() or summary.report}"
    # The summary's last line leads to the report, on a disk that its readers may not see.
    lines = replace(summary, undelivered=()).lines()[:-1]
    letter = partial(
        messages.monthly_report, title_of(workspace, settings), month, len(summary.alerts), lines
    )

    report = newest_report(workspace, month)
    workbook = report / workbook_name(parse_month(month))
    overview = write_overview(report, folder / f"{workbook.stem}-overview.html", address_of)
    archive = write_archive(report, folder / f"{workbook.stem}.zip")
    whole = f"The overview and workbook are attached. For all pages, unpack {archive.name}."
    too_large = "is attached. The whole report is too large for this mail."
    for files, remark in (
        ((overview, workbook, archive), whole),
        ((overview, workbook), f"The overview, with the workbook, {too_large}"),
        ((overview,), f"The overview {too_large}"),
    ):
        if sum(file.stat().st_size for file in files) * ENCODED_SIZE <= wishes.largest_mail_mb * 1e6:
            yield letter(f"{remark}\n{link}", files)
    yield letter(link, ())
