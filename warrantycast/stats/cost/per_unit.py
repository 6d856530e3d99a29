"""What a claim and a unit cost the maker: on the units sold, on those to come, and under other policies."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.cost.policies import Policy
from warrantycast.stats.cost.pricing import Pricing, shares_by_age, value_per_unit
from warrantycast.stats.outlook import Outlook


@dataclass(frozen=True)
class UnitCosts:
    per_claim: Floats
    """The maker's mean cost of a claim on the units sold: by mode, and last for the whole product."""
    sold: float
    """Of a unit, averaged over the units sold, at today's prices."""
    by_lot: Floats
    """Of a unit of each lot sold, inflated and discounted."""
    accrual_rates: tuple[float, ...]
    """Of a unit sold next month, as of that month's end, under each policy asked for."""


def joined_costs(covers: Sequence[UnitCosts], outlooks: Sequence[Outlook], order: Ints) -> UnitCosts:
    """A product's, from its covers'. `order` sorts their failure modes, put end to end."""
    by_mode = np.concatenate([each.per_claim[:-1] for each in covers])[order]
    claims = [lifetime_claims(each).sum() + np.finfo(float).tiny for each in outlooks]
    return UnitCosts(
        per_claim=np.append(by_mode, np.average([each.per_claim[-1] for each in covers], weights=claims)),
        sold=sum(each.sold for each in covers),
        by_lot=np.sum([each.by_lot for each in covers], axis=0),
        accrual_rates=tuple(np.sum([each.accrual_rates for each in covers], axis=0).tolist()),
    )


def lifetime_claims(outlook: Outlook) -> Floats:
    """By lot, age and mode: all claims on the lots sold, reported or not, over the units sold."""
    units = outlook.units[: outlook.sold_lots]
    weights = units / units.sum() if units.sum() > 0 else np.full(len(units), 1 / len(units))
    return np.asarray(outlook.per_unit[: outlook.sold_lots] * weights[:, None, None])


def mean_share(outlook: Outlook, policy: Policy) -> float:
    """The share of the cost that the maker pays, averaged over the claims on the units sold."""
    claims = lifetime_claims(outlook).sum(axis=2)
    shares = shares_by_age(outlook, policy)[: outlook.sold_lots]
    return float((claims * shares).sum() / claims.sum()) if claims.sum() > 0 else 1


def unit_costs(
    outlook: Outlook, pricing: Pricing, current: Policy, policies: tuple[Policy, ...]
) -> UnitCosts:
    """Another policy's rate is the current one's, times the ratio of the shares that the two would pay."""
    next_lot = outlook.sold_lots
    value = value_per_unit(outlook, pricing).sum(axis=1)
    accrual_rate = value[next_lot] * (1 + pricing.rates.interest(months=1))
    in_full = value_per_unit(outlook, replace(pricing, policy=Policy()))[next_lot]

    def paid_under(policy: Policy) -> float:
        return float(in_full @ shares_by_age(outlook, policy)[next_lot])

    shares = shares_by_age(outlook, pricing.policy)[:next_lot]
    scale = accrual_rate / paid_under(current) if accrual_rate > 0 else 0
    return UnitCosts(
        per_claim=_paid_per_claim(outlook, pricing),
        sold=float((shares * (lifetime_claims(outlook) @ pricing.costs.means)).sum()),
        by_lot=value[:next_lot],
        accrual_rates=tuple(scale * paid_under(policy) for policy in policies),
    )


def _paid_per_claim(outlook: Outlook, pricing: Pricing) -> Floats:
    claims = lifetime_claims(outlook) + np.finfo(float).eps ** 2  # so that a mode without claims has a cost
    shares = shares_by_age(outlook, pricing.policy)[: outlook.sold_lots, :, None]
    paid, count = (claims * shares).sum(axis=(0, 1)) * pricing.costs.means, claims.sum(axis=(0, 1))
    return np.append(paid / count, paid.sum() / count.sum())
