"""Standard normal draws, of which the products of one close share a part.

    z = sqrt(c) * common + sqrt(1 - c) * own

Every product draws the same `common` for one label, so two products' z have the correlation c, and their
forecasts can be added draw by draw: a one-factor normal copula. Half the draws mirror the others
(antithetic variates), which steadies the mean.
"""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats, seeded

DRAWS = 500
"""They put the ends of a 90% range within about a tenth of a standard deviation."""


@dataclass(frozen=True)
class Shocks:
    as_of: int
    own: np.random.Generator
    draws: int = DRAWS

    def independent(self, size: int) -> Floats:
        """By variable and draw."""
        return self._normals(self.own, size)

    def common(self, label: str, size: int) -> Floats:
        """The first variables are the same whatever the size."""
        return self._normals(seeded("common", label, self.as_of), size)

    def shared(self, label: str, size: int, correlation: float) -> Floats:
        mixed = np.sqrt(correlation) * self.common(label, size)
        return np.asarray(mixed + np.sqrt(1 - correlation) * self.independent(size))

    def _normals(self, rng: np.random.Generator, size: int) -> Floats:
        half = rng.standard_normal((size, self.draws // 2), np.float32)
        return np.hstack([half, -half])
