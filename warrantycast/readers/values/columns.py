"""Turns the text of a column into values, by the conventions of its file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from warrantycast.readers.cells import DASHES, NOT_APPLICABLE, Cells, Figures, Mask, Positions, matching
from warrantycast.readers.problems import UnsettledError
from warrantycast.readers.values.dates import evident_order, read_days, refuse_swapped_days
from warrantycast.readers.values.meters import read_meters
from warrantycast.readers.values.numbers import OTHER_MARK, Numbers, evident_mark
from warrantycast.readers.words import plain
from warrantycast.schemas.kinds import Column, Holds
from warrantycast.schemas.settings.questions import choice
from warrantycast.schemas.settings.reading import DateOrder, DecimalMark

_EMPTY_DATES = ("0000-00-00", "00/00/0000", "00.00.0000", "00000000", "0000-00-00 00:00:00", "/  /", "0")
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "sim", "s", "si", "verdadeiro", "verdadero"), 1.0),
    **dict.fromkeys(("no", "n", "false", "0", "nao", "falso"), 0.0),
}


@dataclass(frozen=True)
class Evidence:
    """What all the columns of one file show about how it writes dates and numbers."""

    columns: Sequence[tuple[Holds, Cells]]
    unread: Sequence[str] = ()
    """Some cells of its other columns."""

    @cached_property
    def date_order(self) -> DateOrder | None:
        return evident_order(cells for holds, cells in self.columns if holds.is_time)

    @cached_property
    def decimal_mark(self) -> DecimalMark | None:
        amounts = (cells for holds, cells in self.columns if holds in (Holds.MONEY, Holds.NUMBER))
        return evident_mark(map(Numbers.of, amounts))

    @cached_property
    def marks_of_cents(self) -> set[DecimalMark]:
        """Those that any column shows before two decimals. Other numbers there may be codes or versions."""
        amounts = (cells.distinct for holds, cells in self.columns if holds in (Holds.MONEY, Holds.NUMBER))
        texts = pa.chunked_array([pa.array(self.unread, pa.string()), *amounts])
        cents = {
            mark: rf"^\D{{0,4}}(\d+|\d\d?\d?([{other}]\d{{3}})+)[{mark}]\d\d\D{{0,4}}$"
            for mark, other in OTHER_MARK.items()
        }
        return {mark for mark in OTHER_MARK if matching(texts, cents[mark]).any()}

    @cached_property
    def thousands_mark(self) -> DecimalMark | None:
        counts = [cells.distinct for holds, cells in self.columns if holds is Holds.COUNT]
        grouped = {mark: rf"^[1-9]\d?\d?[{mark}]([1-9]\d\d|\d[1-9]\d|\d\d[1-9])$" for mark in OTHER_MARK}
        used = [mark for mark in OTHER_MARK if any(matching(texts, grouped[mark]).any() for texts in counts)]
        return used[0] if len(used) == 1 else None


@dataclass(frozen=True)
class Values:
    figures: Figures
    """One for each row, NaN where it is blank or unreadable. A date is days since 1970."""
    unreadable: Mask
    how: str
    last_days: Figures | None = None
    """Where dates stand for quarters or weeks, of which `figures` are the first days."""

    def take(self, rows: Positions | Mask) -> "Values":
        last_days = None if self.last_days is None else self.last_days[rows]
        return Values(self.figures[rows], self.unreadable[rows], self.how, last_days)


@dataclass(frozen=True)
class Conventions:
    """A setting goes before the evidence, which is weighed only when some value depends on it."""

    evidence: Evidence
    separator: str
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    _known: dict[tuple[Column, int], tuple[Cells, Values]] = field(default_factory=dict)

    def read(self, column: Column, cells: Cells) -> Values:
        """Several steps look at a column, and it is parsed for the first."""
        if (key := (column, id(cells))) not in self._known:
            # The cells are kept, or others could get their id.
            self._known[key] = cells, self._read(column, cells)
        return self._known[key][1]

    def _read(self, column: Column, cells: Cells) -> Values:
        blank = cells.is_one_of(NOT_APPLICABLE + _EMPTY_DATES if column.holds.is_time else NOT_APPLICABLE)
        if column.adds_up:
            blank &= ~cells.is_one_of(DASHES)
        distinct, how = self._parse(column, cells)
        figures = distinct[cells.positions]
        figures[blank] = np.nan
        return Values(figures, np.isnan(figures) & ~blank & (not column.lenient), how)

    def days_if_any(self, cells: Cells) -> Figures:
        """For a column that is only looked at, and so raises no question."""
        return read_days(cells, self.date_order or self.evidence.date_order or "day-first")[cells.positions]

    def _parse(self, column: Column, cells: Cells) -> tuple[Figures, str]:
        if column.holds.is_time:
            refuse_swapped_days(column.name, cells)
            order = self.date_order or self.evidence.date_order
            return read_days(cells, order or "day-first"), order or ""
        if column.holds is Holds.FLAG:
            return read_flags(cells), ""
        if column.holds is Holds.METER:
            return read_meters(cells), ""
        numbers = Numbers.of(cells)
        if self.decimal_mark:
            return numbers.under[self.decimal_mark], _in_words(self.decimal_mark)
        if not numbers.two_way.any():
            shown = None if column.holds is Holds.COUNT else evident_mark([numbers])
            return numbers.preferring("."), _in_words(shown)
        mark = (
            self._mark_of_counts(column, numbers)
            if column.holds is Holds.COUNT
            else self._mark(column, numbers)
        )
        return (
            (numbers.preferring(mark), _in_words(mark))
            if mark
            else (numbers.as_thousands(), "with thousands")
        )

    def _mark(self, column: Column, numbers: Numbers) -> DecimalMark:
        mark = self._likely_mark(column, numbers)
        # Many values that show the mark outweigh another column. A stray one, or a mere sign, does not.
        if (
            OTHER_MARK[mark] in self.evidence.marks_of_cents
            and numbers.shows(mark).sum() < numbers.two_way.sum()
        ):
            raise _unsettled(column, numbers, "the file's other numbers disagree")
        return mark

    def _likely_mark(self, column: Column, numbers: Numbers) -> DecimalMark:
        if mark := evident_mark([numbers]) or self.evidence.decimal_mark:
            return mark
        if not any(numbers.shows(mark).any() for mark in OTHER_MARK):
            if thousands := self.evidence.thousands_mark:
                return OTHER_MARK[thousands]
            if matching(numbers.texts, r"R\$").any():
                return ","
            # Money has no third decimal, so only other figures may go by the file's separator.
            if self.separator == "," and (
                column.holds is Holds.NUMBER or matching(numbers.texts, r"\$.*,").any()
            ):
                return "."
        raise _unsettled(column, numbers)

    def _mark_of_counts(self, column: Column, numbers: Numbers) -> DecimalMark | None:
        """None, for thousands, unless every count has three zeros as decimals, as some systems write."""
        figures = numbers.texts.filter(~np.isnan(numbers.as_thousands()) & matching(numbers.texts, r"[1-9]"))
        for mark in OTHER_MARK:
            if matching(figures, rf"[{mark}]000\)?-?$").all():
                if (
                    numbers.shows(mark).any()
                    or self.evidence.decimal_mark == mark
                    or self.evidence.marks_of_cents == {mark}
                ):
                    return mark
                # Sales of a round thousand are common. A thousand claims in every row are not.
                if column.name == "quantity":
                    raise _unsettled(column, numbers)
            elif (
                self.evidence.marks_of_cents == {mark}
                and matching(numbers.texts.filter(numbers.two_way), f"[{mark}]").any()
            ):
                raise _unsettled(
                    column, numbers, "counts are whole, yet other columns have that mark before decimals"
                )
        return None


def read_flags(cells: Cells) -> Figures:
    """Each distinct text as 1, 0 or NaN."""
    return np.array([_FLAGS.get(plain(text), np.nan) for text in cells.distinct.to_pylist()])


def _in_words(mark: DecimalMark | None) -> str:
    return {".": "decimal point", ",": "decimal comma", None: ""}[mark]


def _unsettled(
    column: Column, numbers: Numbers, why: str = "the other numbers do not show which"
) -> UnsettledError:
    index = int(numbers.two_way.argmax())
    return UnsettledError(
        f"In {column.name}, {numbers.texts[index]} may be {numbers.under['.'][index]:g} or "
        f"{numbers.under[','][index]:g}, and {why}.",
        [choice("decimal_mark", mark) for mark in OTHER_MARK],
        by_editing="Write the numbers without thousands separators, and this one with two or four decimals.",
    )
