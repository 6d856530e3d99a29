"""Finds the claims that arrive after their month was closed, and keeps the report months of earlier ones."""

from collections.abc import Collection, Iterator

from warrantycast.steps.intake.changes import Change, span
from warrantycast.steps.run import Run
from warrantycast.wording import counted

# How a claim on a new line is recognised as one that was there before, from the surest sign to the weakest.
_LIKENESSES = ("id in source", "id", "all facts", "lot and month", "month")


def remember_claims(run: Run) -> None:
    """Note the claims of closed months, before the delivery changes them."""
    run.db.execute("late_claims.remember")


def find_late_claims(run: Run, on_time: Collection[int]) -> Iterator[Change]:
    """`on_time` are files in which a claim that is new to the warehouse was there all along, but misread."""
    db = run.db
    db.execute("late_claims.begin_matching")
    for likeness in _LIKENESSES:
        if not db.value("late_claims.any_to_match"):
            break
        db.execute("late_claims.match", likeness=likeness)
        db.execute("late_claims.take_matches")
    db.execute("late_claims.excuse", files=list(on_time))
    db.execute("late_claims.store")
    for late in db.records("late_claims.awaiting"):
        yield Change(
            f"{counted(late['claims'], 'claim')} of {span(late['first_month'], late['last_month'])} "
            "came late and without a report date. The first month that this run closes is the report month."
        )
