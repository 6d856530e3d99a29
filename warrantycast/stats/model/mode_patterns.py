"""The two halves of the mix of failure modes: shares by age, and rate ratios by lot.

By age a, a multinomial logit with normal priors on each mode's level u and slope v, fitted at the
posterior mode by Newton's method:

    s(a, m) is proportional to prior(a, m) exp(u[m] + v[m] log a)

The hazards of Weibull modes are straight in log age, so v is a mode's shape less the others'.

By lot, a change-point model: one run of lots, ended or not, may have its own ratios of observed claims O
to expected claims E. With a gamma(c, c) prior, a group of lots has the posterior mean (O + c) / (E + c)
and a marginal likelihood proportional to Gamma(O + c) / (E + c) ** (O + c). Runs are averaged by their
posterior probability (Raftery and Akman 1986 do so for one change).

What either leaves is kernel-smoothed, and shrunk by leave-one-out cross-validation.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import gammaln, softmax

from warrantycast.stats.arrays import Floats, summed_into
from warrantycast.stats.model.noise import JUMP_CHANCE

EVEN_CLAIMS = 0.5
"""Each mode starts with this many claims: Jeffreys' prior."""

SLOPE_SD = 1.0
"""Prior of v: early failures have a shape of about 0.7, wear-out 2 to 4. By judgement."""

RUN_CLAIMS = 3.0
"""c, in claims of a mode. By judgement."""

RUNS_THAT_END, MEAN_RUN, LONGEST_RUN = 0.5, 6, 24
"""The prior share of changes in the mix that end, and their mean and most lots. By judgement."""

SHRINKAGE = np.array([3.0, 12.0, 50.0, 1000.0])
"""The pseudo-counts that cross-validation chooses among. By judgement."""

AGE_WIDTH, MONTH_WIDTH = 0.25, 3.0
"""Bandwidths of the exponential kernel, in log(1 + age) and in lots. By judgement."""


@dataclass(frozen=True)
class SharePrior:
    shares: Floats
    """By age and mode."""
    level_precision: Floats
    slope_precision: Floats

    @classmethod
    def vague(cls, claims: Floats, ages: int) -> Self:
        """The same shares at all ages, from the claims by mode."""
        shares, each = np.tile(normalised(claims + EVEN_CLAIMS), (ages, 1)), np.ones(len(claims))
        return cls(shares, EVEN_CLAIMS * each, each / SLOPE_SD**2)


def shares_by_age(observed: Floats, prior: SharePrior) -> Floats:
    """`observed` is claims by age and mode."""
    trend, position = _logit_trend(observed, prior), np.log1p(np.arange(len(observed))) / AGE_WIDTH
    return normalised(trend * _smoothed(observed, observed.sum(axis=1)[:, None] * trend, position))


def ratios_by_lot(observed: Floats, expected: Floats) -> Floats:
    """All three are by lot and mode."""
    runs = _run_ratios(observed, expected)
    return runs * _smoothed(observed, expected * runs, np.arange(len(observed)) / MONTH_WIDTH)


def log_ages(ages: int) -> Floats:
    """Claims in the month of sale come after a third of a month, on average."""
    return np.asarray(np.log(np.maximum(np.arange(ages), 1 / 3)))


def normalised(weights: Floats) -> Floats:
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def _logit_trend(observed: Floats, prior: SharePrior) -> Floats:
    ages, modes = observed.shape
    claims, log_age = observed.sum(axis=1), log_ages(ages)
    covariates = np.column_stack([np.ones(ages), log_age - claims @ log_age / max(claims.sum(), 1)])
    pairs = claims[:, None, None] * covariates[:, :, None] * covariates[:, None]
    precision = np.concatenate([prior.level_precision, prior.slope_precision])
    coefficients = np.zeros(2 * modes)
    for _ in range(20):
        shares = softmax(np.log(prior.shares) + covariates @ coefficients.reshape(2, modes), axis=1)
        score = (covariates.T @ (observed - claims[:, None] * shares)).ravel() - precision * coefficients
        covariance = shares[:, :, None] * (np.eye(modes) - shares[:, None])
        information = np.einsum("aij,amn->imjn", pairs, covariance).reshape(2 * modes, -1)
        step = np.linalg.solve(information + np.diag(precision), score)
        coefficients += step / max(np.abs(step).max(), 1)
        if np.abs(step).max() < 1e-3:
            break
    return np.asarray(shares)


def _run_ratios(observed: Floats, expected: Floats) -> Floats:
    """A run holds the lots from `start` up to `end`. The first, of all lots, is no change."""
    lots, edges = len(observed), np.arange(len(observed) + 1)
    length = edges - edges[:, None]
    start, end = np.nonzero(
        (length > 0) & ((edges == lots) | ((length <= LONGEST_RUN) & (edges[:, None] > 0)))
    )
    lasting = (1 - 1 / MEAN_RUN) ** (end - start - 1)
    chance = JUMP_CHANCE * np.where(
        end == lots, 1 - RUNS_THAT_END * (1 - lasting), RUNS_THAT_END * lasting / MEAN_RUN
    )
    chance[0] = 1

    so_far = np.pad(np.array([observed, expected]).cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
    within = so_far[:, end] - so_far[:, start]
    claims, usual = np.stack([within, so_far[:, -1:] - within], axis=1) + RUN_CLAIMS
    evidence = (gammaln(claims) - claims * np.log(usual)).sum(axis=(0, 2))
    inside, outside = softmax(evidence + np.log(chance))[:, None] * claims / usual
    steps = summed_into(lots + 1, start, inside - outside) - summed_into(lots + 1, end, inside - outside)
    return np.asarray(outside.sum(axis=0) + steps.cumsum(axis=0)[:-1])


def _smoothed(observed: Floats, expected: Floats, position: Floats) -> Floats:
    """By row and mode: smoothed observed over expected, shrunk so as to best predict a row from the rest."""
    seen = int(np.flatnonzero(observed.any(axis=1)).max(initial=0)) + 1
    observed, expected = observed[:seen], expected[:seen]
    kernel = np.exp(-np.abs(position[:seen, None] - position[:seen]))
    near, near_expected = kernel @ observed, kernel @ expected
    shrinkage = SHRINKAGE[:, None, None]
    left_out = (near - observed + shrinkage) / (near_expected - expected + shrinkage)
    best = SHRINKAGE[(observed * np.log(left_out) - expected * left_out).sum(axis=1).argmax(axis=0)]
    return np.asarray(
        ((near + best) / (near_expected + best))[np.minimum(np.arange(len(position)), seen - 1)]
    )
