"""Units that will leave the field: by retirement and, without repeat claims, by failing.

The two are competing risks with hazards that are constant within a month (Kalbfleisch and Prentice 2002,
chapter 8). With x(a) their sum over age a, a unit now in the field is there on average through age a with

    S(a) = exp(-sum of x over the ages before a) * (1 - exp(-x(a))) / x(a)

The retirement hazard at an age is that of the lots that lately passed it, or the recent hazard at all ages
where none has. So it follows both a lease that ends at one age and a fleet that is being pulled.

    q(a) = (R(a) + k * sum R / sum E) / (E(a) + k)        hazard = -log(1 - q(a))

R and E are the units retired and the unit-months begun, weighted as in `combination`, and k is POOLED_WEIGHT
times sum E^2 / sum E. A single pull is not a habit, so no month counts at more than ONE_OFF times the
retirement rate of the last year's second-highest month.
"""

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.history import History
from warrantycast.stats.model.combination import YEAR, recency
from warrantycast.stats.model.curve import months_at_risk

POOLED_WEIGHT = 0.1
"""By judgement: from 0.1 to 100 moves the field data's errors by under 1%."""

RETIREMENT_LOG_SD = 0.7
"""Of the pace of future retirements, which come in bursts. By judgement."""

ONE_OFF = 2
"""By judgement."""

PRIOR_CLAIMS = 10
"""The weight of the age before, in the share that fails at an age. By judgement."""

NEARLY_ALL = 0.999


def retirement_hazard(history: History, ages: int) -> Floats:
    """By age, for a whole month."""
    if not len(history.retirements.count):
        return np.zeros(ages)
    age = np.arange(history.ages)
    month = np.minimum(history.cell_months(), history.months)
    past = history.covered() & (month < history.months)
    begun = history.units_left[:, :-1] * months_at_risk(age, history.warranty[:, None] + 1) * past
    leavers = _without_one_offs(history.retired() * past, begun, month)
    weight = np.append(recency(history.months), 0)[month]
    retired, exposure = (
        np.pad((weight * units).sum(axis=0), (0, ages - history.ages)) for units in (leavers, begun)
    )
    if not exposure.any():
        return np.zeros(ages)
    pooled = POOLED_WEIGHT * exposure @ exposure / exposure.sum()
    share = (retired + pooled * retired.sum() / exposure.sum()) / (exposure + pooled)
    return np.asarray(-np.log1p(-np.minimum(share, NEARLY_ALL)))


def _without_one_offs(retired: Floats, begun: Floats, month: Ints) -> Floats:
    """All by lot and age. The last `month` stands for those ahead."""
    leavers, units = (np.bincount(month.ravel(), each.ravel()) for each in (retired, begun))
    rate = leavers / np.maximum(units, 1e-9)
    most = ONE_OFF * np.sort(rate[-YEAR - 1 :])[-2]
    return np.asarray(retired * (np.minimum(most, rate) / np.maximum(rate, 1e-300))[month])


def in_field(history: History, reported_share: Floats) -> Floats:
    """By lot and age: the mean units in the field, less those that failed for good and are not on record.

    `reported_share` is by month. At each age in turn, the share that fails is estimated from the claims on
    record, and the part of it that is not on record is taken off the later ages.
    """
    if history.repeat_claims or reported_share.min() == 1 or not history.claims.count.any():
        return history.in_field()
    age, chart = np.arange(history.ages), history.chart()
    month = history.cell_months()
    at_risk = months_at_risk(age, history.warranty[:, None]) * history.covered() * (month < history.months)
    known = at_risk * reported_share.take(month, mode="clip")
    counted, traced = known * history.still_covered(), chart.sum() / history.claims.count.sum()
    failing = history.claims.count.sum() / max((history.units_left[:, :-1] * counted).sum(), 1e-9)
    left, weight = history.units_left.copy(), PRIOR_CLAIMS / failing
    for now in age:
        exposure = traced * left[:, now] @ counted[:, now]
        failing = (chart[:, now].sum() + weight * failing) / (exposure + weight)
        unknown = left[:, now] * failing * (at_risk - known)[:, now]
        left[:, now + 1 :] = np.maximum(left[:, now + 1 :] - unknown[:, None], 0)
    # A cell with claims had units, whatever the estimate says.
    return np.asarray(np.maximum((left[:, :-1] + left[:, 1:]) / 2, chart / 2))


def survival(hazard: Floats) -> Floats:
    """S from x, along the last axis."""
    within = np.divide(-np.expm1(-hazard), hazard, out=np.ones(hazard.shape), where=hazard > 0)
    return np.asarray(np.exp(hazard - np.cumsum(hazard, axis=-1)) * within)
