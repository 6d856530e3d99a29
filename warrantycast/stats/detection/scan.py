"""Weigh every shift that could have happened to a product.

    evidence(shift) = prior(axis, length, direction, mode) * sum over sizes of prior(size) * likelihood ratio

The likelihood ratio comes from evidence.py, and the sum is a Bayes factor. The priors of all shifts that
begin in one month add up to about 1. So the sum of the evidence over shifts is the statistic of Shiryaev
(1963) and Roberts (1966): while nothing changes it grows by about 1 a month on average, however many lots,
modes and kinds of shift are tested.

The priors are set by judgement. They decide which shifts are found soonest; `threshold` holds the false
alarms.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.detection.baseline import (
    Baseline,
    Counts,
    fit_baseline,
    rough_scores,
    share_counts,
)
from warrantycast.stats.detection.chart import Chart
from warrantycast.stats.detection.evidence import TINY, Contrasts, student_correction
from warrantycast.stats.detection.shift import Axis, Shift
from warrantycast.stats.history import ALL_MODES, UNSPECIFIED_MODE
from warrantycast.stats.rare_modes import RARE_MODES

WORSE_WEIGHT = 0.85
"""Most of the false alarms allowed are spent on getting worse: good news can wait."""
MODE_WEIGHT = 0.35
"""The prior that a shift is in one mode rather than in the whole product."""

SMALLEST_RATIO = 1.25
"""A smaller shift is not worth an alert."""
LOG_RATIOS = np.geomspace(np.log(SMALLEST_RATIO), np.log(300), 24)
TYPICAL_RATIO, TYPICAL_DEFECT_RATIO = 2.0, 3.5
"""The prior's median size: in the whole product, and in one mode or from some age on."""
SIZE_SD = 0.55
"""Of the log of a log ratio, which is normal."""

RUNS_WEIGHED = 24
"""On each axis, only the runs with the best score tests are weighed exactly. The rest add next to nothing."""

LONGEST_DIP = 6
"""When a fall ends after more months than this, that is a rise, and must be found as one."""

EARLY_LIFE_MONTHS = 6
"""Claims often take months to begin, so a rise before this age is part of the age curve."""

STEADY_LOT_SD = 0.25
"""Whatever lots differ by beyond this standard deviation may be a trend."""

FEWEST_CLAIMS = 3
"""One or two claims are an anecdote, whatever was expected."""


@dataclass(frozen=True)
class RunPrior:
    """How likely a shift on one axis is, and the chances that it lasts for good or for one position."""

    weight: float
    lasting: float
    single: float
    """The rest end after a geometric number of positions: at each, with the chance ENDING."""


RUN_PRIORS = {
    Axis.LOT: RunPrior(0.65, lasting=0.55, single=0.3),
    Axis.MONTH: RunPrior(0.35, lasting=0.8, single=0.08),
    Axis.AGE: RunPrior(0.1, lasting=0.8, single=0.01),
}
ENDING = 0.25


@dataclass(frozen=True)
class Scan:
    whole: Baseline
    evidence: dict[Shift, float]
    """Logs, for the shifts that have any to speak of."""


def scan(unchanged: Baseline, found: Sequence[Shift] = ()) -> Scan:
    """The evidence for each shift on top of those already found. `unchanged` was fitted without any."""
    chart = unchanged.chart
    whole = fit_baseline(chart, unchanged.counts, found) if found else unchanged
    claims = chart.traced.sum(axis=(1, 2)) + chart.untraced.sum(axis=1)
    # A claim without a mode often just awaits its diagnosis, so it says nothing about the mix.
    named = [index for index, mode in enumerate(chart.modes) if mode != UNSPECIFIED_MODE and claims[index]]
    tested = [index for index in named if claims[index] >= FEWEST_CLAIMS] if len(named) > 1 else []
    # The pool's members change from close to close. Each has its part of the prior, picked out or not.
    tested = [index for index in tested if chart.modes[index] != RARE_MODES]
    evidence = weigh(whole, whole, ALL_MODES, 1 - MODE_WEIGHT * bool(tested))
    # The mix of modes changes with age by itself, so only the whole product is tested by age.
    if shows_age(chart):
        evidence |= _weigh_axis(whole, whole, ALL_MODES, 1, Axis.AGE)
    for index in tested:
        counts, weight = share_counts(whole, index, named), MODE_WEIGHT / (len(tested) + chart.modes_pooled)
        if _worth_fitting(whole, counts, weight):
            evidence |= weigh(fit_baseline(chart, counts, found), whole, chart.modes[index], weight)
    return Scan(whole, evidence)


def shows_age(chart: Chart) -> bool:
    """Whether the claims can tell a rise at some age from one in some month."""
    return chart.axis == "sale" and not (chart.is_totals or chart.is_one_lot)


def exposed(fit: Baseline, axis: Axis) -> Ints:
    """The positions that could have had claims."""
    return np.flatnonzero(fit.fisher_information.diagonal()[fit.axes.span(axis)] > 0)


