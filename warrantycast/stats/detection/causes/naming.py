"""A finding with its `Cause`, and with the figures of the drivers' units where it is confined to them.

The constants are set by judgement.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.detection.causes.breakdown import MISSING
from warrantycast.stats.detection.causes.contrast import Case, Contrast, contrast
from warrantycast.stats.detection.causes.drivers import (
    LEAST_EXCESS_OF_FIRST,
    choose,
    commonest,
    leads,
    with_further,
)
from warrantycast.stats.detection.causes.pool import Pool, Segment, attributes_of, unit_shares
from warrantycast.stats.detection.finding import Cause, Finding, Group
from warrantycast.stats.detection.measure import extra_claims
from warrantycast.stats.detection.scan import SMALLEST_RATIO
from warrantycast.stats.detection.shift import Axis, Shift, Value
from warrantycast.stats.history import ALL_MODES

MOST_COMPARED = 4
SUSPECT_Z = 1.65
"""Significant at 5%, had it been the only value tried."""
NEARLY_ALL = 0.9

FEWEST_PAST_CLAIMS = 10
"""A failure mode with fewer claims outside the finding is new."""

STEADY_LOTS, STEADY_SHARE = 6, 0.3
"""A value's arrival is news only if one value held this share of each of so many lots before it."""


def with_cause(finding: Finding, pool: Pool, other_shifts: Sequence[Shift] = ()) -> Finding:
    case = Case.of(finding, pool, other_shifts)
    known = [attribute for attribute, codes in pool.claims.codes.items() if (codes != MISSING).any()]
    screened = leads(case, known)
    attributes = tuple(
        each for each in known if len(pool.names[each]) > 1 and (case.has_past or each in pool.of_units)
    )
    cause = Cause(
        attributes,
        suspects=tuple(each.value for each in screened if each.z > SUSPECT_Z),
        common=tuple(each.value for each in screened if each.claims_share >= NEARLY_ALL),
    )
    choice = choose(case, attributes)
    if not choice and finding.mode != ALL_MODES:
        of_claims = [each for each in attributes if each not in pool.of_units]
        if case.observed[~case.cells].sum() < FEWEST_PAST_CLAIMS:
            # A new mode has no usual shares, and takes those of all the other claims.
            own = pool.modes == pool.chart.modes.index(finding.mode)
            case = replace(case, pool=pool.with_claims(own | ~case.holds(pool)))
            choice = choose(case, of_claims)
        else:
            # A part that is all of one failure mode stands out only among the claims of all modes.
            choice = choose(_in_all_modes(case, pool), of_claims)
    if not choice:
        return replace(finding, cause=_without_contrast(cause, finding, case))

    first = _of_units(choice.values, pool) or choice.values
    by_rate = pool.has_units(attributes_of([first]))
    segments = with_further(case, first, [each for each in attributes if (each in pool.of_units) == by_rate])
    named = contrast(case, *segments)
    drivers = [named.group()] if len(segments) == 1 else [contrast(case, each).group() for each in segments]
    if by_rate:
        drivers += _within(named, pool, [each for each in attributes if each not in pool.of_units])
    others = named.others()
    cause = replace(
        cause,
        drivers=tuple(drivers),
        others=others,
        compared=tuple(_compared(case, segments)),
        rivals=choice.rivals,
        confined=by_rate and finding.worse and case.has_past and not has_moved(others, worse=True),
    )
    return replace(_narrowed(finding, named) if cause.confined else finding, cause=cause)


def has_moved(group: Group, worse: bool) -> bool:
    ratio = group.ratio
    if worse:
        return ratio.low > 1 and ratio.value > SMALLEST_RATIO
    return ratio.high < 1 and ratio.value < 1 / SMALLEST_RATIO


def _of_units(values: Segment, pool: Pool) -> Segment:
    """As much of a pair as has a rate."""
    parts = [values, *((value,) for value in values)]
    return next((part for part in parts if pool.has_units(attributes_of([part]))), ())


def _in_all_modes(case: Case, pool: Pool) -> Case:
    """The other modes' claims are taken to be as expected."""
    return replace(case, pool=pool, expected=case.expected + pool.cells() - case.observed)


def _within(named: Contrast, pool: Pool, attributes: Sequence[str]) -> list[Group]:
    """A value that only claims give, such as the part that failed, among the claims on the drivers' units."""
    if not attributes:
        return []
    inside = named.inside()
    choice = choose(_in_all_modes(inside, pool.among(*named.segments)), attributes, LEAST_EXCESS_OF_FIRST)
    return [contrast(inside, choice.values).group()] if choice else []


def _compared(case: Case, segments: Sequence[Segment]) -> Iterator[Group]:
    """The first driver, with one of its values at a time swapped for the commonest others."""
    first = segments[0]
    for position, (attribute, _) in enumerate(first):
        kept = first[:position] + first[position + 1 :]
        codes, _ = commonest(replace(case, pool=case.pool.among(kept)), attribute)
        swapped = (
            (*first[:position], Value(attribute, case.pool.names[attribute][code]), *first[position + 1 :])
            for code in codes.tolist()
        )
        for segment in [each for each in swapped if each not in segments][: MOST_COMPARED // len(first)]:
            yield contrast(case, segment).group()


def _without_contrast(cause: Cause, finding: Finding, case: Case) -> Cause:
    arrivals = tuple(_arrivals(case, cause.attributes)) if finding.kind in ("batches", "lot") else ()
    drivers = (Group(arrivals[:1], finding.observed, finding.expected, finding.ratio, "timing"),)
    return replace(cause, drivers=drivers if arrivals else (), rivals=arrivals[1:])


def _arrivals(case: Case, attributes: Sequence[str]) -> Iterator[Value]:
    """The values that took over with these lots, so that no units of the same months are left to compare."""
    pool, run = case.pool, np.flatnonzero(case.pool.chart.run_of(case.extent))
    for attribute in sorted(pool.of_units.intersection(attributes)):
        before = replace(case, extent=replace(case.extent, first=0, last=case.extent.first - 1))
        (new, _), (old, _) = commonest(case, attribute), commonest(before, attribute)
        if not (len(new) and len(old)) or new[0] == old[0]:
            continue
        units = pool.units_by_value(attribute, np.array([new[0], old[0]]))
        # The start of a shift is seldom known to the month.
        earlier = np.flatnonzero(units[:, : max(run[0] - 1, 0)].sum(axis=0))[-STEADY_LOTS:]
        settled = run[1:] if len(run) > 1 else run
        shares = unit_shares(units)
        if (
            len(earlier) == STEADY_LOTS
            and shares[0, earlier].max() < 1 - NEARLY_ALL
            and shares[1, earlier].min() >= STEADY_SHARE
            and shares[0, settled[0]] > 0.5
            and units[0, settled].sum() >= NEARLY_ALL * units[:, settled].sum() > 0
        ):
            yield Value(attribute, pool.names[attribute][new[0]])


def _narrowed(finding: Finding, named: Contrast) -> Finding:
    """With the figures of the drivers' units alone."""
    assert finding.scope
    case, chart = named.case, named.case.pool.chart

    def by_position(by_cell: Floats) -> Floats:
        if case.extent.axis is Axis.LOT:
            return np.asarray(by_cell.sum(axis=1))
        return chart.by_month(by_cell * (case.cells if case.extent.axis is Axis.AGE else 1))

    series = replace(
        finding.series, observed=by_position(named.observed), expected=by_position(named.expected)
    )
    ratio = named.group().ratio
    extra = extra_claims(chart, finding.scope, series, ratio.value, named.usual_share)
    return replace(finding, series=series, ratio=ratio, extra_claims=extra)
