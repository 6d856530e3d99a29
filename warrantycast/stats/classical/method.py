"""Dillenburg's method from end to end: estimate, smooth, and check against the claims that came."""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.classical.em import completed_chart, em_probability, expected_totals
from warrantycast.stats.classical.kaplan_meier import (
    Bounded,
    failure_probability,
    kaplan_meier,
    life_table,
    nelson_aalen,
)
from warrantycast.stats.classical.smoothing import Smoothing, smooth
from warrantycast.stats.classical.wilcoxon import SignedRankTest, signed_rank_test
from warrantycast.stats.history import History
from warrantycast.stats.leaving import retired_share

MOST_UNTRACED_FOR_KAPLAN_MEIER = 0.5
"""Past this share, its chart would be mostly EM's guess and its bounds far too narrow."""


@dataclass(frozen=True)
class Curve:
    method: str
    probability: Floats
    """By age, up to the warranty's end; NaN at ages that the method cannot reach."""
    check: SignedRankTest
    """Fitted against observed claims, month by month."""
    failed: Bounded | None = None
    cumulative_hazard: Bounded | None = None
    smoothing: Smoothing | None = None


def classical_curves(history: History) -> list[Curve]:
    """Kaplan-Meier, EM or both, as the claims allow; then the smoothings of the first, best first."""
    curves, chart = [], history.chart()
    if untraced := history.untraced().sum():
        probability = em_probability(history)
        chart = completed_chart(history, probability)
        curves.append(Curve("em", probability, _check(history, probability)))
    if untraced <= MOST_UNTRACED_FOR_KAPLAN_MEIER * history.claims.count.sum():
        table = life_table(
            history.units, chart, history.seen(), retired_share(history), history.covered_share
        )
        probability = failure_probability(table)
        check = _check(history, probability)
        curves.insert(0, Curve("kaplan_meier", probability, check, kaplan_meier(table), nelson_aalen(table)))
    # The warranty's last age has half a month of exposure, which a density knows nothing of.
    for smoothing in smooth(curves[0].probability[:-1]):
        probability = smoothing.probability(history.ages)
        probability[-1] /= 2
        curves.append(
            Curve(smoothing.distribution, probability, _check(history, probability), smoothing=smoothing)
        )
    return curves


def _check(history: History, probability: Floats) -> SignedRankTest:
    fitted = np.round(expected_totals(history, probability))
    return signed_rank_test(history.totals()[history.observed], fitted[history.observed])
