"""The mean cost of a claim, by failure mode, from few or many skewed costs.

Each source leans on the one before it: `unit_cost`, the family's other products, the product's other
modes, the mode's own claims. n claims get the credibility weight n / (n + spread / variance), where
`spread` is the squared coefficient of variation of one claim's cost and `variance` that of the mean they
lean on (Bühlmann credibility).
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from warrantycast.stats.arrays import Floats

Source = Literal["claims", "product", "family", "unit_cost"]

BETWEEN_PRODUCTS = 0.4**2
"""Relative variance of a product's mean cost about its family's, or about a stated `unit_cost`."""

BETWEEN_MODES = 0.5**2
"""Relative variance of a failure mode's mean cost about what the other modes suggest."""

DEARER_MODE = 1.0
"""The same upward, where the family says little of the mode: a compressor can cost ten door seals, while
a few claims that look cheap have often just missed the large ones. By judgement."""

USUAL_SPREAD = 2.0
"""Of repair costs, which are skewed: a few claims seldom include a large one, so they look too alike."""

USUAL_SPREAD_WEIGHT = 8
"""Claims that it takes for their own spread to count as much as the usual one."""

WIDEST_SPREAD = 50.0
"""Credits can bring a mean near 0, where a spread relative to it loses its meaning."""

ODDS_OF_UNRELATED = 0.05
"""That a source says nothing about these claims, as when a charger shares a family with laptops."""


@dataclass(frozen=True)
class CostSums:
    """Claim lines that carry a cost. A line's cost is the total for its quantity of claims."""

    lines: int = 0
    claims: float = 0
    total: float = 0
    squares: float = 0
    """Sum over the lines of cost squared over quantity."""

    def __add__(self, other: "CostSums") -> "CostSums":
        return CostSums(
            self.lines + other.lines,
            self.claims + other.claims,
            self.total + other.total,
            self.squares + other.squares,
        )

    def __sub__(self, other: "CostSums") -> "CostSums":
        if self.lines == other.lines:
            return CostSums()  # exactly, where subtraction would leave rounding behind
        return self + CostSums(-other.lines, -other.claims, -other.total, -other.squares)

    def in_full(self, share_paid: float) -> "CostSums":
        """What the claims would have cost, had the maker paid all of each and not this share on average."""
        return replace(self, total=self.total / share_paid, squares=self.squares / share_paid**2)


@dataclass(frozen=True)
class MeanCost:
    mean: float
    variance: float
    """Of the mean, relative to its square."""
    weights: Mapping[Source, float]

    @property
    def source(self) -> Source:
        return max(self.weights, key=self.weights.__getitem__)


@dataclass(frozen=True)
class ClaimCosts:
    by_mode: tuple[MeanCost, ...]
    spread: float
    """Squared coefficient of variation of one claim's cost within its mode."""
    overall: MeanCost
    """Of all modes together. No mix of them is known better than this."""

    @property
    def means(self) -> Floats:
        return np.array([cost.mean for cost in self.by_mode])

    def of_modes(self, modes: Iterable[int]) -> "ClaimCosts":
        return replace(self, by_mode=tuple(self.by_mode[mode] for mode in modes))

    def variance_of(self, mix: Floats) -> float:
        """Relative variance of the mean cost of claims that fall into the modes in these proportions."""
        cost = mix * self.means
        if cost.sum() <= 0:
            return 0
        own = (cost / cost.sum()) ** 2 @ [mode.variance for mode in self.by_mode]
        return max(float(own), self.overall.variance)


def stated_costs(modes: Sequence[str], unit_cost: float) -> ClaimCosts:
    """Every claim costs exactly `unit_cost`: with no costs seen, nothing says by how much they vary."""
    stated = MeanCost(unit_cost, 0, {"unit_cost": 1})
    return ClaimCosts((stated,) * len(modes), spread=0, overall=stated)


