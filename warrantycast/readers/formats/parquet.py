"""Parquet files."""

from contextlib import suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from warrantycast.readers.formats.sheet import Sheet
from warrantycast.readers.limits import MOST_CELLS
from warrantycast.readers.problems import UnreadableError


def read_parquet(path: Path) -> Sheet:
    """The column names are row 1, so that rows have the numbers they would have in a CSV file."""
    try:
        with path.open("rb") as stream:
            file = pq.ParquetFile(stream)
            if file.metadata.num_rows * file.metadata.num_columns > MOST_CELLS:
                raise UnreadableError(
                    f"It has more than the limit of {MOST_CELLS:,} cells. Split it, or export fewer columns."
                )
            table = file.read()
    except (pa.ArrowException, OSError) as error:
        raise UnreadableError(
            f"It cannot be opened as Parquet ({error}). It may be damaged or not yet fully copied. "
            "Export it again."
        ) from None
    columns = [
        pa.chunked_array([pa.array([name]), *_text(values).fill_null("").chunks])
        for name, values in zip(table.column_names, table.columns, strict=True)
    ]
    stored_numbers = {
        index: columns[index]
        for index, type_ in enumerate(table.schema.types)
        if pa.types.is_floating(type_) or pa.types.is_decimal(type_)
    }
    return Sheet("", "Parquet", columns, stored_numbers)


def _text(values: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_timestamp(values.type):
        values = values.cast(pa.date32())
    if pa.types.is_floating(values.type):
        values = pc.if_else(pc.is_nan(values), None, values)
        # Whole numbers with blanks among them get saved as floats, and a long code would print as 1e+15.
        with suppress(pa.ArrowInvalid):
            values = values.cast(pa.int64())
    try:
        return values.cast(pa.string())
    except pa.ArrowException:
        return pa.chunked_array([pa.repeat(f"<{values.type}>", len(values))])
