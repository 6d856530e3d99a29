"""A product's claims laid out by lot and age, with their exposure and what is unsure about it.

    exposure[l, a] = mean units of lot l in service at age a * the part of that month under warranty

Units leave service when they are retired, or at their first claim where claims do not repeat. Where an
exposure may be wrong, the variance of its log is given, and the baseline adds it to that lot's or month's
noise. The constants are set by judgement.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.detection.axes import Axes, axes_of
from warrantycast.stats.detection.shift import Axis, Shift
from warrantycast.stats.history import UNKNOWN, Claims, History
from warrantycast.stats.model.curve import months_at_risk
from warrantycast.stats.model.earlier_sales import earlier_share
from warrantycast.stats.model.lag import reporting_lag

WATCHED_MONTHS = 60
"""Older failures say little about today's noise, and would make every close slower than the last."""

MOST_FROM_EARLIER_SALES = 0.1
"""A month in which more of the claims come from units sold before the record is no baseline."""

PROMPT_CLAIMS = 10
"""New units' claims are taken to be reported like the rest, with the weight of this many."""

USUAL_SALES_MONTHS = 7
"""The usual sales are the median of so many months: an odd number."""
SUSPECT_SALES_SHARE = 0.6
"""A lot below this share of the usual sales may be a sales file with rows missing."""

FEWEST_TRACED = 0.05
"""With fewer traced claims than this for each untraced one, the claims are as good as totals."""

HANDFUL = 0.1
"""A share of the units that is too small to compare the rest with."""
ONE_LOT_MONTHS = 3
"""Units sold within this many months are too close in age to tell age from calendar."""


@dataclass(frozen=True)
class Chart:
    """Lots and months of failure are both counted from `first_month`, so a cell's month is lot + age."""

    axis: str
    """What a lot is a month of: "sale" or "production"."""
    first_month: int
    modes: tuple[str, ...]
    exposure: Floats
    """By lot and age, past and future: what claims are proportional to, before the age curve."""
    traced: Floats
    """By mode, lot and age."""
    untraced: Floats
    """By mode and month."""
    watched: Bools
    """By month: whether its claims are on the chart."""
    reported: Floats
    """By month: the share of its claims expected to be reported by now."""
    unreported: Floats
    """By month: the share still to come. Months before the claims record have neither."""
    lot_variance: Floats
    """By lot: variance of the log of its exposure."""
    month_variance: Floats
    """By month: variance of the log of its share reported."""
    edge_ages: Bools
    """By age: the start and end of the warranty, where claims follow habit more than wear."""
    survivors: Floats | None
    """By lot, where claims do not repeat: the units that could still fail."""
    modes_pooled: int = 0

    @cached_property
    def axes(self) -> Axes:
        return axes_of(*self.exposure.shape)

    @property
    def months(self) -> int:
        return len(self.watched)

    @property
    def as_of(self) -> int:
        return self.first_month + self.months - 1

    @cached_property
    def pending(self) -> Floats:
        """By lot and age: the exposure whose claims are still to come."""
        return self.exposure * self.by_cell(self.unreported, future=1)

    @cached_property
    def lot_sizes(self) -> Floats:
        """In the units of `exposure`."""
        return np.asarray(self.exposure.max(axis=1))

    @cached_property
    def is_totals(self) -> bool:
        return bool(self.traced.sum() < FEWEST_TRACED * self.untraced.sum())

    @cached_property
    def is_one_lot(self) -> bool:
        """Whether all but a handful of the units were sold at about the same time."""
        together = np.convolve(self.lot_sizes, np.ones(ONE_LOT_MONTHS))
        return bool(together.max() >= (1 - HANDFUL) * self.lot_sizes.sum())

    def dates(self, axis: Axis) -> Ints:
        """The month of each position. An age has that in which the first sizeable lot reached it."""
        if axis is not Axis.AGE:
            return self.first_month + np.arange(self.months)
        first_lot = int(np.argmax(self.lot_sizes >= HANDFUL * self.lot_sizes.max()))
        return self.first_month + first_lot + np.arange(self.axes.ages)

    def run_of(self, shift: Shift) -> Bools:
        """By position on its axis: whether a shift affects it."""
        dates = self.dates(shift.axis)
        return (dates >= shift.first) & (dates <= (np.inf if shift.last is None else shift.last))

    def cells_of(self, shift: Shift) -> Bools:
        """By lot and age, past and future: whether a shift affects the cell."""
        run = self.run_of(shift)
        if shift.axis is Axis.MONTH:
            return self.by_cell(run.astype(float), future=shift.last is None) > 0
        return np.broadcast_to(run[:, None] if shift.axis is Axis.LOT else run, self.exposure.shape)

    def by_cell(self, by_month: Floats, future: float = 0) -> Floats:
        """By lot and age: the value for each cell's month."""
        return np.concatenate([by_month, [float(future)]]).take(self.axes.cell_months, mode="clip")

    def by_month(self, by_cell: Floats) -> Floats:
        return np.asarray(np.bincount(self.axes.cell_months.ravel(), by_cell.ravel())[: self.months], float)


