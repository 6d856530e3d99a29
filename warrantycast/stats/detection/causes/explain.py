"""A finding with its drivers, and with the months and the size that their claims show.

A defect in a fifth of the units is faint in the total, which often puts its start in the wrong month. So once
drivers are named, the likeliest rise in their units alone is sought, and they are named again for that one.
The constants are set by judgement.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from warrantycast.stats.detection.causes.best_lead import with_best_lead
from warrantycast.stats.detection.causes.confined import mode_weights, total_of, weigh_rises
from warrantycast.stats.detection.causes.contrast import Case, Contrast, contrast
from warrantycast.stats.detection.causes.dating import likeliest_lots
from warrantycast.stats.detection.causes.drivers import choose
from warrantycast.stats.detection.causes.naming import has_moved, with_cause
from warrantycast.stats.detection.causes.pool import Pool, Segment
from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.detection.identity import FAR_MONTHS, NEAR_MONTHS
from warrantycast.stats.detection.measure import measure
from warrantycast.stats.detection.scan import weigh
from warrantycast.stats.detection.shift import Axis, Shift, share_claims
from warrantycast.stats.history import ALL_MODES, UNSPECIFIED_MODE

MODE = "failure mode"
"""The name under which modes are tried as an attribute. No real one has a space."""
MODE_EXCESS = 0.8
"""A mode that holds this part of the excess in the drivers' units is the finding's."""

SUSPECT_ODDS = 3
"""Units that were no driver must explain the rise this many times better than all units do."""


def explain(
    finding: Finding, pool: Pool, cause: Sequence[Shift], found: Sequence[Shift]
) -> tuple[Finding, Shift]:
    """The finding of the shifts `cause`, which are among those `found`, and the shift it now rests on."""
    others = [shift for shift in found if shift not in cause]
    best = with_cause(finding, pool, others), replace(cause[0], within=None)
    if not _may_move(cause):
        return best

    def moved_to(shift: Shift | None) -> tuple[Finding, Shift] | None:
        """If the drivers then leave nothing unexplained."""
        if shift is None or (shift == best[1] and len(cause) == 1):
            return None
        moved = with_cause(measure(pool.chart, [shift], [*others, shift]), pool, others)
        rest = moved.cause.others if moved.cause else None
        return (moved, shift) if rest and not has_moved(rest, worse=True) else None

    rises = (
        _best_rise(best[0], segments, odds, pool, others) for segments, odds in _to_follow(best[0], pool)
    )
    best = next(filter(None, map(moved_to, rises)), best)
    if mode := _leading_mode(best[0], pool, others):
        best = moved_to(replace(best[1], mode=mode)) or best
    finding, shift = moved_to(_redated(*best, pool, others)) or best
    return with_best_lead(finding, pool, others), shift


def without_repeats(findings: Sequence[Finding]) -> list[Finding]:
    """Two shifts in the total, as in two failure modes, may turn out to be one in the same units."""
    kept: list[Finding] = []
    for finding in findings:
        place = next((place for place, earlier in enumerate(kept) if _same_rise(earlier, finding)), None)
        if place is None:
            kept.append(finding)
        else:
            kept[place] = replace(kept[place], may_raise=kept[place].may_raise or finding.may_raise)
    return kept


def _may_move(cause: Sequence[Shift]) -> bool:
    """A wave of several steps, or a rise at some age, keeps its months."""
    is_wave = len(cause) > 1 and all(shift.axis is not Axis.LOT for shift in cause)
    return not is_wave and all(shift.worse and shift.axis is not Axis.AGE for shift in cause)


def _to_follow(finding: Finding, pool: Pool) -> Iterator[tuple[list[Segment], float]]:
    """The drivers; or else the likeliest units, which may stand out once the months are right."""
    cause = finding.cause
    assert cause
    if not cause.others or cause.others.basis != "rate":
        suspects = [value for value in cause.suspects if value.attribute in pool.of_units]
        if suspects:
            yield [(suspects[0],)], SUSPECT_ODDS
    if cause.others:
        yield [driver.values for driver in cause.leading], 1


def _best_rise(
    finding: Finding, segments: Sequence[Segment], odds: float, pool: Pool, others: Sequence[Shift]
) -> Shift | None:
    """In those segments alone, if it is `odds` times likelier than the best in all units."""
    weights, confined = mode_weights(pool), [shift for shift in others if shift.within]
    weights.setdefault(finding.mode, min(weights.values()))
    own: dict[Shift, float] = {}
    in_all: dict[Shift, float] = {}
    for mode, weight in weights.items():
        total = total_of(pool, mode, others)
        own |= weigh_rises(pool, segments, mode, weight, total, confined)
        in_all |= weigh(total, total, mode, weight) if mode == finding.mode else {}

    def is_near(shift: Shift) -> bool:
        return shift.worse and abs(shift.first - finding.first) <= FAR_MONTHS

    least = max((in_all[shift] + np.log(odds) for shift in filter(is_near, in_all)), default=-np.inf)
    return max(
        (shift for shift in filter(is_near, own) if own[shift] > least), key=own.__getitem__, default=None
    )


def _leading_mode(finding: Finding, pool: Pool, others: Sequence[Shift]) -> str | None:
    """The evidence for a very large rise is about the same in one mode as in all, so it cannot choose."""
    if (
        finding.mode != ALL_MODES
        or not (finding.cause and finding.cause.confined)
        or len(mode_weights(pool)) < 2
    ):
        return None
    claims = replace(pool.claims, codes={**pool.claims.codes, MODE: pool.modes})
    pool = replace(pool, claims=claims, names={**pool.names, MODE: pool.chart.modes})
    named = _named(finding, pool, others)
    choice = choose(named.inside(), [MODE], MODE_EXCESS)
    if not choice or choice.values[0].name == UNSPECIFIED_MODE:
        return None
    other_modes = contrast(named.inside(), choice.values).others()
    return None if has_moved(other_modes, worse=True) else choice.values[0].name


def _redated(finding: Finding, shift: Shift, pool: Pool, others: Sequence[Shift]) -> Shift | None:
    if shift.axis is not Axis.LOT or not (finding.cause and finding.cause.others):
        return None
    return likeliest_lots(shift, _named(finding, pool, others), finding.series)


def _named(finding: Finding, pool: Pool, others: Sequence[Shift]) -> Contrast:
    assert finding.cause
    return contrast(Case.of(finding, pool, others), *(driver.values for driver in finding.cause.leading))


def _same_rise(one: Finding, other: Finding) -> bool:
    first, second = (
        {value for driver in each.cause.leading for value in driver.values} if each.cause else set()
        for each in (one, other)
    )
    early, late = sorted([one, other], key=lambda each: each.first)
    overlap = late.first <= min(early.last or late.first, early.first + NEAR_MONTHS)
    is_nested = bool(first & second) and (first <= second or second <= first)
    return is_nested and one.worse == other.worse and share_claims(one.mode, other.mode) and overlap
