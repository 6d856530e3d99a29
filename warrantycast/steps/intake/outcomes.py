"""Decides for every stored row whether it is taken, superseded or set aside."""

from collections.abc import Iterator
from itertools import groupby

from warrantycast.steps.intake.changes import Change
from warrantycast.steps.intake.claim_ids import merge_lines, replace_by_id
from warrantycast.steps.intake.files import stored_files
from warrantycast.steps.intake.lookalikes import refuse_lookalikes
from warrantycast.steps.intake.overlaps import BEYOND_CHANCE, settle_overlaps
from warrantycast.steps.intake.statuses import apply_statuses
from warrantycast.steps.run import Run


def decide_outcomes(run: Run, only_additions: bool) -> list[Change]:
    """Apply the rules to all rows afresh.

    New files cannot revive one that is wholly superseded, so with `only_additions` a pile of old re-exports
    is left as it is.
    """
    db = run.db
    db.execute("outcomes.reopen", only_additions=only_additions)
    db.execute("outcomes.begin")
    changes = [*_drop_copies(run), *replace_by_id(run), *settle_overlaps(run), *refuse_lookalikes(run)]
    # Only now, so that a re-export which marks a claim as rejected has replaced its earlier version.
    changes += apply_statuses(run)
    db.execute("outcomes.set_aside_unknown_products")
    db.execute("outcomes.set_aside_reversals")
    changes += merge_lines(run)
    db.execute("outcomes.trace_by_serial")
    db.execute("outcomes.retire_once")
    db.execute("outcomes.supersede_entries")
    db.execute("outcomes.supersede_bad_lines")
    return changes


def _drop_copies(run: Run) -> Iterator[Change]:
    """Of files with the same rows, in whatever order or form, the first stands."""
    files = stored_files(run.db)
    for _, twins in groupby(run.db.records("outcomes.contents"), lambda row: row["content"]):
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
