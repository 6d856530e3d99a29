"""Fetches every source, and stores the results only when all are sound."""

import shutil
from collections.abc import Callable
from datetime import date
from pathlib import Path

from warrantycast.months import Month, month_name
from warrantycast.progress import report_progress
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.fetch.database import download
from warrantycast.steps.fetch.shrinkage import refuse_shrinkage
from warrantycast.steps.fetch.snapshots import Snapshot, snapshot_of
from warrantycast.steps.fetch.source import Source
from warrantycast.steps.request import Request
from warrantycast.steps.run import Run, closed_months
from warrantycast.workspace import Workspace

Download = Callable[[Source, Month, Path], Path]


def fetch_sources(run: Run, request: Request, download: Download = download) -> list[str]:
    """Brings the sources' files in the inbox up to date. Returns the warnings."""
    folder, closed = run.workspace.private / "fetching", closed_months(run.db)
    closing = request.months_to_fetch(closed, date.today())
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        snapshots = [
            snapshot
            for source in sources_of(run.workspace, run.settings)
            for snapshot in fetch_months(
                source, source.months_to_fetch(closing, closed), folder, run.settings, download
            )
        ]
        warnings = warnings_about(snapshots)
        for snapshot in snapshots:
            if snapshot.is_new():
                snapshot.store()
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    return warnings


def sources_of(workspace: Workspace, settings: Settings) -> list[Source]:
    return [Source(name, each, workspace) for name, each in settings.sources.items()]


def fetch_months(
    source: Source, months: list[Month], folder: Path, settings: Settings, download: Download
) -> list[Snapshot]:
    fetched: list[Snapshot] = []
    for done, month in enumerate(months):
        report_progress(f"Fetching {source.name}", done, len(months))
        snapshot = snapshot_of(source, month, download(source, month, folder), settings)
        refuse_shrinkage(snapshot, fetched)
        fetched.append(snapshot)
    return fetched


def warnings_about(snapshots: list[Snapshot]) -> list[str]:
    warnings = [remark for snapshot in snapshots for remark in snapshot.remarks]
    firsts = {snapshot.source.name: snapshot for snapshot in reversed(snapshots)}
    for first in firsts.values():
        source = first.source
        if source.by_month and not (source.settings.first_month or source.months_in_inbox()):
            warnings.append(
                f"{source} is fetched by month, and only from {month_name(first.month)}. Unless files in the "
                f"inbox hold the earlier months, set `first_month` under {source.table}."
            )
    return warnings
