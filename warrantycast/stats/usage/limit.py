"""What a usage limit does to a history and to a product's curve, with C(t) from `pace`.

The exposure of lot l at age a is multiplied by C at the mean age in that cell. A curve H(t) of claims per
unit without a limit becomes the integral of C(t) dH(t) with one.
"""

from dataclasses import replace

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.cost.terms import Life
from warrantycast.stats.history import UNKNOWN, History
from warrantycast.stats.usage.pace import Fleet, Pace

LEAST_COVERED = 1e-4
"""So that a claim which does come at a late age has some exposure."""


def mean_age(age: Ints, warranty: Ints | int) -> Floats:
    """In months. Sales and claims are spread over their month, and the first and last cell are halves."""
    return np.asarray(np.clip(age, 1 / 3, warranty - 1 / 3))


def covered_by_age(pace: Pace, limit: float, warranty: int) -> Floats:
    return np.maximum(pace.covered(limit, mean_age(np.arange(warranty + 1), warranty)), LEAST_COVERED)


def with_limit(history: History, pace: Pace, limits: Floats) -> History:
    """`limits` is by lot."""
    age = mean_age(np.arange(history.ages), history.warranty[:, None])
    share = np.maximum(pace.covered(limits[:, None], age), LEAST_COVERED)
    return replace(history.limited_to(share), covered_doubt=pace.doubt(limits[:, None], age))


def units_past_limit(history: History, fleet: Fleet, limits: Floats) -> Floats:
    """By month: the units that its warranties would cover but for the limit."""
    month = history.cell_months()
    cells = history.covered() & (month < history.months)
    beyond = fleet.beyond(limits[:, None], np.arange(0.5, history.ages, dtype=np.float64))
    units = history.units_left[:, 1:] * history.still_covered() * beyond
    return np.bincount(month[cells], units[cells], history.months).astype(float)


def without_unread_past_limit(history: History, age: Ints, expected: Floats) -> History:
    """Takes out the claims `expected` at each `age`, or UNKNOWN, to be past the limit without a reading.

    Whole claims go, evenly over the months.
    """
    claims, slots = history.claims, history.ages + 1
    slot = np.where(claims.traced, claims.failed - claims.lot, history.ages)
    to_go = np.bincount(np.where(age == UNKNOWN, history.ages, age), expected, slots)
    share = np.minimum(to_go / np.maximum(np.bincount(slot, claims.count, slots), 1), 1)
    order = np.lexsort((claims.lot, claims.failed))
    count = claims.count.copy()
    count[order] -= np.diff(np.floor(np.cumsum((count * share[slot])[order]) + 0.5), prepend=0)
    return replace(history, claims=replace(claims, count=count).where(count > 0))


def life_within(unlimited: Life, pace: Pace, limit: float, warranty: int) -> Life:
    """Up to `warranty` it steps by the cells of the fitted curve, and so gives that curve back."""
    later = np.arange(warranty + 1, unlimited.longest_warranty + 1)
    edges = np.r_[0, np.arange(warranty) + 0.5, warranty, later]
    covered = np.append(covered_by_age(pace, limit, warranty), pace.covered(limit, later - 0.5))
    claims = np.append(0, np.cumsum(np.diff(unlimited.cumulative_hazard(edges)) * covered))
    return replace(unlimited, cumulative_hazard=lambda at: np.asarray(np.interp(at, edges, claims)))