def sales_chart(history: History) -> Chart:
    age = np.arange(history.ages)
    warranty = history.warranty[:, None]
    watched = history.observed & (np.arange(history.months) >= history.months - WATCHED_MONTHS)
    earlier = earlier_share(history)
    watched &= earlier < MOST_FROM_EARLIER_SALES
    lag = reporting_lag(history)
    traced, untraced = tally(history.claims, history.claims.lot, len(history.modes), watched, history.ages)
    # A claim shows that its unit was there, whatever the retirements say.
    in_service = np.maximum(history.in_service(), np.minimum(history.chart() / 2, history.units[:, None]))
    exposure = in_service * history.covered() * months_at_risk(age, warranty)
    exposure[-1, 0] *= _promptness_at_age_0(history)
    return Chart(
        "sale",
        history.first_month,
        history.modes,
        exposure=exposure,
        traced=traced,
        untraced=untraced,
        watched=watched,
        reported=lag.reported_share(history),
        unreported=lag.unreported_share(history),
        lot_variance=volume_variance(history.units),
        month_variance=lag.reported_variance(history)
        + earlier**2
        + _retirement_variance(history, in_service),
        edge_ages=(age <= 1) | np.isin(age, [history.warranty - 1, history.warranty]),
        survivors=None if history.repeat_claims else history.units_left[:, -1],
        modes_pooled=history.modes_pooled,
    )


def _retirement_variance(history: History, in_service: Floats) -> Floats:
    """By month. Units are often retired all on one day, which is taken to be uniform over the month."""
    if not len(history.retirements.count):
        return np.zeros(history.months)
    month = history.cell_months().ravel()
    retired, present = (
        np.bincount(month, (units * history.covered()).ravel())[: history.months]
        for units in (history.retired(), in_service)
    )
    return np.asarray(np.minimum(retired / np.maximum(present, 1), 2) ** 2 / 12)


def _promptness_at_age_0(history: History) -> float:
    """The share of such claims reported in their own month, over that of all claims.

    A unit that fails in its month of sale fails late in it, so its report more often misses that month.
    """
    claims = history.claims.where(history.claims.failed < history.months - 1)
    prompt, is_new = claims.count * (claims.reported == claims.failed), claims.failed == claims.lot
    usual = np.bincount(claims.failed, prompt, history.months) / np.maximum(history.totals(), 1)
    expected = claims.count[is_new] @ usual[claims.failed[is_new]]
    return float(min((prompt[is_new].sum() + PROMPT_CLAIMS) / (expected + PROMPT_CLAIMS), 1))


def tally(claims: Claims, lot: Ints, modes: int, watched: Bools, ages: int) -> tuple[Floats, Floats]:
    """The traced and the untraced claims of a chart, given each claim's lot."""
    # Untraced claims go by their month, in one age more.
    has_lot, shape = lot != UNKNOWN, (modes, len(watched), ages + 1)
    row, column = np.where(has_lot, lot, claims.failed), np.where(has_lot, claims.failed - lot, ages)
    cell = np.ravel_multi_index((claims.mode, row, column), shape)
    counts = np.bincount(cell, claims.count * watched[claims.failed], math.prod(shape)).reshape(shape)
    return counts[..., :-1].astype(float), counts[..., -1].astype(float)


def volume_variance(units: Floats) -> Floats:
    """log(units / usual)^2 for a lot far smaller than those before it: it may really be as large."""
    padded = np.concatenate([np.full(USUAL_SALES_MONTHS - 1, units[0]), units])
    windows = padded[np.add.outer(np.arange(len(units)), np.arange(USUAL_SALES_MONTHS))]
    usual = np.sort(windows)[:, USUAL_SALES_MONTHS // 2]
    suspect = (units > 0) & (units < SUSPECT_SALES_SHARE * usual)
    return np.asarray(np.log(np.divide(units, usual, out=np.ones(len(units)), where=suspect)) ** 2)
