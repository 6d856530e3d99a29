"""Forecasts every product's claims and cost, adds them up, and rolls the reserve forward."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from warrantycast.names import name_key
from warrantycast.stats.cost.causes import Basis, EarlierUnits
from warrantycast.stats.cost.flows import Forecast
from warrantycast.stats.cost.rollforward import Period
from warrantycast.steps.reserve.claim_costs import load_cost_records, other_rates, previous_month
from warrantycast.steps.reserve.one_product import HasOutlook, Job, ProductForecast, forecast_product
from warrantycast.steps.reserve.rollforward import save_rollforward
from warrantycast.steps.reserve.rows import forecast_rows
from warrantycast.steps.run import Close, Note, closed_months
from warrantycast.warehouse.database import Rows
from warrantycast.wording import listed

PRODUCTS_AT_ONCE = 200
"""A product's draws take about a megabyte, so only this many are held before they are added up."""

NAMES_IN_A_NOTE = 10


@dataclass
class Portfolio:
    """The running sum of the products' forecasts, draw by draw."""

    claims: Forecast | None = None
    cost: Forecast | None = None
    periods: dict[str, Period] = field(default_factory=dict)
    bases: dict[str, Basis] = field(default_factory=dict)
    earlier_units: dict[str, EarlierUnits] = field(default_factory=dict)

    def add(self, name: str, product: ProductForecast) -> None:
        self.claims = self.claims + product.claims if self.claims else product.claims
        if product.cost:
            self.cost = self.cost + product.cost if self.cost else product.cost
        self.periods[name] = product.period
        self.bases[name] = product.basis
        self.earlier_units[name] = product.earlier_units


def forecast(close: Close, estimates: Sequence[HasOutlook]) -> Portfolio:
    # In one fixed order, as a sum of floats depends on it.
    estimates = sorted(estimates, key=lambda estimate: name_key(estimate.product.name))
    products = [estimate.product for estimate in estimates]
    records = load_cost_records(close, products)
    rates_of = other_rates(close.db, close.previous, close.as_of)
    at_previous_rates = load_cost_records(close, products, rates_of) if rates_of else [None] * len(products)
    earlier_closes = [month for month in closed_months(close.db) if month < close.as_of]
    jobs = [
        Job(
            estimate,
            record,
            close.settings.cost,
            close.settings.forecast.horizon_months,
            previous_month(close),
            earlier_closes,
            other,
        )
        for estimate, record, other in zip(estimates, records, at_previous_rates, strict=True)
    ]
    portfolio = Portfolio()
    for start in range(0, len(jobs), PRODUCTS_AT_ONCE):
        _forecast_batch(close, jobs[start : start + PRODUCTS_AT_ONCE], portfolio)

    sold = close.db.arrays("cost.products_sold", as_of=close.as_of)["product"]
    left_out = [name for name in sold if name not in portfolio.periods]
    _save_portfolio(close, portfolio, left_out)
    portfolio.periods = save_rollforward(close, portfolio.periods, set(left_out))
    return portfolio


def _forecast_batch(close: Close, jobs: Sequence[Job], portfolio: Portfolio) -> None:
    tables: dict[str, list[Rows]] = {}
    notes: list[Note] = []
    for job, result in zip(jobs, close.workers.map(forecast_product, jobs, "Forecasting"), strict=True):
        if isinstance(result, Note):
            notes.append(result)
            continue
        name = job.estimate.product.name
        portfolio.add(name, result)
        notes += result.notes
        for table, rows in result.tables:
            tables.setdefault(table, []).append({**rows, "product": name})
    for table, blocks in tables.items():
        close.save(table, blocks)
    close.save_notes(notes)


def _save_portfolio(close: Close, portfolio: Portfolio, left_out: Sequence[str]) -> None:
    if portfolio.claims:
        for table, rows in forecast_rows(close.as_of, portfolio.claims, portfolio.cost):
            close.save(table, [rows])
    unpriced = [name for name, period in portfolio.periods.items() if period.end.closing is None]
    assumptions = {
        **close.settings.cost.model_dump(
            include={"inflation", "discount_rate", "claim_costs", "service_level"}
        ),
        "horizon_months": close.settings.forecast.horizon_months,
        "products": len(portfolio.periods) + len(left_out),
        "products_without_forecast": len(left_out),
        "products_without_cost": len(unpriced),
    }
    close.save("cost_assumptions", [assumptions])
    gaps = {
        "The portfolio's claims and cost leave out the products with no forecast": left_out,
        "The portfolio's cost leaves out the products with no cost information": portfolio.cost and unpriced,
    }
    close.save_notes(
        Note(None, "cost", f"{gap}: {listed(names, NAMES_IN_A_NOTE)}.", "warning")
        for gap, names in gaps.items()
        if names
    )
