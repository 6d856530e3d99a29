"""Alerts from close to close, as a workspace would keep them, without the warehouse."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from warrantycast.stats.detection.causes.breakdown import Breakdown
from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.detection.identity import Alert, identify
from warrantycast.stats.detection.peers import SharedRises, scores_of, shared_rises
from warrantycast.stats.detection.watch import watch
from warrantycast.stats.history import History


@dataclass(frozen=True)
class Followed(Alert):
    """As it was last seen."""

    finding: Finding
    last_as_of: int
    as_raised: Finding


def follow(
    history: History,
    setting: float,
    closes: int,
    peers: Sequence[SharedRises] | None = None,
    breakdown: Callable[[int], Breakdown] | None = None,
) -> list[Followed]:
    """Every alert of the last `closes` closes. `peers` has an item for each."""
    alerts: dict[str, Followed] = {}
    for as_of, rises in zip(_last(closes, history), peers or [{}] * closes, strict=True):
        known = list(alerts.values())
        alerts = {alert.alert_id: replace(alert, standing=False) for alert in known}
        findings = watch(history.until(as_of), {}, setting, known, rises, breakdown and breakdown(as_of))
        for found, earlier in identify(findings, known):
            name, raised = (earlier.alert_id, earlier.first_as_of) if earlier else (str(len(alerts)), as_of)
            what = found.kind, found.worse, found.mode, found.first
            as_raised = alerts[name].as_raised if earlier else found
            alerts[name] = Followed(name, *what, raised, True, found, as_of, as_raised)
    return list(alerts.values())


def follow_together(histories: Sequence[History], setting: float, closes: int) -> list[list[Followed]]:
    """The same for each product of a portfolio."""
    rises = []
    for as_of in _last(closes, histories[0]):
        scores = {each.product: scores_of(each.until(as_of)) for each in histories}
        rises.append(shared_rises({name: own for name, own in scores.items() if own}, {}))
    return [
        follow(each, setting, closes, [close.get(each.product, {}) for close in rises]) for each in histories
    ]


def _last(closes: int, history: History) -> range:
    return range(history.as_of - closes + 1, history.as_of + 1)
