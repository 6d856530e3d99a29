from datetime import datetime

import pytest
from openpyxl import load_workbook

from tests.command import rows, warrantycast
from tests.reports.awkward import FORMULA, PATH, SCRIPT
from warrantycast.reports import sheets

DECEMBER = "as_of = '2025-12-01'"


@pytest.fixture(scope="module")
def book(awkward):
    return load_workbook(awkward.reports / "2025-12" / "warranty-2025-12.xlsx")


def records(sheet):
    headers, *values = sheet.values
    return [dict(zip(headers, row, strict=True)) for row in values]


def test_every_table_has_frozen_headers_and_a_filter(book):
    assert book.sheetnames == [
        *("About", "Reserve", "Roll-forward", "Why it moved", "Quarter and year", "Journal", "Run-off"),
        *("Forecast", "Alerts", "Nevada charts", "Recomputed", "Reserve by lot", "Inputs", "Settings"),
    ]
    for sheet in book.worksheets[1:]:
        assert sheet.freeze_panes.endswith("2")
        assert sheet.auto_filter.ref == sheet.dimensions


def test_names_are_text_and_never_formulas_or_links(book):
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]

    assert {FORMULA, SCRIPT, PATH} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.hyperlink]
    formulas = [cell for cell in cells if cell.data_type == "f"]
    assert {cell.parent.title for cell in formulas} == {"Recomputed", "Reserve by lot"}
    assert not [cell for cell in formulas if cell.column == 1 or cell.value == FORMULA]


def test_the_reserve_is_the_views_and_unknown_money_is_blank(book, awkward):
    expected = dict(rows(awkward, f"SELECT product, cost FROM reserve WHERE {DECEMBER}"))
    ((expected["All products"],),) = rows(awkward, f"SELECT cost FROM portfolio_reserve WHERE {DECEMBER}")

    assert {row["Product"]: row["Reserve"] for row in records(book["Reserve"])} == pytest.approx(expected)
    assert expected[PATH] is None
    assert any("incomplete" in line for (line,) in book["About"].values)


def test_each_row_of_the_roll_forward_adds_up(book):
    priced = [row for row in list(book["Roll-forward"].values)[1:] if row[-1] is not None]

    assert priced[-1][0] == "All products"
    for _, *movements, closing in priced:
        assert sum(movements) == pytest.approx(closing, abs=0.001)


def test_months_are_dates_and_figures_are_numbers_with_formats(book):
    product, _, month, claims, _, _, cost, *_ = book["Forecast"][2]

    assert product.value == "All products"
    assert (month.value, month.number_format) == (datetime(2026, 1, 1), "mmm yyyy")
    assert (claims.data_type, claims.number_format) == ("n", "#,##0.0")
    assert (cost.data_type, cost.number_format) == ("n", "#,##0.00")


def test_the_nevada_chart_holds_every_traced_claim_and_leaves_the_future_blank(book, awkward):
    lots = [row for row in records(book["Nevada charts"]) if row["Product"] == FORMULA]
    expected = rows(
        awkward, f"SELECT lot, age, claims FROM claims_by_age WHERE {DECEMBER} AND product = '{FORMULA}'"
    )

    filled = {(lot["Lot"].date(), age, lot[f"Age {age}"]) for lot in lots for age in range(13)}
    assert {cell for cell in filled if cell[2]} == set(expected)
    assert [lots[-2][f"Age {age}"] is None for age in range(3)] == [False, False, True]


def test_a_sheet_too_long_for_excel_is_named_on_the_first(book, demo_copy, monkeypatch):
    monkeypatch.setattr(sheets, "_MOST_ROWS", 50)
    warrantycast("report", demo_copy.root)
    cut = load_workbook(max(demo_copy.reports.glob("*/*.xlsx")))

    def warned(workbook):
        return {text.split('"')[1] for (text,) in workbook["About"].values if text and "cut short" in text}

    assert "Nevada charts" in warned(cut)
    assert warned(cut) == {sheet.title for sheet in cut.worksheets[1:] if sheet.max_row == 51}
    assert not warned(book)
