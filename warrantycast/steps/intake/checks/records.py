"""Loads the monthly sums that the delivery checks look at."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warrantycast.months import Month
from warrantycast.stats.arrays import Floats
from warrantycast.stats.model.lag import USUAL_SHARE
from warrantycast.stats.records.record import Record
from warrantycast.steps.intake.checks.cover_left import cover_left
from warrantycast.steps.intake.lots import Lots
from warrantycast.steps.intake.retirements import units_gone
from warrantycast.steps.intake.terms import Terms
from warrantycast.steps.run import Close

_BY_REPORT = ("claims", "untraced", "priced", "log_cost")


@dataclass(frozen=True)
class Records:
    """What was known at the end of the as-of month. All arrays start at `first_month`."""

    first_month: Month
    products: dict[str, Record]
    sources: dict[str, dict[str, Floats]]
    """Claims by month of report, for each subfolder or series of files, and each product in it."""
    stated_zeros: dict[str | None, set[tuple[str, Month]]]
    """The products and months to which each source gives a count of 0. Under None, those of all files."""
    youngest_ages: dict[str, int]
    usual_delay: int
    """The longest delay from failure to report that a good share of the claims have."""


def load_records(close: Close, lots: Sequence[Lots], terms: Mapping[str, Terms]) -> Records:
    db = close.db
    first = min(own.first_month for own in lots)
    names = [own.product for own in lots]
    shape = (len(names), close.as_of - first + 1)
    db.execute("checks.gather", products=names, first_month=first, as_of=close.as_of)
    cells = db.arrays("checks.cells")
    sums = {column: _summed(cells, cells[column], "reported", shape) for column in _BY_REPORT}
    sums |= {"by_failure": _summed(cells, cells["claims"], "failed", shape), "dearest": np.zeros(shape)}
    np.maximum.at(sums["dearest"], (cells["place"], cells["reported"]), cells["dearest"])
    gone = units_gone(db, lots, close.as_of)
    products = {
        own.product: Record(
            **_units(
                own,
                gone.get(own.product, np.zeros((2, 1))),
                cover_left(close, own, terms[own.product]),
                first,
            ),
            **{column: rows[place] for column, rows in sums.items()},
        )
        for place, own in enumerate(lots)
    }
    sources, series = {}, dict(db.execute("checks.series_of_files").fetchall())
    for source, file_ids in series.items():
        rows = _summed(cells, cells["claims"] * np.isin(cells["file_id"], file_ids), "reported", shape)
        sources[source] = {name: row for name, row in zip(names, rows, strict=True) if row.any()}
    youngest = {names[place]: age for place, age in db.execute("checks.youngest_ages").fetchall()}
    usual_delay = db.value("checks.usual_delay", usual_share=USUAL_SHARE) or 0
    return Records(first, products, sources, _stated_zeros(close, series), youngest, usual_delay)


def _units(own: Lots, gone: Floats, covered: Floats, first: Month) -> dict[str, Floats]:
    at_start, at_end = np.maximum(own.in_warranty() - gone, 0) * covered * own.observed
    units = {"units": own.units, "in_warranty": (at_start + at_end) / 2, "staying": at_end}
    return {name: np.pad(by_month, (own.first_month - first, 0)) for name, by_month in units.items()}


def _stated_zeros(close: Close, series: Mapping[str, list[int]]) -> dict[str | None, set[tuple[str, Month]]]:
    rows = close.db.execute("checks.months_stated", as_of=close.as_of).fetchall()
    zeros: dict[str | None, set[tuple[str, Month]]] = {None: {(product, month) for _, product, month in rows}}
    for source, file_ids in series.items():
        zeros[source] = {(product, month) for file_id, product, month in rows if file_id in file_ids}
    return zeros


def _summed(cells: Mapping[str, NDArray[Any]], values: Floats, month: str, shape: tuple[int, int]) -> Floats:
    """By product and month."""
    sums = np.zeros(shape)
    np.add.at(sums, (cells["place"], cells[month]), values)
    return sums
