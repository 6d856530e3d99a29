"""What an xlsx file says that its cells' values do not."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from html import unescape

from warrantycast.readers.limits import LARGEST_UNPACKED_BYTES, MOST_SHEET_CELLS
from warrantycast.readers.problems import UnreadableError

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_HAS_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_FORMULA_CELL = re.compile(
    rb'<(?:\w+:)?c (?P<tag>[^>]*?\br="(?P<column>[A-Z]+)(?P<row>\d+)"[^>]*)(?<!/)>\s*'
    rb"<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*(?:<(?:\w+:)?v(?: [^>]*)?>(?P<value>[^<]*))?"
)
_WORKBOOK, _RELATIONS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"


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


def counts_from_1904(archive: zipfile.ZipFile) -> bool:
    return bool(re.search(r"""date1904=["'](1|true)""", _part(archive, _WORKBOOK)))


def uncalculated_cells(archive: zipfile.ZipFile) -> dict[str, dict[int, list[int]]]:
    """By sheet and column, the rows with a formula that no spreadsheet has worked out yet."""
    workbook = _part(archive, _WORKBOOK)
    paths = {
        one.get("Id"): one.get("Target", "") for one in _tags("Relationship", _part(archive, _RELATIONS))
    }
    to_calculate = bool(re.search(r'fullCalcOnLoad="(1|true)"', workbook))
    found = {}
    for sheet in _tags("sheet", workbook):
        path = "xl/" + paths.get(sheet.get("id"), "").removeprefix("/").removeprefix("xl/")
        if path in archive.namelist() and _HAS_FORMULA.search(sheet_xml := archive.read(path)):
            found[sheet.get("name", "")] = _without_values(sheet_xml, to_calculate)
    return found


def _without_values(sheet_xml: bytes, to_calculate: bool) -> dict[int, list[int]]:
    """Some programs leave a formula's value out. Others write 0, and ask Excel to calculate on opening."""
    blank: dict[int, list[int]] = defaultdict(list)
    zero: dict[int, list[int]] = defaultdict(list)
    valued = set()
    for cell in _FORMULA_CELL.finditer(sheet_xml):
        column = _column_number(cell["column"].decode()) - 1
        if cell["value"] == b"0":
            zero[column].append(int(cell["row"]))
        elif cell["value"] or b't="str"' in cell["tag"]:
            valued.add(column)
        else:
            blank[column].append(int(cell["row"]))
    placeholders = {column: rows for column, rows in zero.items() if to_calculate and column not in valued}
    return {**placeholders, **blank}


def _refuse_far_cells(sheet_xml: bytes) -> None:
    """One stray cell in the far corner makes a small file ask for more memory than any machine has."""
    last_row, last_column = 0, (0, b"")
    for cell in _FILLED_CELL.finditer(sheet_xml):
        last_row, last_column = max(last_row, int(cell[2])), max(last_column, (len(cell[1]), cell[1]))
    letters = last_column[1].decode()
    if last_row * _column_number(letters) > MOST_SHEET_CELLS:
        raise UnreadableError(
            f"A sheet reaches column {letters} and row {last_row}, and the limit is {MOST_SHEET_CELLS:,} "
            "cells. Delete any stray cells far from the table, or export it as CSV."
        )


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _part(archive: zipfile.ZipFile, name: str) -> str:
    return archive.read(name).decode(errors="replace") if name in archive.namelist() else ""


def _tags(name: str, xml: str) -> Iterator[dict[str, str]]:
    """The attributes of each, without their namespaces."""
    for tag in re.findall(rf"<(?:\w+:)?{name} [^>]*>", xml):
        yield {key: unescape(value) for key, value in re.findall(r'(\w+)="([^"]*)"', tag)}