def estimate_costs(
    modes: Sequence[str],
    own: Mapping[str, CostSums],
    siblings: Mapping[str, CostSums],
    unit_cost: float | None = None,
) -> ClaimCosts:
    """The cost of each of `modes`. Raises ValueError unless `own` or `siblings` holds some claim."""
    spread = _spread(own.values(), usual=max(USUAL_SPREAD, _spread(siblings.values(), USUAL_SPREAD)))
    outside = None if unit_cost is None else MeanCost(unit_cost, BETWEEN_PRODUCTS, {"unit_cost": 1})
    family = sum(siblings.values(), CostSums())
    if family.claims:
        outside = _widen(_lean(family, "family", outside, spread), BETWEEN_PRODUCTS)

    # Costs are compared across modes after taking out what the family says of each mode.
    relative = {
        mode: _relative_cost(siblings.get(mode, CostSums()), family, spread) for mode in (*modes, *own)
    }
    weighted_claims = sum(sums.claims * relative[mode] for mode, sums in own.items())
    product = sum(own.values(), CostSums())

    def cost_of(mode: str) -> MeanCost | None:
        mine = own.get(mode, CostSums())
        others = product - mine
        if others.claims:
            typical = (weighted_claims - mine.claims * relative[mode]) / others.claims
            others = replace(others, total=others.total / typical)
        if prior := _lean(others, "product", outside, spread):
            mean, known = prior.mean * relative[mode], siblings.get(mode, CostSums()).claims
            variance = _between_modes(mine, mean, unknown=spread / (spread + known))
            prior = _widen(replace(prior, mean=mean), variance)
        return _lean(mine, "claims", prior, spread)

    level = _lean(product, "claims", outside, spread)
    if level is None:
        raise ValueError("No claim of the product or its family carries a cost.")
    return ClaimCosts(tuple(cost_of(mode) or level for mode in modes), spread, level)


def _lean(sums: CostSums, source: Source, prior: MeanCost | None, spread: float) -> MeanCost | None:
    if not sums.claims:
        return prior
    mean = max(sums.total / sums.claims, 0)
    if prior is None:
        return MeanCost(mean, spread / sums.claims, {source: 1})
    prior_claims = spread / prior.variance * _relevance(prior, mean, sums.claims, spread)
    weight = sums.claims / (sums.claims + prior_claims)
    return MeanCost(
        weight * mean + (1 - weight) * prior.mean,
        spread / (sums.claims + prior_claims),
        {source: weight} | {name: (1 - weight) * share for name, share in prior.weights.items()},
    )


def _relevance(prior: MeanCost, mean: float, claims: float, spread: float) -> float:
    """Near 0 when the claims are far too cheap for the prior, whose smallest weight would swamp them.

    Claims that are too dear need no such rule: one outlier does that, and the prior's pull is bounded.
    """
    if mean >= prior.mean:
        return 1
    ratio = prior.mean / mean if mean else claims + 1
    surprise = math.log(ratio) ** 2 / (prior.variance + spread / claims) / 2
    return math.exp(-surprise) / (math.exp(-surprise) + ODDS_OF_UNRELATED)


def _widen(cost: MeanCost | None, variance: float) -> MeanCost | None:
    return cost and replace(cost, variance=cost.variance + variance)


def _between_modes(mode: CostSums, suggested: float, unknown: float = 1) -> float:
    dearer = mode.total > suggested * mode.claims
    return BETWEEN_MODES + dearer * unknown * (DEARER_MODE - BETWEEN_MODES)


def _relative_cost(mode: CostSums, family: CostSums, spread: float) -> float:
    if family.total <= 0:
        return 1
    mean = family.total / family.claims
    overall = MeanCost(mean, _between_modes(mode, mean), {})
    cost = _lean(mode, "family", overall, spread) or overall
    return cost.mean / overall.mean or 1


def _spread(modes: Iterable[CostSums], usual: float) -> float:
    usable = [sums for sums in modes if sums.total > 0]
    deviations = sum(max(sums.squares * (sums.claims / sums.total) ** 2 - sums.claims, 0) for sums in usable)
    freedom = sum(sums.lines - 1 for sums in usable)
    return min((USUAL_SPREAD_WEIGHT * usual + deviations) / (USUAL_SPREAD_WEIGHT + freedom), WIDEST_SPREAD)
