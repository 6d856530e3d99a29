"""Which rises on different products have one cause: a part, a supplier or a plant that they share.

No test is involved beyond those that named the drivers. The windows are set by judgement.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from warrantycast.stats.detection.finding import Cause, Finding
from warrantycast.stats.detection.shift import Value

SHARED = ("part", "supplier", "plant")
"""Two products' "line 1" or "firmware 2.0" are seldom the same thing."""

MONTHS_APART = {2: 12, 1: 6, 0: 2}
"""How far apart two rises may start, by how many of the two name the value as a driver."""


@dataclass(frozen=True)
class Link:
    members: tuple[int, ...]
    """Places among the findings."""
    values: tuple[Value, ...]


def link(findings: Sequence[Finding], products: Sequence[str], widespread: frozenset[Value]) -> list[Link]:
    """The findings come costliest first, each with its product. A `widespread` value links only as a driver.

    Each joins the first group with whose every member it shares one value, so that no chain of different
    values joins unrelated rises.
    """
    groups: list[Link] = []
    for place, finding in enumerate(findings):
        values = tuple(_linking(finding))
        for index, group in enumerate(groups if values else ()):
            shared = tuple(
                value
                for value in group.values
                if value in values
                and any(_agree(finding, findings[each], value, widespread) for each in group.members)
            )
            if shared and not any(_conflict(finding, findings[each]) for each in group.members):
                groups[index] = Link((*group.members, place), shared)
                break
        else:
            groups += [Link((place,), values)] if values else []
    return [group for group in groups if len({products[each] for each in group.members}) > 1]


def _named(cause: Cause | None) -> list[Value]:
    values = chain(*(driver.values for driver in cause.drivers), cause.rivals) if cause else ()
    return [value for value in values if value.attribute in SHARED]


def _linking(finding: Finding) -> Iterator[Value]:
    """A rise whose drivers lie elsewhere is not put down to a plant that all its units come from."""
    if finding.worse and (cause := finding.cause):
        unnamed = () if cause.drivers else (*cause.common, *cause.suspects)
        yield from dict.fromkeys([*_named(cause), *(each for each in unnamed if each.attribute in SHARED)])


def _agree(one: Finding, other: Finding, value: Value, widespread: frozenset[Value]) -> bool:
    naming = sum(value in _named(each.cause) for each in (one, other))
    is_common = value not in widespread and all(
        each.cause and value in each.cause.common for each in (one, other)
    )
    return bool(naming or is_common) and abs(one.first - other.first) <= MONTHS_APART[naming]


def _conflict(one: Finding, other: Finding) -> bool:
    """Whether both name values of one attribute, and none the same: two suppliers at one plant."""
    first, second = set(_named(one.cause)), set(_named(other.cause))
    in_both = {value.attribute for value in first} & {value.attribute for value in second}
    return bool(in_both - {value.attribute for value in first & second})
