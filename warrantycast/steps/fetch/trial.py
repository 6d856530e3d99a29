"""Rehearses the sources for `warrantycast check`, and stores nothing."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from warrantycast.errors import InputError, WarrantycastError
from warrantycast.months import Month, month_name
from warrantycast.readers.inbox import list_inbox
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.schemas.settings.questions import OpenQuestionError, Question
from warrantycast.steps.fetch.database import download
from warrantycast.steps.fetch.sizes import size_of
from warrantycast.steps.fetch.snapshots import Snapshot
from warrantycast.steps.fetch.source import Source
from warrantycast.steps.fetch.sources import fetch_months, sources_of, warnings_about
from warrantycast.steps.request import Request
from warrantycast.steps.run import closed_months
from warrantycast.warehouse.connection import reading
from warrantycast.warehouse.database import Database
from warrantycast.wording import counted, listed
from warrantycast.workspace import Workspace


@dataclass(frozen=True)
class _WithOtherInbox(Workspace):
    other_inbox: Path

    @property
    def inbox(self) -> Path:
        return self.other_inbox


@contextmanager
def trying_sources(
    workspace: Workspace, say: Callable[[str], object], settle: Callable[[Question], bool] = lambda _: False
) -> Iterator[Workspace]:
    """Tries each source, with no retries, and yields the workspace as it would then be.

    `settle` gets each open question about a result, and says whether it has changed the settings.
    """
    settings = load_settings(workspace.settings_file)
    if not settings.sources:
        yield workspace
        return
    closed = []
    if workspace.warehouse.exists():
        with reading(workspace.warehouse) as connection:
            closed = closed_months(Database(connection))
    closing = Request(workspace, settings).months_to_fetch(closed, date.today())
    with TemporaryDirectory(prefix="warrantycast-", ignore_cleanup_errors=True) as name:
        folder, snapshots, problems = Path(name), [], []
        for source in sources_of(workspace, settings):
            try:
                fetched = _try(source, source.months_to_fetch(closing, closed), folder, settle)
            except WarrantycastError as error:
                problems.append(str(error))
            else:
                say("\n".join([_in_words(source, fetched), *warnings_about(fetched)]))
                snapshots += fetched
        if problems:
            raise InputError("A run would stop.\n\n" + "\n".join(problems))
        _mirror(workspace.inbox, folder / "inbox")
        for snapshot in filter(Snapshot.is_new, snapshots):
            snapshot.copy_to(folder / "inbox")
        yield _WithOtherInbox(workspace.root, folder / "inbox")


def _try(
    source: Source, months: list[Month], folder: Path, settle: Callable[[Question], bool]
) -> list[Snapshot]:
    while True:
        try:
            return fetch_months(
                source, months, folder, load_settings(source.workspace.settings_file), download
            )
        except OpenQuestionError as error:
            if not settle(error.question):
                raise


def _in_words(source: Source, fetched: list[Snapshot]) -> str:
    rows = sum(size.rows for each in fetched if (size := size_of(each.path)))
    months = f" for {listed(month_name(each.month) for each in fetched) or 'no month yet'}" * source.by_month
    left_out = dict.fromkeys(name for each in fetched for name in each.left_out)
    return f"{source}: {counted(rows, 'row')}{months}." + f" Not stored: {', '.join(left_out)}." * bool(
        left_out
    )


def _mirror(inbox: Path, target: Path) -> None:
    target.mkdir()
    for file in list_inbox(inbox):
        (copy := target / file.name).parent.mkdir(parents=True, exist_ok=True)
        try:
            os.link(file.path.resolve(), copy)
        except OSError:
            shutil.copyfile(file.path, copy)
