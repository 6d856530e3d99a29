"""Cells of the Nevada chart as rows x of a sparse matrix X, whose columns are the effects of `design`.

A row has four entries, so the products with X that the fit needs are weighted counts.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from warrantycast.stats.arrays import Floats, Ints


@dataclass(frozen=True)
class Cells:
    """Some lots at some ages. The log rate of each is the sum of a few `effects` times their `weights`."""

    lot: Ints
    age: Ints
    effects: Ints
    weights: Floats
    size: int
    """How many effects there are."""

    @cached_property
    def month(self) -> Ints:
        return self.lot + self.age

    @cached_property
    def matrix(self) -> sparse.csr_array:
        starts = np.arange(0, self.effects.size + 1, self.effects.shape[1])
        entries = (self.weights.ravel(), self.effects.ravel(), starts)
        return sparse.csr_array(entries, shape=(len(self.lot), self.size))

    def variance(self, spread: Floats) -> Floats:
        """Of each cell's log rate, when the effects' covariance is spread @ spread.T."""
        pairs, products = self._pairs
        variance: Floats = np.einsum("ij,ij->i", (spread @ spread.T).ravel()[pairs], products)
        return np.maximum(variance, 1e-12)

    def total(self, weight: Floats) -> Floats:
        """X' weight."""
        return _add_up(self.effects, weight[:, None] * self.weights, 1, self.size).ravel()

    def gram(self, weight: Floats) -> Floats:
        """X' diag(weight) X."""
        pairs, products = self._pairs
        return _add_up(pairs, weight[:, None] * products, self.size, self.size)

    def by_month(self, weight: Floats, months: int) -> Floats:
        """The weighted rows of X, summed along each calendar month."""
        index = self.month[:, None] * self.size + self.effects
        return _add_up(index, weight[:, None] * self.weights, months, self.size)

    @cached_property
    def _pairs(self) -> tuple[Ints, Floats]:
        first, second = np.indices((self.effects.shape[1],) * 2).reshape(2, -1)
        pairs = self.effects.take(first, axis=1) * self.size + self.effects.take(second, axis=1)
        return pairs, self.weights.take(first, axis=1) * self.weights.take(second, axis=1)


def _add_up(index: Ints, values: Floats, rows: int, columns: int) -> Floats:
    return np.asarray(np.bincount(index.ravel(), values.ravel(), rows * columns), float).reshape(
        rows, columns
    )
