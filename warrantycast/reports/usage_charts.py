"""Charts of failure against the meter, and of what a usage limit leaves of the warranty."""

from warrantycast.reports import axes
from warrantycast.reports.charts import Axis, Chart, Series
from warrantycast.reports.facts import ProductFacts, Row, column, ranges
from warrantycast.reports.figures import PER_THOUSAND
from warrantycast.wording import about, counted, percent, whole, with_unit


def usage_charts(product: ProductFacts) -> list[Chart]:
    if not (pace := product.usage_pace):
        return []
    charts = [_failure_by_usage(product.failure_by_usage, pace)] if product.failure_by_usage else []
    return charts + ([_within_limit(product.within_usage_limit)] if product.within_usage_limit else [])


def _failure_by_usage(bands: list[Row], pace: Row) -> Chart:
    mean, low, high = (
        [0, *(PER_THOUSAND * band[f"cumulative{end}"] for band in bands)] for end in ("", "_p05", "_p95")
    )
    reached = f"{whole(bands[-1]['usage_to'])} {pace['unit'] or 'on the meter'}"
    guessed = "" if "settings" in pace["source"] else ", taking all units to be used like those that fail"
    return Chart(
        f"By {reached}, 1,000 units have had about {about(mean[-1], 2)} claims",
        Axis(with_unit("Usage at the failure", pace["unit"] or ""), "whole"),
        axes.CLAIMS_ADDED_UP,
        [Series("Claims so far", "line", [0, *column(bands, "usage_to")], mean, low, high)],
        note="A line that steepens means wear with use. Each stretch is held against the units estimated to "
        f"have gone through it{guessed}. The band is the 90% range.",
    )


def _within_limit(ages: list[Row]) -> Chart:
    mean, low, high = ranges(ages, "share")
    return Chart(
        f"At {counted(ages[-1]['age'], 'month')}, {percent(ages[-1]['share'])} of failures are still within "
        "the usage limit",
        axes.AGE,
        Axis("Failures within the limit", "percent"),
        [Series("A unit sold now", "line", column(ages, "age"), mean, low, high)],
        note="The forecast and the alerts count only this share at each age. The band is the 90% range.",
    )
