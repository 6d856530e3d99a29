"""The Excel workbook: unrounded numbers and real dates, for readers who work on with them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from warrantycast.months import first_day
from warrantycast.names import name_key
from warrantycast.reports.facts import MonthFacts
from warrantycast.reports.file_names import workbook_name
from warrantycast.reports.lot_charts import NevadaChart
from warrantycast.reports.rendering import render
from warrantycast.warehouse.database import Database

# A column's width and format, by the first word of its header.
_MONEY = (16, {"num_format": "#,##0.00"})
_COUNT = (9, {"num_format": "#,##0"})
_MONTH = (11, {"num_format": "mmm yyyy", "align": "left"})
_TEXT = (17, {"align": "left"})
_PROSE = (70, {"text_wrap": True, "align": "left"})
_COLUMNS: dict[str, tuple[int, dict[str, Any]]] = {
    **dict.fromkeys(["Month", "Lot", "Raised"], _MONTH),
    **dict.fromkeys(["Failure", "Direction", "Status", "Units", "Alert", "Type", "Campaign"], _TEXT),
    **dict.fromkeys(["What", "Note"], _PROSE),
    **dict.fromkeys(["Sold", "Age", "Called", "Done"], _COUNT),
    "Product": (28, {"align": "left"}),
    "Claims": (13, {"num_format": "#,##0.0"}),
    "Rate": (11, {"num_format": "0.00"}),
}
_HEADER = {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E6E9ED", "bottom": 1}
_HEADER_HEIGHT = 32


def write_workbook(db: Database, month: MonthFacts, folder: Path) -> None:
    try:
        with Workbook(folder / workbook_name(month.as_of), {"constant_memory": True}) as book:
            _add_about(book, month)
            for name, query in _queries(month).items():
                result = db.execute(f"workbook.{query}", as_of=month.as_of)
                _add_sheet(book, name, [header for header, *_ in result.description], result.fetchall())
            _add_nevada_charts(book, month)
    except FileCreateError as error:
        # Callers know what to say of a full disk, but not of this wrapper around it.
        raise error.args[0] from None


def _queries(month: MonthFacts) -> dict[str, str]:
    """By the name of the sheet that each fills."""
    return {
        "Reserve": "reserve",
        "Roll-forward": "rollforward",
        **({"Campaigns": "campaigns"} if month.campaigns else {}),
        **({"Cost paid": "cost_paid"} if month.paid_by_type else {}),
        "Forecast": "forecast",
        "Alerts": "alerts",
    }


def _add_about(book: Workbook, month: MonthFacts) -> None:
    sheet = book.add_worksheet("About")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 110, book.add_format({"text_wrap": True, "valign": "top"}))
    title, *lines = render("workbook.txt", month=month).splitlines()
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    for row, line in enumerate(lines, start=1):
        sheet.write_string(row, 0, line)


def _add_nevada_charts(book: Workbook, month: MonthFacts) -> None:
    charts = {name: NevadaChart.of(month.products[name]) for name in sorted(month.products, key=name_key)}
    drawn = {name: chart for name, chart in charts.items() if chart}
    ages = max((chart.claims.shape[1] for chart in drawn.values()), default=0)
    headers = ["Product", "Lot", "Sold", *(f"Age {age}" for age in range(ages))]
    rows = (row for name, chart in drawn.items() for row in _nevada_rows(name, chart))
    _add_sheet(book, "Nevada charts", headers, rows, frozen_columns=3)


def _nevada_rows(product: str, chart: NevadaChart) -> Iterator[list[object]]:
    """A cell that cannot be seen is blank, and one without claims is 0."""
    cells = zip(chart.claims.tolist(), chart.reported.tolist(), strict=True)
    for lot, units, (claims, reported) in zip(chart.lots.tolist(), chart.units.tolist(), cells, strict=True):
        counts = [count if share or count else None for count, share in zip(claims, reported, strict=True)]
        yield [product, first_day(lot), units, *counts]


def _add_sheet(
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
            elif isinstance(value, date):
                sheet.write_datetime(last_row, index, value, formats[index])
            elif value is not None and math.isfinite(value):
                sheet.write_number(last_row, index, value, formats[index])
    sheet.freeze_panes(1, frozen_columns)
    sheet.autofilter(0, 0, last_row, len(headers) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
