"""Links the alerts that have one cause, and lays their drivers out as rows."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from warrantycast.stats.detection.causes.breakdown import Breakdown
from warrantycast.stats.detection.causes.links import SHARED, link
from warrantycast.stats.detection.finding import Group
from warrantycast.stats.detection.shift import Value
from warrantycast.steps.alerts import cause_sentences
from warrantycast.steps.alerts.one_product import Standing
from warrantycast.warehouse.database import Rows

WIDESPREAD = 2 / 3
"""That two products are both built at a plant says little if this share of all products are."""


@dataclass(frozen=True)
class Named:
    """A standing alert, with its id."""

    alert_id: str
    product: str
    standing: Standing
    lead_alert_id: str | None = None
    shared_cause: str | None = None


def linked(alerts: Sequence[Named], breakdowns: Mapping[str, Breakdown]) -> list[Named]:
    """The same alerts, where those with one cause name each other."""
    ranked = sorted((each for each in alerts if each.standing.finding.cause), key=_costliest_first)
    findings, products = [each.standing.finding for each in ranked], [each.product for each in ranked]
    changed = {}
    for group in link(findings, products, _widespread(breakdowns)) if len(ranked) > 1 else ():
        members = [ranked[place] for place in group.members]
        for alert in members:
            others = list(dict.fromkeys(each.product for each in members if each.product != alert.product))
            sentence = f"{alert.standing.sentence} {cause_sentences.linked(others, group.values)}"
            changed[alert.alert_id] = replace(
                alert,
                standing=replace(alert.standing, sentence=sentence),
                lead_alert_id=members[0].alert_id,
                shared_cause=cause_sentences.named(group.values),
            )
    return [changed.get(alert.alert_id, alert) for alert in alerts]


def driver_rows(alert: Named) -> Iterator[Rows]:
    cause = alert.standing.finding.cause
    values = [
        (number, driver, value)
        for number, driver in enumerate(cause.drivers if cause else (), 1)
        for value in driver.values
    ]
    for rank, (number, driver, value) in enumerate(values, 1):
        yield {
            "alert_id": alert.alert_id,
            "rank": rank,
            "driver": number,
            "attribute": value.attribute,
            "value": value.name,
            "basis": driver.basis,
            **_figures(driver),
        }


def comparison_rows(alert: Named) -> Iterator[Rows]:
    cause = alert.standing.finding.cause
    if not cause or not cause.others:
        return
    leading = cause.leading
    rest = "all other units" if cause.others.basis == "rate" else "all other claims"
    # Where the groups compared are the rest, it would be shown twice.
    is_new = all(group.observed != cause.others.observed for group in cause.compared)
    for place, group in enumerate([*leading, *cause.compared, *[cause.others] * is_new], 1):
        yield {
            "alert_id": alert.alert_id,
            "place": place,
            "label": cause_sentences.label(group.values) if group.values else rest,
            "is_driver": place <= len(leading),
            **_figures(group),
        }


def _figures(group: Group) -> Rows:
    return {
        "observed": group.observed,
        "expected": group.expected,
        "rate_ratio": group.ratio.value,
        "rate_ratio_p05": group.ratio.low,
        "rate_ratio_p95": group.ratio.high,
    }


def _costliest_first(alert: Named) -> tuple[float, float, str]:
    return -(alert.standing.extra_cost or 0), -alert.standing.finding.extra_claims, alert.alert_id


def _widespread(breakdowns: Mapping[str, Breakdown]) -> frozenset[Value]:
    products = Counter(
        Value(attribute, name)
        for breakdown in breakdowns.values()
        for attribute in SHARED
        for name in breakdown.names.get(attribute, ())
    )
    return frozenset(value for value, count in products.items() if count > WIDESPREAD * len(breakdowns))
