"""An estimate as rows of the warehouse's tables."""

from collections.abc import Iterator

import numpy as np

from warrantycast.stats.conjugate import Beta, Gamma
from warrantycast.stats.model.lag import reporting_lag
from warrantycast.stats.model.summaries import RANGE
from warrantycast.steps.estimate.one_product import Estimate
from warrantycast.warehouse.database import Rows

COMPLETE = 0.999
"""A month with this share of its claims on record is not worth a row."""

Figures = tuple[float, float, float]
"""A mean, and the ends of its 90% range."""

NO_FIGURES = (np.nan, np.nan, np.nan)


def rows_of(estimate: Estimate) -> dict[str, list[Rows]]:
    """By table."""
    tables = {
        "failure_curves": _curves(estimate),
        "priors": _priors(estimate),
        "sales_forecasts": _sales(estimate),
        "reported_shares": _reported_shares(estimate),
        "claims_of_month": _claims_of_month(estimate),
        "rare_codes": _rare_codes(estimate),
    }
    return {
        table: [{"product": estimate.product.name, **block} for block in rows]
        for table, rows in tables.items()
    }


def _curves(estimate: Estimate) -> Iterator[Rows]:
    history = estimate.product.history
    seen = history.units_seen() > 0
    for mode, curve in estimate.summary.curves.items():
        ages = len(curve.probability)
        yield {
            "failure_mode": mode,
            "method": "model",
            "age": np.arange(ages),
            "probability": curve.probability,
            "cumulative": curve.probability.cumsum(),
            "cumulative_p05": curve.low,
            "cumulative_p95": curve.high,
            "extrapolated": ~seen[:ages],
        }


def _priors(estimate: Estimate) -> Iterator[Rows]:
    summary = estimate.summary
    claims, served, unit_months = summary.claims, summary.warranties_served, summary.unit_months

    def row(quantity: str, prior: Figures, posterior: Figures, weight: float, **by_hand: float) -> Rows:
        parameters = ("exposure", "prior_alpha", "prior_beta", "posterior_alpha", "posterior_beta")
        return {
            "quantity": quantity,
            "source": estimate.prior.source,
            "source_detail": estimate.prior_in_words,
            **dict(zip(("prior_mean", "prior_p05", "prior_p95"), prior, strict=True)),
            **dict(zip(("posterior_mean", "posterior_p05", "posterior_p95"), posterior, strict=True)),
            "prior_weight": weight,
            "claims": claims,
            **{name: by_hand.get(name, np.nan) for name in parameters},
        }

    before, after = ((level.mean, level.low, level.high) for level in (summary.prior, summary.posterior))
    yield row("claims_per_unit", before, after, summary.prior_weight)

    tests = estimate.product.component_prior if estimate.prior.source == "components" else None
    share = tests or summary.share_prior()
    weight = (share.alpha + share.beta) / (share.alpha + share.beta + served)
    by_hand = {"exposure": served, "prior_alpha": share.alpha, "prior_beta": share.beta}
    if (now := share.updated(claims, served)).beta > 0:
        by_hand |= {"posterior_alpha": now.alpha, "posterior_beta": now.beta}
    # With more claims than units there is no share to speak of.
    yield row(
        "share_failing", _figures(share), _figures(now) if now.beta > 0 else NO_FIGURES, weight, **by_hand
    )

    rate = summary.rate_prior()
    rate_now = rate.updated(claims, unit_months)
    weight = rate.exposure / rate_now.exposure
    by_hand = {"exposure": unit_months, "prior_alpha": rate.shape, "prior_beta": rate.exposure}
    by_hand |= {"posterior_alpha": rate_now.shape, "posterior_beta": rate_now.exposure}
    yield row("monthly_rate", _figures(rate), _figures(rate_now), weight, **by_hand)
    yield row("mtbf_months", _inverse(_figures(rate)), _inverse(_figures(rate_now)), weight, **by_hand)


def _figures(belief: Beta | Gamma) -> Figures:
    return belief.mean, belief.quantile(RANGE[0]), belief.quantile(RANGE[1])


def _inverse(figures: Figures) -> Figures:
    mean, low, high = figures
    return 1 / mean, 1 / high, 1 / low


def _sales(estimate: Estimate) -> Iterator[Rows]:
    sales = estimate.sales()
    low, high = np.quantile(sales.draws, RANGE, axis=0)
    yield {
        "month": estimate.product.history.as_of + 1 + np.arange(estimate.horizon),
        "source": sales.source,
        "units": sales.draws.mean(axis=0),
        "units_p05": low,
        "units_p95": high,
    }


def _reported_shares(estimate: Estimate) -> Iterator[Rows]:
    history = estimate.product.history
    share = reporting_lag(history, estimate.prior.delays).reported_share(history)
    incomplete = np.flatnonzero(share < COMPLETE)
    if len(incomplete):
        yield {"month": history.first_month + incomplete, "share": share[incomplete]}


def _claims_of_month(estimate: Estimate) -> Iterator[Rows]:
    history = estimate.product.history
    if history.observed[-1]:
        yield {"claims": history.claims.count[history.claims.reported == history.months - 1].sum()}


def _rare_codes(estimate: Estimate) -> Iterator[Rows]:
    if pools := estimate.product.rare_modes:
        yield {"failure_mode": list(pools), "pool": list(pools.values())}
