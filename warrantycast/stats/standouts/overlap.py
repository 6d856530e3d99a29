"""Standouts that only mirror another attribute's, as a region does its one bad dealer."""

from collections.abc import Mapping
from itertools import permutations

import numpy as np

from warrantycast.stats.standouts.funnel import Funnel
from warrantycast.stats.standouts.measures import Grouping, Measure

Value = tuple[str, int]
"""An attribute, and the code of one of its values."""

_MOST_EXPLAINING = 20


def find_mirrors(
    measure: Measure, groupings: Mapping[str, Grouping], funnels: Mapping[str, Funnel]
) -> dict[Value, Value]:
    """Each standout that is ordinary among units alike in another, with that other.

    Of two that cannot be told apart, the one with more evidence stays.
    """
    evidence = {name: np.abs(each.contrast.shift) / each.contrast.error for name, each in funnels.items()}
    outside = {name: np.flatnonzero(each.outside) for name, each in funnels.items() if each.outside.any()}
    pairs = []
    for name, other in permutations(outside, 2):
        strongest = outside[other][np.argsort(-evidence[other][outside[other]])[:_MOST_EXPLAINING]]
        groups = np.zeros(len(evidence[other]) + 1, np.int64)
        groups[strongest] = 1 + np.arange(len(strongest))
        group, funnel, own = groups[groupings[other].values], funnels[name], groupings[name]
        finer = np.where(own.strata < 0, -1, own.strata * (len(strongest) + 1) + group)
        within = measure.contrast(Grouping(own.values, finer, own.count), np.ones(own.count, bool))
        side = np.sign(funnel.contrast.shift)
        keeps_half = side * within.shift > np.abs(funnel.contrast.shift) / 2
        stays = keeps_half | (side * funnel.score(within) > funnel.threshold)
        rows = (group > 0) & (own.values >= 0)
        shared = np.zeros((len(stays), len(strongest)))
        np.add.at(shared, (own.values[rows], group[rows] - 1), measure.claims[rows])
        pairs += [
            ((name, code), (other, int(strongest[shared[code].argmax()])))
            for code in outside[name].tolist()
            if not stays[code] and shared[code].any()
        ]
    mirrors: dict[Value, Value] = {}
    for (name, code), cause in sorted(pairs, key=lambda pair: evidence[pair[0][0]][pair[0][1]]):
        if cause not in mirrors:
            mirrors.setdefault((name, code), cause)
    return mirrors
