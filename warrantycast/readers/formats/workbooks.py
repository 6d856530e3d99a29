"""Excel and OpenDocument workbooks."""

import zipfile
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import pyarrow as pa
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from warrantycast.readers.formats.sheet import Sheet, text_columns
from warrantycast.readers.formats.xlsx_parts import counts_from_1904, uncalculated_cells
from warrantycast.readers.problems import UnreadableError

# In an xls file, the record of the date system when set to 1904, and the start of the record after it.
_XLS_FROM_1904 = bytes.fromhex("2200 0200 0100 0e00 0200")
_XLS_SETTINGS_BYTES = 2**18
_FULL_SHEETS = (65_536, 1_048_576)
# Excel shows this many digits. The rest is the noise of binary arithmetic.
_EXCEL_DIGITS = 15


def read_workbook(path: Path) -> list[Sheet]:
    """Every worksheet, hidden ones too."""
    try:
        # From a stream, as with a path the format would be taken from its ending.
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
            sheets = [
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
    from_1904, uncalculated = _beyond_cells(path)
    return [
        replace(sheet, serials_from_1904=from_1904, uncalculated=uncalculated.get(sheet.name, {}))
        for sheet in sheets
    ]


def _beyond_cells(path: Path) -> tuple[bool, dict[str, dict[int, list[int]]]]:
    """Whether dates count from 1904, and each sheet's uncalculated cells. The library tells neither."""
    with path.open("rb") as stream:
        start = stream.read(_XLS_SETTINGS_BYTES)
    if not start.startswith(b"PK"):
        return _XLS_FROM_1904 in start, {}
    with zipfile.ZipFile(path) as archive:
        return counts_from_1904(archive), uncalculated_cells(archive)


def _to_sheet(source: CalamineSheet) -> Sheet:
    cells = source.to_python(skip_empty_area=False)
    merged_down: dict[int, list[str]] = {}
    ranges = [
        (top, min(bottom, len(cells) - 1), left)
        for (top, left), (bottom, _) in source.merged_cell_ranges or ()
        if top < bottom and top < len(cells) and left < len(cells[top])
    ]
    # A name or date merged down holds for each of its rows. A figure there would count twice.
    for top, bottom, left in ranges:
        if isinstance(cells[top][left], str | date):
            for row in cells[top + 1 : bottom + 1]:
                row[left] = cells[top][left]
    for top, bottom, left in ranges:
        if isinstance(cells[top][left], float | int):
            if left not in merged_down:
                merged_down[left] = [_text(row[left]) for row in cells]
            merged_down[left][top : bottom + 1] = [_text(cells[top][left])] * (bottom + 1 - top)
    stored_numbers = {
        index: pa.chunked_array(
            [list({_text(cell) for cell in column if isinstance(cell, float)})], pa.string()
        )
        for index, column in enumerate(zip(*cells, strict=True))
    }
    columns = text_columns([[_text(cell) for cell in row] for row in cells])
    return Sheet(
        source.name,
        "a workbook",
        columns,
        stored_numbers,
        merged_down={index: pa.chunked_array([texts]) for index, texts in merged_down.items()},
        remark=_cut_off(len(cells)),
    )


def _cut_off(rows: int) -> str:
    if rows not in _FULL_SHEETS:
        return ""
    return (
        f"it has {rows:,} rows, which is all that a sheet of its kind can hold, so the export was probably "
        "cut off. Export it as CSV."
    )


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # The code 1001 is stored as 1001.0.
        return str(int(cell)) if cell.is_integer() else f"{cell:.{_EXCEL_DIGITS}g}"
    return str(cell.date() if isinstance(cell, datetime) else cell)
