"""The forecast of one product's claims and cost. It runs in a worker."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from typing import Protocol

import numpy as np

from warrantycast.months import Month
from warrantycast.names import name_key
from warrantycast.schemas.settings.cost import CostSettings
from warrantycast.stats.arrays import seeded
from warrantycast.stats.cost.flows import Forecast
from warrantycast.stats.cost.mode_mix import claims_by_mode
from warrantycast.stats.cost.per_claim import ClaimCosts, CostSums, estimate_costs, stated_costs
from warrantycast.stats.cost.per_unit import UnitCosts, joined_costs, lifetime_claims, mean_share, unit_costs
from warrantycast.stats.cost.policies import Policy
from warrantycast.stats.cost.pricing import Pricing, Rates, forecast_claims, forecast_cost
from warrantycast.stats.cost.rollforward import Period, Position, cents
from warrantycast.stats.cost.service_demand import service_demand
from warrantycast.stats.covers import joined_outlook
from warrantycast.stats.outlook import Outlook
from warrantycast.steps.product import Product
from warrantycast.steps.reserve.claim_costs import CostRecord, policy_of, unseen_ages_notes
from warrantycast.steps.reserve.rows import (
    TableRows,
    cover_rows,
    demand_rows,
    forecast_rows,
    per_claim_rows,
    per_unit_rows,
)
from warrantycast.steps.run import Note

FEW_CLAIMS = 20
"""With fewer costs than this, a skewed mean can be off by half, and the reader is told."""


class HasOutlook(Protocol):
    @property
    def product(self) -> Product: ...
    @property
    def parts(self) -> Sequence["HasOutlook"]: ...
    def outlook(self) -> Outlook: ...


@dataclass(frozen=True)
class Job:
    estimate: HasOutlook
    record: CostRecord
    settings: CostSettings
    horizon: int
    previous_as_of: Month


@dataclass(frozen=True)
class ProductForecast:
    claims: Forecast
    cost: Forecast | None
    period: Period
    tables: list[TableRows]
    notes: list[Note]


def forecast_product(job: Job) -> ProductForecast | Note:
    """A note instead when the product cannot be forecast, so that the others go on."""
    try:
        return _forecast_product(job)
    except (ValueError, ArithmeticError) as error:
        return Note(job.estimate.product.name, "model", f"No forecast could be made: {error}", "warning")


def _forecast_product(job: Job) -> ProductForecast:
    product = job.estimate.product
    history, parts = product.history, job.estimate.parts if product.covers else [job.estimate]
    outlooks, modes = [part.outlook() for part in parts], [part.history.modes for part in product.parts]
    outlook = joined_outlook(outlooks, modes) if product.covers else outlooks[0]
    if not np.isfinite(outlook.pending.sum() + outlook.sold_draws.sum() + outlook.unsold_draws.sum()):
        raise ValueError("the expected claims are not finite.")
    rng = seeded(name_key(product.name), history.as_of, "cost")
    counts = [forecast_claims(each, job.horizon) for each in outlooks]
    claims = reduce(add, counts)
    demand = service_demand(outlook, claims.total, claims_by_mode(history), job.settings.service_level, rng)

    pricing, policies = _pricing(job), _policies(product, outlook)
    share_paid = _share_paid(outlooks, policy_of(product))
    period, cost, per_unit = Period(*_positions(job, share_paid)), None, None
    priced: Sequence[tuple[Forecast | None, UnitCosts | None]] = [(None, None)] * len(parts)
    if pricing:
        priced = by_part = [
            _priced(job, part, own, pricing, policies, rng)
            for part, own in zip(product.parts, outlooks, strict=True)
        ]
        cost = reduce(add, (each for each, _ in by_part))
        per_unit = joined_costs([each for _, each in by_part], outlooks, np.argsort(np.concatenate(modes)))
        new_lots = slice(max(job.previous_as_of + 1 - history.first_month, 0), None)
        in_full = float(per_unit.per_claim[-1]) / share_paid
        end = replace(period.end, closing=cents(cost.reserve.mean[0]), full_claim_cost=in_full)
        period = Period(period.start, end, float(history.units[new_lots] @ per_unit.by_lot[new_lots]))
    tables = [
        *forecast_rows(history.as_of, claims, cost),
        demand_rows(history, demand),
        per_claim_rows(history.modes, job.record, pricing.costs if pricing else None, per_unit),
        *per_unit_rows(product, outlook, policies, per_unit),
        *(
            cover_rows(cover, count, *money, policies)
            for cover, count, money in zip(product.covers, counts, priced, strict=False)
        ),
    ]
    notes = [*_notes(job, pricing), *unseen_ages_notes(product, job.record, outlooks[0])]
    return ProductForecast(claims, cost, period, tables, notes)


def _priced(
    job: Job,
    part: Product,
    outlook: Outlook,
    whole: Pricing,
    policies: tuple[Policy, ...],
    rng: np.random.Generator,
) -> tuple[Forecast, UnitCosts]:
    """Each cover is priced on its own draws, as its claims may cost many times the others'."""
    modes = job.estimate.product.history.modes
    pricing = replace(whole, costs=whole.costs.of_modes(map(modes.index, part.history.modes)))
    if not part.is_standard and whole.oldest_age is not None:
        pricing = replace(pricing, oldest_age=part.history.ages - 1)  # no new mode can come under it
    return (
        forecast_cost(outlook, pricing, part.history, job.horizon, rng),
        unit_costs(outlook, pricing, whole.policy, policies),
    )


