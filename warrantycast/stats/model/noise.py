"""The variance components: how much claim rates vary, by source.

A source's standard deviation has a lognormal prior about TYPICAL_SD, on a grid. With the parameters
integrated out under the normal approximation, and the other sources held fixed, each point of the grid has a
marginal likelihood (`profile`). The fit then uses the posterior mean of the standard deviation, which unlike
the maximum never collapses to 0 on thin data.

In a portfolio, the prior gains a component estimated from the other products: the nonparametric maximum
likelihood of a mixing distribution, by EM (Laird 1978).
"""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats

TYPICAL_SD = {
    "slope": 0.15,
    "early bend": 0.4,
    "late bend": 0.14,
    "age": 0.04,
    "lot": 0.1,
    "lot trend": 0.004,
    "lot drift": 0.03,
    "early drift": 0.04,
    "late drift": 0.05,
    "calendar drift": 0.02,
    "season": 0.05,
    "month": 0.08,
}
"""Of the log rate, before any data. A drift's is its step in one month. Set on notebooks and simulation."""

SOURCES = tuple(TYPICAL_SD)
AGE, MONTH, CALENDAR_DRIFT = map(SOURCES.index, ["age", "month", "calendar drift"])

FROM_PRODUCTION = np.isin(SOURCES, ["lot", "lot drift", "early drift", "late drift"])
"""Production that is unsettled in one of these ways tends to be so in all, which steadies their sizes."""

_STEPS = np.linspace(-3.5, 3.5, 21)
GRID = np.outer(list(TYPICAL_SD.values()), np.exp(_STEPS))
"""By source: the standard deviations considered."""

COMMON_LOG_SCALE = np.linspace(-2, 2.5, 10)
"""The log of a factor common to the sources from production; standard normal before any data."""

APART_FROM_COMMON = 0.4
"""Standard deviation of such a source's log size about that factor. Any other source's is 1. Notebooks."""

JUMP_CHANCE = 0.003
"""Of a bad lot, or of a sudden step up or down, in any one month: one in 28 years. By judgement."""

JUMP_SD = 0.8
"""Of its size in the log rate: a doubling is typical. By judgement."""

POOLING_ROUNDS = 200
"""EM is slow to conclude that a source is absent."""

CEILING = float(np.log(10))
"""No draw passes ten times its median, or a lognormal tail would rule the mean of thin data. By judgement."""


@dataclass(frozen=True)
class NoisePrior:
    """A mixture of kinds of product. Within a kind, the sources' sizes are independent."""

    chances: Floats
    """By kind."""
    weights: Floats
    """By kind, source and size on the grid."""

    def variances(self, log_likelihood: Floats | None = None) -> Floats:
        """By source: the square of the mean size, given the evidence by source and size."""
        joint = self.weights if log_likelihood is None else self.weights * _relative(log_likelihood)
        support = joint.sum(axis=2)
        chances = self.chances * _relative(np.log(support).sum(axis=1))
        return np.asarray((chances @ ((joint * GRID).sum(axis=2) / support) / chances.sum()) ** 2)

    def with_empirical_kind(self, log_likelihoods: Floats) -> Self:
        """With one more kind: the distribution of sizes among other products, by EM from their evidence."""
        products = len(log_likelihoods)
        before = weights = np.tensordot(self.chances, self.weights, 1)
        likelihoods = _relative(log_likelihoods)
        for _ in range(POOLING_ROUNDS):
            joint = likelihoods * weights
            weights = ((joint / joint.sum(axis=2, keepdims=True)).sum(axis=0) + before) / (products + 1)
        chances = np.append(self.chances, products) / (products + 1)
        return type(self)(chances, np.concatenate([self.weights, [weights]]))

    def spike_and_slab(self, sources: list[int], chance: float) -> Self:
        """With `sources` absent, but for a `chance` that they are as large as ever."""
        weights = self.weights.copy()
        weights[:, sources] = chance * default_noise().weights[0, sources]
        weights[:, sources, 0] += 1 - chance
        return type(self)(self.chances, weights)


@cache
def default_noise() -> NoisePrior:
    distance = np.where(
        FROM_PRODUCTION[:, None], (_STEPS - COMMON_LOG_SCALE[:, None, None]) / APART_FROM_COMMON, _STEPS
    )
    return NoisePrior(
        special.softmax(-(COMMON_LOG_SCALE**2) / 2), special.softmax(-(distance**2) / 2, axis=2)
    )


def profile(source: int, variance: float, information: Floats, score: Floats) -> Floats:
    """The log marginal likelihood on a source's grid, with all other sources as they are.

    `information` and `score` are those of its effects in the marginal model at `variance`. With eigenvalues
    j of the first, the second's components b along them, and a change d in the variance, it is the sum of
    (d * b^2 / (1 + d * j) - log(1 + d * j)) / 2.
    """
    values, vectors = np.linalg.eigh(information)
    change = GRID[source][:, None] ** 2 - variance
    widening = np.maximum(1 + change * np.maximum(values, 0), 1e-12)
    return np.asarray(0.5 * (change * (score @ vectors) ** 2 / widening - np.log(widening)).sum(axis=1))


def jump_variances(information: Floats, score: Floats, months: Floats) -> Floats:
    """By parameter: an added variance, which stands in for a spike-and-slab prior on a jump.

    The slab's Bayes factor, by `profile`'s formula, raises the chance of a jump by some `rise`. The variance
    returned gives the parameter `rise` times the posterior mean that the slab would. `months` is how many
    months' chances of a jump the parameter holds; it loads with their root.
    """
    variance = JUMP_SD**2 / np.maximum(months, 1)
    before = np.minimum(JUMP_CHANCE * months, 0.5)
    widening = 1 + variance * information
    evidence = (variance * score**2 / widening - np.log(widening)) / 2
    chance = special.expit(evidence + special.logit(before))
    rise = np.maximum(chance - before, 0)
    return np.asarray(rise * variance / (1 + (1 - rise) * variance * information))


def factors(deviation: Floats) -> Floats:
    """What draws of a log rate's deviation from its median multiply the rate by."""
    return np.asarray(np.exp(np.minimum(deviation, CEILING)))


def mean_factor(variance: Floats) -> Floats:
    """E[exp(min(X, CEILING))] for X ~ N(0, variance): the mean of `factors`."""
    sd = np.sqrt(variance)
    below = np.exp(variance / 2 + special.log_ndtr((CEILING - variance) / sd))
    return np.asarray(below + np.exp(CEILING) * special.ndtr(-CEILING / sd))


def _relative(log_likelihood: Floats) -> Floats:
    return np.asarray(np.exp(log_likelihood - log_likelihood.max(axis=-1, keepdims=True)))