def weigh(fit: Baseline, whole: Baseline, mode: str, weight: float) -> dict[Shift, float]:
    """Shifts in lots and in months. `fit` is `whole`, or of a share of its claims."""
    by_lot = _weigh_axis(fit, whole, mode, weight, Axis.LOT)
    # Month is lot plus age, so lots that slowly change look like months that do and a tilted age curve.
    spread = np.sqrt(3 * max(fit.noise(Axis.LOT) - STEADY_LOT_SD**2, 0))
    trend = fit.axes.on(Axis.LOT, np.linspace(-spread, spread, fit.chart.months))
    return by_lot | _weigh_axis(fit.allowing(trend), whole, mode, weight, Axis.MONTH)


def _weigh_axis(fit: Baseline, whole: Baseline, mode: str, weight: float, axis: Axis) -> dict[Shift, float]:
    first, last, log_prior = _best_runs(fit.score, fit.information, whole, axis, weight)
    if not len(first):
        return {}
    dates = fit.chart.dates(axis)
    position = np.arange(len(dates))
    runs = ((position >= first[:, None]) & (position <= last[:, None])).astype(float)
    worse = runs @ fit.score[fit.axes.span(axis)] > 0
    ratios = np.exp(np.where(worse, 1, -1)[:, None] * LOG_RATIOS)
    evidence = log_prior + np.log(np.where(worse, WORSE_WEIGHT, 1 - WORSE_WEIGHT))
    evidence += _log_bayes_factors(fit, whole, axis, runs, ratios)
    goes_on = last == exposed(whole, axis)[-1]
    if axis is Axis.LOT and not fit.chart.lot_sizes[-1]:
        # With no sales since, the last lot is not the first of many.
        goes_on &= first < last
    return {
        Shift(axis, start, None if is_open else end, rose, mode): value
        for start, end, is_open, rose, value in zip(
            *(column.tolist() for column in (dates[first], dates[last], goes_on, worse, evidence)),
            strict=True,
        )
    }


def _log_bayes_factors(fit: Baseline, whole: Baseline, axis: Axis, runs: Floats, ratios: Floats) -> Floats:
    """A shift in one mode has to show twice: in that mode's share, and in the product's total."""
    contrasts = Contrasts.of(fit, axis, runs)
    by_size = contrasts.log_ratio(ratios)
    if fit.counts.is_share:
        by_size += Contrasts.of(whole, axis, runs).log_ratio(1 + contrasts.usual_share * (ratios - 1))
    typical = np.log(TYPICAL_DEFECT_RATIO if fit.counts.is_share or axis is Axis.AGE else TYPICAL_RATIO)
    sizes = special.log_softmax(-((np.log(LOG_RATIOS / typical) / SIZE_SD) ** 2) / 2)
    return np.asarray(np.logaddexp.reduce(by_size + sizes, axis=1) + student_correction(fit, axis, runs))


def _worth_fitting(whole: Baseline, counts: Counts, weight: float) -> bool:
    score, information = rough_scores(whole.chart, counts)
    return any(len(_best_runs(score, information, whole, axis, weight)[0]) for axis in (Axis.LOT, Axis.MONTH))


def _best_runs(
    score: Floats, information: Floats, whole: Baseline, axis: Axis, weight: float
) -> tuple[Ints, Ints, Floats]:
    """First and last position and log prior of the best runs by z^2 / 2 + log prior, where that is over 0."""
    seen = exposed(whole, axis)
    positions = np.arange(len(score))[whole.axes.span(axis)][seen]
    summed = score[positions].cumsum()
    block = information[positions][:, positions].cumsum(axis=0).cumsum(axis=1)
    before, last, log_prior = possible_runs(len(seen), RUN_PRIORS[axis])
    variance = block[last, last] - 2 * block[before, last] + block[before, before]
    surplus = summed[last] - summed[before]
    merit = surplus**2 / (2 * np.maximum(variance, TINY)) + log_prior
    if axis is Axis.AGE:
        tested = (surplus > 0) & _possible_onsets(whole.chart)[seen[before + 1]]
    else:
        tested = (surplus >= 0) | (last - before <= LONGEST_DIP) | (last == len(seen) - 1)
    best = np.flatnonzero((merit + np.log(weight) > 0) & tested)
    best = best[np.argsort(-merit[best], kind="stable")[:RUNS_WEIGHED]]
    return seen[before[best] + 1], seen[last[best]], log_prior[best] + np.log(weight)


def _possible_onsets(chart: Chart) -> Bools:
    """By age: whether a rise may begin there. Not in the rush at the warranty's end, nor on a few units."""
    reached = chart.dates(Axis.AGE) <= chart.as_of
    return np.asarray((np.arange(chart.axes.ages) >= EARLY_LIFE_MONTHS) & reached & ~chart.edge_ages)


@cache
def possible_runs(positions: int, prior: RunPrior) -> tuple[Ints, Ints, Floats]:
    """For every run: the position before it, its last, and the log prior that a shift lasts just so long.

    A run from the very first position has nothing to have shifted from. One that reaches the end may go on.
    """
    before, last = np.triu_indices(positions, 1)
    length = last - before
    passing = (1 - prior.lasting - prior.single) * (1 - ENDING) ** np.maximum(length - 2, 0)
    at_least = np.where(length == 1, 1, prior.lasting + passing)
    exactly = np.where(length == 1, prior.single, passing * ENDING)
    return before, last, np.log(prior.weight * np.where(last == positions - 1, at_least, exactly))
