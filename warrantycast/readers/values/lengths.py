"""Lengths of warranty, in whatever unit of time."""

import re

import numpy as np

from warrantycast.readers.cells import Cells, Figures
from warrantycast.readers.words import words_of

_MONTHS_IN = {
    **dict.fromkeys(("year", "years", "yr", "yrs", "y", "ano", "anos"), 12.0),
    **dict.fromkeys(("month", "months", "mo", "mos", "mth", "mths", "m", "mes", "meses"), 1.0),
    **dict.fromkeys(("day", "days", "dia", "dias"), 12 / 365),
}
_LENGTH = re.compile(r"(\d{1,4}(?:[.,]\d\d?)?)[ -]*([^\W\d]*)\.?")


def months_in_unit_of(header: str) -> float | None:
    """12 for "Warranty (years)"."""
    return next((_MONTHS_IN[word] for word in words_of(header) if word in _MONTHS_IN), None)


def read_lengths(cells: Cells, months_in_unit: float | None) -> Figures:
    """In whole months for each row. NaN for what is no length, as a bare number is when no unit is given."""
    return np.array([length_in(text, months_in_unit) for text in cells.distinct.to_pylist()])[cells.positions]


def length_in(text: str, months_in_unit: float | None = None) -> float:
    if not (found := _LENGTH.fullmatch(text)):
        return np.nan
    unit = months_in_unit_of(found[2]) if found[2] else months_in_unit
    if unit is None:
        return np.nan
    months = float(found[1].replace(",", ".")) * unit
    return round(months) if unit < 1 else months
