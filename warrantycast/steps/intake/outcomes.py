"""Decides for every stored row whether it is taken, superseded or set aside."""

from collections.abc import Iterator
from itertools import groupby

from warrantycast.steps.intake.changes import Change
from warrantycast.steps.intake.claim_ids import (
    compare_sources,
    doubt_quantities,
    find_repeated_ids,
    merge_lines,
    replace_by_id,
)
from warrantycast.steps.intake.claim_types import apply_claim_types
from warrantycast.steps.intake.files import stored_files
from warrantycast.steps.intake.lookalikes import refuse_lookalikes
from warrantycast.steps.intake.overlaps import BEYOND_CHANCE, sales_like_corrections, settle_overlaps
from warrantycast.steps.intake.recoveries import set_apart_recoveries
from warrantycast.steps.intake.reversals import drop_stale_credits, net_by_facts
from warrantycast.steps.intake.stale_exports import put_back_stale_exports
from warrantycast.steps.intake.statuses import apply_statuses
from warrantycast.steps.intake.stock import Stock, take_stock
from warrantycast.steps.run import Run
from warrantycast.warehouse.database import Database
from warrantycast.wording import counted


def decide_outcomes(run: Run, only_additions: bool) -> list[Change]:
    """Apply the rules to all rows afresh.

    New files cannot revive one that is wholly superseded, so with `only_additions` a pile of old re-exports
    is left as it is. Not where an id covers several units, as an old file may be the only one to show that.
    """
    db, stock = run.db, take_stock(run.db)
    only_additions = only_additions and not db.value("claim_ids.any_on_several_claims")
    db.execute("outcomes.reopen", only_additions=only_additions)
    db.execute("outcomes.begin")
    changes = list(_apply_rules(run, stock))
    if stock.retirements:
        db.execute("outcomes.retire_once")
    if stock.components:
        db.execute("outcomes.supersede_entries")
    if stock.bad_lines:
        db.execute("outcomes.supersede_bad_lines")
    return changes


def _apply_rules(run: Run, stock: Stock) -> Iterator[Change]:
    db = run.db
    if stock.recoveries:
        yield from set_apart_recoveries(db)
    if stock.kinds_in_several_files:
        yield from _drop_copies(run)
    ids_repeat = find_repeated_ids(db)
    yield from _settle_between_files(run, stock, ids_repeat)
    if stock.negative_figures:
        drop_stale_credits(run)
    # Only now, so that a re-export which marks a claim as rejected has replaced its earlier version.
    if stock.statuses:
        yield from apply_statuses(run)
    yield from apply_claim_types(run)
    db.execute("outcomes.set_aside_unknown_products")
    if ids_repeat:
        yield from merge_lines(run)
    yield from doubt_quantities(db)
    if stock.negative_figures:
        net_by_facts(db)
    if stock.serials_of_units:
        yield from _trace_by_serial(db)
        db.execute("serials.link")


def _settle_between_files(run: Run, stock: Stock, ids_repeat: bool) -> Iterator[Change]:
    several = stock.kinds_in_several_files
    if ids_repeat and stock.several_sources:
        yield from compare_sources(run)
    if ids_repeat and "claims" in several:
        if stock.statuses or stock.payments:
            yield from put_back_stale_exports(run)
        yield from replace_by_id(run)
    if several:
        yield from settle_overlaps(run)
    if "sales" in several and stock.several_sources:
        yield from sales_like_corrections(run)
    if "claims" in several:
        yield from refuse_lookalikes(run)


def _trace_by_serial(db: Database) -> Iterator[Change]:
    db.execute("serials.trace")
    if guesses := db.value("serials.guesses"):
        yield Change(
            f"For {counted(guesses, 'claim')}, the unit was sold again in the month of the claim, and the "
            "dates do not show which came first. They count from the earlier sale.",
            "warning" if guesses >= BEYOND_CHANCE else "info",
        )


def _drop_copies(run: Run) -> Iterator[Change]:
    """Of files with the same rows, in any order or form, the first stands unless a later adds details."""
    files = stored_files(run.db)
    if not (alike := run.db.value("outcomes.files_alike")):
        return
    for _, twins in groupby(run.db.records("outcomes.contents", alike=alike), lambda row: row["content"]):
        same = [files[row["file_id"]] for row in twins]
        for copy in same[1:]:
            # Two regions may well sell the same few units.
            originals = (
                file for file in same if file.source == copy.source or file.rows_read >= BEYOND_CHANCE
            )
            if (original := next(originals)) is copy:
                continue
            run.db.execute("outcomes.supersede_file", file_id=copy.file_id)
            yield Change(
                f"{copy.name} has the same rows as {original.name}; they count once.",
                "info" if copy.source == original.source else "warning",
            )
