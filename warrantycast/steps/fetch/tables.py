"""Saves rows of Python values as a Parquet file that the inbox reads without having to guess."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from warrantycast.errors import InputError

_EXACT_IN_A_FLOAT = 2**53


def write_rows(path: Path, columns: Sequence[str], chunks: Iterable[Sequence[Sequence[Any]]]) -> None:
    """One chunk at a time is in memory. A column's type shows only at the end, so all is text until then."""
    if repeated := [name for name, count in Counter(columns).items() if count > 1]:
        raise InputError(f"Two columns are called `{repeated[0]}`. Rename one.")
    types: list[set[type]] = [set() for _ in columns]
    too_long: set[int] = set()
    as_text = path.with_name(f"{path.name}.text")
    try:
        with pq.ParquetWriter(as_text, pa.schema((name, pa.string()) for name in columns)) as writer:
            for chunk in filter(len, chunks):
                arrays = []
                for index, values in enumerate(zip(*chunk, strict=True)):
                    types[index].update(map(type, values))
                    arrays.append(_texts(values, types[index]))
                    if _are_decimals(types[index]) and any(map(_is_long_code, values)):
                        too_long.add(index)
                writer.write_table(pa.table(arrays, schema=writer.schema))
        # As text, 1.234 could also be a thousand and more.
        schema = pa.schema(
            (name, pa.float64() if _are_decimals(types[index]) and index not in too_long else pa.string())
            for index, name in enumerate(columns)
        )
        _copy(as_text, path, schema)
    finally:
        as_text.unlink(missing_ok=True)


def copy_columns(path: Path, target: Path, columns: Sequence[str]) -> None:
    schema = pq.read_schema(path)
    _copy(path, target, pa.schema(map(schema.field, columns)))


def copy_with_facts(path: Path, target: Path, facts: Mapping[str, str]) -> None:
    _copy(path, target, pq.read_schema(path).with_metadata(facts))


def _copy(path: Path, target: Path, schema: pa.Schema) -> None:
    with pq.ParquetFile(path) as file, pq.ParquetWriter(target, schema, compression="zstd") as writer:
        for batch in file.iter_batches(columns=schema.names):
            writer.write_batch(batch.cast(schema))


def _are_decimals(types: set[type]) -> bool:
    given = types - {type(None)}
    numbers = all(issubclass(each, Real | Decimal) for each in given)
    return numbers and not all(issubclass(each, Integral) for each in given)


def _is_long_code(value: Any) -> bool:
    """Such as a serial number in a NUMERIC(20), whose last digits a float would lose."""
    return (
        value is not None
        and not isinstance(value, float)
        and value == value
        and abs(value) > _EXACT_IN_A_FLOAT
    )


def _texts(values: Sequence[Any], types: set[type]) -> pa.Array:
    if types <= {str, type(None)}:
        return pa.array(values, pa.string())
    return pa.array([None if value is None else _text(value) for value in values], pa.string())


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat()  # the day in the value's own time zone
    if isinstance(value, bytes | memoryview):
        return value.hex()
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
