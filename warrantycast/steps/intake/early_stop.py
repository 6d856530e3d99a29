"""Finds a claims export that was made before its last month was over."""

from calendar import monthrange
from dataclasses import replace

import numpy as np

from warrantycast.months import Month
from warrantycast.stats.records.days import DAYS, early_stop
from warrantycast.stats.records.record import Measure
from warrantycast.warehouse.database import Database

_MONTHS = 13
"""Back to the same month last year."""


def find_early_stop(db: Database, as_of: Month, first_month: Month = 0) -> Measure | None:
    """Of the last month with claims up to `as_of`. Its months count from `first_month`."""
    rows = db.execute("checks.claims_by_day", as_of=as_of, months=_MONTHS).fetchall()
    last = max((month for month, _, _ in rows), default=None)
    if last is None or last < first_month:
        return None
    daily = np.zeros((_MONTHS, DAYS))
    for month, day, claims in rows:
        daily[month - last - 1, day - 1] = claims
    year, month = divmod(last, 12)
    stop = early_stop(daily, monthrange(year, month + 1)[1], is_december=month == 11)
    return stop and replace(stop, months=range(last - first_month, last - first_month + 1))
