"""The expected claims and cost of one unit under a warranty.

The terms give G(t), the claims expected by age t: the life distribution F for the first failure only, the
renewal function M for non-renewing replacement, the cumulative hazard H for minimal repair, and F / R(W)
when each replacement starts a new warranty of length W. The cost is the integral of the maker's share
over G. As that share falls in a line, it equals the mean of G from the end of the free period to W.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from warrantycast.stats.arrays import Floats
from warrantycast.stats.cost.policies import Policy

Terms = Literal["first-failure", "renewing", "non-renewing", "minimal-repair"]

STEPS = 1024
"""Of every grid over a warranty. Figures are good to about four digits."""

LARGEST_HAZARD = 500
"""Renewing terms count no more, so that 1 / R(W) stays a float while a length is searched for."""


@dataclass(frozen=True)
class Life:
    cumulative_hazard: Callable[[Floats], Floats]
    longest_warranty: float
    """The longest that can be priced."""
    holds_repeats: bool = False
    """A curve fitted to claims holds repeat claims already, so it stands for the renewal function too."""


@dataclass(frozen=True)
class Warranty:
    policy: Policy
    terms: Terms

    def expected_claims(self, life: Life, length: float) -> float:
        return float(self._claims_by(np.array([length]), life, length)[0])

    def expected_cost(self, life: Life, length: float) -> float:
        """Per unit sold, where one claim costs 1."""
        ages = _midpoints(float(self.policy.free_length(length)), length, STEPS)
        return float(self._claims_by(ages, life, length).mean())

    def longest_within(self, life: Life, cost: float) -> float | None:
        """The longest warranty that costs no more. None when even the longest that can be priced does not."""
        if self.expected_cost(life, life.longest_warranty) <= cost:
            return None
        return _last_true(lambda length: self.expected_cost(life, length) <= cost, life.longest_warranty)

    def _claims_by(self, ages: Floats, life: Life, length: float) -> Floats:
        hazard = life.cumulative_hazard(ages)
        if self.terms == "first-failure":
            return -np.expm1(-hazard)
        if self.terms == "renewing":
            at_end = min(life.cumulative_hazard(np.array([length]))[0], LARGEST_HAZARD)
            return np.asarray(-np.expm1(-hazard) * np.exp(at_end))
        if self.terms == "minimal-repair" or life.holds_repeats:
            return hazard
        return _renewal_function(ages, life, length)


def break_even_length(life: Life, one: Warranty, other: Warranty) -> float | None:
    """The shortest length at which the cheaper of the two becomes the dearer; None if it never does."""

    def gap(length: float) -> float:
        first, second = one.expected_cost(life, length), other.expected_cost(life, length)
        return (first - second) / (first + second) if first + second else 0

    lengths = life.longest_warranty * np.geomspace(1e-5, 1, 80)
    # Gaps within the grid's error are no evidence of which one is cheaper.
    clear = [(length, size) for length in lengths if abs(size := gap(length)) > 1 / STEPS]
    for (start, before), (end, after) in pairwise(clear):
        if before * after < 0:
            return float(brentq(gap, start, end, rtol=1e-8))
    return None


def _renewal_function(ages: Floats, life: Life, length: float) -> Floats:
    """Solves F(t) = integral of R(t - x) dM(x), with M straight within each step."""
    from scipy.signal import lfilter  # slow to import, and few closes come here

    grid = np.linspace(0, length, STEPS + 1)
    survival = (
        np.exp(-life.cumulative_hazard(_midpoints(0, length, 8 * STEPS))).reshape(STEPS, 8).mean(axis=1)
    )
    failed = -np.expm1(-life.cumulative_hazard(grid[1:]))
    renewals = np.cumsum(lfilter([1], survival, failed))
    return np.asarray(np.interp(ages, grid, np.append(0, renewals)))


def _midpoints(start: float, end: float, count: int) -> Floats:
    return start + (end - start) * (np.arange(count) + 0.5) / count


def _last_true(holds: Callable[[float], bool], high: float) -> float:
    """By bisection, which neither a flat stretch nor an overflow can mislead."""
    low = 0.0
    for _ in range(48):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
