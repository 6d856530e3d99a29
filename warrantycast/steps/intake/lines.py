"""Stores the rows of one file as they were read."""

import numpy as np
import pyarrow as pa

from warrantycast.readers.kinds.batch import Batch
from warrantycast.warehouse.database import Database

# Sales, claims, retirements, production and plans share one table, so that one set of rules serves them all.
_LINE_COLUMNS = {
    "month": "day",
    "claim_date": "day",
    "retired_date": "day",
    "units": "quantity",
    "produced": "quantity",
    "planned_units": "quantity",
}
_BAD_LINE_COLUMNS = {"produced": "units", "planned_units": "units"}
_LINE_KINDS = ("sales", "claims", "retirements", "production", "sales_plan")


def store_batch(db: Database, file_id: int, batch: Batch) -> None:
    constants = {"file_id": file_id, "kind": batch.kind}
    sheet = batch.sheet or None
    ((end,),) = db.execute("files.take_line_ids", rows=batch.rows.num_rows).fetchall()
    rows = batch.rows.append_column("line_id", pa.array(np.arange(end - batch.rows.num_rows, end)))
    if batch.kind in _LINE_KINDS:
        _append(db, "files.add_lines", _renamed(rows, _LINE_COLUMNS), sheet=sheet, **constants)
    elif batch.kind == "recoveries":
        _append(db, "files.add_recoveries", rows, file_id=file_id, sheet=sheet)
    elif batch.kind == "exchange_rates":
        _append(db, "files.add_rates", rows, file_id=file_id)
    else:
        _append(db, "files.add_entries", rows, **constants)
    if batch.attributes is not None:
        attributes = batch.attributes.append_column("line_id", rows["line_id"])
        _append(db, "attributes.add_lines", attributes, file_id=file_id)
    if batch.rejected.num_rows:
        rejected = _with_other_values(db, _renamed(batch.rejected, _BAD_LINE_COLUMNS))
        _append(db, "files.add_bad_lines", rejected, sheet=sheet, **constants)


def _renamed(rows: pa.Table, names: dict[str, str]) -> pa.Table:
    return rows.rename_columns([names.get(name, name) for name in rows.column_names])


def _with_other_values(db: Database, rejected: pa.Table) -> pa.Table:
    """Columns that the rejected_rows view does not have go into one, as name=value."""
    known = db.arrays("files.bad_line_columns")
    others = [name for name in rejected.column_names if name not in known]
    if not others:
        return rejected
    values = [
        "; ".join(f"{name}={value}" for name, value in row.items() if value is not None) or None
        for row in rejected.select(others).to_pylist()
    ]
    return rejected.drop_columns(others).append_column("other_values", pa.array(values, pa.string()))


def _append(db: Database, query: str, rows: pa.Table, **constants: object) -> None:
    # A column that the file does not have costs nothing when it is left out.
    absent = [name for name in rows.column_names if rows[name].null_count == len(rows) and name != "product"]
    if rows.num_rows:
        db.connection.register("incoming_rows", rows.drop_columns(absent))
        try:
            db.execute(query, **constants)
        finally:
            db.connection.unregister("incoming_rows")
