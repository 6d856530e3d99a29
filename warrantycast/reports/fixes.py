"""The fixes of a month's report, each with its chart."""

from dataclasses import dataclass

from warrantycast.months import Month
from warrantycast.reports import axes
from warrantycast.reports.charts import Chart, Colour, Series
from warrantycast.reports.facts import Row, column, grouped
from warrantycast.warehouse.database import Database
from warrantycast.wording import counted, expected

_COLOURS: dict[str, Colour] = {"worked": "green", "failed": "orange", "too early": "grey"}


@dataclass(frozen=True)
class Fix:
    row: Row
    """Of the `fixes` view."""
    chart: Chart | None


def read_fixes(db: Database, as_of: Month) -> list[Fix]:
    fixes = db.records("fixes.current", as_of=as_of)
    series = grouped(db.records("fixes.series", as_of=as_of), "alert_id") if fixes else {}
    return [Fix(row, _chart(row, series.get(row["alert_id"], []))) for row in fixes]


def _chart(fix: Row, rows: list[Row]) -> Chart | None:
    if not rows:
        return None
    months, lone = column(rows, "month"), len(rows) == 1
    return Chart(
        f"{counted(fix['observed'], 'claim')} with the fix, "
        f"against {expected(fix['expected_unfixed'])} expected without it",
        axes.MONTH_OF[fix["axis"]],
        axes.claims_so_far(fix["failure_mode"]),
        [
            Series("With the fix", "bars", months, column(rows, "observed"), colour=_COLOURS[fix["verdict"]]),
            Series(
                "At the bad rate",
                "rings" if lone else "dashes",
                months,
                column(rows, "expected_unfixed"),
                colour="ink",
            ),
            Series(
                "At the usual rate",
                "points" if lone else "line",
                months,
                column(rows, "expected_usual"),
                colour="blue",
            ),
        ],
        note="All three are for the same units at the same ages."
        + " Newer lots are younger, and so have fewer claims." * (fix["axis"] != "failure"),
    )
