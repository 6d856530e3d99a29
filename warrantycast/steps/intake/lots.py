"""Turns a product's monthly units into lots with a warranty each."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name
from warrantycast.schemas.settings.section import LONGEST_WARRANTY_MONTHS
from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.lengths import Lengths
from warrantycast.steps.intake.covers import Cover, longest_cover
from warrantycast.steps.intake.sold_lengths import lengths_of_lots
from warrantycast.steps.intake.terms import Terms
from warrantycast.warehouse.database import Database, Rows

LONGEST_RECORD_MONTHS = 600
"""Fifty years: the longest warranty and then some. A longer record has a mistyped year in it."""
NO_WARRANTY = 0
"""Stands for a length that nobody gave."""

Units = Mapping[Month, float]


@dataclass(frozen=True)
class Lots:
    """One product's months, from its first sale."""

    product: str
    first_month: Month
    units: Floats
    warranty: Ints
    """The longest, under any cover."""
    observed: Bools
    stated: Ints
    """The product's own length, which sales rows may overrule."""
    lengths: Lengths
    """Of the standard cover."""
    covers: tuple[Cover, ...]

    @property
    def months(self) -> Ints:
        return self.first_month + np.arange(len(self.units))

    def in_warranty(self) -> Floats:
        """For each month, the units whose warranty reaches it."""
        age = np.subtract.outer(self.months, self.months)
        longest = self.longest_cover()
        reach = np.where(longest.months == NO_WARRANTY, LONGEST_WARRANTY_MONTHS, longest.months)
        return np.asarray(((age >= 0) * replace(longest, months=reach).reaching(age)) @ self.units)

    def longest_cover(self) -> Lengths:
        return longest_cover(self.months, self.lengths, self.covers)


def units_by_product(db: Database, query: str, **parameters: object) -> dict[str, dict[Month, float]]:
    units: dict[str, dict[Month, float]] = {}
    for product, month, count in db.execute(query, **parameters).fetchall():
        units.setdefault(product, {})[month] = count
    return units


def recorded_lots(db: Database, terms: Mapping[str, Terms], through: Month) -> list[Lots]:
    """Lots as the files give them. Production stands in, evened out, until a close estimates its sales."""
    sales = units_by_product(db, "lots.units", kind="sales", through=through)
    for product, made in units_by_product(db, "lots.units", kind="production", through=through).items():
        months = range(min(made), through + 1)
        sales.setdefault(product, dict.fromkeys(months, sum(made.values()) / len(months)))
    lots = (build_lots(product, sales[product], terms[product], through) for product in sorted(sales))
    return [own for own in lots if own]


def build_lots(
    product: str, net: Units, terms: Terms, through: Month, gaps: Collection[Month] = ()
) -> Lots | None:
    """None for a product without a unit in the field."""
    first = min((month for month, units in net.items() if units > 0), default=None)
    if first is None:
        return None
    if through - first >= LONGEST_RECORD_MONTHS:
        raise InputError(
            f"The record of {product} would run from {month_name(first)} to {month_name(through)}; the "
            f"limit is {LONGEST_RECORD_MONTHS} months. Look for a mistyped year."
        )
    months = np.arange(first, through + 1)
    warranty = np.full(len(months), terms.first_warranty or NO_WARRANTY)
    for start, length in terms.warranty_changes.items():
        warranty[months >= start] = length
    units = _spread_returns(np.array([net.get(month, 0) for month in range(first, through + 1)], float))
    if not units.any():
        return None
    stated = terms.settings
    observed = (months >= (stated.claims_from or first)) & (months <= (stated.claims_through or through))
    start = int(np.argmax(units > 0))
    lengths = lengths_of_lots(months[start:], warranty[start:], terms.sold_lengths)
    return Lots(
        product,
        first + start,
        units[start:],
        longest_cover(months[start:], lengths, terms.covers).warranty,
        (observed & ~np.isin(months, [*gaps]))[start:],
        warranty[start:],
        lengths,
        terms.covers,
    )


def store_lots(db: Database, close_id: int, lots: Collection[Lots]) -> None:
    db.execute("lots.forget", close_id=close_id)
    blocks = (
        {
            "product": own.product,
            "month": own.months,
            "units": own.units,
            "warranty_months": _or_null(own.longest_cover().longest),
            "stated_months": _or_null(own.stated),
            "shortest_months": _or_null(own.lengths.shortest),
            "longest_months": _or_null(own.lengths.longest),
            "units_in_warranty": own.in_warranty(),
            "observed": own.observed,
        }
        for own in lots
    )
    db.insert("lots", blocks, close_id=close_id)
    db.execute("covers.forget_modes", close_id=close_id)
    db.execute("covers.forget_lots", close_id=close_id)
    db.execute("lengths.forget", close_id=close_id)
    for table, rows_of in (("cover_modes", _cover_modes), ("cover_lots", _cover_lots), ("lot_lengths", _mix)):
        rows = ({"product": own.product, **row} for own in lots for row in rows_of(own))
        db.insert(table, rows, close_id=close_id)


def _or_null(lengths: Ints) -> list[int | None]:
    return [length or None for length in lengths.tolist()]


def _cover_modes(lots: Lots) -> Iterator[Rows]:
    return ({"cover": cover.name, "failure_mode": list(cover.failure_modes)} for cover in lots.covers)


def _cover_lots(lots: Lots) -> Iterator[Rows]:
    for cover in lots.covers:
        if (months := cover.months(lots.months)).any():
            yield {
                "cover": cover.name,
                "month": lots.months[months > 0],
                "warranty_months": months[months > 0],
            }


def _mix(lots: Lots) -> Iterator[Rows]:
    lengths = lots.lengths
    for length in np.unique(lengths.months) if lengths.is_mixed else ():
        units = lots.units * (lengths.shares * (lengths.months == length)).sum(axis=1)
        if units.any():
            yield {"month": lots.months[units > 0], "warranty_months": int(length), "units": units[units > 0]}


def _spread_returns(net: Floats) -> Floats:
    """Returns beyond a month's own sales are of unknown earlier lots, so each gives up its share."""
    units = np.maximum(net, 0)
    for month in np.flatnonzero(net < 0):
        if earlier := units[:month].sum():
            units[:month] *= max(0, 1 + net[month] / earlier)
    return units
