"""What claims look like when nothing changes: an age-period-cohort model with Gaussian random effects.

    claims[l, a] ~ Poisson(exposure[l, a] * share reported[l + a] * exp(level + (X b)[l, a]))
    b ~ Normal(0, G)

b has an effect for each lot l, month l + a and age a; X is in `axes` and G in `terms`. A month's untraced
claims are Poisson with the sum of its cells' means. One failure mode's share of the claims has the same
model, binomial on the logit scale. So has the share of a group of units, around its share of each lot.

The fit is penalised quasi-likelihood (Breslow and Clayton 1993). With g and W the gradient and the Fisher
information of the log likelihood in b, both divided by the Pearson dispersion, each step is

    s = (1 + W G)^-1 (g + W b)        I = (1 + W G)^-1 W        b <- G s

At the end s and I are the score and information for a further fixed effect at each position, with all the
random effects integrated out. So a shift in a run r of positions has the score r's and the variance r'I r.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special
from scipy.linalg import lapack

from warrantycast.stats.arrays import Floats
from warrantycast.stats.detection.axes import Axes
from warrantycast.stats.detection.chart import Chart
from warrantycast.stats.detection.shift import Axis, Shift
from warrantycast.stats.detection.terms import LARGEST_CODE_SD, NOISE, Likeness, Terms, terms_of

FRESH_MONTHS = 6
"""The newest months do not drift, or a further shift would be absorbed before it was found. By judgement."""

MOST_STEPS = 40
LONGEST_STEP = 1.5
"""On the log scale. Newton's method overshoots when it starts far from a spike."""
TOLERANCE = 0.02
POISSON_CELLS = 10
"""Claims are taken to come singly until more cells than this show them in clumps. By judgement."""


@dataclass(frozen=True)
class Counts:
    """Claims to explain, and their exposure: units for a rate, or all modes' claims for a share."""

    traced: Floats
    untraced: Floats
    """By month. The other three are by lot and age."""
    traced_exposure: Floats
    untraced_exposure: Floats
    is_share: bool
    likeness: Likeness | None = None
    largest_sd: float = np.inf
    """Of the noise between lots and between months."""

    @cached_property
    def exposure(self) -> Floats:
        return self.traced_exposure + self.untraced_exposure

    def rate(self, link: Floats) -> Floats:
        if self.likeness:
            link = link + self.likeness.logit[:, None]
        return np.asarray(special.expit(link) if self.is_share else np.exp(link))


@dataclass(frozen=True)
class LastStep:
    """Where a fit's last step began. It is small enough to travel, and gives the same fit in one step."""

    effects: Floats
    variances: Floats
    dispersion: float


@dataclass(frozen=True)
class Baseline:
    """A fitted model. Vectors and matrices run over the positions of `axes`."""

    chart: Chart
    counts: Counts
    terms: Terms
    level: float
    variances: Floats
    dispersion: float
    """Variance of a cell's count over Poisson's."""
    score: Floats
    """s: observed minus fitted claims, over the dispersion."""
    fisher_information: Floats
    """W."""
    information: Floats
    """I: what is left of W once the random effects have taken their part."""
    last_step: LastStep

    @property
    def axes(self) -> Axes:
        return self.terms.axes

    def noise(self, axis: Axis) -> float:
        """The variance of the log rate between ordinary lots, months or ages."""
        return float(self.variances[self.terms.index(NOISE[axis])])

    def effects(self) -> Floats:
        return self.terms.covariance(self.variances) @ self.score

    @cached_property
    def rates(self) -> Floats:
        """By lot and age."""
        return self.counts.rate(self.level + self.axes.to_cells(self.effects()))

    def allowing(self, pattern: Floats) -> Self:
        """As if there were one more term: `pattern` times a standard normal (Sherman-Morrison)."""
        covariance = self.information @ pattern
        gain = covariance / (1 + pattern @ covariance)
        score = self.score - gain * (pattern @ self.score)
        information = self.information - np.outer(gain, covariance)
        return replace(self, score=score, information=information)

    @cached_property
    def untraced_shares(self) -> Floats:
        """By lot and age: the part of its month's untraced claims that a cell is likely to hold."""
        return _shares_of_month(self.chart, self.counts.untraced_exposure * self.rates)


def rate_counts(chart: Chart, mode: int | None = None) -> Counts:
    """Claims against units. Whatever share of a month's claims is traced, its total is what counts."""
    chosen = slice(None) if mode is None else slice(mode, mode + 1)
    traced, untraced = chart.traced[chosen].sum(axis=0), chart.untraced[chosen].sum(axis=0)
    total = chart.by_month(traced) + untraced
    untraced_share = np.divide(untraced, total, out=np.zeros(chart.months), where=total > 0)
    exposure = chart.exposure * chart.by_cell(chart.reported * chart.watched)
    untraced_exposure = exposure * chart.by_cell(untraced_share)
    return Counts(traced, untraced, exposure - untraced_exposure, untraced_exposure, is_share=False)


def share_counts(whole: Baseline, mode: int, among: Sequence[int]) -> Counts:
    """One mode's claims against those of the modes `among`. What all modes have in common cancels."""
    chart = whole.chart
    untraced = whole.untraced_shares * chart.by_cell(chart.untraced[list(among)].sum(axis=0))
    traced = chart.traced[list(among)].sum(axis=0)
    largest_sd = LARGEST_CODE_SD if chart.modes_pooled else np.inf
    return Counts(chart.traced[mode], chart.untraced[mode], traced, untraced, True, largest_sd=largest_sd)


