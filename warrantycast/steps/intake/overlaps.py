"""Whether files without claim ids that cover the same product and month add, or the later replaces."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from warrantycast.months import Month
from warrantycast.schemas.settings.questions import OpenQuestionError, Question, choice
from warrantycast.steps.intake.changes import Change, span, spans
from warrantycast.steps.intake.files import StoredFile, stored_files
from warrantycast.steps.run import Run

_MOST_PAIRS_NAMED = 5
BEYOND_CHANCE = 5
"""This many identical rows in two files are a copy, not two sources that happen to agree."""
FEWEST_REPEATED = 3
"""Fewer identical claims or units than this do not even suggest a copy."""


@dataclass(frozen=True)
class Part:
    """The rows of one kind in one file."""

    file: StoredFile
    kind: str
    with_ids: int
    without_ids: int
    quantities: dict[Month, int]
    report_months: set[Month]


@dataclass(frozen=True)
class Overlap:
    """What an earlier part holds in the products and months that a later one covers."""

    quantity: int
    rows: int
    identical: bool
    repeated: bool
    """Whether the later part holds all of these rows too, and perhaps more."""
    first_month: Month
    last_month: Month


def settle_overlaps(run: Run) -> Iterator[Change]:
    """Latest file first, so that a pile of re-exports is compared with the last one only."""
    spent: set[tuple[int, str]] = set()
    unsettled: dict[str, list[str]] = {}
    for later, earlier in combinations(_parts(run), 2):
        if {(part.file.file_id, part.kind) for part in (earlier, later)} & spent:
            continue
        if not _may_overlap(earlier, later) or not (overlap := _compare(run, earlier, later)):
            continue
        setting = f"overlapping_{later.kind if later.kind in ('claims', 'retirements') else 'sales'}"
        what = f"{later.kind.replace('_', ' ')} of {span(overlap.first_month, overlap.last_month)}"
        verdict = _verdict(getattr(run.settings.deliveries, setting), earlier, later, overlap)
        if verdict is None:
            unsettled.setdefault(setting, []).append(f"{earlier.file.name} and {later.file.name} ({what})")
            continue
        if verdict != "add":
            run.db.execute("overlaps.supersede")
            if not run.db.value("overlaps.rows_taken", file_id=earlier.file.file_id, kind=earlier.kind):
                spent.add((earlier.file.file_id, earlier.kind))
        yield from _describe(verdict, earlier.file, later.file, overlap, what)
    if unsettled:
        raise _ask(unsettled)


def order_is_a_guess(earlier: StoredFile, later: StoredFile) -> str:
    """A sentence for files that nothing but their names puts in order; empty for others."""
    if (earlier.first_run_id, earlier.last_month) != (later.first_run_id, later.last_month):
        return ""
    return (
        " Both came in one run and reach the same month, so the later name was taken for the later file. "
        f"If that is wrong, take {later.name} out of the inbox."
    )


def _parts(run: Run) -> list[Part]:
    files = stored_files(run.db)
    return [
        Part(
            files[file_id],
            kind,
            with_ids,
            without_ids,
            dict(zip(months, quantities, strict=True)),
            {*reported},
        )
        for file_id, kind, with_ids, without_ids, months, quantities, reported in run.db.execute(
            "overlaps.parts"
        ).fetchall()
    ]


def _may_overlap(earlier: Part, later: Part) -> bool:
    """Rules out most pairs by their monthly sums, which spares a query for each."""
    if earlier.kind != later.kind or (later.with_ids and not earlier.without_ids):
        return False
    if earlier.report_months and later.report_months and not earlier.report_months & later.report_months:
        return False
    months = earlier.quantities.keys() & later.quantities.keys()
    if earlier.file.source == later.file.source:
        return bool(months)
    # Separate sources add, so only a copy matters.
    equal = sum(earlier.quantities[month] == later.quantities[month] for month in months)
    return equal > len(months) / 2 and earlier.file.rows_read >= BEYOND_CHANCE


def _compare(run: Run, earlier: Part, later: Part) -> Overlap | None:
    run.db.execute(
        "overlaps.gather",
        earlier=earlier.file.file_id,
        later=later.file.file_id,
        kind=later.kind,
        both_have_ids=bool(earlier.with_ids and later.with_ids),
        by_report=bool(earlier.report_months and later.report_months),
        by_lot=earlier.file.kinds == later.file.kinds == "nevada",
    )
    run.db.execute("overlaps.find_covered")
    return next((Overlap(**row) for row in run.db.records("overlaps.compare")), None)


def _verdict(setting: str | None, earlier: Part, later: Part, overlap: Overlap) -> str | None:
    """ "once", "replace", "add", or None when only the user can say."""
    if earlier.file.source != later.file.source:
        setting = "add"
    elif later.kind == "sales_plan":
        setting = "replace"
    if overlap.identical:
        suggested = overlap.quantity >= FEWEST_REPEATED or (earlier.with_ids and later.with_ids)
        if overlap.rows >= BEYOND_CHANCE or setting == "replace" or (setting is None and suggested):
            return "once"
    return setting


def _describe(
    verdict: str, earlier: StoredFile, later: StoredFile, overlap: Overlap, what: str
) -> Iterator[Change]:
    if verdict == "once":
        said = f"{later.name} repeats the {what} in {earlier.name}; they count once."
        yield Change(said, "info" if earlier.source == later.source else "warning")
    elif verdict == "replace":
        guess = order_is_a_guess(earlier, later)
        yield Change(
            f"{later.name} replaces the {what} in {earlier.name}.{guess}", "warning" if guess else "info"
        )
    elif overlap.repeated and overlap.rows >= BEYOND_CHANCE:
        yield Change(
            f"{later.name} holds all the {what} in {earlier.name} and more, yet the two are added. "
            f"If it is a re-export, take {earlier.name} out of the inbox.",
            "warning",
        )


def sales_like_corrections(run: Run) -> Iterator[Change]:
    for source, other, months in run.db.execute("overlaps.sales_like_corrections").fetchall():
        yield Change(
            f"The sales of {spans(months)} in inbox/{source} are close to those in inbox/{other}, and "
            f"subfolders add, so both count. If they are a correction, move the file to inbox/{other} and "
            'set overlapping_sales = "replace" under [deliveries].',
            "warning",
        )


def _ask(unsettled: dict[str, list[str]]) -> OpenQuestionError:
    setting, *others = unsettled
    pairs = [pair for pairs in unsettled.values() for pair in pairs[:_MOST_PAIRS_NAMED]]
    also = f" There is the same choice for {' and '.join(others)}." if others else ""
    return OpenQuestionError(
        Question(
            "These files cover the same products and months, without ids to tell repeated rows from new:\n"
            + "".join(f"  {pair}\n" for pair in pairs)
            + f"Files from different regions can go in a subfolder each.{also}",
            ("deliveries",),
            (
                choice(setting, "replace", "a later file is a re-export or correction"),
                choice(setting, "add", "each file holds other rows"),
            ),
        )
    )
