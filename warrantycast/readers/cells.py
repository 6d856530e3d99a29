"""A column of text, kept as its distinct values so that each is parsed once."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Figures = NDArray[np.float64]
Positions = NDArray[np.integer]
Given = TypeVar("Given")
Made = TypeVar("Made")

DASHES = ("-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}")
NO_VALUE = ("", *DASHES, "#N/A", "#N/D", "NULL", "null", "(null)", "\\N", "NaN", "nan", "NaT", "<NA>")
"""What systems write in an empty cell."""
NOT_APPLICABLE = (*NO_VALUE, "NA", "N/A", "n/a", "na", "N/D", "n/d", "S/N", "s/n", "None", "none", "?", ".")
"""The same, where the cell cannot be a name: "NA" may be a product, but is never a date."""


@dataclass(frozen=True)
class Cells:
    distinct: pa.Array
    """Trimmed text, "" for a blank."""
    positions: Positions
    """For each row, the place of its text in `distinct`."""
    stored_numbers: pa.ChunkedArray = field(default_factory=lambda: pa.chunked_array([], pa.string()))
    serials_from_1904: bool = False

    @classmethod
    def of(cls, column: pa.ChunkedArray, repeats: bool = True) -> Self:
        """Without `repeats`, no time is spent looking for equal values."""
        if not repeats:
            return cls(_trim(column).combine_chunks(), np.arange(len(column), dtype=np.int32))
        encoded = column.dictionary_encode().combine_chunks()
        return cls(_trim(encoded.dictionary), encoded.indices.to_numpy())

    @classmethod
    def constant(cls, text: str, rows: int) -> Self:
        return cls(pa.array([text.strip()]), np.zeros(rows, dtype=np.int32))

    @classmethod
    def chosen(cls, texts: Sequence[str], places: NDArray[Any]) -> Self:
        """For each row, the text at its place."""
        return cls(pa.array(texts, pa.string()), places.astype(np.int32))

    def overlaid(self, other: Self, rows: Mask) -> Self:
        """With the other's text in these rows."""
        positions = np.where(rows, other.positions + len(self.distinct), self.positions)
        return replace(self, distinct=pa.concat_arrays([self.distinct, other.distinct]), positions=positions)

    def blanked(self, distinct: Mask) -> Self:
        """Without those of the distinct texts."""
        return replace(self, distinct=pc.if_else(distinct, "", self.distinct))

    def take(self, rows: Positions | Mask) -> Self:
        return replace(self, positions=self.positions[rows])

    def used(self) -> Mask:
        """Which of the distinct texts some row still has."""
        return np.bincount(self.positions, minlength=len(self.distinct)) > 0

    def is_blank(self) -> Mask:
        return self.is_one_of(NOT_APPLICABLE)

    def is_one_of(self, texts: tuple[str, ...]) -> Mask:
        return self._by_row(self.distinct_among(texts))

    def distinct_among(self, texts: tuple[str, ...]) -> Mask:
        return to_mask(pc.is_in(self.distinct, pa.array(texts)))

    def where(self, test: Callable[[str], bool]) -> Mask:
        return self._by_row(np.array([test(text) for text in self.distinct.to_pylist()], dtype=bool))

    def codes(self) -> Positions:
        """A number for each row, which is the same for the same text."""
        return np.asarray(self.distinct.dictionary_encode().indices.to_numpy()[self.positions])

    def ascends(self) -> bool:
        """Whether each text comes after the last, as ids mostly do: a cheap sign that none repeats."""
        if not (np.diff(self.positions) == 1).all():
            return False
        growth = np.diff(pc.binary_length(self.distinct).to_numpy())
        later = to_mask(pc.less(self.distinct[:-1], self.distinct[1:]))
        return bool(((growth > 0) | ((growth == 0) & later)).all())

    def counted(self) -> dict[str, int]:
        """The rows of each text that is not blank, most frequent first."""
        counts: Counter[str] = Counter()
        rows = np.bincount(self.positions, minlength=len(self.distinct))
        for text, count in zip(
            self.distinct.filter(rows > 0).to_pylist(), rows[rows > 0].tolist(), strict=True
        ):
            counts[text] += count
        return {text: count for text, count in counts.most_common() if text not in NOT_APPLICABLE}

    def matches(self, pattern: str) -> Mask:
        return self._by_row(matching(self.distinct, pattern))

    def text(self, row: int) -> str:
        return str(self.distinct[self.positions[row]].as_py())

    def to_arrow(self, blanks: tuple[str, ...] = ("",)) -> pa.Array:
        """The text of each row, with null for `blanks`. Where values repeat, it is dictionary-encoded."""
        blank = self.is_one_of(blanks)
        if np.array_equal(self.positions, np.arange(len(self.distinct), dtype=np.int32)):
            return pc.if_else(blank, None, self.distinct) if blank.any() else self.distinct
        positions = pa.array(self.positions, pa.int32(), mask=blank)
        return pa.DictionaryArray.from_arrays(positions, self.distinct, safe=False)

    def _by_row(self, flags: Mask) -> Mask:
        return flags[self.positions] if flags.any() else np.zeros(len(self.positions), dtype=bool)


def side_by_side(work: Callable[[Given], Made], columns: Mapping[str, Given]) -> dict[str, Made]:
    """On a thread for each core, as Arrow and NumPy go through a column without holding the GIL."""
    with ThreadPoolExecutor(pa.cpu_count()) as threads:
        return dict(zip(columns, threads.map(work, columns.values()), strict=True))


def matching(texts: pa.Array | pa.ChunkedArray, pattern: str) -> Mask:
    return to_mask(pc.match_substring_regex(texts, pattern))


def to_mask(flags: pa.Array | pa.ChunkedArray) -> Mask:
    return np.array(flags.to_numpy(zero_copy_only=False), dtype=bool)


def _trim(texts: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    texts = pc.utf8_trim(texts, " \t\r\n\x00\xa0\u2007\u200b\u202f\u3000\ufeff")
    # Exports write ="007" to keep Excel from dropping the zeros.
    if pc.any(pc.starts_with(texts, '="')).as_py():
        return pc.replace_substring_regex(texts, '^="(.*)"$', r"\1")
    return texts
