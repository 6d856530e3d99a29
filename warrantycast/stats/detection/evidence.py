"""The likelihood ratio of a shift of a given size in one run of lots, months or ages.

The run r is reduced to one count y, whose mean m and variance v of the log mean come from the rest of the
data. With W, s and I from `baseline`, and every claim traced:

    y = r'W r + r's        v = 1 / r'I r - 1 / r'W r        log m = log r'W r - v r's

    L(ratio) = integral of Poisson(y | m * ratio * exp(e)) Normal(e | 0, v) de

The likelihood ratio is L(ratio) / L(1), each by Laplace's approximation. The count keeps its Poisson or
binomial likelihood, so a few claims are not mistaken for many. A test holds it against quadrature.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats
from warrantycast.stats.detection.baseline import Baseline
from warrantycast.stats.detection.shift import Axis
from warrantycast.stats.detection.terms import NOISE, prior_freedom

TINY = 1e-9
NEWTON_STEPS = 8


@dataclass(frozen=True)
class Contrasts:
    """One row for each run that is tested. A Poisson count is a binomial one with a tiny `share`."""

    count: Floats
    trials: Floats
    share: Floats
    """As fitted, with the run's own claims."""
    offset: Floats
    """-v r's: from the logit of that to what the rest of the data says."""
    variance: Floats
    """v: of what the rest of the data says, with ordinary noise."""
    affected_part: Floats
    """The part of the count that the shift acts on: less than 1 where untraced claims mix lots."""

    @classmethod
    def of(cls, fit: Baseline, axis: Axis, runs: Floats) -> Self:
        """`runs` has a row for each run, with 1 for its positions on `axis`."""
        span = fit.axes.span(axis)
        rate = fit.rates
        fitted = fit.counts.exposure * rate / fit.dispersion
        mean = runs @ fit.axes.from_cells(fitted)[span] + TINY
        share = np.full(len(runs), TINY)
        if fit.counts.is_share:
            share = np.clip(runs @ fit.axes.from_cells(fitted * rate)[span] / mean, TINY, 1 - TINY)
        fisher = ((runs @ fit.fisher_information[span, span]) * runs).sum(axis=1) + TINY
        information = np.clip(
            ((runs @ fit.information[span, span]) * runs).sum(axis=1), TINY * fisher, fisher
        )
        affected_part = np.minimum(fisher / (mean * (1 - share)), 1)
        surplus = runs @ fit.score[span] / affected_part
        trials = fisher / affected_part**2 / (share * (1 - share))
        variance = affected_part**2 * (1 / information - 1 / fisher) + TINY
        count = np.clip(trials * share + surplus, 0, trials)
        return cls(
            *(part[:, None] for part in (count, trials, share, -variance * surplus, variance, affected_part))
        )

    @property
    def usual_share(self) -> Floats:
        return np.asarray(special.expit(special.logit(self.share) + self.offset))

    def log_ratio(self, ratios: Floats) -> Floats:
        """Log likelihood ratio of each run (rows) having its rate multiplied by `ratios` (columns)."""
        shifted = np.log1p(self.affected_part * (ratios - 1))
        likelihood = self._log_likelihood(self.offset + np.column_stack([np.zeros(len(shifted)), shifted]))
        return likelihood[:, 1:] - likelihood[:, :1]

    def _log_likelihood(self, centre: Floats) -> Floats:
        """Laplace's approximation, for a logit that is normal around `centre` from the fitted one."""
        fitted = special.logit(self.share)
        own = np.log((self.count + 0.5) / (self.trials - self.count + 0.5)) - fitted
        precision = (self.count + 0.5) * (1 - self.share)
        move = (precision * own + centre / self.variance) / (precision + 1 / self.variance)
        for _ in range(NEWTON_STEPS):
            share = special.expit(fitted + move)
            curvature = 1 + self.variance * self.trials * share * (1 - share)
            step = (self.variance * (self.count - self.trials * share) - (move - centre)) / curvature
            move = move + np.clip(step, -2, 2)
            if np.abs(step).max() < 0.01:
                break
        claims = self.count * move - self.trials * np.log1p(self.share * np.expm1(np.minimum(move, 50)))
        return np.asarray(claims - (move - centre) ** 2 / (2 * self.variance) - np.log(curvature) / 2)


def student_correction(fit: Baseline, axis: Axis, runs: Floats) -> Floats:
    """The further log evidence from estimating the noise levels anew with each run's shift taken out.

    A shift inflates the noise that it is judged against. This turns the normal likelihood into Student's.
    If the shift explains the part p of a term's sum of squares, on n degrees of freedom with the prior's,
    the log ratio is -n/2 log(1 - p), of which the normal likelihood has counted n p / 2.
    """
    span = fit.axes.span(axis)
    covariance = runs @ fit.information[span]
    size = runs @ fit.score[span] / np.maximum((covariance[:, span] * runs).sum(axis=1), TINY)
    residual = fit.score - size[:, None] * covariance
    inflated = dict.fromkeys([Axis.LOT, Axis.MONTH, axis])
    return np.asarray(sum(_correction(fit, NOISE[each], residual) for each in inflated))


def _correction(fit: Baseline, term: str, residual: Floats) -> Floats:
    index, (span, _) = fit.terms.index(term), fit.terms.kernels[term]
    if fit.terms.held[index]:
        return np.zeros(len(residual))
    noise = fit.variances[index]
    explained = noise * (fit.score[span] ** 2 - residual[:, span] ** 2).sum(axis=1)
    freedom = noise * fit.information.diagonal()[span].sum()
    freedom += prior_freedom(freedom, noise > fit.terms.usual_variances[index])
    part = np.clip(explained / freedom, 0, 0.99)
    return np.asarray(-freedom / 2 * (np.log1p(-part) + part))
