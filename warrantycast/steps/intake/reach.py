"""How far in time a file, or the whole inbox, reaches."""

from collections.abc import Mapping
from itertools import pairwise
from statistics import median

from warrantycast.months import Month
from warrantycast.stats.records.record import MANY_CLAIMS

Rows = Mapping[Month, int]
"""How many rows or claims each month has, for the months with any."""

STRAY_GAP_MONTHS = 3
"""Rows this long after all others, and longer than any earlier pause, may be typing errors."""
STRAY_SHARE = 0.1
"""They are taken for that when they are one row, or at most this share of a usual month."""
BEGUN_SHARE = 1 / 3
"""A last month with less than this share of the usual claims had only begun when they were exported."""
AWAITED_MONTHS = 2
"""Claims this far behind the sales are still awaited. Further behind, the close goes on without them."""


def last_month(rows: Rows) -> Month:
    """The last month with rows, passing over a few stray dates far beyond the rest."""
    months = sorted(rows)
    gap, before = max(((later - month, month) for month, later in pairwise(months)), default=(0, 0))
    earlier = [month for month in months if month <= before]
    usual_gap = max((later - month for month, later in pairwise(earlier)), default=1)
    if gap < max(STRAY_GAP_MONTHS, usual_gap + 2) or len(earlier) < 2:
        return months[-1]
    beyond = sum(rows[month] for month in months if month > before)
    return before if beyond <= max(1, STRAY_SHARE * median(rows[month] for month in earlier)) else months[-1]


def last_covered_month(sales: Rows, claims: Rows, charted: Month | None) -> Month:
    """The last month that both records cover. `charted` is the last with claims in a table of counts."""
    sold = last_month(sales)
    if not claims:
        return sold
    # One row of a table of counts may hold a whole month's claims, so one lone month is a stray as well.
    claimed = min(last_month(claims), last_month(dict.fromkeys(claims, 1)))
    charted = charted and min(charted, claimed)
    if claimed != charted and _has_only_begun(claims, claimed):
        claimed = max((month for month in claims if month < claimed), default=claimed)
    if claimed > sold:
        # Claims in one month past the sales mean that its sales are still to come; in more, that sales ended.
        sales_ended = sum(sold < month <= claimed for month in claims) > 1
        return max(claimed if sales_ended else sold, charted or sold)
    awaited = sold - claimed <= AWAITED_MONTHS and _usual(claims, claimed + 1) >= MANY_CLAIMS
    return claimed if awaited and charted is None else sold


def _has_only_begun(claims: Rows, month: Month) -> bool:
    usual = _usual(claims, month)
    return usual >= MANY_CLAIMS and claims[month] < BEGUN_SHARE * usual


def _usual(claims: Rows, month: Month) -> float:
    return median(claims.get(month - back, 0) for back in (1, 2, 3))
