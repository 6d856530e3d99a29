"""The reserve lot by lot, in factors that a reader can multiply out."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.cost.pricing import Pricing, shares_by_age
from warrantycast.stats.outlook import Outlook, report_shares


@dataclass(frozen=True)
class LotReserves:
    """By lot sold. From `full_cost` on, each amount is the one before with one more thing allowed for."""

    claims: Floats
    ibnr_claims: Floats
    full_cost: Floats
    makers_cost: Floats
    inflated: Floats
    discounted: Floats
    """The reserve."""
    weights: Floats
    """By lot and failure mode: the reserve if a claim cost 1 in full."""

    @classmethod
    def of(cls, outlook: Outlook, pricing: Pricing) -> Self:
        sold = slice(outlook.sold_lots)
        pending, failure, means = outlook.pending[sold], outlook.failure_month()[sold], pricing.costs.means
        ahead = np.arange(1, outlook.months_ahead + 1)
        reported = report_shares(np.arange(failure.min(), failure.max() + 1), outlook.lag, len(ahead))
        level = pricing.rates.price_level(ahead)

        def at_report(by_month_ahead: Floats) -> Floats:
            return np.asarray((reported @ by_month_ahead)[failure - failure.min()])

        claims, full_cost = pending.sum(axis=2), pending @ means
        shares = shares_by_age(outlook, pricing.policy)[sold]
        worth = shares * at_report(level * pricing.rates.present_value(ahead))
        weights = np.einsum("la,lam->lm", worth, pending)
        return cls(
            claims=claims.sum(axis=1),
            ibnr_claims=(claims * (failure <= 0)).sum(axis=1),
            full_cost=full_cost.sum(axis=1),
            makers_cost=(full_cost * shares).sum(axis=1),
            inflated=(full_cost * shares * at_report(level)).sum(axis=1),
            discounted=weights @ means,
            weights=weights,
        )
