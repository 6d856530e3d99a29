"""Failure against usage: the claims per unit by the time that a unit's meter shows u.

    H(u) = sum over the bands b up to u of  n(b) / R(b)

    n(b)   the claims with a reading in the band. One without counts where those of its age fall
    R(b)   the units that went through the band while the claims record watched them: the sum over lots l
           and ages a of units(l, a) * share reported * (P(l, a's end) - P(l, a's start)), where P is the
           share of the fleet whose meter has passed a point of the band

This is Nelson and Aalen's estimator with an estimated risk set (Hu and Lawless 1996), as units that never
claim show no meter. The range adds the Poisson variance of n to the doubt about the fleet's pace.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History
from warrantycast.stats.usage.pace import Fleet, Pace
from warrantycast.stats.usage.readings import SHORTEST_AGE, Readings

BANDS = 12
POINTS = (np.arange(8) + 0.5) / 8
"""Of a band, at which its units are counted."""
LEAST_REACH = 0.02
"""Of the units in the first band. Further out, R is the tail of an assumed distribution."""


@dataclass(frozen=True)
class ByUsage:
    """By band."""

    start: Floats
    end: Floats
    claims: Floats
    units: Floats
    cumulative: Floats
    low: Floats
    high: Floats


def failure_by_usage(
    history: History,
    reported: Floats,
    limits: Floats,
    claims: Readings,
    count: Floats,
    pace: Pace,
    fleet: Fleet,
) -> ByUsage:
    """`reported` is by month and `limits` by lot. Each row of `claims` stands for `count` of them."""
    edges = _edges(min(limits.max(), float(np.nanquantile(claims.usage, 0.995)) * 1.2), limits.max())
    points = edges[:-1, None] + np.diff(edges)[:, None] * POINTS
    lot, age = np.nonzero(history.seen())
    watched = history.in_service()[lot, age] * reported[lot + age]
    start, end = np.maximum(age - 0.5, 1e-9), np.minimum(age + 0.5, history.warranty[lot])
    spans, span = np.unique(np.column_stack([start, end, limits[lot]]), axis=0, return_inverse=True)
    first, last, limit = spans.T[:, :, None, None]

    def through(paced: Fleet) -> Floats:
        passing = (paced.beyond(points, last) - paced.beyond(points, first)) * (points <= limit)
        return np.asarray(np.bincount(span.ravel(), watched) @ passing.mean(axis=2))

    units, in_band = through(fleet), _claims_in_bands(claims, count, pace, edges)
    kept = np.logical_and.accumulate(units > LEAST_REACH * units[0])
    faster = through(replace(fleet, log_median=fleet.log_median + float(np.sqrt(pace.covariance[0, 0]))))
    units, faster, in_band = units[kept], faster[kept], in_band[kept]
    cumulative = np.cumsum(in_band / units)
    per_reading = count.sum() / count[claims.read].sum()
    variance = np.cumsum(per_reading * in_band / units**2) + (np.cumsum(in_band / faster) - cumulative) ** 2
    width = np.exp(np.minimum(special.ndtri(0.95) * np.sqrt(variance) / np.maximum(cumulative, 1e-300), 3))
    return ByUsage(
        edges[:-1][kept], edges[1:][kept], in_band, units, cumulative, cumulative / width, cumulative * width
    )


def _edges(top: float, limit: float) -> Floats:
    """Round ones, and none past the limit."""
    steps = 10 ** np.floor(np.log10(top / BANDS)) * np.array([1, 2, 2.5, 5, 10])
    step = steps[np.argmax(steps * BANDS >= top)]
    return np.asarray(np.minimum(step * np.arange(np.ceil(top / step) + 1), limit))


def _claims_in_bands(claims: Readings, count: Floats, pace: Pace, edges: Floats) -> Floats:
    read = np.histogram(claims.usage[claims.read], edges, weights=count[claims.read])[0]
    by_age, lost = ~claims.read & claims.traced, ~claims.read & ~claims.traced
    age, limit = np.maximum(claims.age[by_age], SHORTEST_AGE)[:, None], claims.limit[by_age, None]
    below = pace.covered(np.minimum(edges[1:], limit), age) / pace.covered(limit, age).clip(1e-300)
    placed = read + np.diff(count[by_age] @ below, prepend=0)
    return np.asarray(placed * count.sum() / (count.sum() - count[lost].sum()))
