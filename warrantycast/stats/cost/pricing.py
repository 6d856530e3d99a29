"""Turns the claims still to come into a forecast of claims, and into one of money."""

from dataclasses import dataclass, replace

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.cost.flows import Flow, Forecast
from warrantycast.stats.cost.mode_mix import mix_variance
from warrantycast.stats.cost.per_claim import ClaimCosts
from warrantycast.stats.cost.policies import Policy
from warrantycast.stats.history import History
from warrantycast.stats.outlook import Outlook
from warrantycast.stats.shocks import Shocks

PRICE_SD_A_YEAR = 0.03
"""How far the prices of parts and labour stray from the inflation that is set. By judgement."""

_NO_SPREAD = 1e-9
"""Below this a spread is rounding, and every claim costs the same."""


@dataclass(frozen=True)
class Rates:
    """Yearly rates. A claim is paid at the end of the month in which it is reported."""

    inflation: float = 0
    discount: float = 0

    def price_level(self, months_ahead: Ints) -> Floats:
        return np.asarray((1 + self.inflation) ** (months_ahead / 12))

    def present_value(self, months_ahead: Ints) -> Floats:
        return np.asarray((1 + self.discount) ** (-np.maximum(months_ahead, 0) / 12))

    def interest(self, months: int) -> float:
        return float((1 + self.discount) ** (months / 12) - 1)


@dataclass(frozen=True)
class Pricing:
    costs: ClaimCosts
    policy: Policy
    """The shares still to be applied to `costs`: free, when those are what the maker paid."""
    rates: Rates
    oldest_age: int | None = None
    """That the product or its relatives have reached; None for a stated cost."""


def forecast_claims(outlook: Outlook, horizon: int) -> Forecast:
    sold, unsold, ibnr = _by_month(outlook, outlook.pending.sum(axis=2))
    flows = Flow(sold, outlook.sold_draws), Flow(unsold, outlook.unsold_draws)
    return _forecast(*flows, ibnr, np.ones(outlook.months_ahead), horizon)


def forecast_cost(
    outlook: Outlook, pricing: Pricing, history: History, horizon: int, rng: np.random.Generator
) -> Forecast:
    """Each draw has its own count of claims, its own mean cost, and its own luck in the claims' sizes."""
    ahead = np.arange(1, outlook.months_ahead + 1)
    shares, means = shares_by_age(outlook, pricing.policy), pricing.costs.means
    cost = shares * (outlook.pending @ means)
    sold_cost, unsold_cost, ibnr = pricing.rates.price_level(ahead) * _by_month(outlook, cost)
    sold_claims, unsold_claims, _ = _by_month(outlook, outlook.pending.sum(axis=2))

    # Claims differ in cost by mode and by share, as well as within a mode.
    mix = outlook.pending.sum(axis=(0, 1))
    squares = (shares**2 * (outlook.pending @ means**2)).sum()
    between = max(squares * mix.sum() / cost.sum() ** 2 - 1, 0) if cost.sum() > 0 else 0
    spread = (1 + pricing.costs.spread) * (1 + between) - 1
    variance = pricing.costs.variance_of(mix) + mix_variance(outlook, history, means, pricing.oldest_age)
    sigma = np.sqrt(np.log1p(variance))
    level = _price_factors(sigma, pricing, len(ahead), Shocks(history.as_of, rng, len(outlook.sold_draws)))

    def flow(mean_cost: Floats, mean_claims: Floats, counts: Floats) -> Flow:
        per_claim = np.divide(mean_cost, mean_claims, out=np.zeros_like(mean_cost), where=mean_claims > 0)
        sizes = rng.gamma(counts / spread, spread) if spread > _NO_SPREAD else counts
        return Flow(mean_cost, level[:, : len(per_claim)] * per_claim * sizes)

    sold = flow(sold_cost, sold_claims, outlook.sold_draws)
    unsold = flow(unsold_cost[:horizon], unsold_claims[:horizon], outlook.unsold_draws[:, :horizon])
    return _in_cents(_forecast(sold, unsold, ibnr, pricing.rates.present_value(ahead), horizon))


def _price_factors(sigma: float, pricing: Pricing, months: int, shocks: Shocks) -> Floats:
    """By draw and month ahead: lognormal doubt about today's mean cost, times a walk in prices from then on.

    Products share the first as far as their costs lean on others', and the second in full.
    """
    borrowed = 1 - pricing.costs.overall.weights.get("claims", 0)
    today = sigma * shocks.shared("cost of a claim", 1, borrowed) - sigma**2 / 2
    step = PRICE_SD_A_YEAR / np.sqrt(12) if pricing.costs.spread > _NO_SPREAD else 0
    walk = np.cumsum(step * shocks.common("prices", months) - step**2 / 2, axis=0)
    return np.asarray(np.exp(today + walk).T)


def shares_by_age(outlook: Outlook, policy: Policy) -> Floats:
    """By lot and age: the share of a claim's cost that the maker pays."""
    return policy.by_lot_and_age(outlook.warranty, outlook.lengths, outlook.units[: outlook.sold_lots])


def value_per_unit(outlook: Outlook, pricing: Pricing) -> Floats:
    """By lot and age: the cost of one unit's claims, inflated to their report and discounted to today."""
    failure = outlook.failure_month()
    reported = np.add.outer(np.arange(failure.min(), failure.max() + 1), np.arange(len(outlook.lag)))
    worth = (pricing.rates.price_level(reported) * pricing.rates.present_value(reported)) @ outlook.lag
    cost = shares_by_age(outlook, pricing.policy) * (outlook.per_unit @ pricing.costs.means)
    return np.asarray(cost * worth[failure - failure.min()])


def _by_month(outlook: Outlook, pending: Floats) -> Floats:
    """Three rows by month ahead: on units sold, on units not sold yet, and from failures already past."""
    sold = (np.arange(len(pending)) < outlook.sold_lots)[:, None]
    parts = (sold, ~sold, outlook.failure_month() <= 0)
    return np.array([outlook.by_report_month(pending * part) for part in parts])


def _forecast(sold: Flow, unsold: Flow, ibnr: Floats, discount: Floats, horizon: int) -> Forecast:
    months_with_claims = len(np.trim_zeros(sold.mean, "b"))
    return Forecast(
        sold=sold.first(max(months_with_claims, horizon)),
        total=(sold + unsold).first(horizon),
        reserve=sold.total(discount),
        ibnr=float(ibnr @ discount),
        within_12_months=float(sold.mean[:12] @ discount[:12]),
    )


def _in_cents(cost: Forecast) -> Forecast:
    """Rounded product by product, so that the portfolio's reserve is the sum of the amounts booked."""
    return replace(
        cost,
        reserve=replace(cost.reserve, mean=cost.reserve.mean.round(2)),
        ibnr=float(np.round(cost.ibnr, 2)),
        within_12_months=float(np.round(cost.within_12_months, 2)),
    )
