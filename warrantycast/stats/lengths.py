"""Lots whose units were sold with different lengths of warranty.

Units fail alike whatever their length, so one curve serves them all. With w(k) the share of a lot that has
length k, and e(a, k) the months at risk at age a under that length, the lot's exposure is the sum of
w(k) e(a, k).
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.history import LATEST_LOTS, History


@dataclass(frozen=True)
class Lengths:
    """Arrays are by lot and by group of its units."""

    months: Ints
    shares: Floats
    """Each lot's add up to 1."""

    @classmethod
    def alike(cls, by_lot: Ints) -> Self:
        return cls(by_lot[:, None], np.ones((len(by_lot), 1)))

    @property
    def longest(self) -> Ints:
        return np.asarray(np.where(self.shares > 0, self.months, 0).max(axis=1))

    @property
    def shortest(self) -> Ints:
        return np.asarray(np.where(self.shares > 0, self.months, self.months.max()).min(axis=1))

    @property
    def is_mixed(self) -> bool:
        return bool((self.shortest < self.longest).any())

    @property
    def warranty(self) -> Ints:
        """By lot, for a History. In a mix it is the longest so far, which one month's sales may lack."""
        return np.maximum.accumulate(self.longest) if self.is_mixed else self.longest

    def reaching(self, ages: Ints) -> Floats:
        """By lot: the share whose warranty reaches its age in `ages`. Further axes may come first."""
        return np.asarray(((ages[..., None] <= self.months) * self.shares).sum(axis=-1))

    def at_risk(self, ages: int) -> Floats:
        """By lot, age and group: w(k) e(a, k), without the half month at age 0 that all lengths share."""
        age, months = np.arange(ages)[:, None], self.months[:, None]
        return np.asarray(((age <= months) - (age == months) / 2) * self.shares[:, None])

    def applied_to(self, history: History) -> History:
        """Any share that the history has already, as from a limit on use, still holds."""
        ages = int(self.warranty.max()) + 1
        share = None if history.covered_share is None else history.still_covered(ages=ages)
        history = replace(history, warranty=self.warranty, covered_share=share)
        if not self.is_mixed:
            return history
        whole = Lengths.alike(self.warranty).at_risk(ages)[..., 0]
        return history.limited_to(self.at_risk(ages).sum(axis=2) / np.where(whole > 0, whole, 1))

    def mean_of(self, values: Floats, units: Floats, lots: int) -> Floats:
        """By lot and age, of values by lot, age and group. Lots to come are mixed as the latest were."""
        weights = self.at_risk(values.shape[1])
        latest = np.flatnonzero(units)[-LATEST_LOTS:]

        def total(by_group: Floats) -> Floats:
            sold = by_group.sum(axis=2)
            return np.vstack([sold, np.tile(units[latest] @ sold[latest], (lots - len(sold), 1))])

        return np.asarray(total(weights * values) / np.maximum(total(weights), 1e-300))
