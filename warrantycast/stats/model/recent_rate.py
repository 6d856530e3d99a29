"""A yardstick: the last months' claims per unit, carried over the warranty that is left.

    rate = C / E        claims to come = rate * R

C is the claims reported in the last six months on record, E the exposure of those months in unit-months,
and R the unit-months of warranty left to the units now in the field. This is the occurrence/exposure
rate, the maximum likelihood estimate of a constant rate.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import gammaincinv

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.history import History
from warrantycast.stats.model.curve import months_covered

RECENT_MONTHS = 6
"""By custom; it was not tuned."""


@dataclass(frozen=True)
class RecentRate:
    claims: float
    unit_months: float

    @classmethod
    def of(cls, history: History, months: int = RECENT_MONTHS) -> Self:
        recent = np.flatnonzero(history.observed)[-months:]
        claims = history.claims.count[np.isin(history.claims.reported, recent)].sum()
        return cls(float(claims), float(exposure(history)[np.isin(history.cell_months(), recent)].sum()))

    @property
    def rate(self) -> float:
        return self.claims / self.unit_months if self.unit_months else 0

    def limits(self) -> tuple[float, float]:
        """The exact Poisson 95% confidence limits of the rate."""
        if not self.unit_months:
            return 0, np.inf
        low = gammaincinv(self.claims, 0.025) if self.claims else 0
        return low / self.unit_months, gammaincinv(self.claims + 1, 0.975) / self.unit_months

    def to_come(self, history: History, units: Floats, warranty: Ints) -> Floats:
        """By lot and age. Without repeats, a lot's claims stop when it has no units left."""
        claims = self.rate * exposure_left(history, units, warranty)
        if history.repeat_claims:
            return claims
        so_far = np.minimum(claims.cumsum(axis=1), units_now(history, units)[:, None])
        return np.asarray(np.diff(so_far, prepend=0))


def exposure(history: History) -> Floats:
    """By lot and age: the unit-months served in warranty, in the months on record."""
    return np.asarray(history.in_service() * months_covered(history.warranty) * history.seen())


def exposure_left(history: History, units: Floats, warranty: Ints) -> Floats:
    """By lot and age: the unit-months to come if no more units leave. Lots may run past the history's."""
    covered = months_covered(warranty)
    month = np.add.outer(np.arange(len(units)), np.arange(covered.shape[1]))
    covered = covered * history.still_covered(*covered.shape)
    return np.asarray(units_now(history, units)[:, None] * covered * (month >= history.months))


def units_now(history: History, units: Floats) -> Floats:
    """By lot: those still in the field, then those of the lots to come."""
    return np.append(history.units_left[:, -1], units[history.months :])
