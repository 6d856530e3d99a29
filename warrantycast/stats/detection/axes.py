"""The design matrix X of the age-period-cohort model, applied without being built.

X has a row for each past cell and a column for each lot, month and age. A row holds three ones: at the cell's
lot, its month and its age. The methods give X b, X' y and X' W X.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import permutations

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.detection.shift import Axis

SHAPES_KEPT = 32


@dataclass(frozen=True)
class Axes:
    """Lots, months and ages laid end to end. A column of X is called a position."""

    length: int
    """Lots, and as many months."""
    ages: int

    @property
    def size(self) -> int:
        return 2 * self.length + self.ages

    def span(self, axis: Axis) -> slice:
        return slice(axis * self.length, self.size if axis is Axis.AGE else (axis + 1) * self.length)

    def on(self, axis: Axis, values: Floats) -> Floats:
        """By position: `values` on that axis, and 0 on the others."""
        placed = np.zeros(self.size)
        placed[self.span(axis)] = values
        return placed

    @cached_property
    def cell_months(self) -> Ints:
        """By lot and age."""
        return np.add.outer(np.arange(self.length), np.arange(self.ages))

    def to_cells(self, effects: Floats) -> Floats:
        """X b, by lot and age. A future month has no effect."""
        lots, months, ages = effects[: self.length], effects[self.length : -self.ages], effects[-self.ages :]
        by_month = np.concatenate([months, np.zeros(self.ages)])
        return np.asarray(lots[:, None] + ages + by_month[self.cell_months])

    def from_cells(self, by_cell: Floats) -> Floats:
        """X' y: sums of the past cells by lot, month and age."""
        cells, positions = self._past
        past = by_cell.take(cells)
        return np.asarray(np.bincount(positions.ravel(), np.concatenate([past] * 3), self.size), float)

    def cross_products(self, weight: Floats) -> Floats:
        """X' W X: for each two positions, the weight of the past cells that have both."""
        pairs = np.zeros(self.size**2)
        pairs[self._pairs] = weight.take(self._past[0])
        pairs[:: self.size + 1] = self.from_cells(weight)
        return pairs.reshape(self.size, self.size)

    def month_rows(self, weight: Floats) -> Floats:
        """By month and position: the weighted sum of the rows of X that fall in that month."""
        return self.cross_products(weight)[self.span(Axis.MONTH)]

    @cached_property
    def _past(self) -> tuple[Ints, Ints]:
        """The flat index of each cell that is not in the future, and its three positions."""
        lot, age = np.nonzero(self.cell_months < self.length)
        return lot * self.ages + age, np.stack([lot, self.length + lot + age, 2 * self.length + age])

    @cached_property
    def _pairs(self) -> Ints:
        """The six flat indexes of each past cell in X' W X, off the diagonal."""
        return np.stack([row * self.size + column for row, column in permutations(self._past[1], 2)])


@lru_cache(SHAPES_KEPT)
def axes_of(length: int, ages: int) -> Axes:
    """Charts of one shape share their axes, whose indexes are then worked out once."""
    return Axes(length, ages)
