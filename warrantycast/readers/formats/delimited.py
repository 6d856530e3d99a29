"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv
from numpy.typing import NDArray

from warrantycast.readers.cells import matching
from warrantycast.readers.formats.sheet import HEAD_ROWS, HeaderScore, Sheet, text_columns
from warrantycast.readers.limits import MOST_COLUMNS
from warrantycast.readers.problems import UnreadableError

# In a tie the comma loses, as it also occurs in numbers and sentences.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_EXCEL_HINT = re.compile(rb'"?sep=([,;|\t])"?[,;|\t]*(?=[\r\n])', re.IGNORECASE)
# Below the longest cell that Python's csv module takes.
_SAMPLE_BYTES = 130_000
_BLOCK_BYTES = 16 * 2**20
_LIKE_A_DATE = r"\d[\d/.-]{4,}([ T][\d:.]+)?|(\d\d?[-/ ])?\pL{3,9}[-/ ]\d{2,4}"
_QUOTE_FIX = "Close or remove the quote, or export the file again."


def read_delimited(content: bytes, encoding: str, header_score: HeaderScore) -> Sheet:
    """Every row of UTF-8 `content`, however short, long or blank."""
    content = content.rstrip(b"\x1a\x00")
    sample = content[:_SAMPLE_BYTES].decode(errors="ignore")
    hint = _EXCEL_HINT.match(content)
    fits = {separator: _fit(sample, separator, header_score) for separator in _SEPARATORS}
    separator = hint[1].decode() if hint else max(fits, key=fits.__getitem__)
    if f'{separator} "' in sample:
        # Typed by hand, a quoted cell often follows a space.
        content = content.replace(f'{separator} "'.encode(), f'{separator}"'.encode())
        sample = sample.replace(f'{separator} "', f'{separator}"')
    widths = Counter(len(row) for row in _sample_rows(sample, separator) if row)
    usual_width = max(widths, key=lambda width: (widths[width], width), default=1)
    _refuse_too_wide(max(widths, default=1))
    try:
        columns, row_widths = _parse(content, separator, usual_width)
    except (pa.ArrowInvalid, csv.Error):
        raise UnreadableError(f'A quote (") opens a cell that never ends. {_QUOTE_FIX}') from None
    # Prose may quote as it likes.
    has_header = fits[separator][0] > 0
    if has_header and b'"' in content:
        _refuse_swallowed_rows(columns, separator, usual_width)
    form = f"text in {encoding}, separated by {_SEPARATORS[separator]}"
    return Sheet("", form, columns, separator=separator, widths=row_widths)


def _sample_rows(sample: str, separator: str) -> list[list[str]]:
    return list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 2 * HEAD_ROWS))


def _fit(sample: str, separator: str, header_score: HeaderScore) -> tuple[int, int, bool]:
    """The best separator gives the best header, and then splits the rows as it splits that header."""
    rows = _sample_rows(sample, separator)
    headers = ((header_score(row[:MOST_COLUMNS]), len(row) > 1) for row in rows[:HEAD_ROWS])
    score, header_is_split = max(headers, default=(0, False))
    split = sum(len(row) > 1 for row in rows)
    return score, split if header_is_split else -split, not split and separator == ","


def _parse(
    content: bytes, separator: str, width: int
) -> tuple[list[pa.ChunkedArray], NDArray[np.int32] | None]:
    """Arrow reads the rows of the usual width. The few others are read one by one and put back in place."""
    names = [str(index) for index in range(width)]
    uneven: dict[int, str] = {}

    def hold_back(row: arrow_csv.InvalidRow) -> str:
        uneven[row.number - 1] = row.text
        return "skip"

    def read(handler: Callable[[arrow_csv.InvalidRow], str] | None) -> pa.Table:
        return arrow_csv.read_csv(
            pa.BufferReader(content),
            # With threads, Arrow does not number the rows that it holds back.
            arrow_csv.ReadOptions(column_names=names, use_threads=not handler, block_size=_BLOCK_BYTES),
            arrow_csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=handler,
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )

    if len(content) > _BLOCK_BYTES:
        with suppress(pa.ArrowInvalid):
            return read(None).columns, None
    table = read(hold_back)
    if not uneven:
        return table.columns, None
    rows = [next(csv.reader([text], delimiter=separator)) for text in uneven.values()]
    _refuse_too_wide(max(map(len, rows)))
    held_back = np.zeros(table.num_rows + len(rows), dtype=bool)
    held_back[list(uneven)] = True
    order = np.where(held_back, table.num_rows + held_back.cumsum(), (~held_back).cumsum()) - 1
    widths = np.full(len(held_back), width, dtype=np.int32)
    widths[held_back] = [len(row) for row in rows]
    blank = pa.chunked_array([pa.repeat("", table.num_rows)])
    columns = [
        pa.chunked_array([*(table.column(index) if index < width else blank).chunks, *rest.chunks]).take(
            order
        )
        for index, rest in enumerate(text_columns(rows, width))
    ]
    return columns, widths


def _refuse_too_wide(width: int) -> None:
    if width > MOST_COLUMNS:
        raise UnreadableError(f"A row has more than {MOST_COLUMNS:,} cells. Export it as a plain table.")


def _refuse_swallowed_rows(columns: list[pa.ChunkedArray], separator: str, width: int) -> None:
    """A quote that is never closed draws the rows below it into one cell."""
    edge = rf"\r\n{re.escape(separator)}"
    dated_cell = rf"[{edge}] ?({_LIKE_A_DATE})([{edge}]|$)"
    for column in filter(_has_line_break, columns):
        swallowed = matching(column, r"[\r\n]") & matching(column, dated_cell)
        swallowed &= pc.count_substring(column, separator).to_numpy() >= width - 1
        if swallowed.any():
            raise UnreadableError(
                f'In row {swallowed.argmax() + 1}, a quote (") opens a cell that takes in the rows below it. '
                + _QUOTE_FIX
            )


def _has_line_break(column: pa.ChunkedArray) -> bool:
    """A search of the raw bytes, which is much faster than one of each cell."""
    texts = (chunk.buffers()[2].to_pybytes() for chunk in column.chunks if len(chunk))
    return any(b"\n" in text or b"\r" in text for text in texts)
