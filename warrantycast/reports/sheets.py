"""Tables as the sheets of a workbook. XlsxWriter lays them out, and their rows are put in afterwards."""

import re
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter import Workbook

from warrantycast.reports.cells import rows_as_xml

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

_MOST_ROWS = 2**20 - 1
"""Excel opens no sheet with more under its header."""

_BLANK_ROW = re.compile(r'<row r="2".*?</row>')

Table = list[Sequence[Any]]


class Book:
    def __init__(self) -> None:
        self._empty = BytesIO()
        self.layout = Workbook(self._empty, {"in_memory": True})
        self._tables: dict[str, Table] = {}
        self.cut_short: list[str] = []
        """The sheets that could not hold all their rows."""

    def add_table(
        self, name: str, headers: Sequence[str], rows: Iterable[Sequence[Any]], frozen_columns: int = 1
    ) -> None:
        sheet, table = self.layout.add_worksheet(name), list(islice(rows, _MOST_ROWS + 1))
        if len(table) > _MOST_ROWS:
            table.pop()
            self.cut_short.append(name)
        sheet.set_row(0, _HEADER_HEIGHT)
        for index, header in enumerate(headers):
            width, look = _COLUMNS.get(header.split()[0].rstrip(","), _MONEY)
            heading = self.layout.add_format({**_HEADER, "align": look.get("align", "right")})
            sheet.set_column(index, index, width)
            sheet.write_string(0, index, header, heading)
            if table:  # a blank row tells the number that each column's format gets
                sheet.write_blank(1, index, None, self.layout.add_format({"valign": "top", **look}))
        sheet.freeze_panes(1, frozen_columns)
        sheet.autofilter(0, 0, len(table), len(headers) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        self._tables[f"xl/worksheets/sheet{len(self.layout.worksheets())}.xml"] = table

    def save(self, path: Path) -> None:
        self.layout.close()
        with ZipFile(self._empty) as empty, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=4) as filled:
            for name in empty.namelist():
                with filled.open(name, "w") as part:
                    for text in _with_rows(empty.read(name).decode(), self._tables.get(name, [])):
                        part.write(text.encode())


def _with_rows(sheet: str, table: Table) -> Iterator[str]:
    if not table:
        yield sheet
        return
    (blank_row,) = _BLANK_ROW.finditer(sheet)
    yield re.sub(r'(<dimension ref="A1:[A-Z]+)2', rf"\g<1>{len(table) + 1}", sheet[: blank_row.start()])
    yield from rows_as_xml(table, re.findall(r' s="(\d+)"', blank_row[0]), first_row=2)
    yield sheet[blank_row.end() :]
