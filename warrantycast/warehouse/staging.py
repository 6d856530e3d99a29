"""All-or-nothing changes to a workspace: work on a copy, then rename it into place.

Even a read-only DuckDB connection blocks a writer, so the published file is never written. An analyst
who has it open keeps the old snapshot. Renaming the warehouse is the moment of commit: work interrupted
before it is thrown away by the next change, and work interrupted after it is finished. A report that cannot
take its place waits, and every later change tries again.
"""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from warrantycast.errors import WarrantycastError
from warrantycast.progress import report_progress
from warrantycast.warehouse.connection import WarehouseBusyError, log_of, reading, reading_upgraded, writing
from warrantycast.warehouse.database import Database
from warrantycast.warehouse.lock import locked
from warrantycast.warehouse.replacing import (
    RETRY_SECONDS,
    copy_access,
    patiently,
    remove,
    swap_in,
    why_not_replaced,
)
from warrantycast.workspace import Workspace


@dataclass(frozen=True)
class Draft:
    """The next state of a workspace. Whatever is put in `reports` replaces its namesake there."""

    db: Database
    reports: Path
    warnings: list[str] = field(default_factory=list)
    """Once the draft is published: the reports that could not take their place yet."""


@contextmanager
def changing(workspace: Workspace, wait_seconds: float) -> Iterator[Draft]:
    """A draft that is published whole if the block ends well, and leaves no trace if not."""
    with _staging(workspace, wait_seconds) as stage, ExitStack() as guard:
        if stage.published.exists():
            _copy_warehouse(stage, guard, wait_seconds)
        with writing(stage.warehouse) as connection:
            yield Draft(Database(connection), stage.draft_reports, stage.warnings)
            # Closing would also checkpoint, but would not say if the disk is full.
            connection.execute("CHECKPOINT")
        stage.draft_reports.rename(stage.finished_reports)
        _commit(stage, guard, wait_seconds)


@contextmanager
def changing_reports(workspace: Workspace, wait_seconds: float) -> Iterator[Draft]:
    """As `changing`, with the published warehouse to read from and only reports to publish."""
    with _staging(workspace, wait_seconds) as stage, reading_upgraded(workspace.warehouse) as connection:
        yield Draft(Database(connection), stage.draft_reports, stage.warnings)
        stage.draft_reports.rename(stage.finished_reports)


def newest_report(workspace: Workspace, name: str) -> Path:
    """The folder of a month's report, be it published or still waiting."""
    waiting = _Stage(workspace).waiting_reports / name
    return waiting if waiting.exists() else workspace.reports / name


@dataclass(frozen=True)
class _Stage:
    workspace: Workspace
    warnings: list[str] = field(default_factory=list)

    @property
    def folder(self) -> Path:
        return self.workspace.private / "staging"

    @property
    def published(self) -> Path:
        return self.workspace.warehouse.resolve()

    @property
    def warehouse(self) -> Path:
        if self.workspace.warehouse.is_symlink():  # it may lead to another disk, which no rename reaches
            return self.published.with_name(f".draft-{self.published.name}")
        return self.folder / self.workspace.warehouse.name

    @property
    def displaced_log(self) -> Path:
        return self.warehouse.with_name(f"{self.warehouse.name}.displaced")

    @property
    def draft_reports(self) -> Path:
        return self.folder / "draft-reports"

    @property
    def finished_reports(self) -> Path:
        return self.folder / "finished-reports"

    @property
    def waiting_reports(self) -> Path:
        return self.workspace.private / "waiting-reports"

    def settle(self) -> None:
        """Finish committed work, undo any other, and clear the stage. Safe to interrupt and repeat."""
        self.folder.mkdir(exist_ok=True)
        self.waiting_reports.mkdir(exist_ok=True)
        if self.warehouse.exists():
            if self.displaced_log.exists():
                self.displaced_log.rename(log_of(self.published))
            remove(self.finished_reports)
        elif self.finished_reports.exists():
            for report in list(self.finished_reports.iterdir()):
                remove(self.waiting_reports / report.name)
                report.rename(self.waiting_reports / report.name)
        for leftover in (self.displaced_log, log_of(self.warehouse), self.warehouse):
            remove(leftover)
        self.warnings.clear()
        # Months sort before index.html, so the index never leads to a report that is not there yet.
        for report in sorted(self.waiting_reports.iterdir()):
            self._publish(report)
        remove(self.folder)

    def _publish(self, report: Path) -> None:
        place = self.workspace.reports / report.name
        try:
            self.workspace.reports.mkdir(exist_ok=True)
            swap_in(report, place)
        except OSError as error:
            self.warnings.append(
                f"{place} is not up to date: {why_not_replaced(place, error)} The figures are stored, and "
                "the next run or `warrantycast report` puts the new report there."
            )
        else:
            remove(done := self.folder / f"published-{report.name}")
            report.rename(done)


@contextmanager
def _staging(workspace: Workspace, wait_seconds: float) -> Iterator[_Stage]:
    stage = _Stage(workspace)
    try:
        with locked(workspace, wait_seconds):
            stage.settle()
            try:
                stage.draft_reports.mkdir(parents=True)
                yield stage
            finally:
                stage.settle()
    except (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise WarrantycastError(
            f"Could not write to {workspace.root}: {str(error).splitlines()[0]}\n"
            "Free some disk space, or check the folder's permissions, and run again. "
            "The warehouse and the reports are whole."
        ) from error


def _copy_warehouse(stage: _Stage, guard: ExitStack, wait_seconds: float) -> None:
    """Copy it with its log, and keep writers out until `guard` ends, or their work would be replaced."""
    published = stage.published
    deadline = time.monotonic() + wait_seconds
    while True:
        try:
            guard.enter_context(reading(published))
            break
        except WarehouseBusyError:
            if time.monotonic() >= deadline:
                raise
            report_progress("Waiting for another program to close the warehouse")
            time.sleep(RETRY_SECONDS)
    # Closing any handle on a file drops this process's lock on it, so this one stays open too.
    source = guard.enter_context(published.open("rb"))
    stage.warehouse.touch(mode=0o600)  # it gets its readers back at the commit
    with stage.warehouse.open("wb") as copy:
        shutil.copyfileobj(source, copy, length=1 << 20)
    if log_of(published).exists():
        shutil.copyfile(log_of(published), log_of(stage.warehouse))


def _commit(stage: _Stage, guard: ExitStack, wait_seconds: float) -> None:
    with stage.warehouse.open("rb+") as file:
        os.fsync(file.fileno())
    if stage.published.exists():
        copy_access(stage.published, stage.warehouse)

    def replace() -> None:
        # The copy already holds what the old log held, and would not open with it alongside.
        if (old_log := log_of(stage.published)).exists():
            old_log.rename(stage.displaced_log)
        stage.warehouse.replace(stage.published)

    try:
        replace()
    except PermissionError:
        guard.close()  # Windows cannot replace an open file, and we have it open ourselves
        report_progress("Waiting for another program to close the warehouse")
        try:
            patiently(replace, wait_seconds)
        except PermissionError as error:
            raise WarehouseBusyError(
                f"Nothing was stored, as {why_not_replaced(stage.published, error)} A dashboard can read the "
                "files of `warrantycast export` instead."
            ) from None
