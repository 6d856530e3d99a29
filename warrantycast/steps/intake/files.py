"""Brings the stored files in step with the inbox: what is new, renamed, overwritten or gone."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from warrantycast.months import Month
from warrantycast.progress import report_progress
from warrantycast.readers.files import read_file
from warrantycast.readers.inbox import InboxFile
from warrantycast.steps.intake.changes import Change, span
from warrantycast.steps.intake.lines import store_batch
from warrantycast.steps.intake.reach import last_month
from warrantycast.steps.intake.readings import store_premises
from warrantycast.steps.intake.rules import rules_digest
from warrantycast.steps.run import Run
from warrantycast.warehouse.database import Database
from warrantycast.wording import counted

IN_INBOX, KEPT, GONE = "in inbox", "kept", "gone"

REEXPORT_SHARE = 0.8
"""A file saved over another is a re-export of it when it holds this share of its rows again."""


@dataclass(frozen=True)
class StoredFile:
    """A row of store.files."""

    file_id: int
    name: str
    source: str
    sha256: str
    first_run_id: int
    reading_hash: str = ""
    state: str = GONE
    kept_by: int | None = None
    first_month: Month | None = None
    last_month: Month | None = None
    kinds: str = ""
    remarks: str | None = None
    rows_read: int = 0
    rules: str | None = None

    @property
    def contents(self) -> str:
        months = (
            f", {span(self.first_month, self.last_month)}" if self.first_month and self.last_month else ""
        )
        return (
            f"{counted(self.rows_read, 'row')} of {self.kinds.replace('_', ' ') or 'nothing known'}{months}"
        )


def stored_files(db: Database) -> dict[int, StoredFile]:
    return {row["file_id"]: StoredFile(**row) for row in db.records("files.stored")}


def reading_hash(run: Run, name: str = "") -> str:
    """Equal as long as the same bytes would be read the same way. Settings may pick a file by its name."""
    rules = run.settings.for_reading.bearing_on(name) if name else run.settings.for_reading
    reading = f"{rules_digest()} {rules.model_dump_json()} {name}"
    return hashlib.sha256(reading.encode()).hexdigest()


def sync_files(run: Run, inbox: Sequence[InboxFile], upgraded: bool) -> list[Change]:
    stored = stored_files(run.db)
    changes: list[Change] = []
    present: dict[str, StoredFile] = {}
    for done, (file, known) in enumerate(_recognise(run, inbox, stored)):
        report_progress("Reading the inbox", done, len(inbox))
        now = replace(known, name=file.name, source=file.source, state=IN_INBOX, kept_by=None)
        if known.state == GONE or known.reading_hash != reading_hash(run, file.name):
            now = _read(run, file, now)
        changes += _arrival(known, now, upgraded)
        present[file.name] = now
    by_id = {file.file_id: file for file in present.values()}
    files = stored | by_id
    for old in stored.values():
        if old.state != GONE and old.file_id not in by_id:
            holder = stored[old.kept_by or old.file_id]
            successor = by_id.get(holder.file_id) or present.get(holder.name)
            files[old.file_id], said = _settle(run, old, successor)
            changes += said
    run.db.execute("files.forget_all")
    run.db.insert("files", map(vars, files.values()))
    return changes


def _recognise(
    run: Run, inbox: Sequence[InboxFile], stored: dict[int, StoredFile]
) -> list[tuple[InboxFile, StoredFile]]:
    """Each file with its earlier self, known by content, so that a new name does not make it a later file."""
    in_place = {(file.name, file.sha256): file for file in stored.values() if file.state == IN_INBOX}
    found = {file.name: in_place[key] for file in inbox if (key := (file.name, file.sha256)) in in_place}
    next_id = max(stored, default=0) + 1
    for file in inbox:
        if file.name in found:
            continue
        twins = [known for known in stored.values() if known.sha256 == file.sha256]
        free = [known for known in twins if known not in found.values()]
        first_run_id = min((known.first_run_id for known in twins), default=run.run_id)
        new = StoredFile(next_id, file.name, file.source, file.sha256, first_run_id)
        found[file.name] = min(free, key=lambda known: known.state == GONE, default=new)
        next_id += 1
    return [(file, found[file.name]) for file in inbox]


def _read(run: Run, file: InboxFile, stored: StoredFile) -> StoredFile:
    contents = read_file(file, run.settings.for_reading)
    _drop_rows(run.db, stored)
    store_premises(run, stored.file_id, contents)
    for batch in contents.batches:
        store_batch(run.db, stored.file_id, batch)
    rows = dict(run.db.execute("files.rows_by_month", file_id=stored.file_id).fetchall())
    return replace(
        stored,
        reading_hash=reading_hash(run, file.name),
        rules=rules_digest(),
        first_month=min(rows, default=None),
        last_month=last_month(rows) if rows else None,
        kinds=", ".join(sorted({batch.layout for batch in contents.batches})),
        remarks=" ".join(contents.remarks) or None,
        rows_read=sum(batch.rows_read for batch in contents.batches),
    )


def _arrival(known: StoredFile, now: StoredFile, upgraded: bool) -> Iterator[Change]:
    if not now.kinds:
        return
    if known.state == GONE:
        yield Change(f"{now.name} is new: {now.contents}.")
    elif known.name != now.name:
        yield Change(f"{known.name} is now called {now.name}.")
    elif known.reading_hash != now.reading_hash and not upgraded:
        yield Change(f"{now.name} was read again, under other settings: {now.contents}.")
    if now.remarks and (known.state == GONE or (known.name == now.name and known.remarks != now.remarks)):
        yield Change(now.remarks, "warning")


def _settle(run: Run, file: StoredFile, successor: StoredFile | None) -> tuple[StoredFile, list[Change]]:
    """What becomes of a file that is not in the inbox, given the one that has its place there."""
    if successor is None or file.name in run.settings.deliveries.withdrawn:
        said = Change(f"{file.name} was withdrawn. Its rows no longer count: {file.contents}.", "warning")
    elif successor.file_id == file.kept_by:
        return file, []
    elif not _is_earlier_increment(run.db, file, successor):
        said = Change(f"{successor.name} was overwritten. Its earlier rows are replaced: {file.contents}.")
        said = replace(said, severity="warning" if successor.rows_read < file.rows_read else "info")
    elif file.state == KEPT:
        return replace(file, kept_by=successor.file_id), []
    else:
        name = f"{file.name} (run {file.first_run_id})"
        kept = Change(
            f"{file.name} was overwritten by a file that does not repeat it, so its earlier rows are kept: "
            f"{file.contents}. They are now only in the warehouse; give each delivery its own name to keep "
            f'it in the inbox. If they are wrong, set withdrawn = ["{name}"] under [deliveries].',
            "warning",
        )
        return replace(file, name=name, state=KEPT, kept_by=successor.file_id), [kept]
    _drop_rows(run.db, file)
    return replace(file, state=GONE, kept_by=None), [said] if file.rows_read else []


def _is_earlier_increment(db: Database, old: StoredFile, new: StoredFile) -> bool:
    """Whether `new` carries on from `old`, rather than correcting or re-exporting it."""
    if old.last_month is None:
        repeated = db.value("files.share_of_money_repeated", old=old.file_id, new=new.file_id)
        return repeated is not None and bool(repeated < REEXPORT_SHARE)
    if old.kinds == "sales_plan":
        return False
    if new.first_month is None or new.last_month is None:
        return old.state == KEPT or new.rows_read == 0
    if old.state != KEPT and new.last_month <= old.last_month:
        return False
    db.execute("files.gather_overwritten", old=old.file_id, new=new.file_id)
    months = db.records("files.overwritten_months")
    rows = sum(month["before"] for month in months)
    # A window of, say, the last twelve months repeats nearly everything, yet leaves a whole month behind.
    left_behind = sum(month["before"] for month in months if 0 < new.first_month - month["month"] <= 3)
    if not months or left_behind >= rows / len(months) / 2:
        return True
    repeated = db.value("files.share_of_ids_repeated")
    if repeated is None:
        repeated = sum(min(month["before"], month["after"]) for month in months) / rows
    return bool(repeated < REEXPORT_SHARE)


def _drop_rows(db: Database, file: StoredFile) -> None:
    if file.rows_read:
        for rows in ("lines", "attributes", "entries", "rates", "recoveries", "bad_lines"):
            db.execute(f"files.drop_{rows}", file_id=file.file_id)
