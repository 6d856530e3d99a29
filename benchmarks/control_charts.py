"""The usual control charts for warranty claims, to hold the alerts against."""

import numpy as np
from scipy import stats

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History


def month_chart(history: History) -> float:
    """This month's reports against the earlier months' rates by age, as a z score."""
    claims, units, months = *_by_age_at_report(history), history.months
    newest = np.add.outer(np.arange(months), np.arange(months)) == months - 1
    expected = (units * newest).sum(axis=0) @ _rates(claims * ~newest, units * ~newest)
    return float((claims[newest].sum() - expected) / np.sqrt(expected))


def lot_chart(history: History) -> float:
    """The worst of the last twelve lots against the older lots' rates by age, as a z score."""
    claims, units = _by_age_at_report(history)
    expected = units[-12:] @ _rates(claims[:-12], units[:-12])
    return float(stats.norm.isf(stats.poisson.sf(claims[-12:].sum(axis=1) - 1, expected).min()))


def _by_age_at_report(history: History) -> tuple[Floats, Floats]:
    """By lot and months from sale to report: the claims, and the units that have come that far."""
    months, known = np.arange(history.months), history.claims
    claims = np.zeros((history.months, history.months))
    np.add.at(claims, (known.lot, known.reported - known.lot), known.count)
    return claims, history.units[:, None] * (np.add.outer(months, months) < history.months)


def _rates(claims: Floats, units: Floats) -> Floats:
    return claims.sum(axis=0) / np.maximum(units.sum(axis=0), 1)
