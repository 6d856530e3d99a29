"""Rows of one kind that are still text, and their validation into a batch."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from warrantycast.readers.cells import NO_VALUE, NOT_APPLICABLE, Cells, Figures, Mask, Positions, side_by_side
from warrantycast.readers.kinds.batch import Batch, ColumnReading
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.values.columns import Conventions, Values
from warrantycast.readers.values.dates import months_of
from warrantycast.readers.words import header_keys
from warrantycast.schemas.kinds import CLAIMS, Column, Holds, Kind
from warrantycast.schemas.rows import broken_rules

_ARROW_TYPES = {
    Holds.DATE: pa.date32(),
    Holds.MONTH: pa.date32(),
    Holds.COUNT: pa.int64(),
    Holds.NUMBER: pa.float64(),
    Holds.MONEY: pa.float64(),
    Holds.METER: pa.float64(),
    Holds.FLAG: pa.bool_(),
}
# What Excel makes of a long code. Different codes would pass for one.
_ROUNDED_CODE = r"^\d[.,]\d+E\+\d\d$"


@dataclass(frozen=True)
class Draft:
    kind: Kind
    source_rows: Positions
    fields: Mapping[str, Field]
    faults: Mapping[str, Mask] = field(default_factory=dict)
    """Reasons to set rows aside that are known already."""

    def take(self, rows: Positions | Mask) -> Self:
        return replace(
            self,
            source_rows=self.source_rows[rows],
            fields={name: one.take(rows) for name, one in self.fields.items()},
            faults={reason: faulty[rows] for reason, faulty in self.faults.items()},
        )

    def with_fields(self, **fields: Field) -> Self:
        return replace(self, fields={**self.fields, **fields})

    def with_values(self, **values: Values) -> Self:
        """The text stays as it was written."""
        return self.with_fields(
            **{name: replace(self.fields[name], values=one) for name, one in values.items()}
        )


def validate(
    draft: Draft, conventions: Conventions, layout: str, sheet: str, may_precede_sale: Mask
) -> Batch:
    columns = [column for column in draft.kind.columns if column.name in draft.fields]
    values = {
        column.name: read_values(column, draft.fields[column.name], conventions)
        for column in columns
        if not column.holds.is_text
    }
    reasons, faults = _first_faults(_faults(draft, columns, values, may_precede_sale), len(draft.source_rows))
    good = faults < 0
    written = _as_written(draft)
    stored = {column.name: column for column in draft.kind.columns}
    stored |= {column.day_as: replace(column, holds=Holds.DATE) for column in columns if column.day_as}
    nulls = cache(partial(pa.nulls, len(good)))
    typed = side_by_side(lambda column: _typed(column, draft, values, good, nulls), stored)
    rows = pa.table({"source_row": written["source_row"], **typed})
    rejected = written.filter(~good).append_column(
        "reason", pa.array(reasons, pa.string()).take(faults[~good])
    )
    if draft.kind is CLAIMS:
        # So that a summary can say how much was set aside.
        for name in sorted({"cost", "quantity"}.intersection(values)):
            rejected = rejected.append_column(
                f"{name}_read", pa.array(values[name].figures[~good], from_pandas=True)
            )
    if not good.all():
        rows, written = rows.filter(good), written.filter(good)
    readings = tuple(
        _reading(column, draft.fields[column.name], values.get(column.name)) for column in columns
    )
    return Batch(draft.kind.name, layout, sheet, rows, written, rejected, readings)


def read_values(column: Column, source: Field, conventions: Conventions) -> Values:
    """Of several parts, the sum of those that are not blank."""
    if source.values:
        return source.values
    first, *others = (conventions.read(column, cells) for cells in source.parts)
    if not others:
        return first
    figures = np.array([part.figures for part in (first, *others)])
    total = np.where(np.isnan(figures).all(axis=0), np.nan, np.nansum(figures, axis=0))
    return Values(total, np.any([part.unreadable for part in (first, *others)], axis=0), first.how)


def _faults(
    draft: Draft, columns: list[Column], values: Mapping[str, Values], may_precede_sale: Mask
) -> Iterator[tuple[str, Mask]]:
    yield from draft.faults.items()
    for column in columns:
        if column.holds.is_text:
            yield from _text_faults(column, draft.fields[column.name].parts[0])
            continue
        yield f"{column.name} is not {column.holds.value}", values[column.name].unreadable
        if column.required:
            yield f"{column.name} is blank", np.isnan(values[column.name].figures)
    figures = {name: one.figures for name, one in values.items()}
    days = {name: own for name, own in figures.items() if draft.kind.column(name).holds.is_time}
    figures |= side_by_side(months_of, days)
    if "sale_date" in figures and may_precede_sale.any():
        excused = may_precede_sale & (figures["claim_date"] < figures["sale_date"])
        figures["sale_date"] = np.where(excused, np.nan, figures["sale_date"])
    yield from broken_rules(draft.kind, figures)


def _text_faults(column: Column, cells: Cells) -> Iterator[tuple[str, Mask]]:
    if column.required or column.name == "product":
        # In a file where no row names a product, the column says as little as none at all.
        blank = cells.is_one_of(NO_VALUE)
        yield f"{column.name} is blank", blank & (column.required or not blank.all())
    if column.holds is Holds.CODE:
        yield f"{column.name} was rounded by a spreadsheet", cells.matches(_ROUNDED_CODE)
    if column.choices:
        unknown = ~_as_choices(column, cells).is_one_of((*column.choices, *NO_VALUE))
        yield f"{column.name} is not one of {', '.join(column.choices)}", unknown


def _first_faults(faults: Iterable[tuple[str, Mask]], rows: int) -> tuple[list[str], Positions]:
    """The reasons, and for each row the place of the first that applies, or -1."""
    reasons: list[str] = []
    first = np.full(rows, -1, dtype=np.int8)
    for reason, faulty in faults:
        if faulty.any():
            first[faulty & (first < 0)] = len(reasons)
            reasons.append(reason)
    return reasons, first


def _typed(
    column: Column,
    draft: Draft,
    values: Mapping[str, Values],
    good: Mask,
    nulls: Callable[[pa.DataType], pa.Array],
) -> pa.Array:
    if column.name not in draft.fields:
        type_ = _ARROW_TYPES.get(column.holds, pa.string())
        return (
            nulls(type_)
            if column.default is None
            else pa.repeat(pa.scalar(column.default).cast(type_), len(good))
        )
    if column.holds.is_text:
        cells = _as_choices(column, draft.fields[column.name].parts[0])
        return cells.to_arrow(NOT_APPLICABLE if column.holds is Holds.CODE else NO_VALUE)
    figures = values[column.name].figures
    if column.name == "report_date":
        # A claim that was reported first and repaired later is not known as a repair until then.
        figures = np.maximum(figures, values["claim_date"].figures)
    if column.default is not None:
        figures = np.where(np.isnan(figures), column.default, figures)
    return _to_arrow(column.holds, figures, ~good | np.isnan(figures))


def _to_arrow(holds: Holds, figures: Figures, blank: Mask) -> pa.Array:
    figures = np.where(blank, 0, figures)
    if not holds.is_time:
        return pa.array(figures, mask=blank).cast(_ARROW_TYPES[holds])
    days = pa.array(figures.astype(np.int32), mask=blank).cast(pa.date32())
    return pc.floor_temporal(days, unit="month") if holds is Holds.MONTH else days


def _as_choices(column: Column, cells: Cells) -> Cells:
    """Spelled as we spell them, so that "Pro Rata" is one of them."""
    if not column.choices:
        return cells
    spellings = {header_keys(choice): choice for choice in column.choices}
    texts = [spellings.get(header_keys(text), text) for text in cells.distinct.to_pylist()]
    return replace(cells, distinct=pa.array(texts, pa.string()))


def _as_written(draft: Draft) -> pa.Table:
    nothing = pa.nulls(len(draft.source_rows), pa.string())
    texts = {column.name: nothing for column in draft.kind.columns}
    for name, source in draft.fields.items():
        parts = [cells.to_arrow() for cells in source.parts]
        if len(parts) > 1:
            parts = [
                pc.binary_join_element_wise(*(part.cast(pa.string()).fill_null("") for part in parts), " + ")
            ]
        texts[name] = parts[0]
    return pa.table({"source_row": pa.array(draft.source_rows, pa.int64()), **texts})


def _reading(column: Column, source: Field, values: Values | None) -> ColumnReading:
    how = column.holds.value
    if values:
        how += f", {values.how}" * bool(values.how) + _example(column, source, values.figures)
    return ColumnReading(column.name, source.source, how)


def _example(column: Column, source: Field, figures: Figures) -> str:
    """The first value, if it reads differently from how it is written."""
    known = ~np.isnan(figures)
    if len(source.parts) > 1 or not known.any() or column.holds is Holds.FLAG:
        return ""
    if source.values and not column.holds.is_time:
        return ""
    row = int(known.argmax())
    text, meaning = source.parts[0].text(row), f"{figures[row]:.15g}"
    if column.holds.is_time:
        day = str(np.datetime64(int(figures[row]), "D"))
        meaning = day[:7] if column.holds is Holds.MONTH else day
    return "" if meaning in (text, f"{text}-01") else f": {text} is {meaning}"
