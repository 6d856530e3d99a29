"""What the units that leave the field mean for the counts of a history."""

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.history import UNKNOWN, History, Retirements

NEARLY_ALL = 0.9
FEWEST_CELLS = 5
BY_CHANCE = 0.001
"""When retirements are said to repeat the claims. All by judgement."""


def retired_share(history: History) -> Floats:
    """By lot and age: the share of the units then in the field that is retired."""
    return _share(history.retired(), history.units_left[:, :-1])


def unretired_units(history: History) -> Floats:
    """By lot and age: the mean covered units in the field, had only retirements taken any.

    This is the exposure for a share failing of the units sold, which itself allows for earlier failures.
    """
    retired = history.retired()
    if not retired.any():
        return history.covered_units()
    leaving = _share(retired, history.in_field() + retired / 2)
    stayed = np.cumprod(np.pad(1 - leaving[:, :-1], ((0, 0), (1, 0)), constant_values=1), axis=1)
    return np.asarray(history.covered_units() * stayed * (1 - retired_share(history) / 2))


def gone_in_warranty(history: History) -> Floats:
    """For the start (row 0) and end (row 1) of each month: the units that its warranties cover, but left."""
    month = history.cell_months()
    cells = history.covered() & (month < history.months)
    gone = (history.units[:, None] - history.units_left) * history.still_covered(ages=history.ages + 1)
    return np.array(
        [np.bincount(month[cells], by[cells], history.months) for by in (gone[:, :-1], gone[:, 1:])]
    )


def too_many_left(history: History) -> tuple[float, Ints]:
    """How many more units left than were sold, and the lots that this is so of, if any."""
    leavers = history.retirements
    if not history.repeat_claims:
        leavers = leavers.with_failures(history.claims)
    traced = leavers.where(leavers.lot != UNKNOWN)
    by_lot = np.maximum(np.bincount(traced.lot, traced.count, history.months) - history.units, 0)
    so_far = np.cumsum(np.bincount(leavers.month, leavers.count, history.months) - history.units)
    return float(max(by_lot.sum(), so_far.max())), np.flatnonzero(by_lot >= 1)


def retirements_repeat_claims(history: History) -> bool:
    """Whether retirements reach the claims wherever there are any, as those of the months beside do not."""
    retired, failed = history.retirements, Retirements().with_failures(history.claims)
    by_lot = UNKNOWN not in retired.lot and UNKNOWN not in failed.lot
    left, claims = (_by_month(one, history.months, by_lot) for one in (retired, failed))
    cells = claims > 0
    if cells.sum() < FEWEST_CELLS:
        return False
    if (left == claims)[cells].mean() >= NEARLY_ALL:
        return True
    held = (left >= claims)[cells]
    beside = np.pad(left, ((0, 0), (1, 1)), mode="edge")
    # The better of the two, as the month before a lot's first has no retirements whatever the list holds.
    usually = max((shifted >= claims)[cells].mean() for shifted in (beside[:, :-2], beside[:, 2:]))
    return bool(held.mean() >= NEARLY_ALL and special.bdtrc(held.sum() - 1, len(held), usually) < BY_CHANCE)


def _by_month(leavers: Retirements, months: int, by_lot: bool) -> Floats:
    counts = np.zeros((months if by_lot else 1, months))
    np.add.at(counts, (leavers.lot * by_lot, leavers.month), leavers.count)
    return counts


def _share(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.minimum(np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0), 1))
