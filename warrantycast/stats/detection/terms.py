"""The prior covariance G of the baseline's effects: how much lots, months and ages differ by themselves.

    G = F + sum over terms k of v[k] K[k]

    term           axis   K[i, j], with d = i - j
    lot            lots   1 if d = 0
    month          months 1 if d = 0
    season         months 0.85 cos(2 pi d / 12) + 0.15 cos(4 pi d / 12)
    month of year  months 1 if d is a multiple of 12
    smooth age     ages   Matern 3/2: (1 + r) exp(-r), with r the distance on the scale of `_matern`
    single age     ages   1 if d = 0
    drift          each   a random walk from the start of a lasting shift, which may deepen or fade

F holds what is never estimated: the level, slopes in log age (a Weibull shape) and in age (wear-out), the
first and last ages of the warranty, the known variances of exposure, and a free effect for each shift found.

A variance v is estimated by the update of Fellner (1986) and Schall (1991), with a scaled inverse chi-squared
prior of `n0` degrees of freedom around its usual value `v0`:

    v <- (v^2 s' K s + n0 v0) / (v trace(I K) + n0)

s and I are the score and the information of `baseline`. The constants are set by judgement unless they say
otherwise, and are checked together by the false-alarm rates of `python -m benchmarks.alerts`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.detection.axes import SHAPES_KEPT, Axes
from warrantycast.stats.detection.chart import Chart
from warrantycast.stats.detection.shift import Axis, Shift

NOISE = {Axis.LOT: "lot", Axis.MONTH: "month", Axis.AGE: "single age"}
"""The term of each axis that is independent from one position to the next."""
DRIFT = {Axis.LOT: "lot drift", Axis.MONTH: "month drift", Axis.AGE: "age drift"}

USUAL_SD = {
    "lot": 0.12,
    "month": 0.12,
    "season": 0.15,
    "month of year": 0.05,
    "smooth age": 0.5,
    "single age": 0.05,
} | dict.fromkeys(DRIFT.values(), 0.02)
"""The square root of v0: standard deviations of the log rate, assumed until a product shows its own."""

USUAL_SHARE_SD = USUAL_SD | {"season": 0.08, "month": 0.08, "month of year": 0.03}
"""The same for a mode's share. Most of what a month brings, it brings to all modes."""

PRIOR_FREEDOM = 2
"""n0."""
CONVINCING_FREEDOM = 8
"""When this many degrees of freedom show more than v0, n0 is halved: holding v down gives false alarms."""

LARGEST_SEASON_SD = 0.3
"""Or a defect that comes and goes would pass for a season. A stronger one shows in the months of the year."""

LARGEST_CODE_SD = 0.5
"""Among many codes, a leap that is taken in part for noise leaves too little evidence. By judgement."""

LEVEL_SD = 5.0
SHAPE_SD = 0.7
"""Of a Weibull shape around 1, which is a slope in log age."""
WEAR_SD = 2.0
"""Of the log rate's rise over the warranty, linear in age. With a falling Weibull it makes a bathtub.

Set on simulated single lots: of 12 with a steep bathtub, 9 raised an alert at 0, 3 at 2 and 1 at 3, where
true steps began to be missed.
"""
EDGE_SD = 0.4
SHIFT_SD = 2.0
"""Wide enough that a shift already found is fitted freely, and leaves no trace in the other terms."""


@dataclass(frozen=True)
class Likeness:
    """What is known of a group's share of the claims, from its share of the units."""

    logit: Floats
    """By lot: of that share."""
    variance: Floats
    """By lot: of the logit, where units may be missing."""
    level_sd: float
    age_scale: float
    """How far its age curve may differ from the other units', against how far a failure mode's may."""


@dataclass(frozen=True)
class Terms:
    axes: Axes
    fixed: Floats
    """F."""
    kernels: dict[str, tuple[slice, Floats]]
    """Each K, and the positions where it lies."""
    usual_variances: Floats
    largest_variances: Floats
    held: Bools
    """The variances that stay at their usual value."""
    drift_until: int
    """The month from which the drifts stand still."""

    def index(self, term: str) -> int:
        return list(self.kernels).index(term)

    def with_noise_under(self, sd: float) -> Self:
        is_noise = [term in (NOISE[Axis.LOT], NOISE[Axis.MONTH]) for term in self.kernels]
        return replace(self, largest_variances=np.where(is_noise, sd**2, self.largest_variances))

    def covariance(self, variances: Floats) -> Floats:
        covariance = self.fixed.copy()
        for variance, (span, kernel) in zip(variances, self.kernels.values(), strict=True):
            covariance[span, span] += variance * kernel
        return covariance

    def covariance_of(self, chart: Chart, shifts: Sequence[Shift], variances: Floats) -> Floats:
        """The part of G that is there because of those shifts."""
        covariance = _free_effects(chart, shifts)
        for term, (span, kernel) in _drifts(chart, shifts, self.drift_until).items():
            covariance[span, span] += variances[self.index(term)] * kernel
        return covariance

    def updated_variances(self, variances: Floats, score: Floats, information: Floats) -> Floats:
        kernels = self.kernels.values()
        squares = variances**2 * [score[span] @ kernel @ score[span] for span, kernel in kernels]
        freedom = variances * [np.vdot(information[span, span], kernel) for span, kernel in kernels]
        prior = prior_freedom(freedom, variances > self.usual_variances)
        updated = (squares + prior * self.usual_variances) / (freedom + prior)
        return np.where(self.held, variances, np.minimum(updated, self.largest_variances))


