"""Charts of what is to come, and of how earlier forecasts fared."""

from warrantycast.reports import axes
from warrantycast.reports.charts import Axis, Chart, Series
from warrantycast.reports.facts import MonthFacts, ProductFacts, Row, column, ranges, with_future_sales
from warrantycast.wording import about, counted, long_month, money, percent, roughly, whole, with_unit

_YEAR = 12
_SALES_SOURCES = {"plan": "the sales plan", "forecast": "past sales"}
_MONTH_REPORTED = Axis("Month of report", "month")


def claims_ahead(past: list[Row], forecast: list[Row], future_sales: list[Row]) -> Chart | None:
    """For one product or for all."""
    if not past:
        return None
    ahead = with_future_sales(forecast)[:_YEAR]
    notes = [_sales_assumed(future_sales, len(ahead))] if ahead else []
    if not all(column(past, "wholly_observed")):
        notes.append("The claims record does not cover every month, so some bars are short or missing.")
    return Chart(
        _ahead_against_behind(past, ahead),
        _MONTH_REPORTED,
        Axis("Claims a month", "whole"),
        _behind_and_ahead(past, forecast, "claims"),
        note=" ".join(notes),
    )


def cost_ahead(month: MonthFacts) -> Chart | None:
    ahead = with_future_sales(month.forecast)[:_YEAR]
    if not month.has_costs or not ahead:
        return None
    currency = month.close["currency"]
    total = money(about(sum(column(ahead, "cost")), 2), currency)
    return Chart(
        f"Claims are expected to cost about {total} {_next(len(ahead))}, future sales included",
        _MONTH_REPORTED,
        Axis(with_unit("Cost a month", currency)),
        _behind_and_ahead(month.months, month.forecast, "cost"),
        note="Bars hold only the costs that claims carry. The reserve is for the units already sold.",
    )


def reserve_by_close(month: MonthFacts) -> Chart | None:
    closes = [row for row in month.reserves if row["cost"] is not None]
    if not month.has_costs or len(closes) < 2 or not closes[0]["cost"]:
        return None
    left_out = [row["products_without_cost"] + row["products_without_forecast"] for row in closes]
    growth = closes[-1]["cost"] / closes[0]["cost"] - 1
    change = f"{percent(abs(growth))} {'higher' if growth > 0 else 'lower'} than" if growth else "the same as"
    return Chart(
        f"The reserve is {change} in {long_month(closes[0]['as_of'])}",
        axes.MONTH_CLOSED,
        Axis(with_unit("Reserve", month.close["currency"])),
        [_with_range("Reserve", closes, "as_of", "cost")],
        note="" if len(set(left_out)) == 1 else "These months differ in how many products they leave out.",
    )


def past_forecasts(product: ProductFacts) -> Chart | None:
    rows = product.past_forecasts
    if not rows:
        return None
    closes = column(rows, "as_of")
    inside = sum(column(rows, "inside_range"))
    title = f"Claims came within the forecast range in {inside} of {len(rows)} months"
    if len(rows) == 1:
        where = "within" if inside else "outside"
        title = f"The claims of {long_month(closes[0])} were {where} the forecast range"
    return Chart(
        title,
        _MONTH_REPORTED,
        Axis("Claims a month", "whole"),
        [
            _with_range("Forecast", rows, "as_of", "claims"),
            Series("Reported", "points", closes, column(rows, "actual"), colour="ink"),
        ],
        note="Each forecast was made at the close before. About nine in ten should fall within the range.",
    )


def _ahead_against_behind(past: list[Row], ahead: list[Row]) -> str:
    if not ahead:
        return f"{counted(sum(column(past, 'claims')), 'claim')} so far, and no forecast"
    title = f"Expect {roughly(sum(column(ahead, 'claims')), 'claim')} {_next(len(ahead))}"
    behind = past[-len(ahead) :]
    if len(behind) < len(ahead) or not all(column(behind, "wholly_observed")):
        return title
    last = "month" if len(behind) == 1 else len(behind)
    return f"{title}, against {whole(sum(column(behind, 'claims')))} in the last {last}"


def _sales_assumed(future_sales: list[Row], months: int) -> str:
    selling = [row for row in future_sales if row["units"]]
    if not selling:
        return "The forecast assumes no further sales."
    units = roughly(sum(column(selling, "units")), "unit")
    sources = " and ".join(sorted({_SALES_SOURCES[row["source"]] for row in selling}))
    return f"The forecast includes sales of {units} {_next(months)}, going by {sources}."


def _behind_and_ahead(past: list[Row], forecast: list[Row], measure: str) -> list[Series]:
    reported = [row[measure] if row["observed"] else None for row in past]
    series = [Series("Reported", "bars", column(past, "month"), reported, colour="grey")]
    if total := with_future_sales(forecast):
        sold = [row for row in forecast if row["scope"] == "sold"][: len(total)]
        series += [
            _with_range("Forecast", total, "month", measure),
            Series(
                "Of it, units already sold",
                "dashes",
                column(sold, "month"),
                column(sold, measure),
                colour="ink",
            ),
        ]
    return series


def _with_range(name: str, rows: list[Row], month: str, measure: str) -> Series:
    means, low, high = ranges(rows, measure)
    return Series(name, "line", column(rows, month), means, low, high)


def _next(months: int) -> str:
    return "next month" if months == 1 else f"in the next {months} months"
