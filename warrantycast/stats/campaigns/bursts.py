"""Finds a burst of claims that looks like a campaign's rather than a defect's.

A defect shows lot by lot, or age by age, or as a modest rise. A campaign calls in many lots in one month,
whatever their age, for one repair. So each month t is held against the rates by age a of the months before
it, which is indirect standardisation:

    expected(t) = sum over lots of units(lot) * claims(a) / units seen(a)

claims(a) and units seen(a) are over the BASE_MONTHS before t. Only ages that enough earlier lots have reached
are used, as wear-out comes at new ages, and the youngest are left out, as bad new lots show there first. A
burst is a leap over that, and over every month of the year before, in most of several lots. It is a rule of
thumb and no test: the constants are by judgement.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import UNSPECIFIED_MODE, History

BASE_MONTHS, FEWEST_BASE_MONTHS = 12, 4
YOUNGEST_AGE = 2
FEWEST_LOTS_SEEN = 3

LEAP = 3.5
"""Over the claims expected, for all failure modes together."""
LEAP_OF_ONE_MODE, LEAP_OF_ALL_WITH_IT = 10, 1.75
"""A smaller leap of the whole will do when one failure mode comes from next to nothing."""
LEAP_OVER_PRECEDENT = 2.5
"""Over the highest month of the year before, and the same month then at today's size, which is a season."""
FEWEST_EXTRA_CLAIMS = 25
START_SHARE = 0.1
"""Of the second month, for the first to be part of the burst."""
FEWEST_LOTS = 3
"""In effect: the inverse of the sum of squares of their shares in the extra claims."""
MAIN_SHARE = 0.75
"""Of the extra claims, which one failure mode must have, and one cost."""

RECENT_MONTHS, REMEMBERED_MONTHS = 6, 24
"""A burst that fades is told for longer. One that keeps up past the first of these is a defect."""
FADED_SHARE = 0.75
"""Of the burst's highest month."""

SAME_COST = 0.25
"""Costs within this share of their median are those of one repair."""


@dataclass(frozen=True)
class Burst:
    first: int
    last: int
    """The higher of its first two months, which the counts are of."""
    mode: str | None
    """None for claims that name no failure mode."""
    claims: float
    expected: float
    lots: int


def find_burst(history: History) -> Burst | None:
    """The earliest that still matters."""
    by_mode = np.zeros((len(history.modes), history.months))
    np.add.at(by_mode, (history.claims.mode, history.claims.failed), history.claims.count)
    fleet = np.convolve(history.units, np.ones(history.ages))[: history.months]
    leaps = {leap for monthly in (by_mode.sum(axis=0), *by_mode) for leap in _leaps(monthly, fleet)}
    return next(filter(None, (_burst_at(history, month, peak) for month, peak in sorted(leaps))), None)


def is_one_repair(costs: Floats, claims: Floats, burst: Burst) -> bool:
    """Whether most of the extra claims cost about the same. Without costs, they may."""
    if not claims.sum():
        return True
    median = np.quantile(costs, 0.5, weights=claims, method="inverted_cdf")
    alike = claims[np.abs(costs - median) <= SAME_COST * median].sum() / claims.sum()
    return bool(alike >= MAIN_SHARE * (1 - burst.expected / burst.claims))


def _leaps(monthly: Floats, fleet: Floats) -> Iterator[tuple[int, int]]:
    """Each month in which the claims leap, with the higher of it and the next: the first may be a part."""
    months = len(monthly)
    if monthly.max() < FEWEST_EXTRA_CLAIMS:
        return
    for month in range(max(FEWEST_BASE_MONTHS, months - REMEMBERED_MONTHS), months):
        peak = month + int(monthly[month : month + 2].argmax())
        before = monthly[max(month - BASE_MONTHS, 0) : month].max()
        starts = monthly[month] > max(before, START_SHARE * monthly[peak])
        season = monthly[peak - 12] * fleet[peak] / max(fleet[peak - 12], 1) if peak >= 12 else 0
        if not starts or monthly[peak] < max(LEAP_OVER_PRECEDENT * max(before, season), FEWEST_EXTRA_CLAIMS):
            continue
        has_faded = monthly[-3:].mean() < FADED_SHARE * monthly[month : month + RECENT_MONTHS].max()
        if has_faded or months - month <= RECENT_MONTHS:
            yield month, peak


def _burst_at(history: History, month: int, peak: int) -> Burst | None:
    claims, expected = _by_lot(history, month, peak)
    extra, leap = np.maximum(claims - expected, 0), claims.sum() / max(expected.sum(), 1)
    if leap < LEAP_OF_ALL_WITH_IT or claims.sum() < expected.sum() + FEWEST_EXTRA_CLAIMS:
        return None
    if extra.sum() ** 2 < FEWEST_LOTS * (extra @ extra):
        return None
    by_mode = {name: _by_lot(history.of_mode(mode), month, peak) for mode, name in enumerate(history.modes)}
    mode = max(by_mode, key=lambda name: (by_mode[name][0] - by_mode[name][1]).sum())
    own, own_expected = by_mode[mode]
    is_one_mode = (own - own_expected).sum() >= MAIN_SHARE * (claims - expected).sum()
    if not is_one_mode or (leap < LEAP and own.sum() < LEAP_OF_ONE_MODE * own_expected.sum()):
        return None
    at_first, _ = _by_lot(history.of_mode(history.modes.index(mode)), month, month)
    if at_first.sum() <= own_expected.sum():
        month = peak  # the first month was high by other modes' chance
    return Burst(
        history.first_month + month,
        history.first_month + peak,
        None if mode == UNSPECIFIED_MODE else mode,
        float(own.sum()),
        float(own_expected.sum()),
        int((own > 2 * own_expected + 1).sum()),
    )


def _by_lot(history: History, month: int, peak: int) -> tuple[Floats, Floats]:
    """The claims of the peak month, and those expected from before the burst's first."""
    ages = np.arange(history.ages)
    when = history.cell_months()
    chart, units = history.chart(), history.units[:, None] * history.seen()
    base = (units > 0) & (when < month) & (when >= month - BASE_MONTHS)
    known = (base.sum(axis=0) >= FEWEST_LOTS_SEEN) & (ages >= YOUNGEST_AGE)
    rates = (chart * base).sum(axis=0) / np.maximum((units * base).sum(axis=0), 1)
    now = (when == peak) & known
    return (chart * now).sum(axis=1), (units * now) @ rates
