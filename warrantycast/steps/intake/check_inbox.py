"""Rehearses the reading of the inbox, and stores nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any

from warrantycast.errors import InputError
from warrantycast.months import month_name
from warrantycast.progress import report_progress
from warrantycast.readers.files import read_file
from warrantycast.readers.inbox import InboxFile, list_inbox
from warrantycast.readers.kinds.batch import ColumnReading, Contents
from warrantycast.readers.kinds.control_totals import ControlTotals, control_totals, example_rows
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.schemas.settings.questions import OpenQuestionError, Question
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.intake.bad_rows import refuse_bad_rows
from warrantycast.steps.intake.ingest import ingest, latest_complete_month
from warrantycast.steps.run import Run, begin_run
from warrantycast.warehouse.connection import scratch
from warrantycast.warehouse.database import Database
from warrantycast.wording import listed
from warrantycast.workspace import Workspace


@dataclass(frozen=True)
class TableCheck:
    """A batch without its rows, so that one file at a time is in memory."""

    sheet: str
    kind: str
    layout: str
    rows_read: int
    columns: tuple[ColumnReading, ...]
    unread: tuple[str, ...]
    totals: ControlTotals | None
    examples: list[dict[str, str]]


@dataclass(frozen=True)
class FileCheck:
    name: str
    form: str = ""
    tables: tuple[TableCheck, ...] = ()
    remarks: tuple[str, ...] = ()
    problem: str | None = None


@dataclass
class Rehearsal:
    """What a run would make of the files, as far as it would get."""

    counts: list[dict[str, Any]] = field(default_factory=list)
    set_aside: list[dict[str, Any]] = field(default_factory=list)
    statuses: list[dict[str, Any]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    month: str | None = None
    problem: str | None = None


def check_files(workspace: Workspace, settings: Settings) -> list[FileCheck]:
    """Unlike a run, it goes on after a file that cannot be read."""
    inbox = list_inbox(workspace.inbox)
    checks = []
    for done, file in enumerate(inbox):
        report_progress("Reading the inbox", done, len(inbox))
        try:
            checks.append(_summarise(file, read_file(file, settings.for_reading)))
        except InputError as error:
            checks.append(FileCheck(file.name, problem=str(error)))
    return checks


def rehearse(workspace: Workspace, settings: Settings, examples: int) -> Rehearsal:
    """`examples` is the number of rows shown for each reason in each file."""
    rehearsal = Rehearsal()
    with scratch_warehouse(workspace) as db:
        try:
            _follow(begin_run(workspace, settings, db), rehearsal, examples)
        except InputError as error:
            rehearsal.problem = str(error)
    return rehearsal


def settle_questions(workspace: Workspace, settle: Callable[[Question], bool]) -> None:
    """Puts each open question to `settle`, which says whether it has changed the settings."""

    def passes(attempt: Callable[[Settings], object]) -> bool:
        """One answer may open the next question."""
        while True:
            try:
                attempt(load_settings(workspace.settings_file))
            except OpenQuestionError as error:
                if not settle(error.question):
                    return False
            except InputError:
                return False
            else:
                return True

    def read(file: InboxFile, settings: Settings) -> None:
        read_file(file, settings.for_reading)

    def take_all(settings: Settings) -> None:
        with scratch_warehouse(workspace) as db:
            ingest(begin_run(workspace, settings, db))

    readable = [passes(partial(read, file)) for file in list_inbox(workspace.inbox)]
    if all(readable):
        passes(take_all)


def _summarise(file: InboxFile, contents: Contents) -> FileCheck:
    tables = tuple(
        TableCheck(
            batch.sheet,
            batch.kind,
            batch.layout,
            batch.rows_read,
            batch.columns + batch.attribute_columns,
            batch.unread,
            control_totals(batch),
            example_rows(batch),
        )
        for batch in contents.batches
    )
    return FileCheck(file.name, contents.form, tables, contents.remarks)


def _follow(run: Run, rehearsal: Rehearsal, examples: int) -> None:
    delivery = ingest(run)
    rehearsal.counts = run.db.records("check.files")
    rehearsal.set_aside = run.db.records("check.set_aside", examples=examples)
    rehearsal.statuses = run.db.records("check.statuses")
    rehearsal.remarks = [*delivery.changes, *delivery.warnings]
    if lacking := [product for (product,) in run.db.execute("check.products_without_warranty").fetchall()]:
        rehearsal.remarks.append(
            f"No warranty length is given for {listed(lacking)}, so a run needs --warranty-months."
        )
    month = latest_complete_month(run, date.today())
    refuse_bad_rows(run.db, run.settings, month)
    rehearsal.month = month_name(month)


@contextmanager
def scratch_warehouse(workspace: Workspace) -> Iterator[Database]:
    """A copy of the published one, as which file replaces which depends on the earlier runs."""
    with scratch(copy_of=workspace.warehouse if workspace.warehouse.exists() else None) as connection:
        yield Database(connection)
