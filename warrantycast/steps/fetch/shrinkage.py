"""Refuses a result that lost rows, as missing claims would read as better reliability."""

from statistics import median

from warrantycast.errors import InputError
from warrantycast.months import month_name
from warrantycast.stats.records.record import MANY_CLAIMS
from warrantycast.steps.fetch.snapshots import Size, Snapshot, size_of
from warrantycast.wording import counted

SHARE_OF_LAST_RESULT = 0.9
"""A record only grows, but for a few rows that were cancelled or merged."""
FEW_ROWS = 2
"""So many may leave a small table, as long as most of it stays."""
SHARE_OF_USUAL_MONTH = 1 / 3
"""One month's rows swing with the season."""
USUAL_OF_MONTHS = 3


def refuse_shrinkage(snapshot: Snapshot, fetched: list[Snapshot]) -> None:
    """`fetched` are the source's earlier months of this run, which are not in the inbox yet."""
    source, now = snapshot.source, size_of(snapshot.path)
    assert now
    subject = f"{source} returned" + (f", for {month_name(snapshot.month)}," if source.by_month else "")
    if not now.rows and not source.settings.may_be_empty:
        raise InputError(
            f"{subject} no rows, so the close stops. Check the database and the query. If there really are "
            f"none, set `may_be_empty = true` under {source.table}."
        )
    if (before := size_of(snapshot.place)) and (loss := _loss(before, now, source.settings.smallest_share)):
        raise InputError(
            f"{subject} {loss}, so the close stops. Check the database and the query. If that is right, "
            f"delete {snapshot.place} and run again."
        )
    if source.by_month and not before and (usual := _usual_month(snapshot, fetched)) >= MANY_CLAIMS:
        share = source.settings.smallest_share
        if now.rows < usual * (SHARE_OF_USUAL_MONTH if share is None else share):
            raise InputError(
                f"{subject} {counted(now.rows, 'row')} where {usual:,.0f} are usual, so the close stops. "
                f"Check the database. If that is right, lower `smallest_share` under {source.table}."
            )


def _loss(before: Size, now: Size, share: float | None) -> str | None:
    def has_shrunk(was: int, rows: int) -> bool:
        least = was * (SHARE_OF_LAST_RESULT if share is None else share)
        return rows < least and (was - rows > FEW_ROWS or rows <= was / 2)

    if has_shrunk(before.rows, now.rows):
        return f"{counted(now.rows, 'row')} where it last had {before.rows:,}"
    # New months can hide a loss in the old ones. Those before the first may have left a moving window.
    months = [month for month in before.by_month if month >= min(now.by_month, default=0)]
    was, rows = (sum(size.by_month.get(month, 0) for month in months) for size in (before, now))
    if has_shrunk(was, rows):
        return f"{counted(rows, 'row')} up to {month_name(max(months))} where it last had {was:,}"
    return None


def _usual_month(snapshot: Snapshot, fetched: list[Snapshot]) -> float:
    new = {each.month: each.path for each in fetched}
    months = range(snapshot.month - USUAL_OF_MONTHS, snapshot.month)
    sizes = [size_of(new.get(month) or snapshot.source.inbox_file(month)) for month in months]
    return median([size.rows for size in sizes if size] or [0])
