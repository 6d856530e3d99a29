"""Failure probability by age from claims without a sale date (Karim, Yamamoto and Suzuki 2001)."""

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History
from warrantycast.stats.leaving import unretired_units

TOLERANCE = 1e-5
"""Stop when a round moves the curve's sum by less than this share: run on, EM starts to oscillate."""

MOST_ITERATIONS = 2000


def em_probability(history: History) -> Floats:
    """Claims per unit by age; NaN at ages not seen.

    Each round shares a month's untraced claims among the lots in the field, in proportion to what the
    current curve expects of them, and takes the next curve from the chart so completed.
    """
    units = _units_by_month_and_age(history)
    exposure = units.sum(axis=0)
    seen = exposure > 0
    units, exposure = units[:, seen], exposure[seen]
    traced, untraced = (history.chart() * history.seen()).sum(axis=0)[seen], history.untraced()
    curve = np.full(len(exposure), history.claims.count.sum() / max(exposure.sum(), 1))
    for _ in range(MOST_ITERATIONS):
        shared = curve * (_claims_per_expected(untraced, units @ curve) @ units)
        curve, before = (traced + shared) / exposure, curve
        if abs(curve.sum() - before.sum()) <= TOLERANCE * curve.sum():
            break
    probability = np.full(history.ages, np.nan)
    probability[seen] = curve
    return probability


def completed_chart(history: History, probability: Floats) -> Floats:
    """The Nevada chart with the untraced claims shared out as `probability` expects."""
    expected = history.seen() * unretired_units(history) * np.nan_to_num(probability)
    share = _claims_per_expected(history.untraced(), expected_totals(history, probability))
    month = history.cell_months()
    return np.asarray(history.chart() + expected * share.take(month, mode="clip"))


def expected_totals(history: History, probability: Floats) -> Floats:
    """Claims in each observed month, if every lot followed `probability`."""
    return _units_by_month_and_age(history) @ np.nan_to_num(probability)


def _units_by_month_and_age(history: History) -> Floats:
    lot, age = np.nonzero(history.seen())
    units = np.zeros((history.months, history.ages))
    units[lot + age, age] = unretired_units(history)[lot, age]
    return units


def _claims_per_expected(claims: Floats, expected: Floats) -> Floats:
    return np.asarray(np.divide(claims, expected, out=np.zeros(len(claims)), where=expected > 0))
