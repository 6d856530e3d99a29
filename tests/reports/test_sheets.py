from datetime import date, datetime
from decimal import Decimal

import pytest
from openpyxl import load_workbook
from xlsxwriter import Workbook

from warrantycast.reports.cells import Formula
from warrantycast.reports.sheets import Book

VALUES = [
    *("Pump 40", " spaced ", "two\nlines", "a & <b>", "bell\a", "_x0041_", "\uffff", "泵", "long" * 10_000),
    *(0, -3, 2**40, 1 / 3, 1e-30, Decimal("1234567.89"), date(2025, 2, 1), datetime(1995, 8, 31, 18, 30)),
]


def saved(path, headers, rows):
    book = Book()
    book.add_table("Table", headers, rows)
    book.save(path)
    return load_workbook(path).active


def test_cells_read_back_as_those_that_xlsxwriter_writes(tmp_path):
    with Workbook(tmp_path / "theirs.xlsx", {"constant_memory": True}) as book:
        month = book.add_format({"num_format": "mmm yyyy"})
        sheet = book.add_worksheet()
        for column, value in enumerate(VALUES):
            sheet.write(0, column, value, month if isinstance(value, date) else None)
    headers = ["Month" if isinstance(value, date) else "Cost" for value in VALUES]

    ours = saved(tmp_path / "ours.xlsx", headers, [VALUES])

    assert list(ours.values)[1:] == list(load_workbook(tmp_path / "theirs.xlsx").active.values)


def test_what_is_no_number_is_blank_and_a_formula_keeps_its_value(tmp_path):
    rows = [[None, float("nan"), 2], [float("inf"), "", Formula("=IF(C2<3,4,5)", 4)]]
    sheet = saved(tmp_path / "book.xlsx", ["Cost"] * 3, rows)

    assert list(sheet.values)[1:] == [(None, None, 2), (None, None, "=IF(C2<3,4,5)")]
    assert load_workbook(tmp_path / "book.xlsx", data_only=True).active["C3"].value == 4


@pytest.mark.parametrize("rows", [0, 1, 12])
def test_a_sheet_states_its_size(tmp_path, rows):
    saved(tmp_path / "book.xlsx", ["Product", "Cost"], [["A", 1]] * rows)
    as_stated = load_workbook(tmp_path / "book.xlsx", read_only=True)
    assert as_stated.active.calculate_dimension() == f"A1:B{rows + 1}"
    as_stated.close()
