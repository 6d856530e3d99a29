"""Writes the views as files, for tools that cannot open the warehouse or would hold it open."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from warrantycast.errors import InputError, WarrantycastError
from warrantycast.notifications import messages
from warrantycast.progress import report_progress
from warrantycast.schemas.settings.export import ExportSettings
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.publish.notify import notify_failure
from warrantycast.warehouse.connection import reading, require_warehouse
from warrantycast.warehouse.replacing import swap_in, why_not_replaced
from warrantycast.warehouse.view_files import view_names, write_csv, write_parquet
from warrantycast.workspace import Workspace


@dataclass(frozen=True)
class Exported:
    folder: Path
    files: list[Path]
    problems: list[str]
    """A sentence for each view whose file is not up to date."""


def export_views(workspace: Workspace, export: ExportSettings) -> Exported:
    """A reader finds each file whole. All are written before any is replaced, so they change together."""
    require_warehouse(workspace.warehouse)
    folder = (workspace.root / Path(export.folder).expanduser()).resolve()
    if folder.is_relative_to(workspace.inbox.resolve()):
        raise InputError(
            "Exports cannot go in the inbox, where they would be read as data. Name another folder."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix="warrantycast-") as scratch:
            drafts, problems = _write(workspace, export, Path(scratch))
            files = []
            for draft in drafts:
                try:
                    swap_in(draft, place := folder / draft.name)
                    files.append(place)
                except OSError as error:
                    problems.append(f"{draft.name} was not exported: {why_not_replaced(place, error)}")
    except OSError as error:
        raise WarrantycastError(
            f"Could not export to {folder}: {error.strerror}. Check its name, permissions and free space."
        ) from None
    return Exported(folder, files, problems)


def export_at_close(workspace: Workspace, settings: Settings) -> list[str]:
    """Returns what went wrong, which never fails a close that is stored."""
    try:
        problems = export_views(workspace, settings.export).problems
    except WarrantycastError as error:
        problems = [f"The views were not exported. {error}"]
    if problems:
        notify_failure(workspace.root, "\n".join(problems), messages.EXPORT_FAILED)
    return problems


def _write(workspace: Workspace, export: ExportSettings, scratch: Path) -> tuple[list[Path], list[str]]:
    drafts, problems = [], []
    with reading(workspace.warehouse) as connection:
        views = _chosen(export.views, view_names(connection))
        for done, view in enumerate(views):
            report_progress("Exporting the views", done, len(views))
            path = scratch / ".".join([re.sub(r"[^\w -]", "_", view), export.format])
            try:
                if export.format == "csv":
                    write_csv(connection, view, path, export.decimal_mark)
                else:
                    write_parquet(connection, view, path)
                drafts.append(path)
            except duckdb.Error as error:
                problems.append(f"{path.name} was not exported: {str(error).splitlines()[0]}")
    return drafts, problems


def _chosen(wanted: tuple[str, ...], views: list[str]) -> list[str]:
    for name in wanted:
        if name not in views:
            guess = "".join(f"Did you mean `{near}`? " for near in get_close_matches(name, views, n=1))
            raise InputError(f"There is no view `{name}`. {guess}`warrantycast sql` lists them.")
    return list(dict.fromkeys(wanted)) or views
