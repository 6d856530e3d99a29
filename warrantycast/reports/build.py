"""Writes a month's report, and the index of all reports."""

from collections.abc import Iterable
from pathlib import Path

from warrantycast.months import Month
from warrantycast.reports import forecast_charts, product_charts
from warrantycast.reports.audit import AuditFacts, read_audit
from warrantycast.reports.changes import Outturn
from warrantycast.reports.facts import InboxFacts, MonthFacts, ProductFacts, read_inbox, read_month
from warrantycast.reports.file_names import product_page
from warrantycast.reports.fixes import Fix, read_fixes
from warrantycast.reports.journal import write_journal
from warrantycast.reports.lot_charts import lot_charts
from warrantycast.reports.policy_chart import policy_chart
from warrantycast.reports.rendering import render, script, stylesheet
from warrantycast.reports.standouts import Standouts, read_standouts
from warrantycast.reports.usage_charts import usage_charts
from warrantycast.reports.workbook import write_workbook
from warrantycast.warehouse.database import Database


def build_report(db: Database, as_of: Month, folder: Path) -> None:
    """Fill an empty folder with one month's report. It needs nothing outside that folder."""
    month = read_month(db, as_of)
    inbox, audit = read_inbox(db, month), read_audit(db, month)
    fixes, standouts = read_fixes(db, as_of), read_standouts(db, as_of)
    _write(folder / "assets" / "report.css", stylesheet())
    _write(folder / "assets" / "report.js", script())
    _write(folder / "index.html", _overview_page(month, inbox, audit, fixes, standouts))
    if standouts:
        _write(folder / "standouts.html", render("standouts.html", month=month, standouts=standouts))
    _write(folder / "cost.html", _cost_page(month, audit))
    _write(folder / "data.html", render("data.html", month=month, inbox=inbox))
    _write(folder / "method.html", render("method.html", month=month))
    for product in month.products.values():
        _write(folder / product_page(product.name), _product_page(month, product, fixes))
    write_workbook(db, month, folder)
    write_journal(month, folder)


def build_index(db: Database, reports_folder: Path, months: Iterable[Month]) -> None:
    """Write the index.html that leads to the reports of these months."""
    published = set(months)
    closes = [row for row in db.records("report.months") if row["as_of"] in published]
    _write(reports_folder / "index.html", render("months.html", closes=closes))


def _overview_page(
    month: MonthFacts, inbox: InboxFacts, audit: AuditFacts, fixes: list[Fix], standouts: Standouts | None
) -> str:
    return render(
        "overview.html",
        month=month,
        inbox=inbox,
        fixes=fixes,
        standouts=standouts,
        outturn=Outturn.of(month),
        audit=audit,
        claims_ahead=forecast_charts.claims_ahead(month.months, month.forecast, month.future_sales),
    )


def _cost_page(month: MonthFacts, audit: AuditFacts) -> str:
    return render(
        "cost.html",
        month=month,
        audit=audit,
        cost_ahead=forecast_charts.cost_ahead(month),
        reserve_by_close=forecast_charts.reserve_by_close(month),
        policy_chart=policy_chart(month),
    )


def _product_page(month: MonthFacts, product: ProductFacts, fixes: list[Fix]) -> str:
    return render(
        "product.html",
        month=month,
        product=product,
        fixes=fixes,
        evidence={
            alert["alert_id"]: product_charts.alert_evidence(
                alert, month.alert_series.get(alert["alert_id"], [])
            )
            for alert in product.alerts
        },
        claims_ahead=forecast_charts.claims_ahead(product.lots, product.forecast, product.future_sales),
        failure_by_age=product_charts.failure_by_age(product),
        usage_charts=usage_charts(product),
        lot_charts=lot_charts(product),
        modes_by_cost=product_charts.modes_by_cost(product, month.close["currency"]),
        prior_and_posterior=product_charts.prior_and_posterior(product),
        past_forecasts=forecast_charts.past_forecasts(product),
    )


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
