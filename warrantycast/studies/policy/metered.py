"""A product's curve under any usage limit."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from warrantycast.stats.cost.lives import fitted_life
from warrantycast.stats.cost.terms import Life
from warrantycast.stats.usage.limit import covered_by_age, life_within
from warrantycast.stats.usage.pace import Pace
from warrantycast.studies.policy.standard_cover import StandardCurve
from warrantycast.warehouse.database import Database

LIMITS_SHOWN = (1 / 3, 1 / 2, 2 / 3, 5 / 6, 4 / 3, 5 / 3, 2, math.inf)
"""As multiples of the limit asked for."""


@dataclass(frozen=True)
class MeteredLife:
    unlimited: Life
    pace: Pace
    warranty: int
    limit: float
    """The product's own; infinite for none."""
    unit: str

    @classmethod
    def of_product(cls, db: Database, close_id: int, product: str, curve: StandardCurve) -> Self | None:
        """From its curve of the claims within its limit. None without a known use."""
        for row in db.records("usage_limits.pace", close_id=close_id, product=product):
            pace = Pace(np.array(row["parameters"]), np.array(row["covariance"]))
            limit, warranty = row["usage_limit"] or math.inf, len(curve.cumulative) - 1
            failures = np.diff(curve.cumulative, prepend=0) / covered_by_age(pace, limit, warranty)
            unlimited = fitted_life(failures.cumsum(), curve.holds_repeats)
            return cls(unlimited, pace, warranty, limit, row["unit"] or "")
        return None

    def under(self, limit: float) -> Life:
        if limit == math.inf:
            return self.unlimited
        return life_within(self.unlimited, self.pace, limit, self.warranty)


def limits_around(limit: float) -> list[float]:
    """Itself and round ones, in order. The last is infinite."""
    return sorted({limit, *(float(f"{limit * times:.2g}") for times in LIMITS_SHOWN)})
