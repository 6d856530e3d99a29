"""Find a product's shifts one at a time, and put together those that have one cause.

This is forward selection. The support of a shift is the Shiryaev-Roberts sum of `scan`'s evidence over the
shifts in its direction that begin about when it does. If any support passes the limit of `threshold`, the
likeliest such shift joins the baseline, and the scan runs again. The constants are set by judgement.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from warrantycast.stats.detection.baseline import Baseline
from warrantycast.stats.detection.causes.confined import with_confined
from warrantycast.stats.detection.causes.explain import explain, without_repeats
from warrantycast.stats.detection.causes.pool import Pool
from warrantycast.stats.detection.chart import HANDFUL, Chart
from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.detection.identity import FAR_MONTHS, Alert
from warrantycast.stats.detection.measure import is_backlog, measure
from warrantycast.stats.detection.peers import SharedRise, SharedRises
from warrantycast.stats.detection.scan import FEWEST_CLAIMS, SMALLEST_RATIO, scan
from warrantycast.stats.detection.shift import Axis, Shift, share_claims
from warrantycast.stats.detection.threshold import log_threshold
from warrantycast.stats.history import ALL_MODES

MOST_SHIFTS = 8

SUPPORT_MONTHS = 2
"""Shifts that start this close together are versions of one story, and their evidence adds up."""

HYSTERESIS = 20
"""An alert stands until its evidence is this many times less than raised it, so that it does not flap."""

ONE_CAUSE_MONTHS = 6
"""Rises that start this close together are taken for one that came gradually."""

QUIET_MONTHS = 2
"""A shift in all units is over after this many ordinary months."""

SHORTEST_FALL_MONTHS = 6
"""Until claims have come in for this many months since a fall, it is more likely reports that are late."""


@dataclass(frozen=True)
class Hit:
    shift: Shift
    keeps: Alert | None = None
    """For a shift too weak to raise an alert: the standing one that it is enough to keep."""


def find_shifts(
    unchanged: Baseline,
    false_alarms_per_year: float,
    alerts: Sequence[Alert],
    peers: SharedRises,
    pool: Pool | None = None,
) -> list[Finding]:
    """One finding for each cause that still has claims to come. `pool` has the claims by attribute."""
    chart = unchanged.chart
    hits: list[Hit] = []
    while True:
        found = [hit.shift for hit in hits]
        result = scan(unchanged, found)
        if pool:
            result = with_confined(result, pool, found)
        unexplained = [alert for alert in alerts if alert.standing and not any(map(alert.may_become, found))]
        evidence = {
            shift: value + np.log(_shared(chart, shift, peers).factor)
            for shift, value in result.evidence.items()
            if shift not in found
        }
        hit = _next_hit(evidence, log_threshold(result.whole, false_alarms_per_year), unexplained)
        if hit is None or len(hits) == MOST_SHIFTS:
            break
        hits.append(hit)
    hits = [hit for hit in hits if hit.shift.axis is not Axis.LOT or _is_current(chart, hit.shift)]
    causes = [cause for cause in _causes(hits) if any(_is_current(chart, hit.shift) for hit in cause)]
    findings = [_finding(result.whole, cause, found, peers, pool) for cause in causes]
    return [finding for finding in without_repeats(findings) if not _is_over(chart, finding)]


def _shared(chart: Chart, shift: Shift, peers: SharedRises) -> SharedRise:
    """Peers are compared by month of sale or of failure, and only on rises that go on."""
    alone = SharedRise(1, ())
    comparable = shift.worse and shift.last is None and (shift.axis is Axis.MONTH or chart.axis == "sale")
    return peers.get((shift.axis, shift.first), alone) if comparable else alone


def _next_hit(evidence: Mapping[Shift, float], threshold: float, unexplained: Sequence[Alert]) -> Hit | None:
    """The likeliest shift with the support to raise an alert, or else to keep one of those."""
    shifts = sorted(evidence, key=evidence.__getitem__, reverse=True)
    first, worse = np.array([shift.first for shift in shifts]), np.array([shift.worse for shift in shifts])
    alike = (worse[:, None] == worse) & (np.abs(first[:, None] - first) <= SUPPORT_MONTHS)
    support = np.logaddexp.reduce(np.where(alike, [evidence[shift] for shift in shifts], -np.inf), axis=1)
    ranked = list(zip(shifts, support, strict=True))
    if strong := [shift for shift, value in ranked if value >= threshold]:
        return Hit(strong[0])
    for shift, value in ranked:
        kept = [alert for alert in unexplained if alert.resembles(shift)]
        if kept and value >= threshold - np.log(HYSTERESIS):
            return Hit(shift, kept[0])
    return None


def _is_current(chart: Chart, shift: Shift) -> bool:
    if shift.axis is Axis.MONTH:
        return (shift.last is None or chart.as_of - shift.last < QUIET_MONTHS) and bool(chart.pending.any())
    return bool(chart.pending[chart.cells_of(shift)].any())


def _is_over(chart: Chart, finding: Finding) -> bool:
    """Whether a defect has burnt out, or has hardly any units left to strike."""
    if finding.axis is Axis.LOT or not finding.worse:
        return False
    if finding.last is not None:
        return chart.as_of - finding.last >= QUIET_MONTHS
    return finding.extra_claims < 1


def _causes(hits: Sequence[Hit]) -> list[list[Hit]]:
    """The hits in groups, each in the order found."""
    causes: list[list[Hit]] = []
    for hit in hits:
        joined = [cause for cause in causes if any(_one_cause(hit, other) for other in cause)]
        merged = sorted([hit, *(other for cause in joined for other in cause)], key=hits.index)
        causes = [*(cause for cause in causes if cause not in joined), merged]
    return causes


def _one_cause(hit: Hit, earlier: Hit) -> bool:
    early, late = sorted([hit.shift, earlier.shift], key=lambda shift: shift.first)
    same_claims = share_claims(early.mode, late.mode)
    if same_claims and early.worse and Axis.LOT not in (early.axis, late.axis):
        return _one_wave(early, late)
    if hit.keeps or earlier.keeps:
        return bool(earlier.keeps and not hit.keeps and earlier.keeps.may_become(hit.shift))
    if early.worse != late.worse or not same_claims:
        return False
    if early.axis is late.axis and early.last is not None and late.first > early.last + 1:
        return False
    return not early.worse or late.first - early.first <= ONE_CAUSE_MONTHS


def _one_wave(rise: Shift, later: Shift) -> bool:
    """A defect that takes off, peaks and burns out is fitted as several steps, up and down.

    Only a new step up from a level that has held for a year is another cause.
    """
    if rise.axis is Axis.MONTH and rise.last is not None:
        return later.first <= rise.last + QUIET_MONTHS
    is_new_step = later.worse and later.last is None and later.axis is Axis.MONTH
    return not is_new_step or later.first - rise.first <= FAR_MONTHS


def _finding(
    whole: Baseline, cause: Sequence[Hit], found: Sequence[Shift], peers: SharedRises, pool: Pool | None
) -> Finding:
    strong_rises_first = sorted(cause, key=lambda hit: (hit.keeps is not None, not hit.shift.worse))
    shifts = [hit.shift for hit in strong_rises_first]
    finding = measure(whole.chart, shifts, found)
    lead = shifts[0]
    if pool:
        finding, lead = explain(finding, pool, shifts, found)
    strong = not all(hit.keeps for hit in cause)
    by_share = finding.mode != ALL_MODES or shifts[0].within is not None
    is_news = _is_news(whole.chart, finding, by_share) and not _may_be_reporting(whole, finding, lead, found)
    shared = _shared(whole.chart, lead, peers)
    return replace(finding, may_raise=strong and is_news, peers=shared.products)


def _is_news(chart: Chart, finding: Finding, by_share: bool) -> bool:
    """A share also moves when claims are labelled differently, so its own count must have moved."""
    ratio = finding.ratio
    if finding.kind == "age" and chart.as_of - finding.first > FAR_MONTHS:
        return False  # By now it is the product's known age curve.
    if not finding.worse:
        seen = (chart.exposure - chart.pending).sum(axis=1)
        earlier = seen[: finding.first - chart.first_month].sum()
        if finding.kind == "batches" and earlier < HANDFUL * seen.sum():
            return False  # The first few units were bad, and are no usual rate to improve on.
        return not by_share or (ratio.high < 1 and ratio.value < 1 / SMALLEST_RATIO)
    moved = not by_share or (ratio.low > 1 and ratio.value > SMALLEST_RATIO)
    return moved and finding.observed >= FEWEST_CLAIMS and finding.extra_claims >= 1


def _may_be_reporting(whole: Baseline, finding: Finding, lead: Shift, found: Sequence[Shift]) -> bool:
    """Whether it could be no more than claims arriving late, or in a batch."""
    if lead.axis is Axis.MONTH and finding.last is not None:
        return True
    if finding.worse:
        return lead.axis is Axis.MONTH and is_backlog(whole, lead, found)
    chart = whole.chart
    claims = chart.by_month(whole.counts.traced) + whole.counts.untraced
    return bool(np.count_nonzero(claims[finding.first - chart.first_month :]) < SHORTEST_FALL_MONTHS)
