"""The sentences, tables and charts of `warrantycast calendar`."""

from collections.abc import Iterable
from typing import Any

from warrantycast.months import parse_month
from warrantycast.reports.charts import Axis, Chart, Series
from warrantycast.reports.study import Findings, Table
from warrantycast.studies.calendar.study import CLASS_DAYS, CalendarForecast, LifeInHours, ScheduledMonth
from warrantycast.wording import significant

HEADLINE_MONTHS = 12
CLAIMS = Axis("Claims")
MONTH = Axis("Month", "month")
LABELS = {
    "b10_hours": "B10 life, hours",
    "median_hours": "Median life, hours",
    "mean_hours": "Mean life, hours",
    "shape": "Weibull shape",
    "scale_hours": "Weibull scale, hours",
}


def forecast_findings(forecast: CalendarForecast) -> Findings:
    months = forecast.after_manufacture
    headline, peak = months[:HEADLINE_MONTHS][-1], max(months, key=lambda month: month.share)
    claimed = _percent(headline.cumulative)
    answer = f"{claimed} of units bring a claim within {headline.month} months of manufacture"
    summary = [f"{answer}."]
    if peak.share > 0 and peak is not months[-1]:
        summary.append(f"Claims peak in month {peak.month}, at {_percent(peak.share)} of units.")
    summary += [
        "No warranty length is given, so a failure at any age counts."
        if forecast.share_in_warranty is None
        else f"Over the whole warranty, {_percent(forecast.share_in_warranty)} of units bring one.",
        f"Integration and Monte Carlo agree to within {forecast.largest_difference:.2%} of units.",
    ]
    shares = ("share", "simulated_share", "cumulative", "simulated_cumulative")
    rows = [[month.month, *(_percent(getattr(month, share)) for share in shares)] for month in months]
    headers = ["Month", "In the month", "By Monte Carlo", "So far", "By Monte Carlo"]
    tables = [Table(f"Units with a claim, by {CLASS_DAYS}-day month after manufacture", headers, rows)]
    numbers = _column(months, "month")
    series = [
        Series("Integration", "line", numbers, _column(months, "share")),
        Series("Monte Carlo", "rings", numbers, _column(months, "simulated_share")),
    ]
    charts = [
        Chart(answer, Axis("Month after manufacture", "whole"), Axis("Units with a claim", "percent"), series)
    ]
    if forecast.schedule:
        table, chart = _schedule(forecast.schedule)
        summary.insert(1, f"{chart.title}.")
        tables.append(table)
        charts.append(chart)
    return Findings("Claims along the calendar", summary, tables, charts)


def life_findings(result: LifeInHours) -> Findings:
    b10 = result.life["b10_hours"]
    answer = f"One unit in ten fails by {significant(b10.estimate)} hours of use"
    summary = [f"{answer} (90% range {significant(b10.p05)} to {significant(b10.p95)})."]
    if required := result.standard.get("b10_hours"):
        summary.append(
            f"The chance that this meets the standard's {significant(required.hours)} hours "
            f"is {_chance(required.chance_met)}."
        )
    summary += [*result.notes, "The ranges take the use, the shelf time and the reported share as right."]
    rows = [
        [
            each.month,
            f"{each.units:,.0f}",
            _whole(each.claims),
            f"{each.expected:,.1f}",
            "yes" if each.in_fit else "no",
        ]
        for each in result.months
    ]
    by_month = Table("Claims by month", ["Month", "Units", "Claims", "From this life", "In the fit"], rows)
    return Findings(
        "Life in hours from claims", summary, [_life_table(result), by_month], _life_charts(result, answer)
    )


def _schedule(schedule: list[ScheduledMonth]) -> tuple[Table, Chart]:
    peak = max(schedule, key=lambda month: month.claims)
    title = (
        f"The schedule brings {sum(_column(schedule, 'claims')):,.0f} claims by {schedule[-1].month}, "
        f"and most in {peak.month}"
    )
    rows = [
        [
            each.month,
            f"{each.units:,.0f}",
            f"{each.claims:,.1f}",
            f"{each.claims_p05:,.0f} to {each.claims_p95:,.0f}",
        ]
        for each in schedule
    ]
    months = list(map(parse_month, _column(schedule, "month")))
    claims, low, high = (_column(schedule, name) for name in ("claims", "claims_p05", "claims_p95"))
    note = "The range holds chance alone: it takes the life, the use and the shelf time as right."
    chart = Chart(title, MONTH, CLAIMS, [Series("Expected", "line", months, claims, low, high)], note)
    return Table("Claims by calendar month", ["Month", "Units", "Claims", "90% range"], rows), chart


def _life_table(result: LifeInHours) -> Table:
    headers = ["Figure", "Estimate", "90% range", "Extrapolated"]
    rows = []
    for name, each in result.life.items():
        row = [
            LABELS[name],
            significant(each.estimate),
            f"{significant(each.p05)} to {significant(each.p95)}",
        ]
        row.append("yes" if each.extrapolated else "no")
        if result.standard:
            required = result.standard.get(name)
            row += [significant(required.hours), _chance(required.chance_met)] if required else ["", ""]
        rows.append(row)
    return Table("The life", [*headers, "Standard", "Chance it is met"] if result.standard else headers, rows)


def _life_charts(result: LifeInHours, answer: str) -> list[Chart]:
    fitted = [each for each in result.months if each.in_fit]
    months = list(map(parse_month, _column(result.months, "month")))
    fit = Chart(
        f"This life gives {sum(_column(fitted, 'expected')):,.0f} claims in the months fitted, "
        f"against {sum(_column(fitted, 'claims')):,.0f} seen",
        MONTH,
        CLAIMS,
        [
            Series("Claims", "points", months, _column(result.months, "claims")),
            Series("From this life", "line", months, _column(result.months, "expected")),
        ],
        marker=None if result.months[0].in_fit else (parse_month(fitted[0].month), "Fitted from here"),
    )
    shares, lives = [0.1, 0.5], ["b10_hours", "median_hours"]
    hours = _column((result.life[name] for name in lives), "estimate")
    series = [Series("Estimate", "line", hours, shares)]
    if result.standard:
        series.append(Series("Standard", "dashes", [result.standard[name].hours for name in lives], shares))
    axes = Axis("Hours of use", scale="log"), Axis("Share failed", "percent", "weibull")
    return [fit, Chart(answer, *axes, series, "Each line runs from the B10 life to the median.")]


def _column(rows: Iterable[object], name: str) -> list[Any]:
    return [getattr(row, name) for row in rows]


def _percent(share: float) -> str:
    return f"{share:.4%}" if 0 < share < 0.001 else f"{share:.2%}"


def _chance(chance: float) -> str:
    return "<1%" if chance < 0.01 else ">99%" if chance > 0.99 else f"{chance:.0%}"


def _whole(count: float | None) -> str | None:
    return None if count is None else f"{count:,.0f}"
