"""Each value against the ordinary others, within strata of like claims: Mantel and Haenszel's ratios."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Bools, Floats, Ints

FEWEST_CLAIMS = 5
"""On fewer, nothing is called high, nor is a share known."""


@dataclass(frozen=True)
class Contrast:
    """One entry for each value. The ratio is NaN for one that has nothing to be compared with."""

    observed: Floats
    expected: Floats
    size: Floats
    """In claims, and whatever the value's own result."""
    shift: Floats
    """The log ratio that is tested: finite, and for costs that of the typical claim."""
    error_of: Callable[[Ints | slice, Floats], Floats]
    """The standard error that chance alone gives those values, were their shifts the ones given."""

    @cached_property
    def error(self) -> Floats:
        return self.error_of(slice(None), self.shift)

    @property
    def ratio(self) -> Floats:
        return np.where(np.isnan(self.shift), np.nan, _over(self.observed, self.expected))


class Grouping:
    """Rows gathered into cells, each of one stratum and value. A row with a negative one is left out."""

    def __init__(self, values: Ints, strata: Ints, count: int) -> None:
        self.values, self.strata, self.count = values, strata, count
        keys = np.where((values >= 0) & (strata >= 0), strata.astype(np.int64) * count + values + 1, 0)
        cells, self._cell = distinct(np.append(keys, 0))
        self.stratum, self.value = np.divmod(cells[1:] - 1, count)

    def sums(self, by_row: Floats) -> Floats:
        return np.bincount(self._cell[:-1], by_row, len(self.value) + 1)[1:].astype(float)


def distinct(keys: Ints) -> tuple[Ints, Ints]:
    """The keys that occur, and each one's place among them. Where they are dense, counting beats sorting."""
    if keys.max(initial=0) > 4 * len(keys):
        return np.unique(keys, return_inverse=True)
    occurs = np.bincount(keys) > 0
    return np.flatnonzero(occurs), (occurs.cumsum() - 1)[keys]


class Measure(Protocol):
    """Figures for each row of a `Grouping`."""

    @property
    def claims(self) -> Floats: ...

    @property
    def least_spread(self) -> float:
        """How much values are taken to differ at least, as a standard deviation of log ratios."""

    def contrast(self, grouping: Grouping, ordinary: Bools) -> Contrast: ...


@dataclass(frozen=True)
class Rate:
    """Claims a unit. The units of a stratum must be of one product and age."""

    claims: Floats
    units: Floats
    least_spread: float = 0.1

    def contrast(self, grouping: Grouping, ordinary: Bools) -> Contrast:
        cells = _Cells(grouping, ordinary, self.units, self.claims)
        own, others = cells.own[0], cells.others[0]
        share, total = cells.own_base / cells.base, cells.total
        pooled, information = total((own + others) * share), total((own + others) * share * (1 - share))
        odds = total(own * (1 - share)), total(others * share)
        return _of_counts(total(own), *odds, information, 1 - _over(information, pooled), pooled)


@dataclass(frozen=True)
class Share:
    """The share of recent claims, against that of earlier ones."""

    claims: Floats
    recent: Floats
    """Those of `claims` that are recent."""
    least_spread: float = 0.15

    def contrast(self, grouping: Grouping, ordinary: Bools) -> Contrast:
        cells = _Cells(grouping, ordinary, self.claims, self.recent)
        own, others, total = cells.own[0], cells.others[0], cells.total
        earlier, recent = cells.own_base - own, (own + others) / cells.base
        odds = total(own * (cells.other_base - others) / cells.base), total(earlier * others / cells.base)
        information = total(cells.weight * recent * (1 - recent)) * (total(earlier) >= FEWEST_CLAIMS)
        chance = _over(total(cells.weight * recent), total(cells.weight))
        return _of_counts(total(own), *odds, information, chance, total(cells.own_base * recent))


@dataclass(frozen=True)
class Cost:
    """Cost a claim. It is tested in logarithms, so that one large claim does not decide."""

    claims: Floats
    cost: Floats
    logs: Floats
    squared_logs: Floats
    least_spread: float = 0.05

    def contrast(self, grouping: Grouping, ordinary: Bools) -> Contrast:
        cells = _Cells(grouping, ordinary, self.claims, self.cost, self.logs)
        (cost, logs), (other_cost, other_logs), total = cells.own, cells.others, cells.total
        claims, weight = total(cells.own_base), total(cells.weight)
        gap = total(cells.weight * (logs / cells.own_base - other_logs / cells.other_base))
        shift = np.where(claims >= FEWEST_CLAIMS, _over(gap, weight), np.nan)
        error = np.sqrt(_over(np.full(len(weight), self._variance(grouping.strata)), weight))
        expected = total(cells.own_base * other_cost / cells.other_base)
        return Contrast(total(cost), expected, claims, shift, lambda values, _: error[values])

    def _variance(self, strata: Ints) -> float:
        rows = strata >= 0
        claims, logs = (
            np.bincount(strata[rows], each[rows]).astype(float) for each in (self.claims, self.logs)
        )
        squares = self.squared_logs[rows].sum() - np.nansum(_over(logs**2, claims))
        return float(max(squares, 1e-6) / max(claims.sum() - np.count_nonzero(claims), 1))


class _Cells:
    """Sums by stratum and value, where both the value and its ordinary others have some of `base`."""

    def __init__(self, grouping: Grouping, ordinary: Bools, base: Floats, *figures: Floats) -> None:
        sums = [grouping.sums(each) for each in (base, *figures)]
        exposed = sums[0] > 0
        stratum, value = grouping.stratum[exposed], grouping.value[exposed]
        own = [each[exposed] for each in sums]
        counting = [each * ordinary[value] for each in own]
        others = [np.bincount(stratum, each)[stratum] - each for each in counting]
        compared = others[0] > 1e-9
        self.own_base, *self.own = (each[compared] for each in own)
        self.other_base, *self.others = (each[compared] for each in others)
        self.base = self.own_base + self.other_base
        self.weight = self.own_base * self.other_base / self.base
        self._value, self._values = value[compared], len(ordinary)

    def total(self, by_cell: Floats) -> Floats:
        return np.bincount(self._value, by_cell, self._values).astype(float)


def _of_counts(
    observed: Floats, above: Floats, below: Floats, information: Floats, chance: Floats, size: Floats
) -> Contrast:
    """The ratio is `above` over `below`, and as uncertain as a binomial count with that `chance`."""
    chance = np.where(information > 1e-9, chance, np.nan)
    trials = information / (chance * (1 - chance))
    # Half a claim stands in for none.
    above, below = np.where(above > 0, above, (1 - chance) / 2), np.where(below > 0, below, chance / 2)
    shift = np.where(np.isnan(chance), np.nan, np.log(above / below))
    shift = np.where(observed > 0, shift, np.minimum(shift, 0))

    def error(values: Ints | slice, at: Floats) -> Floats:
        """From the deviance, which holds for small counts as the normal approximation does not."""
        at, usual = np.where(np.abs(at) < 1e-3, 1e-3, at), chance[values]
        moved = special.expit(special.logit(usual) + at)
        each = special.rel_entr(moved, usual) + special.rel_entr(1 - moved, 1 - usual)
        return np.asarray(np.abs(at) / np.sqrt(np.maximum(2 * trials[values] * each, 1e-30)))

    expected = np.where(observed > 0, observed / np.exp(shift), below / (1 - chance))
    return Contrast(observed, expected, size, shift, error)


def _over(numerator: Floats, denominator: Floats) -> Floats:
    return numerator / np.where(denominator > 0, denominator, np.nan)
