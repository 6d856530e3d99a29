"""How far the products of a portfolio have their busy and quiet months, and their drift, in common.

For product i and month t, y(i, t) is the log of the claims over what age, lot and season explain. Its
variance is s(i)^2 of real movement, plus 1 / m(i, t) of count noise, with m the claims expected. If the real
movements of any two products have the correlation c, then with

    z = y * s / (s^2 + 1 / m)        h = s^2 / (s^2 + 1 / m)

E[z(i, t) z(j, t)] = c * h(i, t) h(j, t). Summing both sides over months and pairs of products gives c by the
method of moments. It is shrunk toward USUAL by PRIOR_PAIRS, and kept within 0 and 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats

USUAL = 0.5
PRIOR_PAIRS = 25
"""Months of two products free of count noise that weigh as much as USUAL. Both by judgement."""


@dataclass(frozen=True)
class Movements:
    """By month, from the as-of month backwards."""

    signal: Floats
    """z."""
    reliability: Floats
    """h."""


def movements(calendar: Floats, claims: Floats, expected: Floats, month_variance: float) -> Movements:
    """By month: the fitted drift, the claims, and those expected with that drift."""
    variance = month_variance + float(expected @ calendar**2 / max(expected.sum(), 1e-9))
    # y * m, from the working residual, is finite in a month without exposure.
    signal = (calendar * expected + claims - expected) * np.sqrt(variance) / (variance * expected + 1)
    return Movements(signal[::-1], (variance * expected / (variance * expected + 1))[::-1])


def comovement(products: Sequence[Movements]) -> float:
    signal = _over_pairs([each.signal for each in products])
    reliability = _over_pairs([each.reliability for each in products])
    return float(np.clip((signal + PRIOR_PAIRS * USUAL) / (reliability + PRIOR_PAIRS), 0, 1))


def _over_pairs(series: Sequence[Floats]) -> float:
    months = max(map(len, series))
    table = np.array([np.pad(each, (0, months - len(each))) for each in series])
    return float(((table.sum(axis=0) ** 2).sum() - (table**2).sum()) / 2)
