"""What a table comes to, for a user to tie to their own system."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from warrantycast.months import Month
from warrantycast.readers.kinds.batch import Batch
from warrantycast.schemas.kinds import CLAIMS, KINDS, Holds

_COUNTED = {
    "sales": ("units", "units"),
    "retirements": ("quantity", "units retired"),
    "production": ("produced", "units produced"),
    "sales_plan": ("planned_units", "units planned"),
}
_EXAMPLE_ROWS = 3


@dataclass(frozen=True)
class ControlTotals:
    """Of the valid rows, whatever their status and whatever other files say."""

    count: int
    counted: str
    """In the plural, such as "claims"."""
    first_month: Month
    last_month: Month
    costs: Mapping[str, float] = field(default_factory=dict)
    """Net of credits, by currency. That of amounts without one is ""."""
    credits: int = 0
    """The rows that take claims or cost back. They are not among the count."""


def control_totals(batch: Batch) -> ControlTotals | None:
    """None for a table without rows, and for a kind that has nothing to add up."""
    rows = batch.rows
    if not rows.num_rows or batch.kind not in (*_COUNTED, CLAIMS.name):
        return None
    months = min(batch.months), max(batch.months)
    if batch.kind != CLAIMS.name:
        column, counted = _COUNTED[batch.kind]
        return ControlTotals(pc.sum(rows[column]).as_py(), counted, *months)
    ids, quantity = rows["claim_id"].cast(pa.string()), rows["quantity"].to_numpy()
    without_id = pc.is_null(ids).to_numpy()
    # A count of several claims may well have a net cost below 0.
    is_credit = (quantity < 0) | ((rows["cost"].to_numpy() < 0) & ((quantity == 1) | ~without_id))
    claims = int(quantity[without_id & ~is_credit].sum()) + pc.count_distinct(ids.filter(~is_credit)).as_py()
    return ControlTotals(claims, "claims", *months, _costs(rows), int(is_credit.sum()))


def _costs(rows: pa.Table) -> dict[str, float]:
    amounts = pa.table({"currency": rows["currency"].cast(pa.string()).fill_null(""), "cost": rows["cost"]})
    sums = amounts.drop_null().group_by("currency").aggregate([("cost", "sum")]).sort_by("currency")
    return {row["currency"]: row["cost_sum"] for row in sums.to_pylist()}


def example_rows(batch: Batch) -> list[dict[str, str]]:
    """The first, the middle and the last row as they were read, in the columns that the file has."""
    places = np.unique(
        np.linspace(0, batch.rows.num_rows - 1, min(batch.rows.num_rows, _EXAMPLE_ROWS)).astype(int)
    )
    columns = [KINDS[batch.kind].column(reading.column) for reading in batch.columns]
    return [
        {"row": str(row["source_row"])}
        | {column.name: _shown(row[column.name], column.holds) for column in columns}
        for row in batch.rows.take(places).to_pylist()
    ]


def _shown(value: object, holds: Holds) -> str:
    if value is None:
        return ""
    if holds is Holds.FLAG:
        return "yes" if value else "no"
    if holds is Holds.MONEY:
        return f"{value:.2f}"
    return str(value)[:7] if holds is Holds.MONTH else str(value)
