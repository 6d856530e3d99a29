"""Funnel limits with over-dispersion, after Spiegelhalter (2005): chance, plus the spread among values."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.standouts.measures import FEWEST_CLAIMS, Contrast, Grouping, Measure

LEAST_THRESHOLD = 3.4
"""Standard errors: one look in 1,500, which leaves room for twelve overlapping looks a year."""
RECENT_THRESHOLD = 3.8
"""For a look at the last few months, as those of one year overlap little."""
CHANCE_OF_ANY = 0.05
"""Among many values the threshold rises, to keep this chance of any false standout at a look."""

_FEWEST_FOR_SPREAD = 5
_SMALLEST_FOR_SPREAD = 3
_WINSORISED = 0.1
_ROUNDS = 3
_SUSPECT = 2.3


@dataclass(frozen=True)
class Funnel:
    contrast: Contrast
    spread: float
    """The standard deviation of ordinary values' log ratios, widened for how little is known of it."""
    is_spread_measured: bool
    threshold: float

    def score(self, contrast: Contrast) -> Floats:
        return contrast.shift / np.hypot(contrast.error, self.spread)

    @cached_property
    def outside(self) -> Bools:
        own = self.contrast
        score, moved = self.score(own), np.log(np.maximum(own.ratio, 1e-9))
        # For costs, the mean must be as far out as the typical claim has to be.
        agrees = np.sign(score) * moved > self.threshold * np.hypot(own.error, self.spread)
        is_enough = (score < 0) | (np.maximum(own.observed, own.size) >= FEWEST_CLAIMS)
        return (np.abs(score) > self.threshold) & agrees & is_enough

    def limit(self, side: int, values: Ints) -> Floats:
        """The ratio beyond which those values would stand out: above for 1, below for -1. NaN if none."""
        shift, furthest = np.full(len(values), float(side)), 7
        for _ in range(20):
            reach = self.threshold * np.hypot(self.contrast.error_of(values, shift), self.spread)
            shift = side * np.minimum(reach, furthest)
        return np.where(np.abs(shift) < furthest, np.exp(shift), np.nan)


def draw_funnel(
    measure: Measure, grouping: Grouping, least_threshold: float = LEAST_THRESHOLD
) -> Funnel | None:
    """None where no two values can be compared."""
    ordinary = np.ones(grouping.count, bool)
    contrast = measure.contrast(grouping, ordinary)
    judged = int(np.isfinite(contrast.shift).sum())
    if judged < 2:
        return None
    threshold = max(least_threshold, -special.ndtri(CHANCE_OF_ANY / 2 / judged))
    funnel = _around(contrast, measure.least_spread, threshold, judged)
    # A value that is far out would make the rest look far out the other way, so it leaves their yardstick.
    for _ in range(_ROUNDS):
        leaving = _furthest(funnel, ordinary, judged)
        if not leaving.any() or 2 * (leaving | ~ordinary).sum() > judged:
            break
        ordinary = ordinary & ~leaving
        funnel = _around(measure.contrast(grouping, ordinary), measure.least_spread, threshold, judged)
    return funnel


def _furthest(funnel: Funnel, ordinary: Bools, judged: int) -> Bools:
    score = funnel.score(funnel.contrast)
    suspect = np.abs(score) > _SUSPECT if judged >= _FEWEST_FOR_SPREAD else funnel.outside
    score = np.where(suspect & ordinary, score, 0)
    if judged == 2:
        return score > 0
    furthest = float(score[np.abs(score).argmax()])
    return (
        score * furthest > 0 if judged >= 2 * _FEWEST_FOR_SPREAD else (score == furthest) & suspect & ordinary
    )


def _around(contrast: Contrast, least: float, threshold: float, judged: int) -> Funnel:
    telling = np.isfinite(contrast.shift) & (contrast.size >= _SMALLEST_FOR_SPREAD)
    count = int(telling.sum())
    # The others' mean is itself a draw from the spread.
    least *= np.sqrt(judged / (judged - 1))
    if count < _FEWEST_FOR_SPREAD:
        return Funnel(contrast, least, False, threshold)
    spread = _spread(contrast.shift[telling], contrast.error[telling])
    doubt = -special.stdtrit(count + _FEWEST_FOR_SPREAD, special.ndtr(-threshold)) / threshold
    return Funnel(contrast, doubt * max(spread, least), True, threshold)


def _spread(shifts: Floats, errors: Floats) -> float:
    """That at which the scores vary as normal ones do, with the outermost of both pulled in."""
    count = len(shifts)
    pulled = max(1, int(_WINSORISED * count))

    def variance(scores: Floats) -> float:
        ordered = np.sort(scores)
        return float(np.clip(ordered, ordered[pulled], ordered[-1 - pulled]).var())

    normal = variance(special.ndtri((np.arange(count) + 0.5) / count))

    def excess(spread: float) -> float:
        return variance(shifts / np.hypot(errors, spread)) - normal

    return float(optimize.brentq(excess, 0, 1000, xtol=1e-4)) if excess(0) > 0 else 0.0
