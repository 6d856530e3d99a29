"""Each product's claims and units by attribute. DuckDB sums them, and values travel as small numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.detection.causes.breakdown import MISSING, Breakdown, Rows
from warrantycast.stats.history import UNKNOWN, Claims
from warrantycast.stats.standouts.measures import distinct
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close
from warrantycast.warehouse.sql_files import query


@dataclass(frozen=True)
class TextColumn:
    """Text, as places among its distinct values in alphabetical order."""

    names: NDArray[np.object_]
    codes: Ints

    @classmethod
    def of(cls, *columns: pa.ChunkedArray) -> Self:
        text = pa.chunked_array([chunk for column in columns for chunk in column.chunks], columns[0].type)
        encoded = text.dictionary_encode().combine_chunks()
        order = pc.sort_indices(encoded.dictionary).to_numpy()
        places = np.full(len(order) + 1, MISSING)
        places[order] = np.arange(len(order))
        names = encoded.dictionary.take(order).to_numpy(zero_copy_only=False)
        return cls(names, places[encoded.indices.fill_null(MISSING).to_numpy()])

    def of_rows(self, rows: Ints) -> Self:
        """With the values that those rows have, and no others."""
        used, places = distinct(np.append(self.codes[rows], MISSING) - MISSING)
        return type(self)(self.names[used[1:] + MISSING], places[:-1] + MISSING)


@dataclass(frozen=True)
class _Lines:
    """The rows of claims, and then those of units. A month that is not known is negative."""

    sold: Ints
    made: Ints
    count: Floats
    attributes: Mapping[str, TextColumn]
    failed: Ints
    """Like `modes`, of the claims alone."""
    modes: TextColumn


def load_breakdowns(close: Close, products: Sequence[Product]) -> dict[str, Breakdown]:
    """By the key of each product or cover that has an attribute."""
    attributes = [row["attribute"] for row in close.db.records("drivers.attributes")]
    if not attributes:
        return {}
    claims = arrow_table(close, "drivers.claims", attributes=attributes, close_id=close.close_id)
    units = arrow_table(close, "drivers.units", attributes=attributes, as_of=close.as_of, bare=False)
    sold, made, count = (
        np.concatenate([claims[name].to_numpy(), units[name].to_numpy()])
        for name in ("#sold", "#made", "#count")
    )
    columns = {name: TextColumn.of(claims[name], units[name]) for name in attributes}
    lines = _Lines(sold, made, count, columns, claims["#failed"].to_numpy(), TextColumn.of(claims["#mode"]))
    rows = dict(_rows_by_name(TextColumn.of(claims["#product"], units["#product"])))
    breakdowns = {
        part.key: _breakdown(lines, rows[product.name], part)
        for product in products
        if product.name in rows
        for part in product.parts
    }
    return {key: each for key, each in breakdowns.items() if each.names or each.of_units_alone}


def arrow_table(close: Close, name: str, **parameters: object) -> pa.Table:
    """In Arrow, as a million values would take far longer as Python's strings."""
    return close.db.connection.sql(query(name), params=parameters).to_arrow_table()


def _rows_by_name(column: TextColumn) -> Iterator[tuple[str, Ints]]:
    # NumPy sorts small integers by radix, many times faster.
    order = np.argsort(column.codes.astype(np.min_scalar_type(len(column.names))), kind="stable")
    ends = np.bincount(column.codes, minlength=len(column.names)).cumsum()
    return zip(column.names, np.split(order, ends), strict=False)


def _breakdown(lines: _Lines, rows: Ints, part: Product) -> Breakdown:
    history = part.history

    def offsets(months: Ints) -> Ints:
        return np.where(months < 0, UNKNOWN, months - history.first_month).astype(np.int64)

    claims, units = rows[rows < len(lines.failed)], rows[rows >= len(lines.failed)]
    modes = {name: place for place, name in enumerate(history.modes)}
    mode = np.array([modes.get(part.mode_of(name), MISSING) for name in lines.modes.names], np.int64)[
        lines.modes.codes[claims]
    ]
    claims, mode = claims[mode != MISSING], mode[mode != MISSING]
    every = {
        name: column.of_rows(np.concatenate([claims, units])) for name, column in lines.attributes.items()
    }
    columns = {name: each for name, each in every.items() if (each.codes[: len(claims)] != MISSING).any()}

    def unit_rows(months: Ints, keep: Bools) -> Rows:
        codes = {name: column.codes[len(claims) :] for name, column in columns.items()}
        return Rows(offsets(months), lines.count[units], codes).where(keep)

    failed, sold, made = offsets(lines.failed[claims]), lines.sold[units], lines.made[units]
    return Breakdown(
        {name: column.names.tolist() for name, column in columns.items()},
        Claims(
            offsets(lines.sold[claims]),
            failed,
            failed,
            offsets(lines.made[claims]),
            mode,
            lines.count[claims],
        ),
        {name: column.codes[: len(claims)] for name, column in columns.items()},
        sold=unit_rows(sold, sold >= 0),
        sold_by_production=unit_rows(made, (sold >= 0) & (made >= 0)),
        made=unit_rows(made, sold < 0),
        of_units_alone=[name for name, each in every.items() if name not in columns and len(each.names) > 1],
    )
