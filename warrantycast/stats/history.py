"""What is known about one product at the end of a month: the input of every estimate."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.rises import Rise

UNKNOWN = np.iinfo(np.int32).min
"""Stands for a sale or production month that the claim does not give."""

ALL_MODES = "all"
"""The failure mode that stands for the whole product."""

UNSPECIFIED_MODE = "unspecified"
"""The failure mode of claims that name none."""

LATEST_LOTS = 3
"""Lots not sold yet are covered as this many of the latest were."""

LEAST_SHARE = 0.05
"""A claim stands for at most 20 failures, however few of its lot are still covered."""


@dataclass(frozen=True)
class Claims:
    """Claims counted by cell. Months are offsets from the history's first month."""

    lot: Ints
    """Month of sale; UNKNOWN for an untraced claim."""
    failed: Ints
    reported: Ints
    produced: Ints
    """Month of production, which may be negative; UNKNOWN when not given."""
    mode: Ints
    """Index into `History.modes`."""
    count: Floats

    @property
    def traced(self) -> Bools:
        return np.asarray(self.lot != UNKNOWN)

    def where(self, keep: Bools) -> Self:
        return type(self)(*(getattr(self, column.name)[keep] for column in fields(self)))


@dataclass(frozen=True)
class Retirements:
    """Units that left the field without a claim, at any age. Months are offsets, as in `Claims`."""

    lot: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    """Month of sale; UNKNOWN when not given."""
    month: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    count: Floats = field(default_factory=lambda: np.zeros(0))

    def where(self, keep: Bools) -> Self:
        return type(self)(self.lot[keep], self.month[keep], self.count[keep])

    def with_failures(self, claims: Claims) -> Self:
        return type(self)(
            np.concatenate([self.lot, claims.lot]),
            np.concatenate([self.month, claims.failed]),
            np.concatenate([self.count, claims.count]),
        )


