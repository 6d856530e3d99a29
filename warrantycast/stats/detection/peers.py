"""Products that rise together: what its peers' claims add to the evidence for a product's own rise.

For a rise on one axis since some month, each peer j has a score u[j] with variance v[j], from its own
baseline. They are combined as in a meta-analysis, leaving out the product itself:

    Z   = sum u / (H * sqrt((1 - rho) * sum v + rho * (sum sqrt(v))^2))
    H^2 = max(1, Q / (n - 1))        Q = sum u^2 / v - (sum u)^2 / sum v

rho is the correlation between products in earlier months, so a busy month that they all share counts once.
Q is Cochran's and H that of Higgins and Thompson (2002), so a few products that rise do not speak for the
rest. The evidence for the product's own rise since that month is multiplied by

    SHARED_PRIOR * exp(TYPICAL_Z * Z - TYPICAL_Z^2 / 2), kept between 1 and LARGEST_FACTOR

While nothing changes Z is about standard normal, so that factor averages 1.03 and false alarms stay as set.
The constants are set by judgement; `python -m benchmarks.alerts` measures the false alarms and the gain.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.detection.baseline import LastStep, fit_baseline, rate_counts
from warrantycast.stats.detection.chart import WATCHED_MONTHS, sales_chart
from warrantycast.stats.detection.evidence import TINY
from warrantycast.stats.detection.scan import FEWEST_CLAIMS, SMALLEST_RATIO, exposed
from warrantycast.stats.detection.shift import Axis
from warrantycast.stats.history import History

AXES = (Axis.LOT, Axis.MONTH)
RECENT_MONTHS = 12
"""Rises that began earlier get no help."""

SHARED_PRIOR = 0.1
TYPICAL_Z = 3.0
LARGEST_FACTOR = 20
"""However clear its peers' rise, a product must show one of its own."""

SHARED_MONTHS = 4
"""rho is estimated as if this many more months had been wholly shared, so a short record is not trusted."""

RISING_Z, CLEARLY_RISING_Z = 1.0, 3.0
"""From which a peer is named: where the group has risen, and where it has not."""


@dataclass(frozen=True)
class Scores:
    """One product, by axis and by the last WATCHED_MONTHS months. Zero where it has nothing to say."""

    as_of: int
    residual: Floats
    """The standardised score of that lot or month alone."""
    score: Floats
    """u, for the run from there to the newest."""
    variance: Floats
    fit: LastStep
    """Of its baseline by month of sale, which its own search begins with."""


@dataclass(frozen=True)
class SharedRise:
    factor: float
    products: tuple[str, ...]
    """The peers that rose, the clearest first."""


SharedRises = Mapping[tuple[Axis, int], SharedRise]
"""By the axis and first month of a rise."""


def scores_of(history: History) -> Scores | None:
    chart = sales_chart(history)
    if chart.traced.sum() + chart.untraced.sum() < FEWEST_CLAIMS:
        return None
    fit = fit_baseline(chart, rate_counts(chart))
    columns = np.zeros((3, len(AXES), WATCHED_MONTHS + chart.months))
    for axis in AXES:
        span, seen = fit.axes.span(axis), exposed(fit, axis)
        score, information = fit.score[span], fit.information[span, span]
        # A run from the first position has nothing to have risen from.
        since = np.triu(np.ones_like(information)) * (np.arange(chart.months) > seen[0])[:, None]
        columns[:, axis, WATCHED_MONTHS:] = (
            score / np.sqrt(np.maximum(information.diagonal(), TINY)),
            since @ score,
            np.maximum(((since @ information) * since).sum(axis=1), 0),
        )
    residual, score, variance = columns[:, :, -WATCHED_MONTHS:]
    return Scores(history.as_of, residual, score, variance, fit.last_step)


def shared_rises(scores: Mapping[str, Scores], families: Mapping[str, str | None]) -> dict[str, SharedRises]:
    """For each product, the better of what its family and what all the products say."""
    members: dict[str | None, list[str]] = {None: list(scores)}
    for name in scores:
        if family := families.get(name):
            members.setdefault(family, []).append(name)
    rises: dict[str, dict[tuple[Axis, int], SharedRise]] = {name: {} for name in scores}
    for family, names in members.items():
        for name, start, rise in _of_group(names, [scores[name] for name in names], family is not None):
            if start not in rises[name] or rise.factor > rises[name][start].factor:
                rises[name][start] = rise
    return dict(rises)


def _of_group(
    names: Sequence[str], group: Sequence[Scores], is_family: bool
) -> Iterator[tuple[str, tuple[Axis, int], SharedRise]]:
    if len(group) < 2:
        return
    recent = np.s_[..., -RECENT_MONTHS:]
    score, variance = np.array([(each.score, each.variance) for each in group])[recent].swapaxes(0, 1)
    correlation = _correlation(np.array([each.residual for each in group]))[recent]
    factors = peer_factors(score, variance, correlation)
    z = score / np.sqrt(variance + TINY)
    for axis, column in np.ndindex(correlation.shape):
        start = AXES[axis], group[0].as_of + 1 - RECENT_MONTHS + column
        own_z, own_factor = z[:, axis, column], factors[:, axis, column]
        rising, clear = (
            [names[peer] for peer in np.argsort(-own_z, kind="stable") if own_z[peer] > least]
            for least in (RISING_Z, CLEARLY_RISING_Z if is_family else np.inf)
        )
        for name, factor in zip(names, own_factor.tolist(), strict=True):
            if peers := tuple(peer for peer in (rising if factor > 1 else clear) if peer != name):
                yield name, start, SharedRise(factor, peers)


def peer_factors(score: Floats, variance: Floats, correlation: Floats) -> Floats:
    """The factor for each product, along the first dimension, from all the others."""

    def of_others(values: Floats) -> Floats:
        return np.asarray(values.sum(axis=0) - values)

    total, information = of_others(score), np.maximum(of_others(variance), TINY)
    cochran = of_others(score**2 / (variance + TINY)) - total**2 / information
    heterogeneity = np.maximum(cochran / np.maximum(of_others((variance > TINY).astype(float)) - 1, 1), 1)
    spread = (1 - correlation) * information + correlation * of_others(np.sqrt(variance)) ** 2
    z = total / np.sqrt(heterogeneity * np.maximum(spread, TINY))
    log_factor = np.log(SHARED_PRIOR) + TYPICAL_Z * z - TYPICAL_Z**2 / 2
    is_large = total / information >= np.log(SMALLEST_RATIO)
    return np.asarray(np.exp(np.clip(log_factor, 0, np.log(LARGEST_FACTOR)) * is_large))


def _correlation(residuals: Floats) -> Floats:
    """By axis and month: the mean product of two products' residuals, over the months before it."""
    present = np.count_nonzero(residuals, axis=0)
    pairs = present * (present - 1)
    products = (residuals.sum(axis=0) ** 2 - (residuals**2).sum(axis=0)) / np.maximum(pairs, 1)
    total, months = (np.cumsum(each, axis=1) - each for each in (products, 1 * (pairs > 0)))
    return np.asarray(np.minimum((np.maximum(total, 0) + SHARED_MONTHS) / (months + SHARED_MONTHS), 1))
