"""Keeps the counts of the units that left the field, and says where they cannot be right."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from warrantycast.stats.history import History
from warrantycast.stats.leaving import gone_in_warranty, retirements_repeat_claims, too_many_left
from warrantycast.steps.intake.changes import spans
from warrantycast.steps.run import Close, Note
from warrantycast.wording import counted


def save_departures(close: Close, histories: Sequence[History]) -> None:
    totals = {row["product"]: row for row in close.db.records("retirements.totals", as_of=close.as_of)}
    losing = [one for one in histories if one.product in totals or not one.repeat_claims]
    blocks = (
        {
            "product": one.product,
            "month": one.first_month + np.arange(one.months),
            "gone": gone_in_warranty(one)[1],
            "retired": np.minimum((one.retired() * one.covered()).sum(axis=1), one.units),
        }
        for one in losing
    )
    close.save("units_gone", blocks)
    close.save_notes(
        Note(one.product, "data", doubt, "warning")
        for one in losing
        for doubt in (*_too_many(one), *_doubts_of_retirements(one, totals.get(one.product)))
    )


def _too_many(history: History) -> Iterator[str]:
    excess, lots = too_many_left(history)
    if excess < 1:
        return
    where = f", in the lots of {spans((history.first_month + lots).tolist())}" if len(lots) else ""
    causes = ["missing sales"]
    if history.retirements.count.any():
        causes.append("retirements that are listed twice")
    if not history.repeat_claims:
        causes.append("units that claimed more than once, though repeat_claims is false")
    yield (
        f"More units left the field than were sold: {excess:,.0f} too many{where}. "
        f"Look for {', or for '.join(causes)}."
    )


def _doubts_of_retirements(history: History, listed: Mapping[str, int] | None) -> Iterator[str]:
    if not listed:
        return
    if unplaced := listed["units"] - round(history.retirements.count.sum()):
        yield (
            f"The retirements list {counted(unplaced, 'unit')} that the sales record does not hold. These "
            "are left out; check for missing sales."
        )
    if failed := listed["left_by_claim"]:
        yield (
            f"The retirements repeat {counted(failed, 'failed unit')}, known by serial. Each leaves the "
            "field once, at its claim."
        )
    if retirements_repeat_claims(history):
        consequence = (
            "If a unit that fails is gone, set repeat_claims to false and"
            if history.repeat_claims
            else "Those would leave the field twice, which makes the failure rate too high. If so,"
        )
        yield (
            "The retirements seem to repeat the failed units: wherever there are claims, at least as many "
            f"units are retired. {consequence} list only the units that left without a claim."
        )
