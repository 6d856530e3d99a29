"""The Excel workbook: unrounded numbers and real dates, for readers who work on with them."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from xlsxwriter.worksheet import Worksheet

from warrantycast.months import first_day
from warrantycast.names import name_key
from warrantycast.reports.facts import MonthFacts
from warrantycast.reports.file_names import workbook_name
from warrantycast.reports.lot_charts import NevadaChart
from warrantycast.reports.recomputed import add_recomputed
from warrantycast.reports.rendering import render
from warrantycast.reports.sheets import Book
from warrantycast.warehouse.database import Database

_QUERIES = {
    "Liability": "books_workbook.liability",
    "Reserve": "workbook.reserve",
    "Roll-forward": "workbook.rollforward",
    "Why it moved": "workbook.changes",
    "Campaigns": "workbook.campaigns",
    "Cost paid": "workbook.cost_paid",
    "Adjustments": "books_workbook.adjustments",
    "Payments": "books_workbook.payments",
    "Recoveries": "books_workbook.recoveries",
    "Quarter and year": "books_workbook.periods",
    "Journal": "books_workbook.journal",
    "Run-off": "workbook.runoff",
    "Forecast": "workbook.forecast",
    "Alerts": "workbook.alerts",
    "Standouts": "standouts.sheet",
}
"""By the name of the sheet that each fills."""

_KEPT_WHEN_EMPTY = {"Reserve", "Roll-forward", "Forecast", "Alerts"}

_BARE_KEY = re.compile(r"[\w-]+", re.ASCII)


def write_workbook(db: Database, month: MonthFacts, folder: Path) -> None:
    book = Book()
    about = book.layout.add_worksheet("About")
    for name, query in _QUERIES.items():
        if name != "Cost paid" or month.paid_by_type:
            _add_query(book, name, db, query, month)
    _add_nevada_charts(book, month)
    add_recomputed(book, db, month)
    _add_query(book, "Inputs", db, "workbook.inputs", month)
    if settings := db.value("workbook.settings", as_of=month.as_of):
        book.add_table("Settings", ["Setting", "Value"], _flattened(json.loads(settings)))
    _fill_about(book, about, month)
    book.save(folder / workbook_name(month.as_of))


def _add_query(book: Book, name: str, db: Database, query: str, month: MonthFacts) -> None:
    result = db.execute(query, as_of=month.as_of)
    headers, rows = [header for header, *_ in result.description], result.fetchall()
    if rows or name in _KEPT_WHEN_EMPTY:
        book.add_table(name, headers, rows)


def _flattened(settings: Mapping[str, Any], table: str = "") -> Iterator[tuple[str, str]]:
    """Each by its dotted name, as the settings file could give it."""
    for key, value in settings.items():
        name = table + (key if _BARE_KEY.fullmatch(key) else json.dumps(key, ensure_ascii=False))
        if isinstance(value, dict):
            yield from _flattened(value, f"{name}.")
        elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
            for number, item in enumerate(value, start=1):
                yield from _flattened(item, f"{name}[{number}].")
        else:
            yield name, json.dumps(value, ensure_ascii=False)


def _fill_about(book: Book, sheet: Worksheet, month: MonthFacts) -> None:
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 110, book.layout.add_format({"text_wrap": True, "valign": "top"}))
    text = render("workbook.txt", month=month, sheets=book.layout.sheetnames, cut_short=book.cut_short)
    title, *lines = text.splitlines()
    sheet.write_string(0, 0, title, book.layout.add_format({"bold": True, "font_size": 14}))
    for row, line in enumerate(lines, start=1):
        sheet.write_string(row, 0, line)


def _add_nevada_charts(book: Book, month: MonthFacts) -> None:
    charts = {name: NevadaChart.of(month.products[name]) for name in sorted(month.products, key=name_key)}
    drawn = {name: chart for name, chart in charts.items() if chart}
    ages = max((chart.claims.shape[1] for chart in drawn.values()), default=0)
    headers = ["Product", "Lot", "Sold", *(f"Age {age}" for age in range(ages))]
    rows = (row for name, chart in drawn.items() for row in _nevada_rows(name, chart))
    book.add_table("Nevada charts", headers, rows, frozen_columns=3)


def _nevada_rows(product: str, chart: NevadaChart) -> Iterator[list[object]]:
    """A cell that cannot be seen is blank, and one without claims is 0."""
    cells = zip(chart.claims.tolist(), chart.reported.tolist(), strict=True)
    for lot, units, (claims, reported) in zip(chart.lots.tolist(), chart.units.tolist(), cells, strict=True):
        counts = [count if share or count else None for count, share in zip(claims, reported, strict=True)]
        yield [product, first_day(lot), units, *counts]
