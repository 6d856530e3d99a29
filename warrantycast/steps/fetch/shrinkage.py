"""Refuses a result that lost rows, as missing claims would read as better reliability."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from statistics import median

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name, month_of
from warrantycast.names import name_key
from warrantycast.stats.records.record import MANY_CLAIMS
from warrantycast.steps.fetch.sizes import Size, size_of
from warrantycast.steps.fetch.snapshots import Snapshot
from warrantycast.wording import counted, listed

SHARE_OF_LAST_RESULT = 0.9
"""A record only grows, but for a few rows that were cancelled or merged."""
SHARE_OF_PRODUCT = 0.8
SHARE_OF_STRETCH = 0.5
"""The smaller the part, the more of it an ordinary correction can take."""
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
    if (before := size_of(snapshot.place)) and (losses := _losses(snapshot, before, now)):
        raise InputError(
            f"{subject} {listed(losses)}, so the close stops. Check the database and the query. If that is "
            f"right, delete {snapshot.place} and run again; if it is usual, lower `smallest_share` under "
            f"{source.table}."
        )
    if source.by_month and not before and (usual := _usual_month(snapshot, fetched)) >= MANY_CLAIMS:
        share = source.settings.smallest_share
        if now.rows < usual * (SHARE_OF_USUAL_MONTH if share is None else share):
            raise InputError(
                f"{subject} {counted(now.rows, 'row')} where {usual:,.0f} are usual, so the close stops. "
                f"Check the database. If that is right, lower `smallest_share` under {source.table}."
            )


@dataclass(frozen=True)
class _Series:
    """The monthly amounts of one product, or of all, in the last result and in this one."""

    name: str
    was: Counter[Month]
    now: Counter[Month]

    def over(self, months: list[Month]) -> tuple[int, int]:
        return sum(self.was[month] for month in months), sum(self.now[month] for month in months)

    def in_words(self, months: list[Month]) -> str:
        was, now = self.over(months)
        when = f"from {month_name(months[0])} to" if len(months) > 1 else "in"
        return f"{now:,} {self.name} {when} {month_name(months[-1])} where it last had {was:,}"


def _losses(snapshot: Snapshot, before: Size, now: Size) -> list[str]:
    """The widest that there are: of the whole result, else of products or of stretches of months."""
    chosen = snapshot.source.settings.smallest_share
    share = SHARE_OF_LAST_RESULT if chosen is None else chosen
    wholes, products = _series(before, now)
    spans = {what: _months_to_compare(snapshot, whole) for what, whole in wholes.items()}
    if any(span.is_cut_short for span in spans.values()):
        least_rows = 0.0
    else:
        has_moved = any(span.has_moved for span in spans.values())
        least_rows = min(share, SHARE_OF_USUAL_MONTH) if has_moved else share
    if _has_shrunk(before.rows, now.rows, least_rows):
        return [f"{counted(now.rows, 'row')} where it last had {before.rows:,}"]

    losses = []
    for what, whole in wholes.items():
        if not (months := spans[what].months):
            continue
        if _has_shrunk(*whole.over(months), share):
            losses.append(whole.in_words(months))
            continue
        of_products = [
            product.in_words(months)
            for product in products[what]
            if _is_sharp(*_without_late_growth(product, months), min(share, SHARE_OF_PRODUCT))
        ]
        of_stretch = min(share, SHARE_OF_STRETCH)
        losses += (
            of_products
            or [*_lost_stretches(whole, months, of_stretch, FEW_ROWS + 1)]
            or [loss for one in products[what] for loss in _lost_stretches(one, months, of_stretch)]
        )
    return losses


def _series(before: Size, now: Size) -> tuple[dict[str, _Series], dict[str, list[_Series]]]:
    """By what is counted: the series of all products together, and of each."""
    wholes: dict[str, _Series] = {}
    products: dict[str, dict[str, _Series]] = defaultdict(dict)
    for size in (before, now):
        for (what, product, month), amount in size.amounts.items():
            key = name_key(product).lstrip("0")  # the spellings that the inbox takes as one
            name = f"{what} of {product or 'no named product'}"
            for series in (
                wholes.setdefault(what, _Series(what, Counter(), Counter())),
                products[what].setdefault(key, _Series(name, Counter(), Counter())),
            ):
                (series.was if size is before else series.now)[month] += amount
    return wholes, {what: list(each.values()) for what, each in products.items()}


@dataclass(frozen=True)
class _Span:
    months: list[Month]
    """Those of the last result that this one should hold too."""
    has_moved: bool = False
    """It starts and ends later, like a rolling window. The inbox then keeps the rows that left."""
    is_cut_short: bool = False
    """It was asked for an earlier month than the last result."""


def _months_to_compare(snapshot: Snapshot, whole: _Series) -> _Span:
    source, months = snapshot.source, sorted(whole.was)
    if source.by_month or not (whole.was and whole.now):
        return _Span(months)
    if max(whole.now) <= snapshot.month < months[-1] and source.takes_the_month:
        return _Span([month for month in months if month <= snapshot.month], is_cut_short=True)
    # A date in the future is a slip, and does not show where the record ends.
    ended, ends = (
        max((month for month in amounts if month <= month_of(date.today())), default=months[-1])
        for amounts in (whole.was, whole.now)
    )
    if ends <= ended and whole.now[ended] <= whole.was[ended]:
        return _Span(months)
    # A window's start moves as far as its end, give or take a month, and may cut its first month in two.
    starts = min(min(whole.now), months[0] + ends - ended + 1)
    return _Span([month for month in months if month > starts], starts > months[0] and ends > ended)


def _without_late_growth(product: _Series, months: list[Month]) -> tuple[int, int]:
    """The last month may have been under way, and the rest of its rows would hide a loss."""
    was, now = product.over(months)
    return was, now - max(product.now[months[-1]] - product.was[months[-1]], 0)


def _lost_stretches(
    series: _Series, months: list[Month], share: float, least_gone: int = MANY_CLAIMS
) -> Iterator[str]:
    filled = (month for month in months if series.was[month])
    for is_lost, run in groupby(filled, lambda month: series.now[month] < series.was[month] * share):
        stretch = list(run)
        was, now = series.over(stretch)
        # Rows whose date was corrected turn up next door.
        beside = [month for month in (stretch[0] - 1, stretch[-1] + 1) if month < months[-1]]
        moved = sum(max(series.now[month] - series.was[month], 0) for month in beside)
        if is_lost and _is_sharp(was, now + moved, share, least_gone):
            yield series.in_words(stretch)


def _has_shrunk(was: int, now: int, share: float) -> bool:
    return now < was * share and (was - now > FEW_ROWS or now <= was / 2)


def _is_sharp(was: int, now: int, share: float, least_gone: int = FEW_ROWS + 1) -> bool:
    """Among many small parts, some always lose a few. `least_gone` is enough where nothing is left."""
    return now < was * share and was - now >= (MANY_CLAIMS if now else least_gone)


def _usual_month(snapshot: Snapshot, fetched: list[Snapshot]) -> float:
    new = {each.month: each.path for each in fetched}
    months = range(snapshot.month - USUAL_OF_MONTHS, snapshot.month)
    sizes = [size_of(new.get(month) or snapshot.source.inbox_file(month)) for month in months]
    return median([size.rows for size in sizes if size] or [0])
