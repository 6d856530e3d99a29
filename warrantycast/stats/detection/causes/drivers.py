"""The values that account for a finding's excess.

This is forward selection with a backward step. A value is a candidate if its `contrast` is significant after
Bonferroni's correction, with the chance shared evenly among the attributes and then among each one's values.
The candidate with the highest likelihood is named. Within its claims the search runs again, and a second
value joins it only if it adds to the first; the first is dropped if it then adds nothing to the second.
So a plant that merely uses the bad supplier most is not named. The constants are set by judgement.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.detection.causes.breakdown import MISSING
from warrantycast.stats.detection.causes.contrast import Case, Contrast, contrast
from warrantycast.stats.detection.causes.pool import Segment, attributes_of
from warrantycast.stats.detection.causes.screen import signed_root, table_of
from warrantycast.stats.detection.scan import FEWEST_CLAIMS
from warrantycast.stats.detection.shift import Value

BY_CHANCE = 0.05
"""The chance of naming a value where the change is even."""

LEAST_EXCESS, LEAST_EXCESS_OF_FIRST = 0.25, 0.67
"""The part of the excess that a driver must hold, and the part of the first value's that a second must."""

LEAST_CONTRAST = 1.5
"""A driver has changed at least this many times as much as the rest."""

MOST_VALUES, MOST_FITS = 30, 3
"""Of each attribute, the values with the most claims are screened. Of all, the best few are fitted."""
MOST_DRIVERS = 3

RATE_ODDS = 3
"""The prior for an attribute of units against one that only claims give."""
AS_GOOD = 1.0
"""A value whose log likelihood is within this of the best is a rival to it."""


@dataclass(frozen=True)
class Lead:
    """A value as the screen sees it."""

    value: Value
    z: float
    log_prior: float
    claims_share: float


@dataclass(frozen=True)
class Choice:
    values: Segment
    rivals: tuple[Value, ...] = ()


def leads(case: Case, attributes: Collection[str]) -> list[Lead]:
    """The best first."""
    found = [lead for attribute in attributes for lead in _leads(case, attribute, len(attributes))]
    return sorted(found, key=lambda lead: -(max(lead.z, 0) ** 2 / 2 + lead.log_prior))


def choose(case: Case, attributes: Collection[str], least_excess: float = LEAST_EXCESS) -> Choice | None:
    """One value or a pair, if any accounts for the excess."""
    if not (best := _candidates(case, attributes, least_excess)):
        return None
    (first,) = best[0][1].segments[0]
    further = [attribute for attribute in attributes if attribute != first.attribute]
    if not (narrower := _candidates(best[0][1].inside(), further, LEAST_EXCESS_OF_FIRST)):
        rivals = [each.segments[0][0] for merit, each in best[1:] if merit > best[0][0] - AS_GOOD]
        return Choice((first,), tuple(each for each in rivals if each.attribute != first.attribute))
    (second,) = narrower[0][1].segments[0]
    adds = contrast(contrast(case, (second,)).inside(), (first,))
    if adds.z > -special.ndtri(BY_CHANCE / len(attributes)):
        return Choice((first, second))
    return Choice((second,))


def with_further(case: Case, first: Segment, attributes: Collection[str]) -> list[Segment]:
    """The first driver, and any among the other claims that hold a good part of the excess too."""
    drivers = [first]
    while len(drivers) < MOST_DRIVERS:
        named = contrast(case, *drivers)
        rest = 1 - named.excess_share
        choice = rest >= LEAST_EXCESS and choose(named.outside(), attributes, LEAST_EXCESS / rest)
        if not choice or case.pool.has_units(attributes_of([*drivers, choice.values])) != named.by_rate:
            break
        drivers.append(choice.values)
    return drivers


def commonest(case: Case, attribute: str) -> tuple[Ints, Floats]:
    """The codes of the values with the most claims in the finding, and all values' claims there."""
    pool, claims = case.pool, case.pool.claims
    codes = claims.codes[attribute]
    weight = claims.count * (codes != MISSING) * (case.holds(pool) | (not case.extent.worse))
    counts = np.bincount(np.maximum(codes, 0), weight, len(pool.names[attribute])).astype(float)
    best = np.argsort(-counts, kind="stable")[:MOST_VALUES]
    return best[counts[best] > 0], counts


def _candidates(case: Case, attributes: Collection[str], least_excess: float) -> list[tuple[float, Contrast]]:
    """With their log posterior odds, the best first."""
    passed = []
    for lead in leads(case, attributes)[:MOST_FITS]:
        limit = -special.ndtri(BY_CHANCE * np.exp(lead.log_prior))
        if lead.z < limit - 1:
            continue
        tested = contrast(case, (lead.value,))
        is_enough = not case.extent.worse or case.total(tested.observed) >= FEWEST_CLAIMS
        is_large = abs(tested.effect) >= np.log(LEAST_CONTRAST) and tested.excess_share >= least_excess
        if tested.z > limit and is_large and is_enough:
            passed.append(
                (tested.log_likelihood + lead.log_prior + np.log(RATE_ODDS) * tested.by_rate, tested)
            )
    return sorted(passed, key=lambda pair: -pair[0])


def _leads(case: Case, attribute: str, attributes: int) -> Iterator[Lead]:
    pool = case.pool
    codes, counts = commonest(case, attribute)
    by_rate = pool.has_units([attribute])
    if not len(codes) or not (by_rate or case.has_past):
        return
    table = table_of(pool, attribute, codes, pool.units_by_value(attribute, codes) if by_rate else None)
    observed, expected = (
        each[:, case.cells].sum(axis=1)
        for each in (table.observed, table.expected(~case.cells, case.has_past))
    )
    scores = case.sign * signed_root(observed, expected, case.total(table.claims))
    log_prior = -float(np.log(attributes * max(int(np.count_nonzero(counts)), 2)))
    for code, z in zip(codes.tolist(), scores.tolist(), strict=True):
        yield Lead(Value(attribute, pool.names[attribute][code]), z, log_prior, counts[code] / counts.sum())
