"""A table as a sheet of the workbook."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from xlsxwriter import Workbook

# A column's width and format, by the first word of its header.
_MONEY = (16, {"num_format": "#,##0.00"})
_COUNT = (9, {"num_format": "#,##0"})
_FACTOR = (13, {"num_format": "0.000000"})
_MONTH = (11, {"num_format": "mmm yyyy", "align": "left"})
_TEXT = (17, {"align": "left"})
_NAME = (28, {"align": "left"})
_PROSE = (70, {"text_wrap": True, "align": "left"})
_COLUMNS: dict[str, tuple[int, dict[str, Any]]] = {
    **dict.fromkeys(["Month", "Lot", "Raised"], _MONTH),
    **dict.fromkeys(["Failure", "Direction", "Status", "Units", "Alert", "Type", "Campaign"], _TEXT),
    **dict.fromkeys(["Author", "Cover", "Holds", "Attribute", "Measure"], _TEXT),
    **dict.fromkeys(["Product", "Account", "Cause", "Name"], _NAME),
    **dict.fromkeys(["What", "Note", "Value", "SHA-256"], _PROSE),
    **dict.fromkeys(["Sold", "Age", "Called", "Done", "Entry", "Revision", "Rows"], _COUNT),
    **dict.fromkeys(["Unreported", "Future", "Share", "Factor"], _FACTOR),
    **dict.fromkeys(["Input", "Setting"], (44, {"text_wrap": True, "align": "left"})),
    "Claims": (13, {"num_format": "#,##0.0"}),
    "Rate": (11, {"num_format": "0.00"}),
}
_HEADER = {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E6E9ED", "bottom": 1}
_HEADER_HEIGHT = 32


@dataclass(frozen=True)
class Formula:
    text: str
    """Never with a user's text in it."""
    value: float
    """For viewers that do not calculate."""


def add_sheet(
    book: Workbook,
    name: str,
    headers: Sequence[str],
    rows: Iterable[Sequence[Any]],
    frozen_columns: int = 1,
) -> None:
    sheet = book.add_worksheet(name)
    sheet.set_row(0, _HEADER_HEIGHT)
    formats = []
    for index, header in enumerate(headers):
        width, look = _COLUMNS.get(header.split()[0].rstrip(","), _MONEY)
        formats.append(book.add_format({"valign": "top", **look}))
        sheet.set_column(index, index, width)
        sheet.write_string(
            0, index, header, book.add_format({**_HEADER, "align": look.get("align", "right")})
        )
    last_row = 0
    for last_row, values in enumerate(rows, start=1):
        for index, value in enumerate(values):
            # Never `write`, which would take a product called =1+1 for a formula.
            if isinstance(value, str):
                sheet.write_string(last_row, index, value, formats[index])
            elif isinstance(value, Formula):
                sheet.write_formula(last_row, index, value.text, formats[index], value.value)
            elif isinstance(value, date):
                sheet.write_datetime(last_row, index, value, formats[index])
            elif value is not None and math.isfinite(value):
                sheet.write_number(last_row, index, value, formats[index])
    sheet.freeze_panes(1, frozen_columns)
    sheet.autofilter(0, 0, last_row, len(headers) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
