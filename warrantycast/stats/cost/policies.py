"""The share of a failure's cost that the maker pays, by the age of the unit."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.lengths import Lengths

PolicyName = Literal["free", "pro-rata", "mixed"]

_EDGE_OFFSET = 1 / 3
"""Sales are spread over their month, so failures at age 0 come on average a third of a month after the
sale, and those at the last age a third of a month before the warranty ends."""


@dataclass(frozen=True)
class Policy:
    """The maker pays all up to the end of the free period, then a share that falls in a line to 0."""

    name: PolicyName = "free"
    mixed_free_length: float = 0
    """The free period of a mixed policy. The other two ignore it."""

    def free_length(self, length: ArrayLike) -> Floats:
        limit = {"free": np.inf, "pro-rata": 0, "mixed": self.mixed_free_length}[self.name]
        return np.asarray(np.minimum(length, limit), float)

    def share(self, age: ArrayLike, length: ArrayLike) -> Floats:
        """At an exact age within a warranty of this length."""
        age, length = np.asarray(age, float), np.asarray(length, float)
        falling = length - self.free_length(length)
        return np.where(falling > 0, np.clip((length - age) / np.where(falling > 0, falling, 1), 0, 1), 1.0)

    def monthly_share(self, age: ArrayLike, warranty: ArrayLike) -> Floats:
        """At an age counted as month of failure minus month of sale."""
        return self.share(np.clip(age, _EDGE_OFFSET, np.asarray(warranty) - _EDGE_OFFSET), warranty)

    def by_lot_and_age(self, warranty: Ints, mix: Lengths | None, units: Floats) -> Floats:
        """The mean over the units still covered. `warranty` may run on past the lots sold."""
        age = np.arange(warranty.max() + 1)
        if mix is None:
            return self.monthly_share(age, warranty[:, None])
        return mix.mean_of(self.monthly_share(age[:, None], mix.months[:, None]), units, len(warranty))
