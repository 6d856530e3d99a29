"""The standouts of a month's report, and their funnel plots."""

from dataclasses import dataclass

from warrantycast.months import Month
from warrantycast.reports.charts import Axis, Chart, Colour, Mark, Series
from warrantycast.reports.facts import Row, column
from warrantycast.warehouse.database import Database
from warrantycast.wording import counted, listed

_MOST_DRAWN = 300
_MOST_NAMED = 3
_AXES = {
    "claim rate": ("Size: 12 months' claims at the average", "Claim rate, times the others'"),
    "recent claim rate": ("Size: 3 months' claims at the average", "Claim rate, times the others'"),
    "cost per claim": ("Claims in 12 months", "Cost per claim, times the others'"),
    "share of claims": ("Size: 3 months' claims at the average", "Growth in claims, times the others'"),
}


@dataclass(frozen=True)
class Standouts:
    rows: list[Row]
    """Of the `standouts` view: the high ones first, by cost."""
    mirrors: list[Row]
    telling: list[Chart]
    """The funnels that have a standout."""
    quiet: list[Chart]

    @property
    def high(self) -> list[Row]:
        return [row for row in self.rows if row["rate_ratio"] > 1]


def read_standouts(db: Database, as_of: Month) -> Standouts | None:
    """None where the close had no attribute to judge."""
    funnels = db.records("standouts.funnels", as_of=as_of)
    if not funnels:
        return None
    points = db.records("standouts.points", as_of=as_of)
    mirrors = [row for row in points if row["standing"] == "mirror"]
    found = Standouts(db.records("standouts.listed", as_of=as_of), mirrors, [], [])
    for funnel in funnels:
        own, standouts = (
            [row for row in rows if all(row[key] == funnel[key] for key in ("attribute", "measure"))]
            for rows in (points, found.rows)
        )
        (found.telling if standouts else found.quiet).append(_chart(funnel, own, column(standouts, "value")))
    return found


def _chart(funnel: Row, points: list[Row], names: list[str]) -> Chart:
    def dots(name: str, mark: Mark, colour: Colour | None, rows: list[Row]) -> Series:
        return Series(name, mark, column(rows, "size"), column(rows, "rate_ratio"), colour=colour)

    def standing(kind: str) -> list[Row]:
        return [row for row in points if row["standing"] == kind][-_MOST_DRAWN:]

    ordinary, outside, mirrors = standing("ordinary"), standing("standout"), standing("mirror")
    drawn = sorted(ordinary + outside + mirrors, key=lambda row: row["size"])
    # The limits reach a little past the points, so that a lone point has them too.
    edges = [
        drawn[0] | {"size": drawn[0]["size"] / 1.15},
        *drawn,
        drawn[-1] | {"size": drawn[-1]["size"] * 1.15},
    ]
    top = 1.5 * max(2, *column(drawn, "rate_ratio"))
    limits = [
        Series(name, "dashes", column(edges, "size"), [_up_to(row[key], top) for row in edges], colour="ink")
        for name, key in (("Upper limit", "upper_limit"), ("Lower limit", "lower_limit"))
    ]
    named = [dots(row["value"], "points", "orange" if len(outside) == 1 else None, [row]) for row in outside]
    series = [
        *(each for each in limits if any(each.y)),
        dots("Ordinary", "points", "grey", ordinary),
        dots("Goes with another standout", "rings", "ink", mirrors),
        *(named if len(named) <= _MOST_NAMED else [dots("Standouts", "points", "orange", outside)]),
    ]
    verdict = f"{listed(names, _MOST_NAMED)} {'stands' if len(names) == 1 else 'stand'} out" if names else ""
    across, up = _AXES[funnel["measure"]]
    return Chart(
        f"{funnel['measure'].capitalize()} by {funnel['attribute'].replace('_', ' ')}: "
        + (verdict or "none stands out"),
        Axis(across, scale="log"),
        Axis(up),
        [each for each in series if len(each.x)],
        note=f"{counted(funnel['values_judged'], 'value')} compared"
        + f", of which {len(drawn):,} drawn" * (len(drawn) < funnel["values_judged"])
        + "."
        + " Their units are not known, so there is no claim rate." * (funnel["measure"] == "share of claims")
        + " Too few have enough claims to show their ordinary spread, so it is assumed."
        * (not funnel["is_spread_measured"]),
    )


def _up_to(limit: float | None, top: float) -> float | None:
    """The limits of the smallest values would flatten the rest of the chart."""
    return limit if limit is not None and limit <= top else None
