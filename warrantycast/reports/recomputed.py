"""The two sheets whose formulas lead from the units sold to the reserve booked."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from warrantycast.reports.cells import Formula
from warrantycast.reports.facts import MonthFacts, Row
from warrantycast.reports.sheets import Book
from warrantycast.warehouse.database import Database

_BY_LOT = "Reserve by lot"
_FIRST_ROW = 2

_HEADERS = {
    "product": "Product",
    "cover": "Cover",
    "lot": "Lot",
    "units": "Sold",
    "ibnr_per_unit": "Unreported claims a unit",
    "future_per_unit": "Future claims a unit",
    "claims": "Claims to come",
    "cost_per_claim": "Cost of a claim",
    "makers_share": "Share that the maker pays",
    "inflation_factor": "Factor for inflation",
    "discount_factor": "Factor for discounting",
    "cost": "Reserve",
}
_FACTORS = ("makers_share", "inflation_factor", "discount_factor")

_ROUNDING = 1e-13
"""A factor this close to 1 is 1."""


def add_recomputed(book: Book, db: Database, month: MonthFacts) -> None:
    if not (lots := db.records("workbook.lots", as_of=month.as_of)):
        return
    unused = {factor for factor in _FACTORS if all(abs(lot[factor] - 1) < _ROUNDING for lot in lots)}
    unused |= set() if any(lot["cover"] for lot in lots) else {"cover"}
    letters = {key: xl_col_to_name(place) for place, key in enumerate(k for k in _HEADERS if k not in unused)}
    for row, lot in enumerate(lots, start=_FIRST_ROW):
        lot["row"] = row
    headers = ["Product", "Reserve, recomputed", "Reserve, booked", "Difference"]
    book.add_table("Recomputed", headers, _with_total(list(_products(month, lots, letters["cost"]))))
    book.add_table(_BY_LOT, [_HEADERS[key] for key in letters], _lots(lots, letters))


def _lots(lots: Sequence[Row], letters: dict[str, str]) -> Iterator[list[object]]:
    cell = {key: f"{letter}{{row}}" for key, letter in letters.items()}
    claims = f"={cell['units']}*({cell['ibnr_per_unit']}+{cell['future_per_unit']})"
    cost = "=" + "*".join(cell[key] for key in ("claims", "cost_per_claim", *_FACTORS) if key in cell)
    formulas = {"claims": claims, "cost": cost}
    for lot in lots:
        yield [
            Formula(formulas[key].format(row=lot["row"]), lot[key]) if key in formulas else lot[key]
            for key in letters
        ]


def _products(month: MonthFacts, lots: Sequence[Row], letter: str) -> Iterator[list[Any]]:
    """Each cover is rounded by itself, as it is when booked."""
    for row, (name, own) in enumerate(groupby(lots, itemgetter("product")), start=_FIRST_ROW):
        covers = [list(cover) for _, cover in groupby(own, itemgetter("cover"))]
        ranges = (f"'{_BY_LOT}'!{letter}{cover[0]['row']}:{letter}{cover[-1]['row']}" for cover in covers)
        recomputed = Formula(
            "=" + "+".join(f"ROUND(SUM({cells}),2)" for cells in ranges),
            sum(round(math.fsum(lot["cost"] for lot in cover), 2) for cover in covers),
        )
        booked = (month.products[name].reserve or {})["cost"]
        yield [name, recomputed, booked, _difference(row, recomputed.value, booked)]


def _with_total(products: list[list[Any]]) -> list[list[Any]]:
    last = _FIRST_ROW + len(products) - 1
    recomputed = Formula(f"=SUM(B{_FIRST_ROW}:B{last})", math.fsum(row[1].value for row in products))
    booked = Formula(f"=SUM(C{_FIRST_ROW}:C{last})", math.fsum(row[2] for row in products))
    return [
        *products,
        ["All products", recomputed, booked, _difference(last + 1, recomputed.value, booked.value)],
    ]


def _difference(row: int, recomputed: float, booked: float) -> Formula:
    return Formula(f"=ROUND(B{row}-C{row},2)", round(recomputed - booked, 2) or 0)
