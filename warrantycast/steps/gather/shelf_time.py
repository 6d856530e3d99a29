"""Retail sales for the products of which the maker knows only what was made or shipped."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warrantycast.errors import InputError
from warrantycast.months import Month
from warrantycast.stats.arrays import Floats
from warrantycast.stats.usage.shelf import Waits, fit_wait, sales_from
from warrantycast.stats.usage.variables import Variable, mean_of, parse_variable
from warrantycast.steps.run import Close, Note
from warrantycast.wording import long_month

TOPIC = "shelf time"

WIDEST_RANGE = 2
"""An estimate whose 90% range spans more than this factor is only a rough one."""

Columns = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class _Maker:
    """One product without sales figures."""

    product: str
    first_month: Month
    production: Floats
    stated_days: str | None
    waits: Waits
    earlier_claims: float
    """On units made before `first_month`."""


@dataclass(frozen=True)
class _Sales:
    units: Floats
    mean_days: float
    note: Note


def estimate_sales(close: Close) -> None:
    """Save the sales that production and shelf time imply, for products with no sales up to the close.

    A product whose shelf time is unknown gets a warning. Raises InputError when that leaves nothing to close.
    """
    makers = _load(close)
    if not makers:
        return
    known = [maker for maker in makers if maker.stated_days or len(maker.waits.count)]
    unknown = [maker.product for maker in makers if not (maker.stated_days or len(maker.waits.count))]
    if not known and not close.db.value("usage.has_sales", as_of=close.as_of):
        raise InputError(_no_shelf_time(unknown[0], close.as_of))
    results = list(zip(known, close.workers.map(_sell, known, "Estimating sales"), strict=True))
    close.save(
        "estimated_sales",
        (
            {
                "product": maker.product,
                "month": np.arange(maker.first_month, close.as_of + 1),
                "units": sales.units,
            }
            for maker, sales in results
        ),
    )
    close.save("shelf_times", (_summary(maker, sales) for maker, sales in results))
    close.save_notes(
        [
            *(Note(name, TOPIC, _no_shelf_time(name, close.as_of), "warning") for name in unknown),
            *(sales.note for _, sales in results),
            *(_late_start(maker) for maker in known if maker.earlier_claims),
        ]
    )


def _load(close: Close) -> list[_Maker]:
    rows = close.db.records("usage.production_without_sales", as_of=close.as_of)
    if not rows:
        return []
    names = [row["product"] for row in rows]
    claims = close.db.arrays("usage.claims_with_production_month", as_of=close.as_of, products=names)
    owners = claims.pop("product").astype(str)
    makers = []
    for name, row in zip(names, rows, strict=True):
        first_month = row["months"][0]
        production = np.zeros(close.as_of - first_month + 1)
        production[np.array(row["months"]) - first_month] = np.maximum(row["units"], 0)
        own = {column: values[owners == name] for column, values in claims.items()}
        earlier_claims = own["claims"][own["produced"] < first_month].sum()
        stated_days = close.settings.usage.overridden_by(close.settings.of_product(name).usage).shelf_days
        makers.append(
            _Maker(name, first_month, production, stated_days, _waits(close, name, own), earlier_claims)
        )
    return makers


def _waits(close: Close, product: str, claims: Columns) -> Waits:
    """Each claim's wait, and how much shorter or longer it could have been with the claim still on record."""
    own = close.settings.of_product(product)
    first = own.claims_from or close.settings.claims_from or 0
    last = own.claims_through or close.settings.claims_through or close.as_of
    # The latest claim ends the record, in case the newest file is missing.
    last_report = claims["reported"].max(initial=0)
    usable = (claims["sold"] >= claims["produced"]) & (first <= claims["failed"]) & (claims["failed"] <= last)
    produced, sold, failed, reported = (
        claims[column][usable].astype(np.int64) for column in ("produced", "sold", "failed", "reported")
    )
    wait = sold - produced
    longest = wait + np.minimum(last_report - reported, last - failed)
    return Waits(wait, np.maximum(wait - (failed - first), 0), longest, claims["claims"][usable])


def _sell(maker: _Maker) -> _Sales:
    days: Variable
    if maker.stated_days:
        days, source, rough = parse_variable(maker.stated_days), "as set", False
    else:
        fitted = fit_wait(maker.waits)
        days, (low, high) = fitted.days, fitted.mean_range
        source = (
            f"90% range {low:.0f} to {high:.0f}, from {maker.waits.count.sum():,.0f} claims with both dates"
        )
        rough = high > WIDEST_RANGE * low
    units, mean_days = sales_from(maker.production, days), mean_of(days)
    note = (
        f"Sales are estimated from production, with a mean of {mean_days:.0f} days on the shelf ({source}). "
        f"The reserve leaves out about {maker.production.sum() - units.sum():,.0f} units not sold yet."
    )
    if rough:
        note += (
            " The shelf time is rough, and the forecast's ranges leave that out: set `shelf_days` if you can."
        )
    return _Sales(units, mean_days, Note(maker.product, TOPIC, note, "warning" if rough else "info"))


def _summary(maker: _Maker, sales: _Sales) -> dict[str, object]:
    return {
        "product": maker.product,
        "source": "settings" if maker.stated_days else "claims",
        "mean_days": sales.mean_days,
        "claims": None if maker.stated_days else maker.waits.count.sum(),
        "units_produced": maker.production.sum(),
        "units_on_shelf": maker.production.sum() - sales.units.sum(),
    }


def _no_shelf_time(product: str, as_of: Month) -> str:
    return (
        f"{product!r} has production but no sales up to {long_month(as_of)}, and no claim has both a "
        "production date and a sale date, so it cannot be closed. Add its sales to the inbox, or set the "
        "days from production to sale under [usage] in warrantycast.toml, such as "
        'shelf_days = "exponential:60" for a mean of 60.'
    )


def _late_start(maker: _Maker) -> Note:
    note = (
        f"{maker.earlier_claims:,.0f} claims are on units made before {long_month(maker.first_month)}, "
        "where the production record starts. The first months' sales are then too low, and their claim rate "
        "too high: add the earlier production to the inbox."
    )
    return Note(maker.product, TOPIC, note, "warning")
