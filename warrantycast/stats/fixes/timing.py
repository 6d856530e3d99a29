"""When a verdict should come: the first close at which the claims to be expected would give one."""

from dataclasses import replace

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.fixes.comparison import Noise, compare, excess_ratio, rates
from warrantycast.stats.fixes.record import Change, Record
from warrantycast.stats.fixes.verdict import STANDS, Evidence

LONGEST_WAIT = 36
RECENT_LOTS = 6


def months_to_verdict(
    record: Record, change: Change, noise: Noise, lots_ahead: Floats, chance_worked: float
) -> int | None:
    """The later of the waits if the fix did all and if it did nothing, unless one is far the likelier.

    `lots_ahead` is the exposure by lot and age of the record's lots and of LONGEST_WAIT more.
    The result is None past that.
    """
    rivals = {0: 1 - chance_worked, 1: chance_worked}
    waits = [_wait(record, change, noise, lots_ahead, left) for left in rivals if rivals[left] < STANDS]
    return None if None in waits else max(filter(None, waits))


def exposure_ahead(exposure: Floats, unsold_lots: int, goes_on: bool) -> Floats:
    """With LONGEST_WAIT lots like the recent ones. The last `unsold_lots` have units still to be sold."""
    whole = max(len(exposure) - unsold_lots, 1)
    typical = exposure[:whole][-RECENT_LOTS:].mean(axis=0) * goes_on
    filled = np.maximum(exposure[whole:], typical)
    return np.vstack([exposure[:whole], filled, np.tile(typical, (LONGEST_WAIT, 1))])


def _wait(record: Record, change: Change, noise: Noise, exposure: Floats, left: float) -> int | None:
    groups = record.groups(change)
    ratio, bad = excess_ratio(record, groups, change), rates(record, groups.bad)
    usual = np.where(groups.usual.any(axis=0), rates(record, groups.usual), bad / ratio)
    bad = np.where(groups.bad.any(axis=0), bad, usual * ratio)

    now = replace(record, exposure=exposure, claims=np.pad(record.claims, ((0, LONGEST_WAIT), (0, 0))))
    excess = change.bad(*now.cells()) + left * change.fixed(*now.cells())
    rate = usual + excess * (bad - usual)
    for wait in range(1, LONGEST_WAIT + 1):
        then = _later(now, wait)
        then = replace(then, claims=now.claims + np.maximum(then.seen - now.seen, 0) * rate)
        if Evidence.of(compare(then, then.groups(change), change, noise)).verdict() != "too early":
            return wait
    return None


def _later(record: Record, wait: int) -> Record:
    """With `wait` more months like the most complete of the recent ones, before those that are incomplete."""
    recent = np.arange(record.months)[-RECENT_LOTS:]
    best = recent[record.on_record[recent].argmax()]
    months = np.insert(np.arange(record.months), best, np.full(wait, best))
    return replace(record, on_record=record.on_record[months], month_variance=record.month_variance[months])
