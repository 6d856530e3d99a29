"""Failure codes with a handful of claims each, of which real exports have thousands.

They share one curve and one cost, under the name RARE_MODES. To be watched, a code leaves that pool when its
claims crowd into some months or lots. With n of its N claims in a run that has the share p of all claims,

    crowding = n log(n / (N p)) + (N - n) log((N - n) / (N (1 - p)))        where n > N p

which is the scan statistic of Kulldorff (1997). It only picks the codes that detection then weighs in full.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.history import UNKNOWN, Claims, History

RARE_MODES = "rare codes"

MOST_SUSPECTS = 10
"""Of one product at one close. More that rise at once show in its total."""

LEAST_CROWDING = 4
"""Well below the evidence that an alert on one code of many takes."""

RUN_LENGTHS = (1, 3, 6)
"""In months or lots, beside the runs that last up to the latest."""


def pooled(history: History, rare: Collection[str]) -> History:
    """With the claims of these failure modes under one."""
    renamed = [RARE_MODES if mode in rare else mode for mode in history.modes]
    if renamed == list(history.modes):
        return history
    modes, position = np.unique(renamed, return_inverse=True)
    return replace(
        history,
        modes=tuple(modes.tolist()),
        claims=replace(history.claims, mode=position[history.claims.mode]),
        rises=tuple(
            replace(rise, modes=tuple(sorted({RARE_MODES if each in rare else each for each in rise.modes})))
            for rise in history.rises
        ),
        modes_pooled=renamed.count(RARE_MODES),
    )


def suspects(history: History, rare: Collection[str]) -> set[str]:
    """The rare codes that are likeliest to have risen."""
    claims, codes = history.claims, len(history.modes)
    crowding = np.max(
        [_crowding(claims, at, codes) for at in (claims.failed, claims.lot, claims.produced)], 0
    )
    crowding *= [mode in rare for mode in history.modes]
    most = np.argsort(-crowding, kind="stable")[:MOST_SUSPECTS]
    return {history.modes[code] for code in most if crowding[code] > LEAST_CROWDING}


def _crowding(claims: Claims, at: Ints, codes: int) -> Floats:
    """By code: the highest over the runs of positions `at`."""
    known = at != UNKNOWN
    seen, position = np.unique(at[known], return_inverse=True)
    counts = np.zeros((codes, len(seen) + 1))
    np.add.at(counts, (claims.mode[known], position + 1), claims.count[known])
    so_far = counts.cumsum(axis=1)
    total = so_far[:, -1:]
    within = np.hstack([total - so_far, *(so_far[:, run:] - so_far[:, :-run] for run in RUN_LENGTHS)])
    expected = total * within.sum(axis=0) / max(total.sum(), 1)
    code, run = np.nonzero(within > expected + 1)
    inside, usual, highest = within[code, run], expected[code, run], np.zeros(codes)
    outside = special.rel_entr(total[code, 0] - inside, total[code, 0] - usual)
    np.maximum.at(highest, code, special.rel_entr(inside, usual) + outside)
    return highest
