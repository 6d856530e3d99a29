"""What the views say of one closed month, read once for all products."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name
from warrantycast.names import name_key
from warrantycast.reports.books import BookFacts, read_books
from warrantycast.stats.little_data import has_little_data
from warrantycast.warehouse.database import Database

Row = dict[str, Any]
"""A row of one of the queries in report.sql."""

# Enough to see what is wrong; the views hold the rest.
ROWS_LISTED = 200

# Fields of ProductFacts that the query of the same name fills.
_SINGLE_ROWS = ("summary", "reserve", "cross_check", "unit_cost", "nevada_chart", "shelf_time", "usage_pace")
_MANY_ROWS = (
    "covers",
    "lengths",
    "lots",
    "forecast",
    "future_sales",
    "curves",
    "classical_fits",
    "modes",
    "priors",
    "past_forecasts",
    "policies",
    "life_fits",
    "components",
    "life_in_hours",
    "within_usage_limit",
    "failure_by_usage",
)


@dataclass(frozen=True)
class ProductFacts:
    name: str
    summary: Row | None
    """None for a product that the close could not load, and only its notes speak of."""
    reserve: Row | None
    cross_check: Row | None
    unit_cost: Row | None
    nevada_chart: Row | None
    shelf_time: Row | None
    usage_pace: Row | None
    notes: list[Row]
    alerts: list[Row]
    covers: list[Row]
    lengths: list[Row]
    lots: list[Row]
    forecast: list[Row]
    future_sales: list[Row]
    curves: list[Row]
    classical_fits: list[Row]
    modes: list[Row]
    priors: list[Row]
    past_forecasts: list[Row]
    policies: list[Row]
    life_fits: list[Row]
    components: list[Row]
    life_in_hours: list[Row]
    within_usage_limit: list[Row]
    failure_by_usage: list[Row]

    @property
    def prior(self) -> Row | None:
        """Prior and posterior of the model's claims per unit."""
        return next((row for row in self.priors if row["quantity"] == "claims_per_unit"), None)

    @property
    def has_little_data(self) -> bool:
        prior = self.prior
        return prior is not None and has_little_data(prior["claims"], prior["prior_weight"])

    @property
    def problems(self) -> list[Row]:
        return problems(self.alerts)

    def curve(self, method: str) -> list[Row]:
        return [row for row in self.curves if row["method"] == method]


@dataclass(frozen=True)
class MonthFacts:
    as_of: Month
    close: Row
    products: dict[str, ProductFacts]
    """Worst first."""
    reserves: list[Row]
    """The portfolio's, at every close up to this one."""
    rollforward: Row | None
    rollforwards: list[Row]
    """By product, with any that left the close this month."""
    campaigns: list[Row]
    paid_by_type: list[Row]
    """Empty where all claims are ordinary."""
    books: BookFacts
    months: list[Row]
    forecast: list[Row]
    notes: list[Row]
    alerts: list[Row]
    alert_series: dict[str, list[Row]]
    checks: list[Row]

    @property
    def reserve(self) -> Row | None:
        return next((row for row in self.reserves if row["as_of"] == self.as_of), None)

    @property
    def previous_reserve(self) -> Row | None:
        return next((row for row in reversed(self.reserves) if row["as_of"] < self.as_of), None)

    @property
    def has_costs(self) -> bool:
        return self.reserve is not None and self.reserve["cost"] is not None

    @property
    def problems(self) -> list[Row]:
        return problems(self.alerts)

    @property
    def future_sales(self) -> list[Row]:
        return [row for product in self.products.values() for row in product.future_sales]

    @property
    def without_forecast(self) -> list[str]:
        return [name for name, product in self.products.items() if not product.reserve]

    @property
    def without_cost(self) -> list[str]:
        return [name for name, each in self.products.items() if each.reserve and each.reserve["cost"] is None]

    @property
    def counted_apart(self) -> list[Row]:
        """The summaries of the products that have claims which the estimates leave out."""
        summaries = filter(None, (product.summary for product in self.products.values()))
        reasons = ("past_warranty", "past_usage_limit", "outside_sales_record", "outside_claims_record")
        return [summary for summary in summaries if any(summary[reason] for reason in reasons)]

    @property
    def findings(self) -> list[Row]:
        return [check for check in self.checks if not check["passed"]]

    @property
    def gaps(self) -> list[Row]:
        """The findings that data seems to be missing."""
        return [check for check in self.findings if check["missing_data"]]

    @property
    def next_month(self) -> Row | None:
        return next(iter(with_future_sales(self.forecast)), None)


