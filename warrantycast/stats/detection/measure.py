"""How large a shift is, and what it will still cost in claims.

    ratio        = O / E
    extra claims = (claims to come with the shift - claims to come without) * w
    w            = (O - E)^2 / ((O - E)^2 + max(O, E))

O is the claims in the affected cells, and E the baseline's fit to them with the cause's effects taken out.
The ratio's range is lognormal, with the posterior variance of those effects. A lasting shift is carried on at
its latest size, on the units now in service. The weight w, chosen by judgement, shrinks a handful of claims,
as an alert picks out the unlucky counts.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from warrantycast.stats.arrays import Bools, Floats
from warrantycast.stats.detection.baseline import Baseline, fit_baseline, rate_counts
from warrantycast.stats.detection.chart import Chart
from warrantycast.stats.detection.finding import Finding, Ratio, Scope, Series
from warrantycast.stats.detection.scan import SMALLEST_RATIO
from warrantycast.stats.detection.shift import Axis, Shift, share_claims
from warrantycast.stats.detection.terms import USUAL_SD
from warrantycast.stats.history import ALL_MODES

LONGEST_BACKLOG = 6
"""Months for which claims may be held back and then booked at once. By judgement."""

BEFORE_MONTHS = 6
"""Months that show the rate before a rise. By judgement."""


def measure(chart: Chart, cause: Sequence[Shift], found: Sequence[Shift]) -> Finding:
    """One cause, named after the first of its shifts. They are among all those `found`."""
    lead = cause[0]
    cause, related = (
        [each for each in shifts if share_claims(each.mode, lead.mode)] for shifts in (cause, found)
    )
    mode = None if lead.mode == ALL_MODES else chart.modes.index(lead.mode)
    # The size of a defect that grows or fades is that of the newest months, so they must drift too.
    fit = fit_baseline(chart, rate_counts(chart, mode), related, fresh_months=0)
    usual, factors = usual_rates(fit, cause, lead.axis), _factors(fit, cause)
    extent = _extent(chart, cause, usual, factors)
    series, affected = series_of(fit, usual, extent), chart.cells_of(extent)
    observed, expected = (
        float(claims[series.affected].sum()) for claims in (series.observed, series.expected)
    )

    baseline_claims = fit.counts.exposure * usual * affected
    factors = factors / np.average(factors, weights=baseline_claims) * observed / expected
    scope = Scope(extent, usual)
    extra = extra_claims(chart, scope, series, factors)
    ratio = ratio_of(observed, expected, effect_sd(fit, cause, baseline_claims * np.maximum(factors, 1e-9)))
    last = None if extent.axis is Axis.AGE else extent.last
    ages = _ages(chart, extent)
    return Finding(
        extent.kind, lead.worse, lead.mode, extent.first, last, ratio, extra, series, ages=ages, scope=scope
    )


def ratio_of(observed: float, expected: float, log_sd: float) -> Ratio:
    """No claims at all give a ratio of 0, but not a range of nothing."""
    high = Ratio.lognormal(max(observed, 0.5) / expected, log_sd).high
    return replace(Ratio.lognormal(observed / expected, log_sd), high=high)


def extra_claims(
    chart: Chart, scope: Scope, series: Series, factors: Floats | float, share: Floats | None = None
) -> float:
    """Where the claims in scope are multiplied by `factors`, or only that `share` of them is."""
    ceiling = _newest_ratio_at_most(chart, series) if scope.extent.axis is Axis.MONTH else np.inf
    to_come = np.where(chart.cells_of(scope.extent), np.minimum(factors, ceiling), 1)
    if share is not None:
        to_come = 1 + share * (to_come - 1)
    extra = claims_to_come(chart, scope.usual * to_come) - claims_to_come(chart, scope.usual)
    observed, expected = (float(each[series.affected].sum()) for each in (series.observed, series.expected))
    return extra * ((observed - expected) ** 2 / ((observed - expected) ** 2 + max(observed, expected)))


def usual_rates(fit: Baseline, without: Sequence[Shift], axis: Axis) -> Floats:
    """By lot and age: the mean rate of an ordinary lot, month or age, had those shifts not happened."""
    effects = fit.effects() - fit.terms.covariance_of(fit.chart, without, fit.variances) @ fit.score
    span = fit.axes.span(axis)
    effects[span] -= fit.noise(axis) * (fit.score[span] - 0.5)
    return np.exp(fit.level + fit.axes.to_cells(effects))


def claims_to_come(chart: Chart, rates: Floats) -> float:
    """Where claims do not repeat, a lot of n survivors whose rates add up to m claims has n(1 - e^(-m/n))."""
    claims = (chart.pending * rates).sum(axis=1)
    if chart.survivors is not None:
        claims = -chart.survivors * np.expm1(-claims / np.maximum(chart.survivors, 1e-9))
    return float(claims.sum())


def series_of(fit: Baseline, rates: Floats, shift: Shift) -> Series:
    """A shift at some ages is shown by month of failure, for the units of those ages."""
    chart, counts = fit.chart, fit.counts
    shown: Bools | bool = True
    if shift.axis is Axis.AGE:
        shown, shift = chart.cells_of(shift), Shift(Axis.MONTH, chart.first_month, None, shift.worse)
    claims = counts.traced + fit.untraced_shares * chart.by_cell(counts.untraced)
    span = fit.axes.span(shift.axis)
    return Series(
        chart.axis if shift.axis is Axis.LOT else "failure",
        chart.first_month,
        observed=fit.axes.from_cells(claims * shown)[span],
        expected=fit.axes.from_cells(counts.exposure * rates * shown)[span],
        affected=chart.run_of(shift),
        noise=fit.noise(shift.axis),
        dispersion=fit.dispersion,
    )


def is_backlog(whole: Baseline, rise: Shift, found: Sequence[Shift]) -> bool:
    """Whether half or more of a rise in all units is claims that were plainly missing just before it."""
    chart = whole.chart
    usual = usual_rates(whole, [shift for shift in found if shift.axis is Axis.MONTH], Axis.MONTH)
    series = series_of(whole, usual, rise)
    surplus = series.observed - series.expected - chart.by_month(chart.exposure * usual) * ~chart.watched
    start = rise.first - chart.first_month
    before = np.arange(start)[::-1][:LONGEST_BACKLOG]
    missing, sd = -surplus[before].cumsum(), np.sqrt(series.variance[before].cumsum())
    return bool(np.any((missing > 2 * sd) & (missing > surplus[start:].sum() / 2)))


def _extent(chart: Chart, cause: Sequence[Shift], usual: Floats, factors: Floats) -> Shift:
    """The run that spans a cause's steps. A rise in all units ends early if it has faded away."""
    lead = cause[0]
    steps = [shift for shift in cause if (shift.axis, shift.worse) == (lead.axis, lead.worse)]
    ends = [shift.last for shift in steps if shift.last is not None]
    extent = replace(
        lead, first=min(shift.first for shift in steps), last=max(ends) if len(ends) == len(steps) else None
    )
    if lead.axis is Axis.MONTH and lead.worse:
        months = chart.dates(Axis.MONTH)[_raised(chart, extent, usual, factors) & chart.run_of(extent)]
        if len(months) and months[-1] < chart.as_of:
            return replace(extent, last=int(months[-1]))
    return extent


