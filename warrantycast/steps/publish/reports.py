"""Builds reports into a draft of the workspace."""

from collections.abc import Sequence
from pathlib import Path

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name
from warrantycast.progress import report_progress
from warrantycast.reports.build import build_index, build_report
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.steps.run import closed_months
from warrantycast.warehouse.staging import Draft, changing_reports, newest_report
from warrantycast.workspace import Workspace


def publish_reports(workspace: Workspace, draft: Draft, months: Sequence[Month]) -> Path:
    """Returns where the last month's report will be once the draft is published."""
    for done, month in enumerate(months):
        report_progress(f"Writing the report for {month_name(month)}", done, len(months))
        folder = draft.reports / month_name(month)
        folder.mkdir()
        build_report(draft.db, month, folder)
    with_report = [
        month
        for month in closed_months(draft.db)
        if month in months or (newest_report(workspace, month_name(month)) / "index.html").exists()
    ]
    build_index(draft.db, draft.reports, with_report)
    return _front_page(workspace, months[-1])


def rebuild_report(workspace: Workspace, month: Month | None) -> tuple[Path, list[str]]:
    """Build one closed month's report again, by default the latest, from the warehouse as it is.

    Returns its front page, and a warning for each report that could not take its place.
    """
    with changing_reports(workspace, load_settings(workspace.settings_file).compute.wait_seconds) as draft:
        closed = closed_months(draft.db)
        if month is not None and month not in closed:
            choices = ", ".join(map(month_name, closed))
            raise InputError(f"{month_name(month)} has not been closed. Choose one of {choices}.")
        front_page = publish_reports(workspace, draft, [month or closed[-1]])
    return front_page, draft.warnings


def _front_page(workspace: Workspace, month: Month) -> Path:
    return workspace.reports / month_name(month) / "index.html"
