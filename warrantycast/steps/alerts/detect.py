"""Looks for what changed in each product, and carries the alerts from one close to the next."""

import base64
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from warrantycast.months import Month
from warrantycast.names import name_key
from warrantycast.stats.arrays import seeded
from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.detection.identity import Alert
from warrantycast.stats.detection.peers import Scores, shared_rises
from warrantycast.steps.alerts.breakdowns import load_breakdowns
from warrantycast.steps.alerts.cause_sentences import in_short
from warrantycast.steps.alerts.causes import Named, comparison_rows, driver_rows, linked
from warrantycast.steps.alerts.one_product import (
    Job,
    ProductAlerts,
    Standing,
    all_modes_of,
    check_product,
    score_product,
)
from warrantycast.steps.estimate.one_product import Estimate
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close
from warrantycast.warehouse.database import Rows

ID_BYTES = 5
"""Eight letters and digits."""


def detect(close: Close, estimates: Sequence[Estimate]) -> None:
    """Needs the close's costs per claim, so it follows `forecast`."""
    previous_close_id = close.previous.close_id if close.previous else None
    seen = close.db.records("alerts.last_seen", as_of=close.as_of, previous_close_id=previous_close_id)
    first_months = {row["alert_id"]: row["first_as_of"] for row in seen if row["is_earlier"]}
    jobs = list(_jobs(close, estimates, seen))
    results = close.workers.map(check_product, jobs, "Looking for shifts")

    named = [
        Named(_id_of(result, each, close.as_of), result.product, each)
        for result in results
        for each in result.standing
    ]
    named = linked(named, {job.estimate.product.key: job.breakdown for job in jobs if job.breakdown})
    close.save(
        "alerts",
        (
            {
                "alert_id": alert.alert_id,
                "product": alert.product,
                "first_as_of": first_months.get(alert.alert_id, close.as_of),
                "last_as_of": close.as_of,
                "lead_alert_id": alert.lead_alert_id,
                "shared_cause": alert.shared_cause,
                **_description(alert.standing),
            }
            for alert in named
        ),
    )
    close.save(
        "alert_series", ({"alert_id": each.alert_id, **_series(each.standing.finding)} for each in named)
    )
    close.save("alert_drivers", (row for alert in named for row in driver_rows(alert)))
    close.save("alert_comparisons", (row for alert in named for row in comparison_rows(alert)))
    if any(row["standing"] for row in seen):
        ids = {"close_id": close.close_id, "previous_close_id": previous_close_id}
        unchecked = [alert.alert_id for result in results for alert in result.unchecked]
        close.db.execute("alerts.carry_over", **ids, unchecked=unchecked)
        close.db.execute("alerts.carry_over_drivers", **ids, as_of=close.as_of)
    close.save_notes(note for result in results for note in result.notes)


def _jobs(close: Close, estimates: Sequence[Estimate], seen: Sequence[Rows]) -> Iterator[Job]:
    alerts: dict[str, list[Alert]] = defaultdict(list)
    for row in seen:
        own = {column: value for column, value in row.items() if column not in ("product", "is_earlier")}
        alerts[name_key(row["product"])].append(Alert(**own))
    costs: dict[str, dict[str, float]] = defaultdict(dict)
    for row in close.db.records("alerts.claim_costs", close_id=close.close_id):
        costs[row["product"]][row["failure_mode"]] = row["cost"]
    for row in close.db.records("covers.reserves", close_id=close.close_id):
        costs[row["product"]][f"{row['cover']} cover"] = row["cost_per_claim"]
    summaries = {name_key(estimate.product.name): estimate.parts[0].summary for estimate in estimates}
    scores = _scores(close, estimates)
    rises = shared_rises(scores, {each.product.name: each.product.terms.family for each in estimates})
    reserved = dict(close.db.execute("alerts.reserved_claims", close_id=close.close_id).fetchall())
    watched = [
        each.product.as_watched({alert.mode for alert in alerts[name_key(each.product.name)]})
        for each in estimates
    ]
    breakdowns = load_breakdowns(close, watched)
    for estimate, as_watched in zip(estimates, watched, strict=True):
        product = estimate.product
        for part, watched_part in zip(estimate.parts, as_watched.parts, strict=True):
            is_standard = part.product.is_standard
            breakdown = breakdowns.get(part.product.key)
            yield Job(
                part,
                watched_part.history,
                predecessor=summaries.get(name_key(product.terms.predecessor or "")) if is_standard else None,
                claim_costs=costs[product.name],
                alerts=[
                    each for each in alerts[name_key(product.name)] if _part_of(product, each) is part.product
                ],
                false_alarms_per_year=close.settings.alerts.false_alarms_per_product_year
                / len(product.parts),
                currency=close.settings.cost.currency,
                peers=rises.get(product.name, {}) if is_standard else {},
                whole=estimate if is_standard and estimate.covers else None,
                breakdown=breakdown if breakdown and breakdown.names else None,
                of_units_alone=breakdown.of_units_alone if breakdown else (),
                known_fit=scores[product.name].fit if is_standard and product.name in scores else None,
                reserved_claims=reserved.get(product.name, np.inf),
            )


def _part_of(product: Product, alert: Alert) -> Product:
    named = (cover for cover in product.covers if all_modes_of(cover) == alert.mode)
    return next(named, product.part_for(alert.mode))


def _scores(close: Close, estimates: Sequence[Estimate]) -> dict[str, Scores]:
    products = [estimate.product.parts[0] for estimate in estimates]
    if len(products) < 2:
        return {}
    scores = close.workers.map(score_product, [each.history for each in products], "Comparing products")
    return {product.name: own for product, own in zip(products, scores, strict=True) if own}


def _id_of(result: ProductAlerts, standing: Standing, as_of: Month) -> str:
    """A new id depends on what was found alone, so a rebuilt warehouse gives the same ones."""
    if standing.continues:
        return standing.continues.alert_id
    found = standing.finding
    rng = seeded(name_key(result.product), as_of, found.kind, name_key(found.mode), found.first, found.worse)
    return base64.b32encode(rng.bytes(ID_BYTES)).decode()


def _description(standing: Standing) -> Rows:
    finding = standing.finding
    youngest, oldest = finding.ages if finding.kind == "age" and finding.ages else (None, None)
    return {
        "failure_mode": finding.mode,
        "kind": finding.kind,
        "direction": "degraded" if finding.worse else "improved",
        "resolved": False,
        "axis": finding.series.axis,
        "from_month": finding.first,
        "through_month": finding.last,
        "youngest_age": youngest,
        "oldest_age": oldest,
        "observed": finding.observed,
        "expected": finding.expected,
        "rate_ratio": finding.ratio.value,
        "rate_ratio_p05": finding.ratio.low,
        "rate_ratio_p95": finding.ratio.high,
        "extra_claims": finding.extra_claims,
        "extra_cost": standing.extra_cost,
        "sentence": standing.sentence,
        "cause": in_short(finding.cause),
        "confined": bool(finding.cause and finding.cause.confined),
    }


def _series(finding: Finding) -> Rows:
    series = finding.series
    shown = np.flatnonzero(series.expected > 0)
    low, high = series.ordinary_range()
    return {
        "month": series.first_month + shown,
        "observed": series.observed[shown],
        "expected": series.expected[shown],
        "expected_p05": low[shown],
        "expected_p95": high[shown],
        "affected": series.affected[shown],
    }
