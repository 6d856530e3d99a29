"""Whether what is found at this close is what an earlier alert was about.

Findings and alerts that could be the same are paired greedily, the nearest in start, mode and kind first. No
statistics are involved, and the two windows are set by judgement.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.detection.shift import Shift, share_claims

LEVEL_KINDS = ("prior", "target")
"""Kinds that are about the level of a product, so it has at most one of each at a time."""

NEAR_MONTHS = 4
"""How far the estimated start of one shift usually moves from close to close."""
FAR_MONTHS = 12
"""How far it can move when the kind is revised: lots are sold well before their claims rise."""


@dataclass(frozen=True)
class Alert:
    """An alert as it was last seen."""

    alert_id: str
    kind: str
    worse: bool
    mode: str
    first: int
    first_as_of: int
    standing: bool
    """At the previous close."""

    def resembles(self, found: Shift | Finding) -> bool:
        return (
            self._could_have_been(found)
            and share_claims(self.mode, found.mode)
            and (self.kind in LEVEL_KINDS or abs(found.first - self.first) <= NEAR_MONTHS)
        )

    def may_become(self, found: Shift | Finding) -> bool:
        """A standing alert follows its claims to a better explanation. Any other needs a close likeness."""
        if not (self.standing and self._could_have_been(found)):
            return self.resembles(found)
        if share_claims(self.mode, found.mode):
            return found.last is None or found.last >= self.first - FAR_MONTHS
        return abs(found.first - self.first) <= NEAR_MONTHS

    def _could_have_been(self, found: Shift | Finding) -> bool:
        if self.kind in LEVEL_KINDS or found.kind in LEVEL_KINDS:
            return (found.kind, found.worse) == (self.kind, self.worse)
        # What began well after an alert was raised cannot have raised it.
        return found.worse == self.worse and found.first <= self.first_as_of + 1


def identify(findings: Sequence[Finding], alerts: Sequence[Alert]) -> list[tuple[Finding, Alert | None]]:
    """The findings that stand, each with the alert that it continues, or None for a new one."""
    pairs = [
        (_distance(alert, finding), position, alert)
        for position, finding in enumerate(findings)
        for alert in alerts
        if alert.may_become(finding) and (alert.standing or finding.may_raise)
    ]
    continued: dict[int, Alert] = {}
    for _, position, alert in sorted(pairs, key=lambda pair: pair[:2]):
        if position not in continued and alert not in continued.values():
            continued[position] = alert
    return [
        (finding, continued.get(position))
        for position, finding in enumerate(findings)
        if finding.may_raise or position in continued
    ]


def _distance(alert: Alert, finding: Finding) -> tuple[bool, int]:
    months = abs(finding.first - alert.first) + NEAR_MONTHS * (finding.mode != alert.mode)
    return not alert.standing, months + (finding.kind != alert.kind)