def prior_freedom(freedom: Floats, noisier: Bools | bool) -> Floats:
    return PRIOR_FREEDOM / (1 + noisier * freedom / CONVINCING_FREEDOM)


def terms_of(
    chart: Chart, shifts: Sequence[Shift], is_share: bool, drift_until: int, likeness: Likeness | None = None
) -> Terms:
    level_sd, scale = (likeness.level_sd, likeness.age_scale) if likeness else (LEVEL_SD, 1)
    axes, ages = chart.axes, chart.axes.span(Axis.AGE)
    kernels = _kernels(axes, scale) | _drifts(chart, shifts, drift_until)
    known = [
        likeness.variance if likeness else chart.lot_variance * (not is_share),
        chart.month_variance * (not is_share),
    ]
    fixed = np.diag(np.concatenate([*known, (scale * EDGE_SD) ** 2 * chart.edge_ages], dtype=float))
    fixed[ages, ages] += level_sd**2 + scale**2 * _slopes(axes.ages)
    if shifts:
        fixed += _free_effects(chart, shifts)
    usual = np.array([(USUAL_SHARE_SD if is_share else USUAL_SD)[term] for term in kernels]) ** 2
    largest = np.array([LARGEST_SEASON_SD**2 if term == "season" else np.inf for term in kernels])
    held = np.array([term in _confounded(chart) for term in kernels])
    return Terms(axes, fixed, kernels, usual, largest, held, drift_until)


@lru_cache(SHAPES_KEPT)
def _kernels(axes: Axes, age_scale: float) -> dict[str, tuple[slice, Floats]]:
    """All but the drifts."""
    lots, months, ages = map(axes.span, Axis)
    apart = np.subtract.outer(np.arange(axes.length), np.arange(axes.length))
    turn = 2 * np.pi * apart / 12
    return {
        "lot": (lots, np.eye(axes.length)),
        "month": (months, np.eye(axes.length)),
        "season": (months, 0.85 * np.cos(turn) + 0.15 * np.cos(2 * turn)),
        "month of year": (months, (apart % 12 == 0).astype(float)),
        "smooth age": (ages, age_scale**2 * _matern(axes.ages)),
        "single age": (ages, np.eye(axes.ages)),
    }


@lru_cache(SHAPES_KEPT)
def _slopes(ages: int) -> Floats:
    """The covariance of the slopes in log age and in age."""
    log_age, life_used = np.log((np.arange(ages) + 0.5) / (ages / 2)), np.linspace(-0.5, 0.5, ages)
    return np.asarray(SHAPE_SD**2 * np.outer(log_age, log_age) + WEAR_SD**2 * np.outer(life_used, life_used))


def _confounded(chart: Chart) -> list[str]:
    """The terms that these claims cannot tell from a shift. A free estimate would grow to explain any."""
    terms = ["smooth age"]
    if chart.is_totals:
        terms += ["lot"]
    if chart.is_one_lot:
        terms += ["single age", "season"]
    return terms


def _free_effects(chart: Chart, shifts: Sequence[Shift]) -> Floats:
    runs = [chart.axes.on(shift.axis, chart.run_of(shift).astype(float)) for shift in shifts]
    design = np.reshape(runs, (-1, chart.axes.size))
    return np.asarray(SHIFT_SD**2 * design.T @ design)


def _drifts(chart: Chart, shifts: Sequence[Shift], until: int) -> dict[str, tuple[slice, Floats]]:
    """Lots and months drift after a lasting shift in either, as which of them it is in is often unsure."""
    starts: dict[Axis, int] = {}
    for shift in sorted(shifts, key=lambda shift: shift.first):
        if shift.last is None:
            for axis in [Axis.AGE] if shift.axis is Axis.AGE else [Axis.LOT, Axis.MONTH]:
                starts.setdefault(axis, shift.first)
    return {
        DRIFT[axis]: (chart.axes.span(axis), _random_walk(chart.dates(axis), start, until))
        for axis, start in starts.items()
    }


def _random_walk(dates: Ints, start: int, until: int) -> Floats:
    """The covariance of a walk that is 0 at `start`, and takes a step a month up to `until`."""
    steps = np.maximum(np.minimum(dates, until) - start, 0).astype(float)
    return np.asarray(np.minimum.outer(steps, steps))


def _matern(ages: int) -> Floats:
    """On a scale that is stretched while units are new, as the curve bends most then."""
    age = np.arange(ages)
    scale = np.log1p(age) / 2 + 2 * age / ages
    distance = np.abs(np.subtract.outer(scale, scale))
    return np.asarray((1 + distance) * np.exp(-distance))
