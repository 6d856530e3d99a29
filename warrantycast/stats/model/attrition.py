"""Units that will leave the field: by retirement and, without repeat claims, by failing.

The two are competing risks with hazards that are constant within a month (Kalbfleisch and Prentice 2002,
chapter 8). With x(a) their sum over age a, a unit now in the field is there on average through age a with

    S(a) = exp(-sum of x over the ages before a) * (1 - exp(-x(a))) / x(a)

The retirement hazard at an age is that of the lots that lately passed it, or the recent hazard at all ages
where none has. So it follows both a lease that ends at one age and a fleet that is being pulled.

    q(a) = (R(a) + k * sum R / sum E) / (E(a) + k)        hazard = -log(1 - q(a))

R and E are the units retired and the unit-months begun, weighted as in `combination`. k is POOLED_WEIGHT
times the E of a typical age.
"""

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History
from warrantycast.stats.model.combination import recency
from warrantycast.stats.model.curve import months_at_risk

POOLED_WEIGHT = 0.1
"""By judgement: from 0.1 to 100 moves the field data's errors by under 1%."""

RETIREMENT_LOG_SD = 0.7
"""Of the pace of future retirements, which come in bursts. By judgement."""

NEARLY_ALL = 0.999


def retirement_hazard(history: History, ages: int) -> Floats:
    """By age, for a whole month."""
    if not len(history.retirements.count):
        return np.zeros(ages)
    age = np.arange(history.ages)
    weight = np.pad(recency(history.months), (0, history.ages))[np.add.outer(np.arange(history.months), age)]
    weight *= history.covered()
    begun = history.units_left[:, :-1] * months_at_risk(age, history.warranty[:, None] + 1)
    retired, exposure = (
        np.pad((weight * units).sum(axis=0), (0, ages - history.ages)) for units in (history.retired(), begun)
    )
    if not exposure.any():
        return np.zeros(ages)
    pooled = POOLED_WEIGHT * exposure @ exposure / exposure.sum()
    share = (retired + pooled * retired.sum() / exposure.sum()) / (exposure + pooled)
    return np.asarray(-np.log1p(-np.minimum(share, NEARLY_ALL)))


def survival(hazard: Floats) -> Floats:
    """S from x, along the last axis."""
    within = np.divide(-np.expm1(-hazard), hazard, out=np.ones(hazard.shape), where=hazard > 0)
    return np.asarray(np.exp(hazard - np.cumsum(hazard, axis=-1)) * within)
