"""What changed since the previous close."""

from dataclasses import dataclass
from typing import Self

from warrantycast.reports.facts import MonthFacts, column


@dataclass(frozen=True)
class Outturn:
    """The claims reported since the previous close, on the products that it had a forecast for."""

    actual: float
    forecast: float
    products: int
    above: list[str]
    """Products with more claims than their forecast range."""
    below: list[str]

    @classmethod
    def of(cls, month: MonthFacts) -> Self | None:
        rows = [
            row
            for product in month.products.values()
            for row in product.past_forecasts
            if row["as_of"] == month.as_of
        ]
        if not rows:
            return None
        return cls(
            actual=sum(column(rows, "actual")),
            forecast=sum(column(rows, "claims")),
            products=len(rows),
            above=[row["product"] for row in rows if row["actual"] > row["claims_p95"]],
            below=[row["product"] for row in rows if row["actual"] < row["claims_p05"]],
        )
