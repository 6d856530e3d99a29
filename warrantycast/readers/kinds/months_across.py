"""Units or claims with a row for each product and a column for each month."""

from warrantycast.readers.cells import NOT_APPLICABLE
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.layouts import chart_periods, period_cells, period_field
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.tables.grid import Grid
from warrantycast.schemas.kinds import CLAIMS, KINDS, PRODUCTION, SALES, SALES_PLAN, Column, Holds, Kind

_COUNTS = {
    SALES.name: "units",
    SALES_PLAN.name: "planned_units",
    PRODUCTION.name: "produced",
    CLAIMS.name: "quantity",
}
ACROSS = {name: Kind(name, (Column("product", Holds.NAME, required=True),)) for name in _COUNTS}
"""The layout of each kind that may be written so."""


def split_months(products: Draft, grid: Grid) -> Draft:
    """A row for each filled cell."""
    periods = chart_periods(grid, products)
    row, period, counts = period_cells(grid, products.source_rows, periods)
    cells, source = products.take(row), f"{grid.headers[periods[0]]} to {grid.headers[periods[-1]]}"
    fields = {
        **cells.fields,
        KINDS[products.kind.name].key.name: period_field(grid).take(period),
        _COUNTS[products.kind.name]: Field(source, (counts,)),
    }
    return Draft(KINDS[products.kind.name], cells.source_rows, fields, cells.faults).take(
        ~counts.is_one_of(NOT_APPLICABLE)
    )
