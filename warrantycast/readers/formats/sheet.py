"""A grid of text: what every file format is turned into."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

HEAD_ROWS = 100
"""The header must be within this many rows of the top."""

HeaderScore = Callable[[Sequence[str]], int]
"""How much a row looks like the header. Zero is not at all."""


@dataclass(frozen=True)
class Sheet:
    """Row 1, as a spreadsheet numbers it, is at index 0. A blank cell is an empty text."""

    name: str
    form: str
    """How the file is saved, in words."""
    columns: Sequence[pa.ChunkedArray]
    stored_numbers: Mapping[int, pa.ChunkedArray] = field(default_factory=dict)
    """By column, the texts that stand for cells stored as numbers. Their point is always decimal."""
    separator: str = ""
    widths: NDArray[np.int32] | None = None
    """The number of cells in each row of a text file, where they differ."""
    merged_down: Mapping[int, pa.ChunkedArray] = field(default_factory=dict)
    """The columns with numbers merged over several rows, as they read if those are codes and not figures."""
    uncalculated: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """By column, the rows whose formula has no value yet."""
    serials_from_1904: bool = False
    remark: str = ""

    def head(self) -> list[list[str]]:
        tops = [column[:HEAD_ROWS].to_pylist() for column in self.columns]
        return [[cell.strip() for cell in row] for row in zip(*tops, strict=True)]


def text_columns(rows: Sequence[Sequence[str]], width: int = 0) -> list[pa.ChunkedArray]:
    """Short rows are filled with blanks."""
    return [
        pa.chunked_array([[row[index] if index < len(row) else "" for row in rows]], pa.string())
        for index in range(max(width, *map(len, rows), 0))
    ]
