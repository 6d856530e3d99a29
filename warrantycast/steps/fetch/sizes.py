"""How much a source's result holds, by product and month. Each snapshot carries that in its metadata."""

import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from warrantycast.months import Month, month_of
from warrantycast.readers.kinds.batch import Contents
from warrantycast.schemas.kinds import CLAIMS, PRODUCTION, RETIREMENTS, SALES

_AMOUNTS = "warrantycast.amounts"

# The kinds that record what has happened, and so only grow. A plan may well be cut.
_COUNTED = (
    (SALES, "units", "units sold"),
    (CLAIMS, "quantity", "claims"),
    (RETIREMENTS, "quantity", "units retired"),
    (PRODUCTION, "produced", "units produced"),
)


class Cell(NamedTuple):
    what: str
    """Such as "claims"."""
    product: str
    """Empty where the rows name none."""
    month: Month


@dataclass(frozen=True)
class Size:
    rows: int
    amounts: dict[Cell, int]
    """Claims or units rather than rows, as a query may sum them. Credits and returns are not taken off."""


def size_of(snapshot: Path) -> Size | None:
    """None where there is no snapshot, or a damaged one, which the next replaces."""
    try:
        metadata = pq.read_metadata(snapshot)
    except (OSError, ValueError):
        return None
    stored = json.loads((metadata.metadata or {}).get(_AMOUNTS.encode(), "[]"))
    return Size(metadata.num_rows, {Cell(*cell): amount for cell, amount in stored})


def size_as_metadata(contents: Contents) -> dict[str, str]:
    amounts: Counter[Cell] = Counter()
    for kind, column, what in _COUNTED:
        for rows in (batch.rows for batch in contents.batches if batch.kind == kind.name):
            month = pc.floor_temporal(rows[kind.key.name], unit="month")
            table = pa.table({"product": rows["product"], "month": month, "n": rows[column].fill_null(1)})
            sums = table.filter(pc.field("n") > 0).group_by(["product", "month"]).aggregate([("n", "sum")])
            for row in sums.to_pylist():
                amounts[Cell(what, row["product"] or "", month_of(row["month"]))] += round(row["n_sum"])
    return {_AMOUNTS: json.dumps(sorted(amounts.items()))}
