"""Charts that set a product's lots side by side."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from warrantycast.reports import axes
from warrantycast.reports.charts import Axis, Chart, Colour, HeatMap, Series
from warrantycast.reports.facts import ProductFacts, column
from warrantycast.reports.figures import PER_THOUSAND
from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.wording import about, counted, expected, long_month, percent, whole

_MONTHS_IN_SERVICE: dict[int, Colour] = {3: "green", 6: "blue", 12: "purple"}
# A lot is immature while less than this share of its claims up to an age can have been reported.
_MATURE = 0.95
# A lot is named only this many standard deviations, and this factor, above the average lot.
# Lots differ by more than counting noise, and some lot is always the highest.
_CLEAR_EXCESS = 3.5
_LARGE_EXCESS = 1.3


@dataclass(frozen=True)
class NevadaChart:
    """Traced claims by lot and age, with what the calendar lets one see of each cell."""

    lots: Ints
    units: Floats
    claims: Floats
    covered: Bools
    """Whether the cell is under warranty, in a lot with units."""
    reported: Floats
    """Share of the cell's claims that are in by now; 0 for a month in the future or unobserved."""

    @classmethod
    def of(cls, product: ProductFacts) -> Self | None:
        """None without a traced claim."""
        if product.nevada_chart is None:
            return None
        lots, units, warranty, observed, share = (
            np.array(column(product.lots, name))
            for name in ("month", "units", "warranty_months", "observed", "reported_share")
        )
        ages = np.arange(warranty.max() + 1)
        claims = np.zeros((len(lots), len(ages)))
        cells = product.nevada_chart
        claims[np.array(cells["lots"]) - lots[0], cells["ages"]] = cells["claims"]
        covered = (ages <= warranty[:, None]) & (units[:, None] > 0)
        by_month = np.concatenate([observed * share, np.zeros(len(ages))])
        return cls(lots, units, claims, covered, covered * by_month[np.add.outer(np.arange(len(lots)), ages)])

    def average_rate(self) -> Floats:
        """Claims per unit at each age, over all lots."""
        exposure = self.units @ self.reported
        return np.asarray(self.claims.sum(axis=0) / np.where(exposure > 0, exposure, 1))

    def expected(self) -> Floats:
        """What each cell would hold by now, were its lot an average one."""
        return np.asarray(self.units[:, None] * self.reported * self.average_rate())

    def is_mature(self, age: int) -> Bools:
        """By lot: whether it has reached this age, and nearly all its claims up to then are in."""
        reported = self.reported[:, : age + 1]
        return np.asarray((reported > 0).all(axis=1) & (reported.mean(axis=1) >= _MATURE))


def lot_charts(product: ProductFacts) -> list[Chart | HeatMap]:
    chart = NevadaChart.of(product)
    if chart is None or product.summary is None:
        return []
    untraced = product.summary["untraced"] / product.summary["claims"]
    left_out = f" Claims without a sale date, {percent(untraced)} of all, are left out." if untraced else ""
    return [_heat_map(chart, left_out), _in_service(chart, left_out)]


def _heat_map(chart: NevadaChart, left_out: str) -> HeatMap:
    average = chart.expected()
    lot, age = np.nonzero(chart.reported)
    return HeatMap(
        _standing_out(chart.lots, chart.claims.sum(axis=1), average.sum(axis=1)),
        chart.lots[lot],
        age,
        chart.claims[lot, age].round().astype(np.int64),
        average[lot, age].round(2),
        note="Each cell sets a lot's claims at one age against what the average lot would have. A coloured "
        "column is a lot that differs, a diagonal is a calendar month, and stray cells are chance."
        + left_out,
    )


def _standing_out(lots: Ints, observed: Floats, average: Floats) -> str:
    deviations = 2 * (np.sqrt(observed + 3 / 8) - np.sqrt(average + 3 / 8))
    high = (deviations > _CLEAR_EXCESS) & (observed > _LARGE_EXCESS * average)
    if not high.any():
        return "No single lot is far above the average lot"
    worst = int(np.argmax(np.where(high, deviations, 0)))
    return (
        f"The {long_month(lots[worst])} lot stands out{' most' if high.sum() > 1 else ''}: "
        f"{whole(observed[worst])} claims, where an average lot would have {expected(average[worst])}"
    )


def _in_service(chart: NevadaChart, left_out: str) -> Chart:
    oldest = chart.claims.shape[1] - 1
    ages = {age: colour for age, colour in _MONTHS_IN_SERVICE.items() if age <= oldest} or {oldest: "green"}
    series = []
    for age, colour in ages.items():
        rate, mature = _rate_by_lot(chart, age), chart.is_mature(age)
        series.append(
            Series(counted(age, "month"), "line", chart.lots, np.where(mature, rate, np.nan), colour=colour)
        )
    # An immature lot has one figure so far, whichever of the ages it is still short of.
    last = max(ages)
    so_far = np.where(chart.is_mature(last), np.nan, _rate_by_lot(chart, last))
    series.append(Series("Immature: so far", "rings", chart.lots, so_far, colour="ink"))
    return Chart(
        _latest_mature_lot(chart, min(ages)),
        axes.MONTH_OF["sale"],
        Axis("Claims per 1,000 units, by months in service"),
        [each for each in series if not np.isnan(np.asarray(each.y)).all()],
        note=f"A ring marks a lot whose claims up to age {last} are not all in, so its figure will still "
        f"rise.{left_out}",
    )


def _rate_by_lot(chart: NevadaChart, age: int) -> Floats:
    """Claims per 1,000 units up to this age; NaN for a lot without units, or whose warranty ends sooner."""
    units = np.where(chart.covered[:, age], chart.units, np.nan)
    return np.asarray(PER_THOUSAND * chart.claims[:, : age + 1].sum(axis=1) / units)


def _latest_mature_lot(chart: NevadaChart, age: int) -> str:
    (mature,) = np.nonzero(chart.is_mature(age))
    if not len(mature):
        return f"No lot has all its claims in for {counted(age, 'month')} in service yet"
    rate, latest, earlier = _rate_by_lot(chart, age), mature[-1], mature[:-1]
    title = (
        f"At {counted(age, 'month')} in service, the {long_month(chart.lots[latest])} lot "
        f"had {about(rate[latest], 2)} claims per 1,000 units"
    )
    if len(earlier):
        title += (
            f", against {about(np.average(rate[earlier], weights=chart.units[earlier]), 2)} for earlier lots"
        )
    return title
