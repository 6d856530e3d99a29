"""Excel and OpenDocument workbooks."""

import re
import zipfile
from datetime import date, datetime
from pathlib import Path

import pyarrow as pa
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from warrantycast.readers.formats.sheet import Sheet, text_columns
from warrantycast.readers.limits import LARGEST_UNPACKED_BYTES, MOST_SHEET_CELLS
from warrantycast.readers.problems import UnreadableError

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
# Excel shows this many digits. The rest is the noise of binary arithmetic.
_EXCEL_DIGITS = 15


def read_workbook(path: Path) -> list[Sheet]:
    """Every worksheet, hidden ones too."""
    try:
        # From a stream, as with a path the format would be taken from its ending.
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
            return [
                _to_sheet(workbook.get_sheet_by_name(sheet.name))
                for sheet in workbook.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
            ]
    except PasswordError:
        raise UnreadableError("It is protected by a password. Save it without one.") from None
    except CalamineError as error:
        raise UnreadableError(
            f"It cannot be opened as a workbook ({error}). It may be damaged, protected by a password or "
            "not yet fully copied. Save it again."
        ) from None


def refuse_oversized(archive: zipfile.ZipFile) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > LARGEST_UNPACKED_BYTES:
        raise UnreadableError(
            f"It unpacks to {unpacked / 1e9:.1f} GB, and the limit for a workbook is "
            f"{LARGEST_UNPACKED_BYTES / 1e9:g} GB. Export it as CSV or Parquet."
        )
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            _refuse_far_cells(archive.read(name))


def _refuse_far_cells(sheet_xml: bytes) -> None:
    """One stray cell in the far corner makes a small file ask for more memory than any machine has."""
    last_row, last_column = 0, (0, b"")
    for cell in _FILLED_CELL.finditer(sheet_xml):
        last_row, last_column = max(last_row, int(cell[2])), max(last_column, (len(cell[1]), cell[1]))
    letters = last_column[1].decode()
    width = sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
    if last_row * width > MOST_SHEET_CELLS:
        raise UnreadableError(
            f"A sheet reaches column {letters} and row {last_row}, and the limit is {MOST_SHEET_CELLS:,} "
            "cells. Delete any stray cells far from the table, or export it as CSV."
        )


def _to_sheet(source: CalamineSheet) -> Sheet:
    cells = source.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in source.merged_cell_ranges or ():
        # A name or date merged down holds for each of its rows. A number there would count twice.
        for row in cells[top + 1 : bottom + 1]:
            if left < len(row) and isinstance(cells[top][left], str | date):
                row[left] = cells[top][left]
    stored_numbers = {
        index: pa.chunked_array(
            [list({_text(cell) for cell in column if isinstance(cell, float)})], pa.string()
        )
        for index, column in enumerate(zip(*cells, strict=True))
    }
    columns = text_columns([[_text(cell) for cell in row] for row in cells])
    return Sheet(source.name, "a workbook", columns, stored_numbers)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # The code 1001 is stored as 1001.0.
        return str(int(cell)) if cell.is_integer() else f"{cell:.{_EXCEL_DIGITS}g}"
    return str(cell.date() if isinstance(cell, datetime) else cell)
