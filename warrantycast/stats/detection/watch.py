"""Every shift in one product, by month of production where the claims give it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from warrantycast.stats.detection.baseline import Baseline, LastStep, fit_baseline, rate_counts
from warrantycast.stats.detection.causes.breakdown import Breakdown
from warrantycast.stats.detection.causes.naming import with_cause
from warrantycast.stats.detection.causes.pool import pool_of
from warrantycast.stats.detection.chart import Chart, sales_chart
from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.detection.identity import FAR_MONTHS, Alert
from warrantycast.stats.detection.peers import SharedRises
from warrantycast.stats.detection.production import can_use_production, has_volumes, production_chart
from warrantycast.stats.detection.scan import FEWEST_CLAIMS, shows_age
from warrantycast.stats.detection.search import find_shifts
from warrantycast.stats.detection.shift import Axis, share_claims
from warrantycast.stats.history import History


def watch(
    history: History,
    volumes: Mapping[int, float],
    false_alarms_per_year: float,
    alerts: Sequence[Alert] = (),
    peers: SharedRises | None = None,
    breakdown: Breakdown | None = None,
    known_fit: LastStep | None = None,
) -> list[Finding]:
    """`volumes` are the units made in each month, as far as they are known. `known_fit` is from `peers`."""
    chart = sales_chart(history)
    if chart.traced.sum() + chart.untraced.sum() < FEWEST_CLAIMS:
        return []
    sales = fit_baseline(chart, rate_counts(chart), known=known_fit)

    def search(unchanged: Baseline) -> list[Finding]:
        pool = pool_of(breakdown, unchanged, history, volumes) if breakdown else None
        return find_shifts(unchanged, false_alarms_per_year, alerts, peers or {}, pool)

    def search_production() -> list[Finding]:
        made = production_chart(sales, history, volumes)
        return search(fit_baseline(made, rate_counts(made)))

    if not can_use_production(history, volumes):
        return search(sales)
    if not has_volumes(volumes):
        return _located(search(sales), search_production)
    # A unit's age runs from its sale, so only the sales chart can show a rise at some age.
    if _may_shift_with_age(chart, alerts):
        findings = search(sales)
        if any(finding.kind == "age" for finding in findings):
            return findings
    return search_production()


def with_drivers(
    level: Finding, breakdown: Breakdown, history: History, volumes: Mapping[int, float]
) -> Finding:
    """For a finding of `levels`. Those of `watch` come with theirs."""
    chart = sales_chart(history)
    return with_cause(level, pool_of(breakdown, fit_baseline(chart, rate_counts(chart)), history, volumes))


def _may_shift_with_age(sales: Chart, alerts: Sequence[Alert]) -> bool:
    has_new_ages = sales.as_of - sales.dates(Axis.AGE)[-1] <= FAR_MONTHS
    return shows_age(sales) and (has_new_ages or any(alert.kind == "age" for alert in alerts))


def _located(findings: list[Finding], by_production: Callable[[], list[Finding]]) -> list[Finding]:
    """Without volumes a large production run looks like a bad one.

    So sales months decide whether something happened, and production months only say where.
    """
    if not any(finding.axis is Axis.LOT for finding in findings):
        return findings
    located = by_production()
    for position, finding in enumerate(findings):
        if twin := next((other for other in located if _same_lots(finding, other)), None):
            located = [other for other in located if other is not twin]
            findings[position] = replace(twin, may_raise=finding.may_raise, peers=finding.peers)
    return findings


def _same_lots(sold: Finding, made: Finding) -> bool:
    return (
        sold.axis is made.axis is Axis.LOT
        and sold.worse == made.worse
        and share_claims(sold.mode, made.mode)
        and -1 <= sold.first - made.first <= FAR_MONTHS
    )
