"""What the report says of why the estimate moved, and of how earlier reserves have held."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from warrantycast.reports import axes
from warrantycast.reports.charts import Axis, Chart, Series
from warrantycast.reports.facts import MonthFacts, Row, column
from warrantycast.stats.cost.causes import Cause
from warrantycast.warehouse.database import Database
from warrantycast.wording import long_month, percent, with_unit

_MEANINGS = {
    Cause.CLAIMS: "What the claims since the previous close cost, less what it expected",
    Cause.RATE: "More or fewer claims are now expected on the units sold earlier",
    Cause.COST: "The claims to come are now expected to cost more or less each",
    Cause.EXCHANGE_RATES: "Claims in other currencies, at rates that differ from the previous close's",
    Cause.DATA: "The files now say something else about months already closed",
    Cause.SETTINGS: "What the new settings make of the previous close",
    Cause.RELEASE: "What this release makes of the previous close: no news about the products",
    Cause.FIRST_ESTIMATE: "Sets up the reserve on units that had none",
    Cause.NO_ESTIMATE: "Releases the reserve of a product that has no forecast or no cost now",
    Cause.NOT_SPLIT: "The causes are not known",
}

_NO_NEWS = {
    Cause.RELEASE: "a new release of the model",
    Cause.SETTINGS: "changed settings",
    Cause.DATA: "corrected data",
    Cause.EXCHANGE_RATES: "exchange rates",
}

# News is put down to this many products at most, and to none that moved under a tenth of the first.
_PRODUCTS_NAMED = 3
_SMALLEST_NAMED = Decimal("0.1")


@dataclass(frozen=True)
class AuditFacts:
    changes: dict[str, dict[Cause, Decimal]]
    """By product."""
    runoff: list[Row]
    """All products together, by earlier close."""
    currency: str

    @property
    def causes(self) -> list[tuple[Cause, str, Decimal]]:
        """Each with its meaning and its total. Empty where there is nothing to tell apart."""
        found = {cause for amounts in self.changes.values() for cause in amounts}
        if found <= {Cause.FIRST_ESTIMATE, Cause.NOT_SPLIT}:
            return []
        return [(cause, _MEANINGS[cause], self._total(cause)) for cause in Cause if cause in found]

    @property
    def no_news(self) -> dict[str, Decimal]:
        """What moved the estimate and says nothing of how the products fail, in words."""
        return {words: total for cause, words in _NO_NEWS.items() if (total := self._total(cause))}

    @property
    def most_news(self) -> list[tuple[str, Decimal]]:
        """The products that the other causes moved most."""
        news = {
            product: sum((amount for cause, amount in amounts.items() if cause not in _NO_NEWS), Decimal())
            for product, amounts in self.changes.items()
        }
        largest = sorted(news.items(), key=lambda item: -abs(item[1]))[:_PRODUCTS_NAMED]
        return [item for item in largest if abs(item[1]) > _SMALLEST_NAMED * abs(largest[0][1])]

    @property
    def runoff_chart(self) -> Chart | None:
        if not (rows := self.runoff):
            return None
        closes = column(rows, "reserved_at")
        return Chart(
            _how_it_held(rows[0]),
            axes.MONTH_CLOSED,
            Axis(with_unit("Cost", self.currency)),
            [
                Series("Paid since", "bars", closes, column(rows, "paid_since"), colour="grey"),
                Series("Reserved then", "line", closes, column(rows, "reserved"), colour="blue"),
                Series(
                    "Paid since and still reserved", "points", closes, column(rows, "outcome"), colour="ink"
                ),
            ],
            note="A point above the line is a reserve that was too low; the more is paid, the surer.",
        )

    def _total(self, cause: Cause) -> Decimal:
        return sum((amounts.get(cause, Decimal()) for amounts in self.changes.values()), Decimal())


def read_audit(db: Database, month: MonthFacts) -> AuditFacts:
    changes: dict[str, dict[Cause, Decimal]] = defaultdict(dict)
    for row in db.records("audit_report.changes", as_of=month.as_of):
        changes[row["product"]][Cause(row["cause"])] = row["amount"]
    runoff = db.records("audit_report.runoff", as_of=month.as_of)
    return AuditFacts(dict(changes), runoff, month.close["currency"])


def _how_it_held(row: Row) -> str:
    reserve, miss = f"the reserve of {long_month(row['reserved_at'])}", row["miss"]
    if abs(miss) < 0.005:
        return f"The cost now looks the same as {reserve}"
    return f"The cost now looks {percent(abs(miss))} {'above' if miss > 0 else 'below'} {reserve}"
