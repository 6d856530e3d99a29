"""Finds files that hold the same claims where no claim id says so."""

from collections.abc import Iterator
from math import exp, sqrt

from warrantycast.errors import InputError
from warrantycast.steps.intake.changes import Change
from warrantycast.steps.intake.files import stored_files
from warrantycast.steps.intake.overlaps import BEYOND_CHANCE
from warrantycast.steps.run import Run

_CHANCE = exp(-1)
"""The most often that a Poisson count equals a given one above zero, however coarse the facts."""
_DEVIATIONS = 4
"""Wide, as a few dozen files make hundreds of pairs."""


def refuse_lookalikes(run: Run) -> Iterator[Change]:
    if not run.db.value("claim_ids.find_lookalikes", fewest=BEYOND_CHANCE):
        return
    files = stored_files(run.db)
    for pair in run.db.records("claim_ids.lookalikes"):
        if not _is_a_copy(pair["shared"], pair["detailed"], pair["possible"]):
            continue
        said = (
            f"Where {files[pair['one']].name} and {files[pair['other']].name} overlap, most claims have the "
            "same product, dates, failure mode and cost but not the same claim id, so they would count "
            "twice. If one file repeats the other, take it or the repeated rows out of the inbox."
        )
        if run.settings.deliveries.overlapping_claims != "add":
            raise InputError(
                f'{said} If they are different claims, set overlapping_claims = "add" under [deliveries].'
            )
        yield Change(said, "warning")


def _is_a_copy(shared: int, detailed: int, possible: int) -> bool:
    """Claims that are `detailed`, with a day and a cost, hardly ever agree by chance. Others often do."""
    by_chance = possible * _CHANCE + _DEVIATIONS * sqrt(possible * _CHANCE * (1 - _CHANCE))
    return shared > possible / 2 and (detailed >= BEYOND_CHANCE or shared > by_chance)
