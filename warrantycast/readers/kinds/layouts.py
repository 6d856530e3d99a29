"""Splits monthly totals into the kinds that they state, and takes apart columns that are headed by months."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from warrantycast.readers.cells import DASHES, NOT_APPLICABLE, Cells, Mask, Positions
from warrantycast.readers.kinds.candidates import could_hold
from warrantycast.readers.kinds.drafts import Draft, read_values
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.recognition import period_columns
from warrantycast.readers.problems import UnreadableError, UnsettledError, column_choice, quoted, quoted_list
from warrantycast.readers.tables.grid import Grid
from warrantycast.readers.values.columns import Conventions
from warrantycast.schemas.kinds import CLAIMS, PRODUCTION, RETIREMENTS, SALES, SALES_PLAN, Holds, Kind

# Each kind's columns, with the column of the monthly totals that gives it. The first is the count.
_PARTS_OF_TOTALS = {
    SALES: {"units": "units", "month": "month"},
    CLAIMS: {
        "quantity": "claims",
        "claim_date": "month",
        **{name: name for name in ("cost", "currency", "claim_type")},
    },
    PRODUCTION: {"produced": "produced", "month": "month"},
    SALES_PLAN: {"planned_units": "planned_units", "month": "month"},
    RETIREMENTS: {"quantity": "units_retired", "retired_date": "month"},
}
_NO_COUNT = tuple(text for text in NOT_APPLICABLE if text not in DASHES)


def split_totals(totals: Draft) -> Iterator[Draft]:
    """A blank states nothing, so it gives no row. A zero or a dash does."""
    counts = {kind: next(iter(names.values())) for kind, names in _PARTS_OF_TOTALS.items()}
    if not any(count in totals.fields for count in counts.values()):
        raise UnsettledError(
            "It is read as monthly totals, but no header stands for units or claims.",
            [column_choice("units", None), column_choice("claims", None)],
        )
    for kind, count in counts.items():
        if count in totals.fields:
            yield part_of(totals, kind, _PARTS_OF_TOTALS[kind]).take(_stated(totals.fields[count]))


def costs_without_claims(totals: Draft, conventions: Conventions) -> Positions:
    """The source rows of monthly totals whose cost has no count of claims to go with, and so is lost."""
    if "cost" not in totals.fields:
        return totals.source_rows[:0]
    cost = read_values(CLAIMS.column("cost"), totals.fields["cost"], conventions)
    lost = cost.unreadable | (np.nan_to_num(cost.figures) != 0)
    if "claims" in totals.fields:
        lost &= ~_stated(totals.fields["claims"])
    return np.asarray(totals.source_rows[lost])


def sales_of(chart: Draft) -> Draft:
    return part_of(chart, SALES, _PARTS_OF_TOTALS[SALES])


def period_cells(
    grid: Grid, source_rows: Positions, periods: list[int]
) -> tuple[Positions, Positions, Cells]:
    """Row by row, each cell's place among the rows, its place among the periods, and its text."""
    rows = len(source_rows)
    row, period = np.repeat(np.arange(rows), len(periods)), np.tile(np.arange(len(periods)), rows)
    place = source_rows[row] - grid.header_row - 1
    return row, period, grid.cells(*periods).take(period * len(grid.source_rows) + place)


def chart_periods(grid: Grid, lots: Draft) -> list[int]:
    """The columns of counts. One that looks like them but is not understood would lose its counts."""
    periods = period_columns(grid)
    if not periods:
        raise UnreadableError(
            f"It is read as a Nevada chart, but no header is a month or an age: {quoted_list(grid.named)}. "
            "Head the columns as 2025-03, or as 0, 1, 2."
        )
    seen, read = set(), {index for source in lots.fields.values() for index in source.indices}
    for index, header in list(enumerate(grid.headers))[max(periods[0] - 1, 0) :]:
        between = periods[0] < index < periods[-1] and could_hold(grid, index, Holds.COUNT)
        among = index not in read and (between or any(map(str.isdigit, header)))
        passable = (
            "tot" in header.lower() or "%" in header or grid.cells(index).is_one_of(NOT_APPLICABLE).all()
        )
        if header in seen or (index not in periods and among and not passable):
            raise UnreadableError(
                f"{quoted(grid.labels[index])} stands among the months or ages, but is "
                "not a new one. Correct its header, or remove the column."
            )
        if index in periods:
            seen.add(header)
    return periods


def period_field(grid: Grid) -> Field:
    """With a row for each of those columns."""
    headers = Cells.of(
        pa.chunked_array([[grid.headers[index] for index in period_columns(grid)]], pa.string())
    )
    return Field("the headers", (replace(headers, serials_from_1904=grid.sheet.serials_from_1904),))


def part_of(whole: Draft, kind: Kind, names: dict[str, str]) -> Draft:
    wanted = {"product": "product", **names}
    fields = {name: whole.fields[source] for name, source in wanted.items() if source in whole.fields}
    return replace(whole, kind=kind, fields=fields)


def _stated(count: Field) -> Mask:
    return np.asarray(~np.all([cells.is_one_of(_NO_COUNT) for cells in count.parts], axis=0))
