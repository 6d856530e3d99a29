"""The claims that bear on a fix, by lot and age, and which cells are usual, bad and fixed."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.detection.chart import Chart

USUAL_MONTHS, BAD_MONTHS, FIXED_MONTHS = 24, 12, 12
"""The most lots or months in each group. Those further from the fix differ for other reasons too."""

KNOWN_CLAIMS = 10
"""A month's claims are taken to lack a lot or an attribute as all do, with the weight of this many."""


@dataclass(frozen=True)
class Change:
    """An alert and its fix. Months are absolute."""

    fixed_from: int
    first: int | None
    """The alert's first lot or month; None when all earlier units are bad."""
    last: int | None = None
    of_months: bool = False
    """Whether `first` and `last` are months of failure, and not lots."""
    in_field: bool = False
    """Whether the fix reached the units in the field, so that `fixed_from` is a month of failure."""
    ages: tuple[int, int | None] = (0, None)
    ratio: float = 1
    """The alert's rate ratio, which gives the usual rate where no units show it."""

    def fixed(self, lot: Ints, age: Ints) -> Bools:
        if not self.in_field:
            return self._at_ages(age) & (lot >= self.fixed_from)
        struck = self.of_months or _within(lot, self.first, self.last)
        return self._at_ages(age) & struck & (lot + age >= self.fixed_from)

    def bad(self, lot: Ints, age: Ints) -> Bools:
        place = self._place(lot, age)
        return self._at_ages(age) & ~self.fixed(lot, age) & _within(place, self.first, self.last)

    def usual(self, lot: Ints, age: Ints) -> Bools:
        earlier = self._place(lot, age) < (-np.inf if self.first is None else self.first)
        return self._at_ages(age) & ~self.fixed(lot, age) & earlier

    def _place(self, lot: Ints, age: Ints) -> Ints:
        return lot + age * self.of_months

    def _at_ages(self, age: Ints) -> Bools:
        return _within(age, *self.ages)


@dataclass(frozen=True)
class Groups:
    """By lot and age."""

    usual: Bools
    bad: Bools
    fixed: Bools

    @property
    def references(self) -> list[Bools]:
        return [self.bad, self.usual] if self.usual.any() else [self.bad]

    @property
    def comparable_ages(self) -> Bools:
        return np.asarray(np.all([group.any(axis=0) for group in self.references], axis=0))


@dataclass(frozen=True)
class Record:
    """Lots and months of failure both count from `first_month`, so a cell's month is lot + age."""

    first_month: int
    exposure: Floats
    """By lot and age, past and future."""
    claims: Floats
    """By lot and age."""
    on_record: Floats
    """By month: the share of its claims that should be in `claims` by now."""
    month_variance: Floats
    """By month: the variance of the log of that share."""

    @classmethod
    def of(cls, chart: Chart, modes: Collection[str]) -> Self:
        traced = known_share(chart.by_month(chart.traced.sum(axis=0)), chart.untraced.sum(axis=0))
        return cls(
            chart.first_month,
            chart.exposure,
            chart.traced[np.isin(chart.modes, list(modes))].sum(axis=0),
            chart.reported * chart.watched * traced,
            chart.month_variance,
        )

    @property
    def months(self) -> int:
        return len(self.on_record)

    @cached_property
    def month(self) -> Ints:
        """By lot and age."""
        return np.add.outer(*map(np.arange, self.exposure.shape))

    @cached_property
    def seen(self) -> Floats:
        """By lot and age: the exposure whose claims should be on record."""
        return np.asarray(self.exposure * np.append(self.on_record, 0)[np.minimum(self.month, self.months)])

    def cells(self) -> tuple[Ints, Ints]:
        """By lot and age: each cell's absolute lot, and its age."""
        lots, ages = self.exposure.shape
        lot, age = np.meshgrid(self.first_month + np.arange(lots), np.arange(ages), indexing="ij")
        return lot, age

    def confined(self, share: Floats, claims: Floats, known: Floats) -> Self:
        """To a `share` of each lot, with its `claims`; by month, only a `known` share tell whose they are."""
        exposure, on_record = self.exposure * share[:, None], self.on_record * known
        return replace(self, exposure=exposure, claims=claims, on_record=on_record)

    def groups(self, change: Change) -> Groups:
        lot, age = self.cells()
        place, reached, seen = lot + age * change.of_months, lot + age * change.in_field, self.seen > 0
        bad = change.bad(lot, age) & seen
        if change.of_months:
            bad &= place < change.fixed_from  # the older units may have been mended too, unsaid
        return Groups(
            _latest(change.usual(lot, age) & seen, place, USUAL_MONTHS),
            _latest(bad, place, BAD_MONTHS),
            _latest(change.fixed(lot, age) & (self.exposure > 0), -reached, FIXED_MONTHS),
        )


def known_share(known: Floats, unknown: Floats) -> Floats:
    """By month, from the claims that say something and those that do not."""
    overall = known.sum() / (known + unknown).sum() if unknown.any() else 1
    return np.asarray((known + KNOWN_CLAIMS * overall) / (known + unknown + KNOWN_CLAIMS))


def _within(values: Ints, first: int | None, last: int | None) -> Bools:
    return (values >= (-np.inf if first is None else first)) & (values <= (np.inf if last is None else last))


def _latest(cells: Bools, place: Ints, most: int) -> Bools:
    return cells & np.isin(place, np.unique(place[cells])[-most:])
