"""Life distributions fitted to a product's claims, each known only to the month of sale and of failure.

Sales are spread over their month, so a claim at age k failed between k - 1 and k + 1 months of use, and
the last age is cut at the warranty's end. Counts are Poisson: traced claims by age, and untraced ones by
month of failure. So traced, partly traced and totals-only histories share one likelihood.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import chdtrc

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.history import History
from warrantycast.stats.leaving import unretired_units
from warrantycast.stats.life.chi_square import merged_classes
from warrantycast.stats.life.distributions import Life

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
MOMENTS = ((_NODES + 1) / 2) ** 2
"""Within a month, crowded towards its start, where a shape below 1 is steep."""
MOMENT_WEIGHTS = _WEIGHTS * (_NODES + 1) / 2

POOR_FIT_P_VALUE = 0.01
AGE_TOLERANCE = 0.1
"""A poor fit must also be off by this share of the claims, as a root mean square beyond count noise:
on enough claims the test alone rejects everything."""
MONTH_TOLERANCE = 0.2
"""The same for a month's untraced claims, in which seasons and busy months do not average out."""


@dataclass(frozen=True)
class FieldData:
    """Claims in groups, and the units exposed to each group in each stretch of life.

    The stretches are the whole ages from 0, then the last half month of each warranty length.
    """

    claims: Floats
    exposure: Floats
    """By group and stretch, less the share not reported yet."""
    tolerance: Floats
    warranties: Ints
    months_seen: float
    repeats: bool = False
    """Whether a unit is repaired and may claim again, so that claims follow the cumulative hazard."""
    may_repeat: bool = True
    """False where a unit is known to be gone once it fails."""

    @classmethod
    def of(cls, history: History, reported_share: Floats) -> Self:
        """`reported_share` is by month of failure."""
        units = unretired_units(history)
        lot, age = np.nonzero(history.seen() & (units > 0))
        warranties, length = np.unique(history.warranty, return_inverse=True)
        whole_ages = history.ages - 1
        stretch = np.where(age == history.warranty[lot], whole_ages + length[lot], age)
        month = lot + age
        exposure = np.zeros((history.months, whole_ages + len(warranties)))
        np.add.at(exposure, (month, stretch), units[lot, age] * reported_share[month])

        traced_cells, untraced = history.chart()[lot, age], history.untraced() * exposure.any(axis=1)
        traced = np.bincount(stretch, traced_cells, exposure.shape[1])
        share = _traced_share(np.bincount(month, traced_cells, history.months).astype(float), untraced)
        claims = np.concatenate([traced, untraced], dtype=float)
        by_group = np.vstack([np.diag(share @ exposure), (1 - share)[:, None] * exposure])
        exposed = by_group.any(axis=1)
        return cls(
            claims[exposed],
            by_group[exposed],
            np.repeat([AGE_TOLERANCE, MONTH_TOLERANCE], [len(traced), len(untraced)])[exposed],
            warranties,
            months_seen=float(np.minimum(age + 1, history.warranty[lot]).max(initial=0)),
            may_repeat=history.repeat_claims,
        )

    @property
    def rate(self) -> float:
        """Claims per unit and month, roughly."""
        return float(self.claims.sum() / self.exposure.sum())

    def expected(self, life: Life) -> Floats:
        """Claims by group. The life's figures may be arrays of shape (many, 1, 1)."""
        so_far = life.cumulative_hazard if self.repeats else life.share_failed
        ages = np.arange(self.warranties[-1])[:, None]
        start = np.clip(life.location, ages, ages + 1)
        width = ages + 1 - start
        by_age = (so_far(start + width * MOMENTS) * width) @ MOMENT_WEIGHTS
        last_halves = so_far(self.warranties[:, None])[..., 0] - by_age[..., self.warranties - 1]
        stretches = np.concatenate(
            [by_age[..., :1], by_age[..., 1:] - by_age[..., :-1], last_halves], axis=-1
        )
        return np.asarray(np.maximum(stretches @ self.exposure.T, 1e-100))

    def log_likelihood(self, expected: Floats) -> float:
        """Relative to a perfect fit."""
        ratio = expected / np.where(self.claims > 0, self.claims, 1)
        return float(self.claims @ np.log(ratio) - (expected - self.claims).sum())

    def test(self, life: Life) -> tuple[float, bool] | None:
        """The chi-square p-value and whether the fit is poor; None with too few claims."""
        by_group = self.expected(life)
        classes = merged_classes(by_group)
        degrees_of_freedom = classes[-1] + 1 - life.distribution.parameter_count
        if degrees_of_freedom < 1:
            return None
        observed, expected = np.bincount(classes, self.claims), np.bincount(classes, by_group)
        statistic = ((observed - expected) ** 2 / expected).sum()
        p_value = float(chdtrc(degrees_of_freedom, statistic))
        large = statistic - degrees_of_freedom > self.tolerance**2 @ self.claims
        return p_value, bool(p_value < POOR_FIT_P_VALUE and large)


def _traced_share(traced: Floats, untraced: Floats) -> Floats:
    """By month of failure, as tracing may start or lapse. A month without claims takes the overall share."""
    total = traced + untraced
    overall = traced.sum() / total.sum() if total.any() else 1.0
    return np.asarray(np.divide(traced, total, out=np.full(len(total), overall), where=total > 0))
