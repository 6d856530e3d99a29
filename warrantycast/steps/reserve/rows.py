"""A forecast as rows of the warehouse's tables. Without cost information, money is NULL."""

from collections.abc import Iterator, Sequence

import numpy as np

from warrantycast.months import Month
from warrantycast.stats.arrays import Floats
from warrantycast.stats.cost.by_lot import LotReserves
from warrantycast.stats.cost.flows import Flow, Forecast
from warrantycast.stats.cost.per_claim import ClaimCosts
from warrantycast.stats.cost.per_unit import UnitCosts, lifetime_claims
from warrantycast.stats.cost.policies import Policy
from warrantycast.stats.cost.service_demand import ServiceDemand
from warrantycast.stats.history import ALL_MODES, History
from warrantycast.stats.outlook import Outlook
from warrantycast.steps.product import Product
from warrantycast.steps.reserve.claim_costs import CostRecord
from warrantycast.warehouse.database import Rows

TableRows = tuple[str, Rows]
"""A table's name, and rows for it that lack only the product."""


def forecast_rows(as_of: Month, claims: Forecast, cost: Forecast | None) -> Iterator[TableRows]:
    scopes = {
        "sold": (claims.sold, cost.sold if cost else None),
        "total": (claims.total, cost.total if cost else None),
    }
    for scope, (claims_flow, cost_flow) in scopes.items():
        months = len(claims_flow.mean)
        rows = {
            "scope": scope,
            "month": as_of + 1 + np.arange(months),
            **_with_range("claims", claims_flow),
            **_with_range("cost", cost_flow.first(months) if cost_flow else None),
        }
        yield "forecasts", rows
    reserve = {
        **_with_range("claims", claims.reserve),
        "ibnr_claims": claims.ibnr,
        "claims_within_12_months": claims.within_12_months,
        **_with_range("cost", cost.reserve if cost else None),
        "cost": cost and cost.reserve.mean.round(2),
        "ibnr_cost": cost and round(cost.ibnr, 2),
        "cost_within_12_months": cost and round(cost.within_12_months, 2),
        "undiscounted_cost": cost and cost.sold.mean.sum().round(2),
    }
    yield "reserves", reserve


def demand_rows(history: History, demand: ServiceDemand) -> TableRows:
    modes, months = demand.mean.shape
    return "service_demand", {
        "failure_mode": [mode for mode in (*history.modes, ALL_MODES) for _ in range(months)],
        "month": np.tile(history.as_of + 1 + np.arange(months), modes),
        "claims": demand.mean.ravel(),
        "claims_at_service_level": demand.at_service_level.ravel(),
    }


def per_claim_rows(
    modes: Sequence[str], record: CostRecord, costs: ClaimCosts | None, per_unit: UnitCosts | None
) -> TableRows:
    costed, uncosted = {mode: int(sums.claims) for mode, sums in record.own.items()}, record.uncosted
    estimates = (*costs.by_mode, costs.overall) if costs else ()
    return "costs_per_claim", {
        "failure_mode": [*modes, ALL_MODES],
        "cost": per_unit and per_unit.per_claim,
        "source": [estimate.source for estimate in estimates] or "none",
        "own_weight": [float(estimate.weights.get("claims", 0)) for estimate in estimates] or None,
        "claims_with_cost": [*(costed.get(mode, 0) for mode in modes), sum(costed.values())],
        "claims_without_cost": [*(uncosted.get(mode, 0) for mode in modes), sum(uncosted.values())],
    }


def per_unit_rows(
    product: Product, outlook: Outlook, policies: Sequence[Policy], costs: UnitCosts | None
) -> Iterator[TableRows]:
    warranty = int(outlook.warranty[outlook.sold_lots])
    is_current = [policy == product.policy for policy in policies]
    per_unit = {
        "units_sold": product.history.units.sum(),
        "claims_per_unit": lifetime_claims(outlook).sum(),
        "cost_per_unit": costs and costs.sold,
        "accrual_rate": costs and costs.accrual_rates[is_current.index(True)],
    }
    comparison = {
        "policy": [policy.name for policy in policies],
        "warranty_months": warranty,
        "free_months": [float(policy.free_length(warranty)) for policy in policies],
        "is_current": is_current,
        "accrual_rate": costs and costs.accrual_rates,
    }
    yield "costs_per_unit", per_unit
    yield "policy_comparisons", comparison


def cover_rows(
    cover: Product,
    claims: Forecast,
    cost: Forecast | None,
    per_unit: UnitCosts | None,
    policies: Sequence[Policy],
) -> TableRows:
    return "cover_reserves", {
        "cover": cover.cover,
        "failure_modes": "; ".join(cover.history.modes),
        "warranty_months": cover.history.warranty[-1],
        "claims_so_far": cover.history.claims.count.sum(),
        **_with_range("claims", claims.reserve),
        "ibnr_claims": claims.ibnr,
        **_with_range("cost", cost.reserve if cost else None),
        "cost_within_12_months": cost and cost.within_12_months,
        "cost_per_claim": per_unit and per_unit.per_claim[-1],
        "accrual_rate": per_unit and per_unit.accrual_rates[policies.index(cover.policy)],
    }


def lot_rows(cover: Product, lots: LotReserves) -> TableRows:
    """Of the lots that have claims to come."""
    open_lots, units = np.flatnonzero(lots.claims > 0), cover.history.units

    def ratio(amount: Floats, base: Floats) -> Floats:
        return np.divide(amount, base, out=np.ones(len(base)), where=base > 0)[open_lots]

    return "lot_reserves", {
        "cover": cover.cover,
        "lot": cover.history.first_month + open_lots,
        "units": units[open_lots],
        "ibnr_per_unit": ratio(lots.ibnr_claims, units),
        "future_per_unit": ratio(lots.claims - lots.ibnr_claims, units),
        "cost_per_claim": ratio(lots.full_cost, lots.claims),
        "makers_share": ratio(lots.makers_cost, lots.full_cost),
        "inflation_factor": ratio(lots.inflated, lots.makers_cost),
        "discount_factor": ratio(lots.discounted, lots.inflated),
    }


def _with_range(name: str, flow: Flow | None) -> Rows:
    figures = (flow.mean, *flow.percentiles()) if flow else (None,) * 4
    return dict(zip((name, f"{name}_p05", f"{name}_p50", f"{name}_p95"), figures, strict=True))
