"""Learns each product's use, counts apart the claims past its limit, and keeps the results."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy import special

from warrantycast.schemas.settings.covers import STANDARD_COVER
from warrantycast.stats.arrays import Floats
from warrantycast.stats.model.lag import reporting_lag
from warrantycast.stats.usage.by_usage import failure_by_usage
from warrantycast.stats.usage.limit import covered_by_age, mean_age, units_past_limit
from warrantycast.stats.usage.readings import Readings, without_fillers
from warrantycast.stats.usage.variables import DAYS_A_MONTH
from warrantycast.steps.gather.use import MeteredClaims, Use, chart_age
from warrantycast.steps.gather.use_notes import use_notes
from warrantycast.steps.intake.limits import usage_limits
from warrantycast.steps.intake.lots import Lots
from warrantycast.steps.intake.terms import Terms
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close
from warrantycast.warehouse.database import Rows

FEWEST_FOR_A_CURVE = 20
_RANGE = special.ndtri(np.array([0.05, 0.95]))


def learn_use(close: Close, lots: Sequence[Lots], terms: Mapping[str, Terms]) -> dict[str, Use]:
    """Of the products with a limit, readings or a stated use. It settles which claims are past the limit."""
    db = close.db
    db.execute("usage_limits.forget")
    with_readings = {name for (name,) in db.execute("usage_limits.products_with_readings").fetchall()}
    settings = {name: close.settings.usage.overridden_by(own.settings.usage) for name, own in terms.items()}
    limits = {own.product: usage_limits(own, terms[own.product]) for own in lots}
    metered = [
        own
        for own in lots
        if own.product in with_readings
        or settings[own.product].per_year
        or np.isfinite([*limits[own.product].values()]).any()
    ]
    if not metered:
        return {}
    names = [own.product for own in metered]
    rows = db.arrays("usage_limits.claims", close_id=close.close_id, products=names, standard=STANDARD_COVER)
    bounds = np.searchsorted(rows["place"], np.arange(len(metered) + 1))
    uses = {}
    for own, start, end in zip(metered, bounds, bounds[1:], strict=False):
        claims = _claims({name: column[start:end] for name, column in rows.items()}, own, limits[own.product])
        uses[own.product] = Use.learn(own, settings[own.product], limits[own.product], claims)
    db.insert(
        "past_usage_limit", ({"line_id": np.unique(use.claims.line_id[use.past])} for use in uses.values())
    )
    return uses


def limit_by_use(close: Close, products: Sequence[Product], uses: Mapping[str, Use]) -> list[Product]:
    """The same products, with the exposure past each usage limit cut off."""
    metered = [(product, uses[product.name]) for product in products if product.name in uses]
    known = [(product, use) for product, use in metered if use.is_known]
    for table, rows_of in (
        ("paces", _pace),
        ("within_usage_limit", _within_limit),
        ("units_past_limit", _units_past_limit),
        ("failure_by_usage", _by_usage),
    ):
        close.save(table, ({"product": one.name, **row} for one, use in known for row in rows_of(one, use)))
    close.save_notes(note for product, use in metered for note in use_notes(product.parts[0].history, use))
    return [uses[one.name].applied_to(one) if one.name in uses else one for one in products]


def _claims(rows: Rows, lots: Lots, limits: Mapping[str, Floats]) -> MeteredClaims:
    """A claim without a lot has the widest limit of any."""
    lot, limit = np.clip(rows["lot"] - lots.first_month, 0, len(lots.units) - 1), np.zeros(len(rows["lot"]))
    for cover, by_lot in limits.items():
        limit = np.where(rows["cover"] == cover, np.where(rows["lot"] < 0, by_lot.max(), by_lot[lot]), limit)
    readings = Readings(rows["days"] / DAYS_A_MONTH, without_fillers(rows["usage"]), limit)
    age, is_known = chart_age(rows["lot"], rows["failed"]), rows["is_known"].astype(bool)
    return MeteredClaims(rows["line_id"], readings, age, rows["count"], is_known, rows["cover"])


def _pace(product: Product, use: Use) -> Iterator[Rows]:
    failing, count = use.pace.of_failures, use.claims.count * use.counted
    yearly = 12 * np.exp(failing.log_median + failing.spread * special.ndtri(np.array([0.5, 0.1, 0.9])))
    power, sd = use.pace.heavy_use(use.stated) if use.stated and use.has_readings else (np.nan, np.nan)
    ratios = 2 ** np.clip(power + sd * np.append(0, _RANGE), -20, 20)
    yield {
        "unit": use.settings.unit,
        "usage_limit": use.limits[-1] if use.limits[-1] < np.inf else None,
        "source": " and ".join(["settings"] * bool(use.stated) + ["claims"] * bool(use.pace.readings)),
        "readings": count @ use.believed.read,
        "without_reading": count @ ~use.claims.readings.read,
        "mistyped": count @ use.mistyped,
        **dict(zip(("yearly_median", "yearly_p10", "yearly_p90"), yearly, strict=True)),
        **dict(zip((f"double_use_ratio{end}" for end in ("", "_p05", "_p95")), ratios, strict=True)),
        "parameters": [use.pace.parameters.tolist()],
        "covariance": [use.pace.covariance.tolist()],
    }


def _within_limit(product: Product, use: Use) -> Iterator[Rows]:
    limit, warranty = use.limits[-1], int(product.parts[0].history.warranty[-1])
    if limit < np.inf:
        age, pace = np.arange(warranty + 1), use.pace_under(STANDARD_COVER)
        low, high = pace.covered_range(limit, mean_age(age, warranty))
        share = covered_by_age(pace, limit, warranty)
        yield {
            "age": age,
            "share": share,
            "share_p05": np.minimum(low, share),
            "share_p95": np.maximum(high, share),
        }


def _units_past_limit(product: Product, use: Use) -> Iterator[Rows]:
    if use.has_limit:
        history = product.history
        yield {
            "month": history.first_month + np.arange(history.months),
            "past_limit": units_past_limit(history, use.fleet, use.widest),
        }


def _by_usage(product: Product, use: Use) -> Iterator[Rows]:
    history, rows = product.parts[0].history, use.counted_under(STANDARD_COVER)
    claims, count = use.believed.where(rows), (use.claims.count - use.unread_past_limit)[rows]
    if claims.read.sum() < FEWEST_FOR_A_CURVE:
        return
    reported = reporting_lag(history).reported_share(history)
    bands = failure_by_usage(history, reported, use.limits, claims, count, use.pace, use.fleet)
    yield {
        "usage_from": bands.start,
        "usage_to": bands.end,
        "claims": bands.claims,
        "units": bands.units,
        "cumulative": bands.cumulative,
        "cumulative_p05": bands.low,
        "cumulative_p95": bands.high,
    }
