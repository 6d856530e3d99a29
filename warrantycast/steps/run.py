"""What the steps of a run share: the run itself, and the month being closed."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Literal

from warrantycast.months import Month
from warrantycast.schemas.settings.root import Settings
from warrantycast.warehouse.database import Database, Rows
from warrantycast.workers import Workers
from warrantycast.workspace import Workspace


@dataclass(frozen=True)
class Note:
    """Something that a reader of the figures should know, in plain words."""

    product: str | None
    topic: str
    note: str
    severity: Literal["info", "warning"] = "info"


@dataclass(frozen=True)
class Run:
    """One pass over a workspace. `db` is a private copy of the warehouse until the run succeeds."""

    run_id: int
    workspace: Workspace
    settings: Settings
    db: Database
    workers: Workers = field(default_factory=Workers)


@dataclass(frozen=True)
class PreviousClose:
    """The latest revision of the last month closed before this one."""

    close_id: int
    as_of: Month


@dataclass(frozen=True)
class Close:
    """One revision of one month, being written."""

    close_id: int
    as_of: Month
    previous: PreviousClose | None
    settings: Settings
    db: Database
    workers: Workers

    def save(self, table: str, blocks: Iterable[Rows]) -> None:
        self.db.insert(table, blocks, close_id=self.close_id)

    def save_notes(self, notes: Iterable[Note]) -> None:
        self.save("notes", map(vars, notes))


def begin_run(
    workspace: Workspace,
    settings: Settings,
    db: Database,
    workers: Workers | None = None,
    started_at: datetime | None = None,
) -> Run:
    run_id = db.value(
        "closes.begin_run",
        started_at=started_at or utc_now(),
        package_version=version("warrantycast"),
        settings_hash=_fingerprint(settings),
    )
    return Run(run_id, workspace, settings, db, workers or Workers())


def begin_close(run: Run, as_of: Month) -> Close:
    settings = run.settings
    previous = [PreviousClose(**row) for row in run.db.records("closes.previous_close", as_of=as_of)]
    close_id = run.db.value(
        "closes.begin_close",
        run_id=run.run_id,
        as_of=as_of,
        title=settings.title,
        remark=settings.remark,
        currency=settings.cost.currency,
    )
    return Close(close_id, as_of, next(iter(previous), None), settings, run.db, run.workers)


def closed_months(db: Database) -> list[Month]:
    return [row["as_of"] for row in db.records("closes.closed_months")]


def utc_now() -> datetime:
    """Without a zone, as reading a zoned timestamp needs an extension in older DuckDB clients."""
    return datetime.now(UTC).replace(tzinfo=None)


def _fingerprint(settings: Settings) -> str:
    # Notification URLs hold passwords, and a hash of a weak one can be guessed.
    return hashlib.sha256(settings.model_dump_json(exclude={"notifications"}).encode()).hexdigest()
