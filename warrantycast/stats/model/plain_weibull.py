"""A yardstick: one Weibull life (Weibull 1951) for all lots and failure modes.

    F(t) = 1 - exp(-H(t)),   H(t) = (t / scale) ** shape

t is the months since the sale. A unit's claims at an age are the rise of F over it, or of the cumulative
hazard H where the counts show repeats, averaged over the moment of sale. stats/life/field.py has the
Poisson likelihood that is maximised. Too few claims for a shape get an exponential, whose shape is 1.
Nothing here is tuned.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.history import History
from warrantycast.stats.life.distributions import EXPONENTIAL, WEIBULL, Life
from warrantycast.stats.life.field import FieldData
from warrantycast.stats.life.field_fits import rank_field_fits
from warrantycast.stats.model.recent_rate import units_now


@dataclass(frozen=True)
class PlainWeibull:
    life: Life | None
    """None without claims, and then none are forecast."""
    repeats: bool = False

    @classmethod
    def fitted(cls, history: History) -> Self:
        """Blind to late reports."""
        data = FieldData.of(history, history.observed.astype(float))
        fits = {fit.life.distribution: fit for fit in rank_field_fits(data)}
        fit = fits.get(WEIBULL) or fits.get(EXPONENTIAL)
        return cls(fit.life, fit.repeats) if fit else cls(None)

    def per_unit(self, warranty: Ints) -> Floats:
        """Claims per unit sold, by lot and age, for lots with these warranties."""
        per_unit = np.zeros((len(warranty), warranty.max() + 1))
        if self.life:
            for length in np.unique(warranty):
                none = np.zeros(length + 1)
                one_unit = FieldData(none, np.eye(length + 1), none, np.array([length]), 0, self.repeats)
                per_unit[warranty == length, : length + 1] = one_unit.expected(self.life)
        return per_unit

    def to_come(self, history: History, units: Floats, warranty: Ints) -> Floats:
        """By lot and age, on the units in the field. Without repeats, given that they have lasted so far."""
        per_unit = self.per_unit(warranty)
        ahead = np.add.outer(np.arange(len(units)), np.arange(per_unit.shape[1])) >= history.months
        claims = per_unit * ahead
        if not history.repeat_claims:
            reliability = np.maximum(1 - (per_unit * ~ahead).sum(axis=1), claims.sum(axis=1))
            claims /= np.maximum(reliability, 1e-12)[:, None]
        return np.asarray(units_now(history, units)[:, None] * claims * history.still_covered(*claims.shape))