def _share_paid(outlooks: Sequence[Outlook], policy: Policy) -> float:
    claims = [lifetime_claims(each).sum() + np.finfo(float).tiny for each in outlooks]
    return float(np.average([mean_share(each, policy) for each in outlooks], weights=claims))


def _pricing(job: Job) -> Pricing | None:
    product, record = job.estimate.product, job.record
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
        policy_of(product),
        Rates(job.settings.inflation, job.settings.discount_rate),
        record.oldest_age if record.own or record.siblings else None,
    )


def _claim_costs(
    product: Product, own: Mapping[str, CostSums], siblings: Mapping[str, CostSums]
) -> ClaimCosts | None:
    modes, unit_cost = product.history.modes, product.terms.unit_cost
    if own or siblings:
        return estimate_costs(modes, own, siblings, unit_cost)
    return None if unit_cost is None else stated_costs(modes, unit_cost)


def _policies(product: Product, outlook: Outlook) -> tuple[Policy, ...]:
    """All three, with the product's own among them."""
    free_months = product.terms.free_months
    half = float(outlook.warranty[outlook.sold_lots]) / 2
    usual = Policy("free"), Policy("pro-rata"), Policy("mixed", half if free_months is None else free_months)
    own = policy_of(product)
    return tuple(own if policy.name == own.name else policy for policy in usual)


def _positions(job: Job, share_paid: float) -> tuple[Position, Position]:
    """Of the claims reported by the month of the previous close, and by this one."""
    history, reported = job.estimate.product.history, job.record.reported
    policy, traced = policy_of(job.estimate.product), ~np.isnan(reported.age)
    lots = np.clip(reported.sale_month[traced] - history.first_month, 0, history.months - 1).astype(int)
    shares = np.full(len(traced), share_paid, float)
    lengths = np.where(np.isnan(reported.warranty[traced]), history.warranty[lots], reported.warranty[traced])
    shares[traced] = policy.monthly_share(reported.age[traced], lengths)
    recorded = reported.cost * shares if job.settings.claim_costs == "full" else reported.cost
    uncosted = reported.uncosted * shares
    return (
        Position(None, cents(float(recorded @ reported.earlier)), float(uncosted @ reported.earlier)),
        Position(None, cents(recorded.sum()), float(uncosted.sum())),
    )


def _notes(job: Job, pricing: Pricing | None) -> Iterator[Note]:
    product, record = job.estimate.product, job.record
    costed, uncosted = int(sum(sums.claims for sums in record.own.values())), sum(record.uncosted.values())

    def note(text: str, *, warn: bool = False) -> Note:
        return Note(product.name, "cost", text, "warning" if warn else "info")

    if pricing is None:
        yield note(
            "There are no amounts of money, as no claim carries a cost. Add a cost column to the claims, "
            "or set unit_cost in the products file or the settings."
        )
        return
    if product.terms.policy == "mixed" and product.terms.free_months is None:
        yield note(
            "The mixed policy has no free_months, so it is priced as free throughout. Set it.", warn=True
        )
    if not costed and record.siblings:
        yield note("No claim of its own carries a cost, so the cost of a claim is its family's.")
    elif not costed:
        yield note("Every claim is taken to cost unit_cost, so the range of cost reflects their number only.")
    elif costed < FEW_CLAIMS:
        yield note(f"Its cost of a claim is uncertain, as it has only {costed} of its own to go by.")
    if costed and uncosted:
        yield note(f"{uncosted:,} of {costed + uncosted:,} claims have no cost. They count at the mean cost.")
    for mode, sums in record.own.items():
        if sums.total < 0:
            yield note(f"Credits exceed costs for {mode!r}. Its claims count as 0, not as income.", warn=True)
