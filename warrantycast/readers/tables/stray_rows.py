"""Rows below the header that are not data: blanks, totals, repeats of the header and footnotes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from warrantycast.readers.cells import Mask, Positions, matching, to_mask
from warrantycast.readers.formats.sheet import HEAD_ROWS, HeaderScore
from warrantycast.readers.problems import UnreadableError
from warrantycast.readers.tables.grid import TWO_TABLES_FIX, Grid
from warrantycast.readers.values.numbers import Numbers

BLANK = "blank"

_TOTAL = r"(grand |gran |sub-? ?)?tota(l|ls|is|les)( geral| general)?"
_ONLY_TOTAL = rf"(?i)^[\s*]*({_TOTAL})[\s:*]*$"
_WITH_TOTAL = rf"(?i)^\W*({_TOTAL}|sum|soma|suma|overall result)\b|\b({_TOTAL})\W*$"
_TOTAL_SPELLINGS = [
    spell(word)
    for word in ("total", "totals", "subtotal", "grand total", "total geral", "total general", "all", "todos")
    for spell in (str.lower, str.upper, str.title, str.capitalize)
]
_WORDS = r"\pL{2}.*[\s:]|\s.*\pL{2}"


@dataclass(frozen=True)
class Roles:
    """The columns by which a row is judged."""

    key: Sequence[int]
    product: Sequence[int]
    counts: Sequence[int]
    costs: Sequence[int]
    groups: Sequence[int]
    """Names and unread columns, by which an export may have subtotals."""


def find_strays(grid: Grid, keyless: Mask, roles: Roles, header_score: HeaderScore) -> dict[str, Positions]:
    """By what they are. Any other `keyless` row, without its date or name, is left to be set aside."""
    rows = np.flatnonzero(keyless)
    filled = grid.filled(rows)
    blank = ~filled.any(axis=1)
    blanks, rows, filled = rows[blank], rows[~blank], filled[~blank]
    repeats = _repeats_header(grid, rows)
    _refuse_second_table(grid, rows[~repeats], header_score)
    subtotals = _subtotals(grid, ~keyless, roles)
    data = ~keyless & ~subtotals
    below_data = rows > (np.flatnonzero(data)[-1] if data.any() else len(data))
    undated = ~repeats & ~_has_mistyped_key(grid, rows, roles)
    totals = undated & _labelled_totals(grid, rows, filled, roles)
    summed = [*roles.counts, *roles.costs]
    # An unlabelled totals row is the first with figures below the data, and their sum, with or without
    # the undated lines among them.
    for place in np.flatnonzero(below_data & undated & ~totals & filled[:, summed].any(axis=1))[:1]:
        with_lines = data.copy()
        with_lines[rows[:place][~totals[:place]]] = True
        totals[place] = data.sum() > 1 and any(
            _sums_agree(grid, rows[[place]], others, summed) for others in (data, with_lines)
        )
    alone = (filled.sum(axis=1) == 1) & (len(grid.named) > 1)
    sentences = alone & _first_cell_matches(grid, rows, filled, _WORDS)
    return {
        BLANK: blanks,
        "totals": np.union1d(rows[totals], np.flatnonzero(subtotals)),
        "a repeat of the header": rows[repeats],
        "a note below the table": rows[below_data & sentences & ~totals & ~repeats],
    }


def is_blank_or_total(grid: Grid) -> Mask:
    """For a table with no key column to go by."""
    rows = np.arange(len(grid.source_rows))
    filled = grid.filled(rows)
    return np.asarray(~filled.any(axis=1) | _first_cell_matches(grid, rows, filled, _ONLY_TOTAL))


def _has_mistyped_key(grid: Grid, rows: Positions, roles: Roles) -> Mask:
    mistyped = np.zeros(len(rows), dtype=bool)
    for index in roles.key:
        texts = grid.column(index).take(rows)
        mistyped |= matching(texts, r"\d") & ~matching(texts, _WITH_TOTAL)
    return mistyped


def _labelled_totals(grid: Grid, rows: Positions, filled: Mask, roles: Roles) -> Mask:
    labelled = _first_cell_matches(grid, rows, filled, _WITH_TOTAL)
    for index in range(len(grid.headers)):
        names_row = index in roles.key or index in roles.product
        labelled |= matching(grid.column(index).take(rows), _WITH_TOTAL if names_row else _ONLY_TOTAL)
    return labelled


def _subtotals(grid: Grid, keyed: Mask, roles: Roles) -> Mask:
    """Dated rows that would double the rest: product "Total", or region "All" if the sums bear it out."""
    subtotals = np.zeros(len(keyed), dtype=bool)
    for index in roles.groups if roles.counts else roles.product:
        labelled = keyed & to_mask(pc.is_in(grid.column(index), pa.array(_TOTAL_SPELLINGS)))
        rows, others = np.flatnonzero(labelled), keyed & ~labelled & ~subtotals
        if 0 < len(rows) <= others.sum() and _sums_agree(grid, rows, others, roles.counts):
            subtotals |= labelled
        elif index in roles.product:
            subtotals[rows[matching(grid.column(index).take(rows), _ONLY_TOTAL)]] = True
    # Totals with nothing else beside them are the data.
    return subtotals if (keyed & ~subtotals).any() else np.zeros_like(subtotals)


def _sums_agree(grid: Grid, rows: Positions, others: Mask, summed: Sequence[int]) -> bool:
    """To the nearest unit, in each column for which `rows` give a figure."""
    gaps = []
    for cells in map(grid.cells, summed):
        figures = Numbers.of(cells).as_thousands()[cells.positions]
        if total := np.nansum(figures[rows]):
            gaps.append(abs(total - np.nansum(figures[others])))
    return bool(gaps and max(gaps) < 0.5)


def _first_cell_matches(grid: Grid, rows: Positions, filled: Mask, pattern: str) -> Mask:
    first, found = filled.argmax(axis=1), np.zeros(len(rows), dtype=bool)
    for index in np.unique(first):
        found[first == index] = matching(grid.column(index).take(rows[first == index]), pattern)
    return found


def _repeats_header(grid: Grid, rows: Positions) -> Mask:
    """As in exports pasted one below the other, each perhaps with its byte-order mark."""
    repeats = np.ones(len(rows), dtype=bool)
    for index, header in enumerate(grid.headers):
        texts = pc.replace_substring_regex(grid.column(index).take(rows), r"\s+", " ")
        repeats &= to_mask(pc.equal(pc.utf8_trim(texts, ' \xa0\ufeff"'), header))
    return repeats


def _refuse_second_table(grid: Grid, rows: Positions, header_score: HeaderScore) -> None:
    """Its rows could pass for those of the first: a month and a count look alike in sales and claims."""
    for row in rows[:HEAD_ROWS].tolist():
        cells = [grid.column(index)[row].as_py().strip() for index in range(len(grid.headers))]
        if header_score(cells) > 1 and 2 * header_score(cells) > sum(map(bool, cells)):
            raise UnreadableError(
                f"Row {grid.source_rows[row]} is the header of a second table. {TWO_TABLES_FIX}"
            )