@dataclass(frozen=True)
class InboxFacts:
    """Files and rows set aside are as they stand now, since the warehouse keeps no history of them."""

    files: list[Row]
    rejected_rows: list[Row]
    changes: list[Row]
    corrections: list[Row]

    @property
    def wrong_rows(self) -> int:
        """Rows set aside because they cannot be right, listed or not."""
        return max(column(self.rejected_rows, "errors"), default=0)


def problems(alerts: Iterable[Row]) -> list[Row]:
    """The alerts that something got worse, and that still stand."""
    return [alert for alert in alerts if alert["direction"] == "degraded" and alert["status"] != "resolved"]


def with_future_sales(forecast: Iterable[Row]) -> list[Row]:
    return [row for row in forecast if row["scope"] == "total"]


def column(rows: Iterable[Row], name: str) -> list[Any]:
    return [row[name] for row in rows]


def ranges(rows: list[Row], name: str) -> list[list[Any]]:
    """The column, and those of the ends of its 90% range."""
    return [column(rows, name + end) for end in ("", "_p05", "_p95")]


def grouped(rows: Iterable[Row], key: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return dict(groups)


def merged_notes(notes: list[Row]) -> list[tuple[str, list[str]]]:
    """Each note once, with the products that it is about."""
    return [
        (note, list(filter(None, column(rows, "product")))) for note, rows in grouped(notes, "note").items()
    ]


def read_month(db: Database, as_of: Month) -> MonthFacts:
    def rows(query: str) -> list[Row]:
        return db.records(f"report.{query}", as_of=as_of)

    closes = rows("close")
    if not closes:
        name = month_name(as_of)
        raise InputError(f"{name} has not been closed. `warrantycast run --month {name}` closes it.")
    notes, alerts = rows("notes"), rows("alerts")
    products = sorted(_read_products(db, as_of, notes, alerts), key=_worst_first)
    return MonthFacts(
        as_of,
        close=closes[0],
        products={product.name: product for product in products},
        reserves=rows("portfolio_reserves"),
        rollforward=next(iter(rows("portfolio_rollforward")), None),
        rollforwards=rows("rollforwards"),
        campaigns=rows("campaigns"),
        paid_by_type=rows("paid_by_type"),
        books=read_books(db, as_of),
        months=rows("portfolio_months"),
        forecast=rows("portfolio_forecast"),
        notes=notes,
        alerts=alerts,
        alert_series=grouped(rows("alert_series"), "alert_id"),
        checks=rows("checks"),
    )


def read_inbox(db: Database, month: MonthFacts) -> InboxFacts:
    runs = {"first_run": db.value("report.first_run", as_of=month.as_of), "last_run": month.close["run_id"]}
    return InboxFacts(
        files=db.records("report.files"),
        rejected_rows=db.records("report.rejected_rows", limit=ROWS_LISTED),
        changes=db.records("report.inbox_changes", **runs),
        corrections=db.records("report.corrections", as_of=month.as_of, limit=ROWS_LISTED, **runs),
    )


def _read_products(db: Database, as_of: Month, notes: list[Row], alerts: list[Row]) -> list[ProductFacts]:
    def by_product(query: str) -> dict[str, list[Row]]:
        return grouped(db.records(f"report.{query}", as_of=as_of), "product")

    single = {field: by_product(field) for field in _SINGLE_ROWS}
    many = {field: by_product(field) for field in _MANY_ROWS}
    many |= {"notes": grouped(notes, "product"), "alerts": grouped(alerts, "product")}
    names = {*single["summary"], *many["notes"], *many["alerts"]}
    products = []
    for name in filter(None, names):
        fields: dict[str, Any] = {field: rows.get(name, []) for field, rows in many.items()}
        fields |= {field: rows[name][0] if name in rows else None for field, rows in single.items()}
        products.append(ProductFacts(name, **fields))
    return products


def _worst_first(product: ProductFacts) -> tuple[object, ...]:
    """Alerts by rank, then products without a forecast, then the largest reserves."""
    rank = min(column(product.problems, "rank"), default=float("inf"))
    reserve = product.reserve or {"cost": 0, "claims": 0}
    return rank, bool(product.reserve), -(reserve["cost"] or 0), -reserve["claims"], name_key(product.name)
