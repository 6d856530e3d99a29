"""The ratio of two groups' claim rates at equal age, with a range that allows for noise between lots."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from warrantycast.stats.arrays import Floats, Ints

USUAL_LOT_NOISE = 0.15
"""The standard deviation of lots' log rates that is believed beforehand, with the weight of two lots."""
_PRIOR_LOTS = 2


@dataclass(frozen=True)
class Cells:
    """One entry for each side, lot and age."""

    side: Ints
    """0 or 1."""
    stratum: Ints
    """Cells are compared only within one: an age, or a product at an age."""
    lot: Ints
    exposure: Floats
    claims: Floats

    def by(self, group: Ints, figure: Floats) -> Floats:
        """Sums with a row for each side."""
        count = group.max() + 1
        return np.bincount(self.side * count + group, figure, 2 * count).reshape(2, count).astype(float)


@dataclass(frozen=True)
class RateRatio:
    """The first side's rate over the second's, and its 90% range."""

    ratio: float
    p05: float
    p95: float


def rate_ratio(cells: Cells) -> RateRatio:
    """Mantel and Haenszel's. Every stratum must have exposure on both sides, and one of them a claim."""
    exposure, claims = cells.by(cells.stratum, cells.exposure), cells.by(cells.stratum, cells.claims)
    share = exposure / exposure.sum(axis=0)
    weight, pooled = share[::-1], share * claims.sum(axis=0)
    sums = (weight * claims).sum(axis=1)
    # A weighted sum of counts is about `scale` times one count. Its half is Jeffreys's prior.
    scale = (weight**2 * pooled).sum(axis=1) / (weight * pooled).sum(axis=1)
    counts = sums / scale + 0.5
    low, middle, high = np.log(stats.betaprime.ppf([0.05, 0.5, 0.95], *counts) * scale[0] / scale[1])

    levels = counts * scale
    base = claims.sum(axis=0) / (levels @ exposure)
    fitted = cells.exposure * base[cells.stratum] * levels[cells.side]
    noise = _lot_margin(cells, fitted, fitted * weight[cells.side, cells.stratum])
    return RateRatio(
        float(sums[0] / sums[1]) if sums[1] else np.inf,
        float(np.exp(middle - np.hypot(middle - low, noise))) if sums[0] else 0.0,
        float(np.exp(middle + np.hypot(high - middle, noise))) if sums[1] else np.inf,
    )


def _lot_margin(cells: Cells, fitted: Floats, influence: Floats) -> float:
    """Half the 90% range of the log ratio that the luck of the lots alone would give."""
    expected, pull = cells.by(cells.lot, fitted), cells.by(cells.lot, influence)
    pull /= pull.sum(axis=1, keepdims=True)
    residual = cells.by(cells.lot, cells.claims) - expected
    # Fitting a side's level takes this much of each lot's variance away.
    kept = 1 - expected / expected.sum(axis=1, keepdims=True)
    damping = 1 / (1 + USUAL_LOT_NOISE**2 * expected) ** 2
    evidence = (damping * kept * expected**2).sum()
    prior = _PRIOR_LOTS / USUAL_LOT_NOISE**4
    excess = (damping * (residual**2 - kept * expected)).sum()
    variance = (max(excess, 0) + prior * USUAL_LOT_NOISE**2) / (evidence + prior)
    freedom = (evidence + prior) * USUAL_LOT_NOISE**4

    # Where both sides draw on the same lots, the luck that they share cancels.
    both = np.sqrt(damping.prod(axis=0))
    shared = (both * residual.prod(axis=0)).sum() / ((both * expected.prod(axis=0)).sum() + prior / 2)
    total = variance * (pull**2).sum() - 2 * np.clip(shared, 0, variance) * pull.prod(axis=0).sum()
    return float(stats.t.ppf(0.95, freedom + _PRIOR_LOTS) * np.sqrt(max(total, 0)))