def _raised(chart: Chart, rise: Shift, usual: Floats, factors: Floats) -> Bools:
    """By month: whether the fitted claims are still well above the usual ones.

    A single lot has no other units to show the usual rate of its later ages, so that is taken to be no
    lower than in the months before the rise.
    """
    exposure, expected, fitted = (
        chart.by_month(chart.exposure * rate) for rate in (1, usual, usual * factors)
    )
    if chart.is_one_lot:
        start = rise.first - chart.first_month
        before = slice(max(start - BEFORE_MONTHS, 0), start)
        expected = np.maximum(expected, exposure * expected[before].sum() / max(exposure[before].sum(), 1e-9))
    return np.asarray(fitted > SMALLEST_RATIO * expected)


def _newest_ratio_at_most(chart: Chart, series: Series) -> float:
    """Two standard deviations above the newest month's ratio, as the fit lags a defect that fades fast."""
    claims = series.observed[-1] + 1
    variance = series.dispersion / claims + USUAL_SD["month"] ** 2 + chart.month_variance[-1]
    return float(max(claims / max(series.expected[-1], 1e-9) * np.exp(2 * np.sqrt(variance)), SMALLEST_RATIO))


def _ages(chart: Chart, shift: Shift) -> tuple[int, int | None] | None:
    if shift.axis is Axis.LOT or (shift.axis is Axis.MONTH and not chart.is_one_lot):
        return None
    sold = int(chart.dates(Axis.AGE)[0])
    return max(shift.first - sold, 0), None if shift.last is None else shift.last - sold


def _factors(fit: Baseline, cause: Sequence[Shift]) -> Floats:
    """By lot and age, past and future: what the cause multiplies the claims by."""
    effects = fit.terms.covariance_of(fit.chart, cause, fit.variances) @ fit.score
    lots, months, ages = (effects[fit.axes.span(axis)] for axis in Axis)
    return np.asarray(np.exp(lots[:, None] + fit.chart.by_cell(months, future=months[-1]) + ages))


def effect_sd(fit: Baseline, cause: Sequence[Shift], claims: Floats) -> float:
    """Of the cause's mean effect on `claims`: the root of w'(C - C I C) w, with C its prior covariance."""
    weight = fit.axes.from_cells(claims) / claims.sum()
    covariance = fit.terms.covariance_of(fit.chart, cause, fit.variances) @ weight
    return float(np.sqrt(max(weight @ covariance - covariance @ fit.information @ covariance, 0)))
