"""Reads and writes on an open warehouse, by the names of the queries in queries/."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection
from numpy.typing import NDArray

from warrantycast.warehouse.sql_files import needs, query

Rows = Mapping[str, Any]
"""Columns by name. Each is an array or a list, or one value that stands for every row."""

_ARROW_TYPES = {"VARCHAR": pa.string(), "BOOLEAN": pa.bool_(), "DOUBLE": pa.float64()}


@dataclass(frozen=True)
class Database:
    connection: DuckDBPyConnection

    def execute(self, name: str, /, **parameters: object) -> DuckDBPyConnection:
        # Planning a query takes milliseconds even on no rows, and most workspaces use few features.
        if (rows := needs(name)) and not self.connection.execute(f"SELECT 1 FROM {rows} LIMIT 1").fetchall():
            return self.connection
        return self.connection.execute(query(name), parameters)

    def records(self, name: str, /, **parameters: object) -> list[dict[str, Any]]:
        result = self.execute(name, **parameters)
        columns = [column[0] for column in result.description]
        return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]

    def arrays(self, name: str, /, **parameters: object) -> dict[str, NDArray[Any]]:
        """The result by column. NULL in a column of numbers is NaN."""
        table: pa.Table = self.connection.sql(query(name), params=parameters).to_arrow_table()
        return {column: table[column].to_numpy() for column in table.column_names}

    def value(self, name: str, /, **parameters: object) -> Any:
        """The first column of the first row, or None when there is no row."""
        rows = self.execute(name, **parameters).fetchall()
        return rows[0][0] if rows else None

    def insert(self, table: str, blocks: Iterable[Rows], /, **constants: object) -> None:
        """Append blocks with the same columns to store.`table`, with `constants` in every row.

        NaN is stored as NULL, and a DATE column takes month numbers.
        """
        columns = _concatenate({**block, **constants} for block in blocks)
        if not columns:
            return
        types = {row[0]: row[1] for row in self.connection.execute(f"DESCRIBE store.{table}").fetchall()}
        incoming = pa.table({name: _to_arrow(values, types[name]) for name, values in columns.items()})
        selected = ", ".join(
            f'month_date("{name}"::INTEGER) AS "{name}"' if types[name] == "DATE" else f'"{name}"'
            for name in columns
        )
        self.connection.register("incoming_rows", incoming)
        try:
            self.connection.execute(f"INSERT INTO store.{table} BY NAME SELECT {selected} FROM incoming_rows")
        finally:
            self.connection.unregister("incoming_rows")


def _concatenate(blocks: Iterable[Rows]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    for block in blocks:
        listed = {
            name: value.tolist() if isinstance(value, np.ndarray | np.generic) else value
            for name, value in block.items()
        }
        lengths = {len(value) for value in listed.values() if isinstance(value, list | tuple)} or {1}
        if len(lengths) > 1 or (columns and columns.keys() != listed.keys()):
            raise ValueError(f"Blocks must have the same columns, of one length each: {list(block)}")
        (length,) = lengths
        for name, value in listed.items():
            columns.setdefault(name, []).extend(
                value if isinstance(value, list | tuple) else [value] * length
            )
    return columns


def _to_arrow(values: list[Any], sql_type: str) -> pa.Array:
    return pa.array(values, _ARROW_TYPES.get(sql_type), from_pandas=True)
