"""What a workbook holds beyond the values of its cells."""

import openpyxl
import pytest
import xlsxwriter
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.readers.reading import read, rows
from tests.readers.workbook_files import write_xls, write_xlsx
from warrantycast.errors import InputError


def by_xlsxwriter(path, table, value=0):
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet("R&D")
        for place, row in enumerate(table):
            sheet.write_row(place, 0, row[:-1])
            sheet.write(place, len(row) - 1, row[-1], *([None, value] if place else []))
    return path


def by_openpyxl(path, table):
    return write_xlsx(path, {"Claims": table})


@pytest.mark.parametrize("write", [by_xlsxwriter, by_openpyxl])
@pytest.mark.parametrize("header", ["cost", "status", "StatusText"])
def test_formulas_that_were_never_calculated_stop(tmp_path, write, header):
    with pytest.raises(InputError, match=f'formulas in "{header}", from row 2 on, were never calculated'):
        read(write(tmp_path / "book.xlsx", [["claim_date", header], ["2025-01", "=1+1"]]))


def test_formulas_with_values_or_outside_the_data_do_no_harm(tmp_path):
    path = by_xlsxwriter(tmp_path / "book.xlsx", [["claim_date", "cost"], ["2025-01", "=1+1"]], value=2)
    assert rows(read(path), "claims", "cost") == [2]
    by_openpyxl(path, [["claim_date", "cost", "Double"], ["2025-01", 2, "=2*B2"], ["Total", "=SUM(B2:B2)"]])
    assert rows(read(path), "claims", "cost") == [2]
    assert '"Double" were never calculated' in " ".join(read(path).remarks)


def test_a_code_merged_down_holds_for_each_row_and_a_figure_does_not(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["product", "claim_date", "cost"], [1001, "2025-01", 50], [None, "2025-02", None]):
        workbook.active.append(row)
    workbook.active.merge_cells("A2:A3")
    workbook.active.merge_cells("C2:C3")
    workbook.save(tmp_path / "book.xlsx")
    assert rows(read(tmp_path / "book.xlsx"), "claims", "product", "cost") == [("1001", 50), ("1001", None)]


def test_bare_serials_of_a_1904_workbook_count_from_then(tmp_path):
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    new.epoch, old.dates_1904 = CALENDAR_MAC_1904, 1
    sheet = old.add_sheet("Claims")
    for place, cell in enumerate(["claim_date", 44196]):
        new.active.append([cell])
        sheet.write(place, 0, cell)
    for workbook, name in ((new, "book.xlsx"), (old, "book.xls")):
        workbook.save(str(tmp_path / name))
        assert rows(read(tmp_path / name), "claims", "claim_date") == ["2025-01-01"]


def test_a_full_xls_sheet_was_probably_cut_off(tmp_path):
    table = [["claim_date"], ["2025-01"], *[[]] * 65_533, ["2025-02"]]
    (remark,) = read(write_xls(tmp_path / "book.xls", {"Claims": table})).remarks
    assert "65,536 rows" in remark
