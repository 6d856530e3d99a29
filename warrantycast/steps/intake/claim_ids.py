"""What a claim id means: across files the later version stands, and within a file its lines are one claim."""

from collections.abc import Iterator

from warrantycast.errors import InputError
from warrantycast.steps.intake.changes import Change
from warrantycast.steps.intake.files import StoredFile, stored_files
from warrantycast.steps.intake.overlaps import BEYOND_CHANCE, order_is_a_guess
from warrantycast.steps.run import Run
from warrantycast.warehouse.database import Database
from warrantycast.wording import counted

_FAR_APART_DAYS = 90
"""The lines of one repair are seldom dated further apart."""


def find_repeated_ids(db: Database) -> bool:
    """Whether an id may be on several lines. The rules that act on those need what this finds."""
    if any_repeated := bool(db.value("claim_ids.find_repeated")):
        db.execute("claim_ids.find_versions")
    return any_repeated


def replace_by_id(run: Run) -> Iterator[Change]:
    db = run.db
    by_unit = not run.settings.deliveries.one_claim_per_id
    db.execute("claim_ids.find_replaced", by_unit=by_unit, beyond_chance=BEYOND_CHANCE)
    db.execute("claim_ids.keep_other_ids")
    files = stored_files(db)
    for pair in db.records("claim_ids.replacements"):
        earlier, later = files[pair["earlier"]], files[pair["later"]]
        if pair["unrelated"] >= BEYOND_CHANCE and pair["unrelated"] > pair["claims"] / 2:
            raise _reused_ids(earlier, later, pair["unrelated"], pair["example"])
        if pair["corrected"]:
            said = f"{later.name} corrects {counted(pair['corrected'], 'claim')} of {earlier.name}."
            guess = order_is_a_guess(earlier, later) or _may_be_corrections(run, earlier, later)
            if pair["unrelated"]:
                guess += (
                    f" It gives {counted(pair['unrelated'], 'id')}, such as {pair['example']}, another "
                    "unit and another date. If those are other claims, give them ids of their own."
                )
            yield Change(said + guess, "warning" if guess else "info")
    db.execute("claim_ids.supersede")


def merge_lines(run: Run) -> Iterator[Change]:
    if run.db.value("claim_ids.count_shared"):
        by_unit = not run.settings.deliveries.one_claim_per_id
        run.db.execute("claim_ids.group_lines", by_unit=by_unit)
        run.db.execute("claim_ids.split_by_type")
        run.db.execute("reversals.cancel_by_id")
        run.db.execute("claim_ids.merge")
        if by_unit:
            yield from _doubtful_ids(run)


def doubt_quantities(db: Database) -> Iterator[Change]:
    for row in db.records("claim_ids.ids_with_quantities"):
        yield Change(
            f"In {row['name']}, the quantity is above 1 on {counted(row['lines'], 'line')} with a claim id. "
            "Each id counts as one claim. If the quantity is a number of claims, remove the id column.",
            "warning",
        )


def _doubtful_ids(run: Run) -> Iterator[Change]:
    one_each = "set one_claim_per_id = true under [deliveries]"
    for row in run.db.records("claim_ids.ids_on_several_units"):
        yield Change(
            f"In {row['name']}, lines with different products, serials or sale dates share a claim id "
            f"({counted(row['ids'], 'id')}, such as {row['example']}). Each unit is a claim of its own, "
            f"which makes {row['claims']:,}. If each id is one claim all the same, {one_each}.",
            "warning",
        )
    for row in run.db.records("claim_ids.ids_far_apart", days=_FAR_APART_DAYS):
        yield Change(
            f"In {row['name']}, lines that are dated months apart share a claim id "
            f"({counted(row['ids'], 'id')}, such as {row['example']}), and count as one claim. If the column "
            f'numbers customers or units, set columns.claim_id = "" for the file. If not, {one_each}.',
            "warning",
        )


def compare_sources(run: Run) -> Iterator[Change]:
    """Subfolders number their claims apart, unless their shared ids are plainly the same claims."""
    for pair in run.db.records("claim_ids.shared_by_sources"):
        folders = " and ".join(f"inbox/{pair[side]}" for side in ("source", "other"))
        # Without a count, which would make it news at every run.
        shared = f"{folders} share claim ids"
        if pair["identical"] >= BEYOND_CHANCE and pair["identical"] > pair["claims"] / 2:
            run.db.execute("claim_ids.share_numbering", source=pair["source"], other=pair["other"])
            yield Change(f"{shared}, mostly with identical claims. Each of these ids counts once.", "warning")
        else:
            yield Change(
                f"{shared}. Subfolders are separate sources, so these count as different claims. If they are "
                "the same claims, put the files in one folder.",
                "warning",
            )


def _may_be_corrections(run: Run, earlier: StoredFile, later: StoredFile) -> str:
    """A sentence for a file that lost to one of the same run, yet is too thin to be an earlier export."""
    if earlier.first_run_id != later.first_run_id:
        return ""
    if not run.db.value("claim_ids.is_a_selection", earlier=earlier.file_id, later=later.file_id):
        return ""
    return (
        f" Both came in one run, and {later.name} stands as it reaches a later month. If {earlier.name} "
        "holds the corrections, save it with any change, such as another order of rows, and run again: it is "
        "then the later file."
    )


def _reused_ids(earlier: StoredFile, later: StoredFile, claims: int, example: str) -> InputError:
    return InputError(
        f"{earlier.name} and {later.name} use {counted(claims, 'claim id')}, such as {example}, for claims "
        "on another unit and another date, so the later file would wipe out claims of the earlier. If each "
        "file numbers its claims afresh, put each in a subfolder of its own. If the earlier file is wrong, "
        "take it out of the inbox."
    )
