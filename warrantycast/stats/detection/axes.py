"""The design matrix X of the age-period-cohort model, applied without being built.

X has a row for each past cell and a column for each lot, month and age. A row holds three ones: at the cell's
lot, its month and its age. The methods give X b, X' y and X' W X.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.detection.shift import Axis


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

    def to_cells(self, effects: Floats) -> Floats:
        """X b, by lot and age. A future month has no effect."""
        cells, (_, month, _) = self._past
        summed = np.add.outer(effects[self.span(Axis.LOT)], effects[self.span(Axis.AGE)])
        summed[cells] += effects[month]
        return summed

    def from_cells(self, by_cell: Floats) -> Floats:
        """X' y: sums of the past cells by lot, month and age."""
        cells, positions = self._past
        past = by_cell[cells]
        return np.asarray(sum(np.bincount(position, past, self.size) for position in positions), float)

    def cross_products(self, weight: Floats) -> Floats:
        """X' W X: for each two positions, the weight of the past cells that have both."""
        cells, (lot, month, age) = self._past
        pairs = np.zeros((self.size, self.size))
        pairs[lot, month] = pairs[lot, age] = pairs[month, age] = weight[cells]
        return pairs + pairs.T + np.diag(self.from_cells(weight))

    def month_rows(self, weight: Floats) -> Floats:
        """By month and position: the weighted sum of the rows of X that fall in that month."""
        return self.cross_products(weight)[self.span(Axis.MONTH)]

    @cached_property
    def _past(self) -> tuple[tuple[Ints, Ints], Ints]:
        """The lot and age of each cell that is not in the future, and its three positions."""
        lot, age = np.nonzero(np.add.outer(np.arange(self.length), np.arange(self.ages)) < self.length)
        return (lot, age), np.stack([lot, self.length + lot + age, 2 * self.length + age])
