"""Failure codes with a handful of claims each, of which real exports have thousands.

Those of like cost share a curve and a cost. One pool for all would price the claims to come, which fall on
older units and are often dearer, as those seen.

To be watched they are one pool, RARE_MODES, which a code leaves when its claims crowd into some months or
lots. With n of its N claims in a run that has the share p of all claims,

    crowding = n log(n / (N p)) + (N - n) log((N - n) / (N (1 - p)))        where n > N p

which is the scan statistic of Kulldorff (1997). It only picks the codes that detection then weighs in full.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.history import UNKNOWN, Claims, History

RARE_MODES = "rare codes"

ByMode = Mapping[str, float]

MOST_MODES = 30
"""Relatives of which none has more than these keep them all."""

LEAST_SHARE, LEAST_CLAIMS = 0.01, 3
"""What a code needs to be among those kept. The share is of the claims or of their cost."""

MOST_SUSPECTS = 10
"""Of one product at one close. More that rise at once show in its total."""

LEAST_CROWDING = 4
"""Well below the evidence that an alert on one code of many takes."""

RUN_LENGTHS = (1, 3, 6)
"""In months or lots, beside the runs that last up to the latest."""


@dataclass(frozen=True)
class CodeSums:
    claims: float = 0
    cost: float = 0
    paid_for: float = 0
    """The claims with a cost, each counted at the share that the maker pays."""

    def __add__(self, other: "CodeSums") -> "CodeSums":
        return CodeSums(self.claims + other.claims, self.cost + other.cost, self.paid_for + other.paid_for)

    @property
    def full_cost(self) -> float | None:
        """Of a claim. Pooled by what a pro-rata policy paid, old units' claims would pass for cheap ones."""
        return self.cost / self.paid_for if self.paid_for else None


def pools_of(relatives: Sequence[Mapping[str, CodeSums]]) -> list[dict[str, str]]:
    """For each product: the pool of every code that is common neither in it nor in them all."""
    together: dict[str, CodeSums] = {}
    for codes in relatives:
        for code, sums in codes.items():
            together[code] = together[code] + sums if code in together else sums
    common = _common(together)
    return [
        {code: pool_for(codes[code].full_cost) for code in sorted(codes.keys() - common - _common(codes))}
        for codes in relatives
    ]


def _common(codes: Mapping[str, CodeSums]) -> set[str]:
    claims = sum(each.claims for each in codes.values())
    cost = sum(max(each.cost, 0) for each in codes.values()) or 1
    shares = {
        code: max(own.claims / claims, own.cost / cost)
        for code, own in codes.items()
        if own.claims >= LEAST_CLAIMS
    }
    ranked = sorted(shares, key=lambda code: (-shares[code], code))
    return {code for code in ranked[:MOST_MODES] if shares[code] >= LEAST_SHARE}


def pool_for(mean_cost: float | None) -> str:
    """The bands are fixed, so that a pool means the same in every product and at every close."""
    if mean_cost is None:
        return RARE_MODES
    size = abs(mean_cost)  # a pool of credits would count as 0; among costs of their size they are netted
    if size < 1:
        return f"{RARE_MODES} costing under 1"
    power = 10 ** (len(str(int(size))) - 1)
    low, high = (power, 3 * power) if size < 3 * power else (3 * power, 10 * power)
    return f"{RARE_MODES} costing {low:,} to {high:,}"


def shares_paid(history: History, paid: Floats) -> dict[str, float]:
    """By code: the maker's mean share of its claims, from the share by lot and age."""
    claims, traced = history.claims, history.claims.traced
    share = np.ones(len(traced))
    if traced.any():
        share[traced] = paid[claims.lot[traced], (claims.failed - claims.lot)[traced]]
        share[~traced] = np.average(share[traced], weights=claims.count[traced])
    total, count = (
        np.bincount(claims.mode, share * claims.count, len(history.modes)),
        history.claims_by_mode(),
    )
    means = np.divide(total, count, out=np.ones(len(count)), where=total > 0)
    return dict(zip(history.modes, means.tolist(), strict=True))


def pooled(history: History, pools: Mapping[str, str]) -> History:
    """With the claims of each of these codes under its pool."""
    if not any(mode in pools for mode in history.modes):
        return history
    modes, position = np.unique([pools.get(mode, mode) for mode in history.modes], return_inverse=True)
    return replace(
        history,
        modes=tuple(modes.tolist()),
        claims=replace(history.claims, mode=position[history.claims.mode]),
        rises=tuple(
            replace(rise, modes=tuple(sorted({pools.get(each, each) for each in rise.modes})))
            for rise in history.rises
        ),
    )


def as_one_pool(weights: ByMode, prices: ByMode) -> tuple[ByMode, ByMode]:
    """With the same reserve. A code that gets dearer changes pools, which must not read as more claims."""
    pools = [mode for mode in weights if mode.startswith(RARE_MODES)]
    if not (weight := sum(weights[pool] for pool in pools)):
        return weights, prices
    price = sum(weights[pool] * prices[pool] for pool in pools) / weight
    apart = {mode: own for mode, own in weights.items() if mode not in pools}
    return apart | {RARE_MODES: weight}, {**prices, RARE_MODES: price}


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