def fit_baseline(
    chart: Chart,
    counts: Counts,
    shifts: Sequence[Shift] = (),
    fresh_months: int = FRESH_MONTHS,
    known: LastStep | None = None,
) -> Baseline:
    """`known` is from an earlier fit with the same arguments."""
    terms = terms_of(chart, shifts, counts.is_share, chart.as_of - fresh_months, counts.likeness)
    terms = terms.with_noise_under(counts.largest_sd)
    crude = (counts.traced.sum() + counts.untraced.sum() + 0.5) / (counts.exposure.sum() + 1)
    level = float(special.logit(min(crude, 0.999)) if counts.is_share else np.log(crude))
    if counts.likeness:
        level = 0
    start = known or LastStep(np.zeros(terms.axes.size), terms.usual_variances, 1.0)
    effects, variances, dispersion = start.effects, start.variances, start.dispersion
    rate = counts.rate(level + terms.axes.to_cells(effects))
    for _ in range(MOST_STEPS):
        gradient, fisher = _derivatives(chart, counts, rate, dispersion)
        covariance = terms.covariance(variances)
        inverse = _inverse_of_one_plus(fisher @ covariance)
        score, information = inverse @ (gradient + fisher @ effects), inverse @ fisher
        start = LastStep(effects, variances, dispersion)
        fit = Baseline(chart, counts, terms, level, variances, dispersion, score, fisher, information, start)
        if known:
            break
        step = covariance @ score - effects
        distance = np.abs(step).max()
        effects = effects + step * LONGEST_STEP / max(distance, LONGEST_STEP)
        rate = counts.rate(level + terms.axes.to_cells(effects))
        if distance > LONGEST_STEP:
            continue
        variances = terms.updated_variances(variances, score, information)
        dispersion = _dispersion(counts, rate, fitted=float(np.vdot(information, covariance)))
        moved = np.abs(np.log([*variances / fit.variances, dispersion / fit.dispersion])).max()
        if max(distance, moved / 4) < TOLERANCE:
            break
    return fit


def rough_scores(chart: Chart, counts: Counts) -> tuple[Floats, Floats]:
    """A mode's `score` and `information` against its share at each age, with no noise and no fitting.

    They overstate the evidence, so they can tell when a fit is not worth its time.
    """
    axes = chart.axes
    overall = (counts.traced.sum() + counts.untraced.sum() + 0.5) / (counts.exposure.sum() + 1)
    by_age = (counts.traced.sum(axis=0) + overall) / (counts.traced_exposure.sum(axis=0) + 1)
    score, fisher = _derivatives(chart, counts, by_age)
    ages = axes.span(Axis.AGE)
    with_ages = fisher[:, ages] / (fisher[ages, ages].sum(axis=1) + 1e-9)
    return score - with_ages @ score[ages], fisher - with_ages @ fisher[ages]


def _inverse_of_one_plus(matrix: Floats) -> Floats:
    """Overwrites it. Much of detection's time goes here, and `np.linalg.inv` takes a third longer."""
    matrix.flat[:: len(matrix) + 1] += 1
    factors, pivots, _ = lapack.dgetrf(matrix.T, overwrite_a=True)
    inverse, is_singular = lapack.dgetri(factors, pivots, lwork=64 * len(matrix), overwrite_lu=True)
    if is_singular:
        raise np.linalg.LinAlgError("Singular matrix")
    return np.asarray(inverse.T)


def _derivatives(chart: Chart, counts: Counts, rate: Floats, dispersion: float = 1) -> tuple[Floats, Floats]:
    """Gradient and Fisher information of the log likelihood, over the dispersion."""
    axes, slope = chart.axes, (rate * (1 - rate) if counts.is_share else rate) / dispersion
    gradient = axes.from_cells(counts.traced - counts.traced_exposure * rate)
    information = axes.cross_products(counts.traced_exposure * slope)
    if counts.untraced_exposure.any():
        weight = counts.untraced_exposure * slope
        rows = axes.month_rows(_shares_of_month(chart, weight))
        gradient += (counts.untraced - chart.by_month(counts.untraced_exposure * rate)) @ rows
        information += (rows.T * chart.by_month(weight)) @ rows
    return gradient / dispersion, information


def _shares_of_month(chart: Chart, by_cell: Floats) -> Floats:
    total = chart.by_month(by_cell)
    return by_cell / chart.by_cell(np.where(total > 0, total, np.inf), future=np.inf)


def _dispersion(counts: Counts, rate: Floats, fitted: float) -> float:
    """Pearson's dispersion of the traced cells, where a nearly empty cell counts as part of one.

    `fitted` is the degrees of freedom that the effects have taken.
    """
    mean = counts.traced_exposure * rate
    variance = mean * (1 - rate) if counts.is_share else mean
    scale = np.maximum(variance, 1)
    cells = (variance / scale).sum()
    free = max(cells - fitted, cells / 2)
    squares = ((counts.traced - mean) ** 2 / scale).sum()
    return float(max(1, (squares + POISSON_CELLS) / (free + POISSON_CELLS)))
