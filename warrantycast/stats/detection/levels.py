"""A product's whole claim rate against a figure from outside it: a prior, a predecessor or a target.

Each is a z test on d, the log of the product's rate over the reference, with the forecast model's posterior
standard deviation s:

    a stated prior, component tests, a predecessor   z = (|d| - log 1.25) / s
    a family or the portfolio                        z = |d| / (prior sd * sqrt(1 - prior weight))
    a target                                         chance of passing it = Phi(d / s)

Against a predecessor, s holds the doubt about both. The constants are set by judgement.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats
from warrantycast.stats.detection.baseline import fit_baseline, rate_counts
from warrantycast.stats.detection.chart import sales_chart
from warrantycast.stats.detection.finding import Finding, Ratio, Scope
from warrantycast.stats.detection.measure import series_of
from warrantycast.stats.detection.scan import SMALLEST_RATIO, WORSE_WEIGHT
from warrantycast.stats.detection.shift import Axis, Shift
from warrantycast.stats.history import ALL_MODES, LEAST_SHARE, History
from warrantycast.stats.model.curve import months_at_risk
from warrantycast.stats.model.summaries import RANGE, Curve, Summary
from warrantycast.stats.outlook import Outlook

LAUNCH_SHARE = 0.15
"""The chance of a false alarm at any one close of a launch, as a share of a year's. A launch has many closes,
but they look at much the same claims."""

HYSTERESIS_Z = 1.5
"""An alert stands until its evidence is this many standard deviations short of raising it."""

MOST_PRIOR_WEIGHT = 0.8
"""Until its own claims weigh more than this leaves, a product is only its prior."""

LIKELY, UNLIKELY = 0.8, 0.4
"""Chances of passing a target at which an alert is raised, and below which it is resolved."""


@dataclass(frozen=True)
class Gap:
    """The log of the product's rate over the reference."""

    log_ratio: float
    log_sd: float
    z: float
    """How many standard deviations it lies beyond what the reference allows."""

    @classmethod
    def beyond_tolerance(cls, log_ratio: float, log_sd: float) -> "Gap":
        """Against a reference that is meant as a figure. A small difference is no news, however certain."""
        return cls(log_ratio, log_sd, (abs(log_ratio) - np.log(SMALLEST_RATIO)) / log_sd)


@dataclass(frozen=True)
class Verdict:
    kind: str
    gap: Gap
    may_raise: bool


def gap_to_peers(own: Summary) -> Gap:
    """Products differ, so only a rate that is unlikely under the peers' whole spread counts."""
    log_ratio = own.posterior.log_mean - own.prior.log_mean
    # The prior's variance is the posterior's plus that of the move from one to the other.
    usual_move = own.prior.log_sd * np.sqrt(1 - min(own.prior_weight, MOST_PRIOR_WEIGHT))
    return Gap(
        log_ratio,
        own.posterior.log_sd,
        abs(log_ratio) / usual_move if abs(log_ratio) > np.log(SMALLEST_RATIO) else 0,
    )


def gap_to_statement(own: Summary) -> Gap:
    return Gap.beyond_tolerance(own.posterior.log_mean - own.prior.log_mean, own.posterior.log_sd)


def gap_to_predecessor(own: Curve, predecessor: Curve, months_on_sale: int) -> Gap:
    """Up to the greatest age that both have reached, so that it rests on no extrapolation."""
    age = min(months_on_sale - 1, len(own.probability) - 2, len(predecessor.probability) - 2)
    log_ratio = np.log(own.probability[: age + 1].sum() / predecessor.probability[: age + 1].sum())
    widths = [np.log(curve.high[age] / curve.low[age]) for curve in (own, predecessor)]
    return Gap.beyond_tolerance(float(log_ratio), float(np.hypot(*widths) / (2 * special.ndtri(RANGE[1]))))


def judge_prior(gap: Gap, false_alarms_per_year: float) -> Verdict | None:
    chance = false_alarms_per_year * LAUNCH_SHARE * (WORSE_WEIGHT if gap.log_ratio > 0 else 1 - WORSE_WEIGHT)
    limit = -special.ndtri(chance)
    if gap.z < max(limit - HYSTERESIS_Z, 0):
        return None
    return Verdict("prior", gap, bool(gap.z >= limit))


def judge_target(own: Summary, claims_per_unit: float) -> Verdict | None:
    log_ratio = own.posterior.log_mean - np.log(claims_per_unit)
    gap = Gap(log_ratio, own.posterior.log_sd, log_ratio / own.posterior.log_sd)
    chance = special.ndtr(gap.z)
    return Verdict("target", gap, bool(chance >= LIKELY)) if chance >= UNLIKELY else None


def level_finding(verdict: Verdict, history: History, own: Summary, outlook: Outlook) -> Finding:
    """All lots against the product's own curve, brought to the level of the reference."""
    chart = sales_chart(history)
    ratio = Ratio.lognormal(float(np.exp(verdict.gap.log_ratio)), verdict.gap.log_sd)
    worse = verdict.kind == "target" or verdict.gap.log_ratio > 0
    rates = _monthly_rates(own.curves[ALL_MODES], history.ages) / ratio.value
    rates /= np.maximum(history.still_covered()[-1], LEAST_SHARE)  # both the curve and the chart hold it
    every_lot = Shift(Axis.LOT, first=history.first_month, last=None, worse=worse)
    series = series_of(fit_baseline(chart, rate_counts(chart)), rates, every_lot)
    extra = float(outlook.pending[: outlook.sold_lots].sum() - (chart.pending * rates).sum())
    extra = max(extra, 0) if worse else min(extra, 0)
    return Finding(
        verdict.kind,
        worse,
        ALL_MODES,
        every_lot.first,
        None,
        ratio,
        extra,
        series,
        verdict.may_raise,
        scope=Scope(every_lot, rates),
    )


def _monthly_rates(curve: Curve, ages: int) -> Floats:
    own_ages = np.arange(len(curve.probability))
    rates = curve.probability / months_at_risk(own_ages, len(own_ages) - 1)
    return np.pad(rates, (0, ages - len(rates)), mode="edge")
