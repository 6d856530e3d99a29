"""Rows as the XML of a sheet (ECMA-376, sheetData), which XlsxWriter takes several times as long to make."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

_DAY_ZERO = datetime(1899, 12, 30)
_LONGEST_TEXT = 32_767

# What XML cannot hold is written as _x0001_, and so is the underscore of text that already looks like that.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


@dataclass(frozen=True)
class Formula:
    text: str
    """Never with a user's text in it."""
    value: float
    """For viewers that do not calculate."""


def rows_as_xml(rows: Iterable[Sequence[Any]], styles: Sequence[str], first_row: int) -> Iterator[str]:
    """`styles` has the number of each column's format. None and NaN leave a cell blank."""
    columns = [(f'<c r="{xl_col_to_name(place)}', f'" s="{style}"') for place, style in enumerate(styles)]
    for number, values in enumerate(rows, start=first_row):
        row = str(number)
        cells = [
            f"{start}{row}{style}{content}</c>"
            for (start, style), value in zip(columns, values, strict=False)
            if value is not None and (content := _content(value))
        ]
        yield f'<row r="{row}">{"".join(cells)}</row>'


def _content(value: Any) -> str:
    """From the end of the cell's attributes on."""
    if isinstance(value, str | date):
        return _text_or_date(value)
    if isinstance(value, Formula):
        return f"><f>{escape(value.text.removeprefix('='))}</f><v>{value.value}</v>"
    return f"><v>{value:.16G}</v>" if math.isfinite(value) else ""


@lru_cache(maxsize=1024)
def _text_or_date(value: str | date) -> str:
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
        return _content((moment - _DAY_ZERO) / timedelta(days=1))
    text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:_LONGEST_TEXT])
    space = "" if value == value.strip() else ' xml:space="preserve"'
    return f' t="inlineStr"><is><t{space}>{escape(text)}</t></is>' if text else ">"
