"""A bound on how often causes can be named: Bayes's rule with all that the simulator knows but the answer.

It knows each defect that may have been planted, with its first month and size, and the rate that every kind
of unit would otherwise have had in every lot and month, good and bad luck included.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from benchmarks.cause_worlds import KINDS, NAMES, OWN_PART, Planted, World, is_struck
from warrantycast.stats.arrays import Bools, Ints
from warrantycast.stats.simulation import Truth


def log_likelihoods(world: World, truth: Truth, as_of: int, candidates: Sequence[Planted]) -> list[float]:
    """Of each candidate against no shift, on the claims reported by then. All must be traced."""
    months, modes = as_of - truth.first_month + 1, np.array([each.name for each in truth.modes])
    lot, age, mode = np.indices([*world.means.shape[:2], len(modes)])
    waited = np.maximum(months - lot - age, 0)
    unreported = truth.lag * np.expm1(1 / truth.lag) * np.exp(-waited / truth.lag)
    seen = np.where(waited > 0, 1 - unreported, 0)
    if truth.shift:
        seen /= np.where(is_struck(truth.shift, lot, age, modes[mode]), truth.shift.ratio, 1)
    claims, names = world.history.claims, np.array(world.history.modes)

    def of(planted: Planted) -> float:
        shift, values = planted.shift, dict(planted.values)
        own = is_struck(shift, claims.lot, claims.failed - claims.lot, names[claims.mode])
        observed = (own & (claims.reported < months) & _have(world.claim_codes, values)).sum()
        share = seen * is_struck(shift, lot, age, modes[mode])
        if part := values.pop("part", None):
            share *= OWN_PART / 2 * (NAMES["part"].index(part) // 2 == mode) + (1 - OWN_PART) / 6
        expected = np.einsum("lakm,k,lam", world.means, _have(KINDS, values), share, optimize=True)
        return float(observed * np.log(shift.ratio) - expected * (shift.ratio - 1))

    return [of(each) for each in candidates]


def _have(codes: Mapping[str, Ints], values: Mapping[str, str]) -> Bools:
    has = np.ones(len(codes["plant"]), bool)
    for attribute, name in values.items():
        has &= codes[attribute] == NAMES[attribute].index(name)
    return has
