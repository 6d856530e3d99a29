"""What one product's claims cost: those to come, and those reported."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from warrantycast.schemas.settings.cost import CostSettings
from warrantycast.stats.arrays import Bools, Floats
from warrantycast.stats.cost.per_claim import ClaimCosts, CostSums, estimate_costs, stated_costs
from warrantycast.stats.cost.pricing import Pricing, Rates
from warrantycast.stats.cost.rollforward import Position, cents
from warrantycast.stats.history import ALL_MODES
from warrantycast.steps.product import Product
from warrantycast.steps.reserve.claim_costs import CostRecord, ReportedClaims


@dataclass(frozen=True)
class Paid:
    """The maker's part of each row of a product's ReportedClaims."""

    recorded: Floats
    uncosted: Floats
    """Claims without a cost, each counted at the share that the maker pays."""

    @classmethod
    def of(
        cls, product: Product, reported: ReportedClaims, settings: CostSettings, mean_share: float
    ) -> Self:
        history, traced = product.history, ~np.isnan(reported.age)
        lots = np.clip(reported.sale_month[traced] - history.first_month, 0, history.months - 1).astype(int)
        stated = reported.warranty[traced]
        lengths = np.where(np.isnan(stated), history.warranty[lots], stated)
        shares = np.full(len(traced), mean_share, float)
        shares[traced] = product.policy.monthly_share(reported.age[traced], lengths)
        recorded = reported.cost * shares if settings.claim_costs == "full" else reported.cost
        return cls(recorded, reported.uncosted * shares)

    def position(self, rows: Bools) -> Position:
        return Position(None, cents(self.recorded[rows].sum()), float(self.uncosted[rows].sum()))


def rates_of(settings: CostSettings) -> Rates:
    return Rates(settings.inflation, settings.discount_rate)


def pricing_of(product: Product, record: CostRecord, settings: CostSettings) -> Pricing | None:
    if not (costs := _claim_costs(product, record.own, record.siblings)):
        return None
    by_mode = dict(zip(product.history.modes, costs.by_mode, strict=True))
    for cover in product.covers[1:]:
        modes = cover.history.modes
        own, siblings = (
            {mode: sums[mode] for mode in modes if mode in sums} for sums in (record.own, record.siblings)
        )
        if cover.terms.unit_cost is not None and (apart := _claim_costs(cover, own, siblings)):
            by_mode |= zip(modes, apart.by_mode, strict=True)
    return Pricing(
        replace(costs, by_mode=tuple(by_mode.values())),
        product.policy,
        rates_of(settings),
        record.oldest_age if record.own or record.siblings else None,
    )


def pricing_of_part(product: Product, part: Product, whole: Pricing) -> Pricing:
    pricing = replace(whole, costs=whole.costs.of_modes(map(product.history.modes.index, part.history.modes)))
    if not part.is_standard and whole.oldest_age is not None:
        return replace(pricing, oldest_age=part.history.ages - 1)  # no new mode can come under it
    return pricing


def prices_by_mode(product: Product, pricing: Pricing) -> dict[str, float]:
    by_mode = zip(product.history.modes, pricing.costs.means.tolist(), strict=True)
    return {ALL_MODES: float(pricing.costs.overall.mean), **dict(by_mode)}


def _claim_costs(
    product: Product, own: Mapping[str, CostSums], siblings: Mapping[str, CostSums]
) -> ClaimCosts | None:
    modes, unit_cost = product.history.modes, product.terms.unit_cost
    if own or siblings:
        return estimate_costs(modes, own, siblings, unit_cost)
    return None if unit_cost is None else stated_costs(modes, unit_cost)
