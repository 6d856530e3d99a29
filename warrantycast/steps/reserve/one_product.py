"""The forecast of one product's claims and cost. It runs in a worker."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from typing import Protocol

import numpy as np

from warrantycast.months import Month
from warrantycast.names import name_key
from warrantycast.schemas.settings.cost import CostSettings
from warrantycast.stats.arrays import seeded
from warrantycast.stats.cost.by_lot import LotReserves
from warrantycast.stats.cost.causes import Basis, EarlierUnits
from warrantycast.stats.cost.flows import Forecast
from warrantycast.stats.cost.per_unit import UnitCosts, joined_costs, lifetime_claims, mean_share, unit_costs
from warrantycast.stats.cost.policies import Policy
from warrantycast.stats.cost.pricing import Pricing, forecast_claims, forecast_cost, value_per_unit
from warrantycast.stats.cost.rollforward import Period, cents
from warrantycast.stats.cost.service_demand import service_demand
from warrantycast.stats.covers import joined_outlook
from warrantycast.stats.outlook import Outlook
from warrantycast.stats.rare_modes import as_one_pool
from warrantycast.steps.product import Product
from warrantycast.steps.reserve.claim_costs import CostRecord
from warrantycast.steps.reserve.cost_notes import cost_notes
from warrantycast.steps.reserve.prices import Paid, prices_by_mode, pricing_of, pricing_of_part, rates_of
from warrantycast.steps.reserve.rows import (
    TableRows,
    cover_rows,
    demand_rows,
    forecast_rows,
    lot_rows,
    per_claim_rows,
    per_unit_rows,
)
from warrantycast.steps.reserve.runoff import runoff_rows
from warrantycast.steps.run import Note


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
    earlier_closes: Sequence[Month] = ()
    at_previous_rates: CostRecord | None = None
    """The record at the previous close's exchange rates, where any of those differ."""


@dataclass(frozen=True)
class ProductForecast:
    claims: Forecast
    cost: Forecast | None
    period: Period
    basis: Basis
    earlier_units: EarlierUnits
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
    demand = service_demand(outlook, claims.total, history.claims_by_mode(), job.settings.service_level, rng)

    pricing, policies = pricing_of(product, job.record, job.settings), _policies(product, outlook)
    share_paid, reported = _share_paid(outlooks, product.policy), job.record.reported
    paid = Paid.of(product, reported, job.settings, share_paid)
    start, end = (paid.position(reported.report_month <= by) for by in (job.previous_as_of, history.as_of))
    period, basis, earlier_units = Period(start, end), Basis(end, rates_of(job.settings)), EarlierUnits()
    cost, per_unit = None, None
    priced: Sequence[tuple[Forecast | None, UnitCosts | None]] = [(None, None)] * len(parts)
    audit_trail: list[TableRows] = []
    if pricing:
        # Each cover is priced on its own draws, as its claims may cost many times the others'.
        pricings = [pricing_of_part(product, part, pricing) for part in product.parts]
        priced = by_part = [
            (forecast_cost(own, at, part.history, job.horizon, rng), unit_costs(own, at, at.policy, policies))
            for part, own, at in zip(product.parts, outlooks, pricings, strict=True)
        ]
        cost = reduce(add, (each for each, _ in by_part))
        per_unit = joined_costs([each for _, each in by_part], outlooks, np.argsort(np.concatenate(modes)))
        new_lots = slice(_lots_sold_earlier(job), None)
        in_full = float(per_unit.per_claim[-1]) / share_paid
        end = replace(end, closing=cents(cost.reserve.mean[0]), full_claim_cost=in_full)
        period = Period(start, end, float(history.units[new_lots] @ per_unit.by_lot[new_lots]))
        by_lot = list(map(LotReserves.of, outlooks, pricings))
        _, prices = as_one_pool(_weights(product, by_lot), prices_by_mode(product, pricing))
        basis = Basis(end, pricing.rates, cost.sold.mean.tolist(), prices)
        earlier_units = _earlier_units(job, outlooks, by_lot, pricing, share_paid)
        audit_trail = [
            *map(lot_rows, product.parts, by_lot),
            runoff_rows(job.earlier_closes, history.first_month, outlook, by_lot, reported, paid, in_full),
        ]
    tables = [
        *forecast_rows(history.as_of, claims, cost),
        demand_rows(history, demand),
        per_claim_rows(history.modes, job.record, pricing.costs if pricing else None, per_unit),
        *per_unit_rows(product, outlook, policies, per_unit),
        *(
            cover_rows(cover, count, *money, policies)
            for cover, count, money in zip(product.covers, counts, priced, strict=False)
        ),
        *audit_trail,
    ]
    notes = cost_notes(product, job.record, pricing, outlooks)
    return ProductForecast(claims, cost, period, basis, earlier_units, tables, notes)


def _lots_sold_earlier(job: Job) -> int:
    return max(job.previous_as_of + 1 - job.estimate.product.history.first_month, 0)


def _weights(product: Product, by_lot: Sequence[LotReserves], lots: int | None = None) -> dict[str, float]:
    """By failure mode: the reserve on the first so many lots, if a claim cost 1."""
    return {
        mode: float(weight)
        for part, own in zip(product.parts, by_lot, strict=True)
        for mode, weight in zip(part.history.modes, own.weights[:lots].sum(axis=0), strict=True)
    }


def _earlier_units(
    job: Job, outlooks: Sequence[Outlook], by_lot: Sequence[LotReserves], pricing: Pricing, share_paid: float
) -> EarlierUnits:
    product, earlier = job.estimate.product, _lots_sold_earlier(job)
    weights, record = _weights(product, by_lot, earlier), job.at_previous_rates
    if not record or not (before := pricing_of(product, record, job.settings)):
        return EarlierUnits(*as_one_pool(weights, prices_by_mode(product, pricing)))

    def moving_with_rates(record: CostRecord, pricing: Pricing) -> float:
        """Of the re-estimate: the reserve and what was paid, less the accrual on new sales."""
        total = Paid.of(product, record.reported, job.settings, share_paid).recorded.sum()
        for part, outlook in zip(product.parts, outlooks, strict=True):
            own, new_lots = pricing_of_part(product, part, pricing), slice(earlier, outlook.sold_lots)
            total += LotReserves.of(outlook, own).discounted.sum()
            total -= outlook.units[new_lots] @ value_per_unit(outlook, own)[new_lots].sum(axis=1)
        return float(total)

    difference = moving_with_rates(job.record, pricing) - moving_with_rates(record, before)
    return EarlierUnits(*as_one_pool(weights, prices_by_mode(product, before)), difference)


def _share_paid(outlooks: Sequence[Outlook], policy: Policy) -> float:
    claims = [lifetime_claims(each).sum() + np.finfo(float).tiny for each in outlooks]
    return float(np.average([mean_share(each, policy) for each in outlooks], weights=claims))


def _policies(product: Product, outlook: Outlook) -> tuple[Policy, ...]:
    """All three, with the product's own among them."""
    free_months = product.terms.free_months
    half = float(outlook.warranty[outlook.sold_lots]) / 2
    usual = Policy("free"), Policy("pro-rata"), Policy("mixed", half if free_months is None else free_months)
    own = product.policy
    return tuple(own if policy.name == own.name else policy for policy in usual)
