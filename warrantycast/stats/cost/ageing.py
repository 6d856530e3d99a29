"""Whether the claims to come, which fall on older units, will cost what those seen did.

Within each failure mode, cost is regressed on age by least squares. The line is read at the mean age of that
mode's claims to come, and the modes' differences from their mean cost are added up over those claims.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from warrantycast.stats.arrays import Floats

FEWEST_COSTS = 30
"""Of one mode. With fewer, a skewed cost makes the standard error too small."""

NOTABLE, BEYOND_CHANCE_SDS = 0.1, 3.0


class AgeSums(NamedTuple):
    """Over the traced claims that have a cost."""

    claims: float = 0
    age: float = 0
    age_squared: float = 0
    cost: float = 0
    cost_squared: float = 0
    age_times_cost: float = 0
    quantity_squared: float = 0

    @property
    def costs(self) -> float:
        """A line of several claims gives one cost. This is the effective number of lines (Kish 1965)."""
        return self.claims**2 / self.quantity_squared if self.claims else 0


def share_missed(modes: Iterable[tuple[AgeSums, Floats, float]]) -> float | None:
    """What the lines add to the reserve, as a share of it. None where that is little, or may be chance.

    Each mode comes with its claims to come by age, and with the cost of a claim as reserved.
    """
    reserved = missed = variance = 0.0
    for sums, to_come, price in modes:
        reserved += to_come.sum() * price
        if sums.costs < FEWEST_COSTS or (spread := sums.age_squared - sums.age**2 / sums.claims) < 1:
            continue
        slope = (sums.age_times_cost - sums.age * sums.cost / sums.claims) / spread
        residual = sums.cost_squared - sums.cost**2 / sums.claims - slope**2 * spread
        months_older = float(to_come @ (np.arange(len(to_come)) - sums.age / sums.claims))
        missed += max(slope * months_older, -to_come.sum() * price)
        variance += months_older**2 * max(residual, 0) / (sums.costs - 2) / spread
    is_clear = abs(missed) > max(NOTABLE * reserved, BEYOND_CHANCE_SDS * np.sqrt(variance))
    return float(missed / reserved) if is_clear and reserved > 0 else None
