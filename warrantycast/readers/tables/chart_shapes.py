"""Finds a Nevada chart by its shape, where its headers have no word to go by."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import pyarrow as pa

from warrantycast.readers.cells import NOT_APPLICABLE
from warrantycast.readers.formats.sheet import Sheet, text_columns
from warrantycast.readers.values.dates import is_likely_date
from warrantycast.readers.values.periods import parse_label

Row = Sequence[str]

_COUNT = re.compile(r"\d[\d.,\s]*")
_LOT_HEADER = re.compile(r"(?i)(?:ship(?:ped|ments?)?|sold|sales?|lot)[ _]*(.+)")
_FEWEST_LOTS = 3


def find_chart_header(head: Sequence[Row]) -> int | None:
    """The place of a row of months that stands above counts, and to the right of a column of months."""
    filled = [place for place, row in enumerate(head) if any(row)]
    for place, below in pairwise(filled):
        row = head[place]
        columns = [index for index, cell in enumerate(row) if _is_period(cell)] or _counting_from_corner(row)
        if len(columns) < 2 or any(map(_COUNT.fullmatch, row[: columns[0]])):
            continue
        counts = [head[below][index] for index in columns if head[below][index] not in (*NOT_APPLICABLE, "*")]
        all_counts = all(_COUNT.fullmatch(cell) and not _is_period(cell) for cell in counts)
        if counts and all_counts and any(map(_is_period, head[below][: columns[0]])):
            return place
    return None


def chart_headers(head: Sequence[Row], place: int) -> list[str]:
    """Those of its left columns may stand a row higher, beside a caption for all the months."""
    row, above = head[place], head[place - 1] if place else ()
    if sum(map(bool, above)) < 2:
        return list(row)
    first = next(index for index, cell in enumerate(row) if _is_period(cell) or _COUNT.fullmatch(cell))
    return [cell or (above[index] if index < first else "") for index, cell in enumerate(row)]


def with_lots_down(sheet: Sheet) -> Sheet:
    """Turns a chart that has a column for each lot, with its units on top and its claims by age below."""
    if not len(sheet.columns) >= _FEWEST_LOTS or len(sheet.columns[0]) > 1000:
        return sheet
    rows = [row for row in zip(*(column.to_pylist() for column in sheet.columns), strict=True) if any(row)]
    rows = [tuple(cell.strip() for cell in row) for row in rows]
    while len(rows) > 1 and sum(map(bool, rows[0])) < _FEWEST_LOTS:
        rows.pop(0)
    lots = [column for column in zip(*rows, strict=True) if _lot_name(column[0]) is not None]
    others = [column for column in zip(*rows, strict=True) if _lot_name(column[0]) is None and any(column)]
    # Rows that are headed by dates or products are those of another layout.
    if len(lots) < _FEWEST_LOTS or not all(map(_labels_ages, others)) or not _taper(lots):
        return sheet
    ages = [str(age) for age in range(1, len(rows) - 1)]
    turned = [["month", "units", *ages], *([_lot_name(lot[0]) or "", *lot[1:]] for lot in lots)]
    dated = any(row[0] for row in turned[1:])
    numbers = pa.chunked_array(
        [chunk for one in sheet.stored_numbers.values() for chunk in one.chunks], pa.string()
    )
    columns = text_columns(turned)[0 if dated else 1 :]
    stored = dict.fromkeys(range(len(columns)), numbers)
    remark = "it has a column for each lot, so the rows that are named here are those columns."
    return replace(sheet, columns=columns, stored_numbers=stored, widths=None, merged_down={}, remark=remark)


def _is_period(text: str) -> bool:
    return is_likely_date(text) or parse_label(text) is not None


def _counting_from_corner(row: Row) -> list[int]:
    """The columns of ages, 0 or 1 and up, after an empty corner."""
    columns = [index for index, cell in enumerate(row) if cell.isdecimal()]
    numbers = [int(row[index]) for index in columns]
    counts_up = (
        len(numbers) > 2
        and numbers[0] <= 1
        and numbers == list(range(numbers[0], numbers[-1] + 1)[: len(row)])
    )
    return columns if counts_up and not row[0] else []


def _lot_name(header: str) -> str | None:
    """Its month, or "" for a lot that is only numbered."""
    named = _LOT_HEADER.fullmatch(header)
    name = named[1] if named else header
    return name if _is_period(name) else "" if named and name.isdecimal() else None


def _labels_ages(column: Row) -> bool:
    """As "1 month later" does."""
    numbers = [re.findall(r"\d+", cell) for cell in column[2:]]
    return numbers == [[str(age)] for age in range(1, len(numbers) + 1)] and not re.search(
        r"(?i)prod|model|sku", column[0]
    )


def _taper(lots: list[tuple[str, ...]]) -> bool:
    """Whether later lots have fewer cells, and all have more units than claims."""
    counts = [[cell for cell in lot[1:] if cell not in (*NOT_APPLICABLE, "*")] for lot in lots]
    if not all(lot and all(map(_COUNT.fullmatch, lot)) for lot in counts):
        return False
    figures = [[int(re.sub(r"\D", "", cell)) for cell in lot] for lot in counts]
    lengths = [len(lot) for lot in figures]
    shorter = lengths == sorted(lengths, reverse=True) and lengths[-1] < lengths[-2] < lengths[-3]
    return shorter and all(lot[0] > sum(lot[1:]) for lot in figures)
