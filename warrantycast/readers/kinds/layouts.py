"""Splits monthly totals and Nevada charts into the sales and claims that they state."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from warrantycast.months import month_name
from warrantycast.readers.cells import DASHES, NOT_APPLICABLE, Cells, Figures, Mask, Positions
from warrantycast.readers.kinds.drafts import Draft, read_values
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.recognition import period_columns
from warrantycast.readers.kinds.vocabulary import age_in, says_age
from warrantycast.readers.problems import UnreadableError, UnsettledError, column_choice, quoted, quoted_list
from warrantycast.readers.tables.grid import Grid
from warrantycast.readers.values.columns import Conventions
from warrantycast.readers.values.dates import is_date, months_of
from warrantycast.schemas.kinds import CLAIMS, PRODUCTION, RETIREMENTS, SALES, SALES_PLAN, Kind
from warrantycast.schemas.settings.questions import choice

# Each kind's columns, with the column of the monthly totals that gives it. The first is the count.
_PARTS_OF_TOTALS = {
    SALES: {"units": "units", "month": "month"},
    CLAIMS: {"quantity": "claims", "claim_date": "month", "cost": "cost"},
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
            yield _part(totals, kind, _PARTS_OF_TOTALS[kind]).take(_stated(totals.fields[count]))


def costs_without_claims(totals: Draft, conventions: Conventions) -> Positions:
    """The source rows of monthly totals whose cost has no count of claims to go with, and so is lost."""
    if "cost" not in totals.fields:
        return totals.source_rows[:0]
    cost = read_values(CLAIMS.column("cost"), totals.fields["cost"], conventions)
    lost = cost.unreadable | (np.nan_to_num(cost.figures) != 0)
    if "claims" in totals.fields:
        lost &= ~_stated(totals.fields["claims"])
    return np.asarray(totals.source_rows[lost])


def split_nevada(
    chart: Draft, grid: Grid, conventions: Conventions, first_age: int | None
) -> Iterator[Draft]:
    if "units" in chart.fields:
        yield _part(chart, SALES, _PARTS_OF_TOTALS[SALES])
    periods = chart_periods(grid)
    lot, period, counts = period_cells(grid, chart.source_rows, periods)
    claims = _part(chart, CLAIMS, {"sale_date": "month"}).take(lot)
    sold = months_of(read_values(CLAIMS.column("sale_date"), claims.fields["sale_date"], conventions).figures)
    headers = [grid.headers[index] for index in periods]
    if is_date(headers[0]):
        how, dates = "months", period_headers(grid).take(period)
    else:
        ages = _ages(headers, first_age)
        how, dates = f"ages from {ages.min()}", _month_cells(sold + ages[period])
    source = f"{headers[0]} to {headers[-1]}"
    fields = {"claim_date": Field(f"the headers, as {how}", (dates,)), "quantity": Field(source, (counts,))}
    claimed = months_of(conventions.read(CLAIMS.column("claim_date"), dates).figures)
    # Charts fill the corner before the sale with zeros or dashes, and the future with dashes.
    filler = (claimed < sold) & (conventions.read(CLAIMS.column("quantity"), counts).figures == 0)
    faults = {**claims.faults, "month is not a month": np.isnan(sold)}
    yield Draft(CLAIMS, claims.source_rows, {**claims.fields, **fields}, faults).take(
        ~counts.is_one_of(NOT_APPLICABLE) & ~filler
    )


def period_cells(
    grid: Grid, source_rows: Positions, periods: list[int]
) -> tuple[Positions, Positions, Cells]:
    """Row by row, each cell's place among the rows, its place among the periods, and its text."""
    rows = len(source_rows)
    row, period = np.repeat(np.arange(rows), len(periods)), np.tile(np.arange(len(periods)), rows)
    place = source_rows[row] - grid.header_row - 1
    return row, period, grid.cells(*periods).take(period * len(grid.source_rows) + place)


def chart_periods(grid: Grid) -> list[int]:
    """The columns of counts. One that looks like them but is not understood would lose its counts."""
    periods = period_columns(grid)
    if not periods:
        raise UnreadableError(
            f"It is read as a Nevada chart, but no header is a month or an age: {quoted_list(grid.named)}. "
            "Head the columns as 2025-03, or as 0, 1, 2."
        )
    seen = set()
    for index, header in list(enumerate(grid.headers))[max(periods[0] - 1, 0) :]:
        among = any(map(str.isdigit, header)) or periods[0] < index < periods[-1]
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


def period_headers(grid: Grid) -> Cells:
    return Cells.of(pa.chunked_array([[grid.headers[index] for index in period_columns(grid)]], pa.string()))


def _part(whole: Draft, kind: Kind, names: dict[str, str]) -> Draft:
    wanted = {"product": "product", **names}
    fields = {name: whole.fields[source] for name, source in wanted.items() if source in whole.fields}
    return replace(whole, kind=kind, fields=fields)


def _stated(count: Field) -> Mask:
    return np.asarray(~np.all([cells.is_one_of(_NO_COUNT) for cells in count.parts], axis=0))


def _ages(headers: list[str], first_age: int | None) -> Positions:
    ages = np.array([age_in(header) for header in headers], dtype=np.int64)
    if ages.min() == 0 or (first_age is None and says_age(headers[0])):
        return ages
    if first_age is None:
        raise UnsettledError(
            f"Its columns count from {quoted(headers[0])}, and 1 may be the month of sale (age 0) or the "
            "month after it (age 1).",
            [choice("first_age", 0), choice("first_age", 1)],
        )
    return ages - 1 + first_age


def _month_cells(months: Figures) -> Cells:
    distinct, positions = np.unique(months, return_inverse=True)
    names = ["" if np.isnan(month) else month_name(int(month)) for month in distinct]
    return Cells(pa.array(names, pa.string()), positions)
