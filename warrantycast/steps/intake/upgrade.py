"""Says what a new release made of the files that an earlier one stored."""

from collections.abc import Iterator, Mapping
from typing import Any

from warrantycast.steps.intake.changes import Change
from warrantycast.steps.intake.files import GONE, IN_INBOX, KEPT, StoredFile, reading_hash, stored_files
from warrantycast.steps.intake.rules import rules_digest
from warrantycast.steps.run import Run
from warrantycast.warehouse.database import Database
from warrantycast.wording import cents, counted, listed, whole

Totals = Mapping[int, Mapping[str, Any]]
"""What counts of each file, by its id."""

_MEASURES = ("units", "claims", "traced claims", "cost", "retirements")
_PLACINGS = {"failed": "claims", "sold": "sales of the claims' units", "units_sold": "units"}


def is_upgrade(db: Database) -> bool:
    """Whether the stored files were last taken under other rules."""
    return any(rules != rules_digest() for (rules,) in db.execute("upgrade.last_rules").fetchall())


def read_under_other_rules(run: Run) -> list[int]:
    """The ids of files read by another release or under other settings.

    One that was overwritten stays among them until a copy comes back.
    """
    return [
        file.file_id
        for file in stored_files(run.db).values()
        if file.state != GONE and file.reading_hash != reading_hash(run, file.name)
    ]


def file_totals(db: Database) -> Totals:
    return {row["file_id"]: row for row in db.records("upgrade.totals")}


def describe_upgrade(run: Run, before: Totals) -> Iterator[Change]:
    files, after = stored_files(run.db).values(), file_totals(run.db)
    stayed = [file for file in files if file.state == IN_INBOX and file.file_id in before]
    any_new = before.keys() != after.keys()
    changed = [
        said
        for file in stayed
        # What another file took from it in the same run is no doing of the rules.
        if not (any_new and before[file.file_id]["superseded"] != after[file.file_id]["superseded"])
        for said in _differences(file, before[file.file_id], after[file.file_id])
    ]
    if stayed:
        yield Change(
            f"This release of warrantycast read {counted(len(stayed), 'stored file')} again"
            + (". Earlier closes stay as they were." if changed else ", and no total changed for that.")
        )
    yield from changed
    if kept := [file.name for file in files if file.state == KEPT]:
        yield Change(
            f"Overwritten files cannot be read again, so the rows of {listed(kept)} count as an earlier "
            "release read them. To have one read again, put a copy of it in the inbox under another name.",
            "warning",
        )


def _differences(file: StoredFile, was: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[Change]:
    def figure(totals: Mapping[str, Any], measure: str) -> str:
        return (cents if measure == "cost" else whole)(totals[measure])

    moved = [
        f"{measure} from {figure(was, measure)} to {figure(now, measure)}"
        for measure in _MEASURES
        if figure(was, measure) != figure(now, measure)
    ] or [f"other months for the {what}" for column, what in _PLACINGS.items() if was[column] != now[column]]
    if moved:
        yield Change(f"{file.name} is read differently by this release: {'; '.join(moved)}.", "warning")
