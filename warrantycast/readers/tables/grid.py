"""Finds the table in a sheet: its header, and the columns below."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from warrantycast.readers.cells import NOT_APPLICABLE, Cells, Mask, Positions, matching
from warrantycast.readers.formats.sheet import HeaderScore, Sheet
from warrantycast.readers.problems import UnreadableError
from warrantycast.readers.tables.chart_shapes import chart_headers, find_chart_header
from warrantycast.readers.values.dates import is_date
from warrantycast.readers.words import header_keys

# Titles carry a date or two. More dated rows above a header are a table of their own.
_MOST_DATED_TITLES = 2
_SAMPLE_CELLS = 200
TWO_TABLES_FIX = "Give each table a sheet or a file of its own."


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    header_row: int
    """As the user sees it, from 1."""
    headers: tuple[str, ...]
    """As written, "" for a column without one."""

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """A name of its own for each column: the second "Cost" is "Cost #2"."""
        seen: Counter[str] = Counter()
        labels = []
        for number, header in enumerate(self.headers, start=1):
            seen[header] += 1
            repeat = f" #{seen[header]}" if seen[header] > 1 else ""
            labels.append(header + repeat if header else f"column {number}")
        return tuple(labels)

    @property
    def named(self) -> list[str]:
        return [label for label, header in zip(self.labels, self.headers, strict=True) if header]

    @cached_property
    def source_rows(self) -> NDArray[np.int64]:
        return np.arange(self.header_row, len(self.sheet.columns[0]), dtype=np.int64) + 1

    def column(self, index: int) -> pa.ChunkedArray:
        return self.sheet.columns[index][self.header_row :]

    def cells(self, *indices: int) -> Cells:
        """The columns, one below the other."""
        stored = (self.sheet.stored_numbers[index] for index in indices if index in self.sheet.stored_numbers)
        cells = Cells.of(_stacked([self.column(index) for index in indices]))
        return replace(cells, stored_numbers=_stacked(list(stored)))

    def labelling(self, indices: Sequence[int], repeats: bool = True) -> Cells:
        """Names, codes or dates. Several columns are joined side by side, such as a month and its year."""
        first, *others = (
            self.sheet.merged_down.get(index, self.sheet.columns[index])[self.header_row :]
            for index in indices
        )
        if others:
            first = pc.binary_join_element_wise(*map(pc.utf8_trim_whitespace, (first, *others)), " ")
        return replace(Cells.of(first, repeats), serials_from_1904=self.sheet.serials_from_1904)

    def sample(self, index: int) -> list[str]:
        """Some filled cells of a column, from all its length."""
        if index not in self._samples:
            self._samples[index] = self._sample(index)
        return self._samples[index]

    @cached_property
    def _samples(self) -> dict[int, list[str]]:
        return {}

    def _sample(self, index: int) -> list[str]:
        column = self.column(index)
        texts = _evenly(column)
        if len(texts) < _SAMPLE_CELLS / 2 < len(column):
            return _evenly(column.filter(pc.not_equal(column, "")))
        return texts

    def find(self, keys: frozenset[str]) -> list[int]:
        """The columns with one of these header keys. Of those that repeat each other, only the first."""
        found = [index for index, header in enumerate(self.headers) if header_keys(header) & keys]
        return [
            index
            for place, index in enumerate(found)
            if not len(self.source_rows)
            or not any(self.column(index) == self.column(one) for one in found[:place])
        ]

    def filled(self, rows: Positions) -> Mask:
        """For these rows, and each column, whether the cell has anything in it."""
        if not len(rows):  # Arrow would copy every column to take nothing from it
            return np.zeros((0, len(self.headers)), dtype=bool)
        columns = (self.column(index).take(rows) for index in range(len(self.headers)))
        return np.column_stack([matching(texts, r"[^\s\p{Z}\x00\x{feff}]") for texts in columns])

    def overflowing(self) -> Mask:
        """Rows of a text file that run past the header: a separator within a value has moved their cells."""
        overflowing = np.zeros(len(self.source_rows), dtype=bool)
        if (widths := self.sheet.widths) is not None:
            long = np.flatnonzero(widths[self.header_row :] > widths[self.header_row - 1])
            beyond = max(index for index, header in enumerate(self.headers) if header) + 1
            overflowing[long] = self.filled(long)[:, beyond:].any(axis=1)
        return overflowing


def find_grid(sheet: Sheet, header_score: HeaderScore) -> Grid | None:
    """Below the row that looks most like a header. None for a sheet with nothing in its top rows."""
    head = sheet.head()
    scores = {index: header_score(row) for index, row in enumerate(head) if any(row)}
    if not scores:
        return None
    # A title may use the words of a header, but the header comes next.
    titles = {index for index, below in pairwise(scores) if 0 < scores[index] <= scores[below]}
    place = max(
        sorted(scores.keys() - titles), key=lambda index: (scores[index], sum(map(bool, head[index])))
    )
    headers = head[place]
    if (chart := find_chart_header(head)) is not None and (chart >= place or scores[place] <= 1):
        place, headers = chart, chart_headers(head, chart)
    if scores[place] > 1 and _holds_a_table(head[:place], header_score):
        raise UnreadableError(f"There is data above the header in row {place + 1}. {TWO_TABLES_FIX}")
    return Grid(sheet, place + 1, tuple(" ".join(header.strip("\ufeff").split()) for header in headers))


def _holds_a_table(rows: Sequence[Sequence[str]], header_score: HeaderScore) -> bool:
    records = [index for index, row in enumerate(rows) if _is_record(row) and not header_score(row)]
    headed = any(header_score(rows[index - 1]) > 1 for index in records if index)
    return headed or len(records) > _MOST_DATED_TITLES


def _is_record(row: Sequence[str]) -> bool:
    """A date and a figure or second date, where a title line has a label and a date."""
    return any(map(is_date, row)) and sum(bool(re.search(r"\d", cell)) for cell in row) > 1


def _evenly(column: pa.ChunkedArray) -> list[str]:
    rows = np.arange(0, len(column), max(len(column) // _SAMPLE_CELLS, 1))
    cells = Cells.of(column.take(rows), repeats=False)
    return [text for text in cells.distinct.to_pylist() if text not in NOT_APPLICABLE]


def _stacked(columns: Sequence[pa.ChunkedArray]) -> pa.ChunkedArray:
    return pa.chunked_array([chunk for column in columns for chunk in column.chunks], pa.string())