@dataclass(frozen=True)
class History:
    """Sales and claims from the first month with sales to the as-of month.

    Every claim was reported by the as-of month. A traced claim belongs to a lot with units, and its
    age is within that lot's warranty: a W-month warranty reaches age W, with half a month of exposure
    at each end.
    """

    product: str
    first_month: int
    """year * 12 + month of the year, with January as 0."""
    units: Floats
    """Units sold in each month, net of returns and never negative. A month's units are a lot."""
    warranty: Ints
    """Warranty months of each lot."""
    observed: Bools
    """Whether the claims record covers each month of failure. Where it does not, no claims is not zero."""
    modes: tuple[str, ...]
    """Failure modes in alphabetical order; never empty, as a claim without one has UNSPECIFIED_MODE."""
    claims: Claims
    retirements: Retirements = field(default_factory=Retirements)
    """Up to the as-of month, and none before its lot was sold."""
    repeat_claims: bool = True
    """Whether a unit stays in the field after a claim."""
    covered_share: Floats | None = None
    """By lot and age: the share of the lot's exposure that is still under warranty, where some of its units
    lose their cover before the lot does, by a shorter length or by use. It multiplies every exposure."""
    covered_doubt: Floats | None = None
    """By lot, age and independent standard normal: how the log of an estimated share moves with each. Lots
    and ages past its own take its last."""
    rises: tuple[Rise, ...] = ()
    """Defects that a fix has been shown to end, in whole or in part."""
    modes_pooled: int = 0
    """Of a history as it is watched: how many rare failure codes share one of the modes."""

    @property
    def months(self) -> int:
        return len(self.units)

    @property
    def as_of(self) -> int:
        return self.first_month + self.months - 1

    @property
    def ages(self) -> int:
        """How many ages, from 0, some lot's warranty reaches."""
        return int(self.warranty.max()) + 1

    def chart(self) -> Floats:
        """The Nevada chart: traced claims by lot and age."""
        traced = self.claims.where(self.claims.traced)
        cell = traced.lot * self.ages + traced.failed - traced.lot
        return _tally(cell, traced.count, self.months * self.ages).reshape(self.months, self.ages)

    def untraced(self) -> Floats:
        """Untraced claims by month of failure."""
        untraced = self.claims.where(~self.claims.traced)
        return _tally(untraced.failed, untraced.count, self.months)

    def totals(self) -> Floats:
        """All claims by month of failure."""
        return _tally(self.claims.failed, self.claims.count, self.months)

    def claims_by_mode(self) -> Floats:
        return _tally(self.claims.mode, self.claims.count, len(self.modes))

    def cell_months(self) -> Ints:
        """By lot and age: the month in which the lot is that old."""
        return np.add.outer(np.arange(self.months), np.arange(self.ages))

    def covered(self) -> Bools:
        """By lot and age: the cells inside the warranty, past or future."""
        return np.arange(self.ages) <= self.warranty[:, None]

    def seen(self) -> Bools:
        """By lot and age: the covered cells whose month the claims record has reached."""
        observed = np.concatenate([self.observed, np.zeros(self.ages, bool)])
        return np.asarray(self.covered() & observed[self.cell_months()])

    @cached_property
    def units_left(self) -> Floats:
        """By lot and age, with one age more: the units in the field as that age begins.

        Ages after the as-of month hold what is left at its end.
        """
        gone = np.cumsum(self._by_age(self._departures(self._leavers())), axis=1)
        return np.maximum(self.units[:, None] - np.pad(gone, ((0, 0), (1, 0))), 0)

    def in_service(self) -> Floats:
        """By lot and age: the mean units in the field that are still covered."""
        return self.in_field() * self.still_covered()

    def in_field(self) -> Floats:
        """By lot and age: the mean units, covered or not. One that leaves counts for half its last month."""
        return (self.units_left[:, :-1] + self.units_left[:, 1:]) / 2

    def still_covered(self, lots: int | None = None, ages: int | None = None) -> Floats:
        """`covered_share`, or ones, for that many lots and ages. Ages past the history's keep its last."""
        lots, ages = lots or self.months, ages or self.ages
        if self.covered_share is None:
            return np.ones((lots, ages))
        latest = np.flatnonzero(self.units)[-LATEST_LOTS:]
        to_come = (self.units[latest] / self.units[latest].sum()) @ self.covered_share[latest]
        share = np.vstack([self.covered_share, np.tile(to_come, (max(lots - self.months, 0), 1))])
        return np.asarray(share[:lots].take(np.arange(ages), axis=1, mode="clip"))

    def covered_units(self) -> Floats:
        """By lot and age: the units sold that are still covered, had none left the field."""
        return self.units[:, None] * self.still_covered()

    def units_seen(self) -> Floats:
        """By age: the covered units of the lots that the claims record has seen at it."""
        return np.asarray((self.covered_units() * self.seen()).sum(axis=0))

    def limited_to(self, share: Floats) -> Self:
        """With one more way to lose the cover, by lot and age or by age alone."""
        return replace(self, covered_share=self.still_covered() * share)

    def retired(self) -> Floats:
        """By lot and age: the units that left without a claim."""
        if not len(self.retirements.count):
            return np.zeros((self.months, self.ages))
        return self._by_age(self._departures(self.retirements))

    def of_mode(self, mode: int) -> Self:
        return self.of_claims(self.claims.mode == mode)

    def of_claims(self, own: Bools) -> Self:
        """Without repeats, the units that the other claims take are retired as far as these go."""
        retirements = self.retirements
        if not self.repeat_claims:
            retirements = retirements.with_failures(self._failures().where(~own))
        return replace(self, claims=self.claims.where(own), retirements=retirements)

    def until(self, as_of: int) -> Self:
        """The same history as it was known at the end of an earlier month."""
        months = as_of - self.first_month + 1
        share = self.covered_share
        return replace(
            self,
            covered_share=None if share is None else share[:months, : self.warranty[:months].max() + 1],
            units=self.units[:months],
            warranty=self.warranty[:months],
            observed=self.observed[:months],
            claims=self.claims.where(self.claims.reported < months),
            retirements=self.retirements.where(self.retirements.month < months),
            rises=self.rises if months == self.months else (),
        )

    def _leavers(self) -> Retirements:
        return self.retirements if self.repeat_claims else self.retirements.with_failures(self._failures())

    def _failures(self) -> Claims:
        """The claims, and the failures that they imply among the units no longer covered."""
        if self.covered_share is None:
            return self.claims
        claims, share = self.claims, np.ones(len(self.claims.count))
        lot = claims.lot[claims.traced]
        share[claims.traced] = self.covered_share[lot, claims.failed[claims.traced] - lot]
        return replace(claims, count=claims.count / np.maximum(share, LEAST_SHARE))

    def _departures(self, leavers: Retirements) -> Floats:
        """By lot and month. Those without a lot are shared among the lots by the units that each has left."""
        size, known = self.months, leavers.lot != UNKNOWN
        cell = leavers.lot[known] * size + leavers.month[known]
        departures = _tally(cell, leavers.count[known], size * size).reshape(size, size)
        unknown = _tally(leavers.month[~known], leavers.count[~known], size)
        for month in np.flatnonzero(unknown):
            left = np.maximum(self.units - departures[:, : month + 1].sum(axis=1), 0)[: month + 1]
            departures[: month + 1, month] += left * min(unknown[month] / max(left.sum(), 1e-9), 1)
        return departures

    def _by_age(self, by_month: Floats) -> Floats:
        return np.take_along_axis(np.pad(by_month, ((0, 0), (0, self.ages))), self.cell_months(), axis=1)


def _tally(index: Ints, count: Floats, size: int) -> Floats:
    return np.bincount(index, count, size).astype(np.float64)
