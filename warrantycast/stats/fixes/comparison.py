"""The fixed units' claims beside those that bad and usual units would have made at the same ages.

This is direct standardisation by age. With exposure E and claims y of a group g at age a,

    standard(g) = sum over a of E(fixed, a) * y(g, a) / E(g, a)

Nothing assumes that a defect shows at every age: where it has not shown yet, the two standards agree and the
claims say nothing. A standard is a weighted sum of Poisson counts, taken as a gamma variable (Fay and Feuer
1997), and widened by the ordinary variation between lots and between months.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.fixes.record import Change, Groups, Record

TYPICAL_NOISE, TYPICAL_WEIGHT = 0.12**2, 2
"""The variance of a lot's or a month's log rate before any data, and the lots that this counts for."""

DRIFT = 0.08**2
"""The variance of the log rate that no number of lots averages out. By judgement."""

HALF_A_CLAIM = 0.5
"""Jeffreys' prior."""


@dataclass(frozen=True)
class Standard:
    """The claims that the fixed units would have made at another group's rates."""

    claims: float
    weight: float
    """What one claim of that group counts for."""
    noise: float
    """The variance of its log beyond chance."""

    @property
    def mean(self) -> float:
        return self.claims + HALF_A_CLAIM * self.weight

    @property
    def shape(self) -> float:
        return 1 / (self.weight / self.mean + self.noise)

    def quantiles(self, levels: Floats) -> Floats:
        return np.asarray(special.gammaincinv(self.shape, levels) * self.mean / self.shape)


@dataclass(frozen=True)
class Comparison:
    claims: float
    """On the fixed units."""
    noise: float
    if_bad: Standard
    if_usual: Standard
    oldest_age: int

    def over(self, standard: Standard) -> tuple[float, float, float] | None:
        """The rate ratio and its 90% range, as a ratio of gamma variables."""
        if not standard.claims:
            return None
        own = Standard(self.claims, 1, self.noise)
        low, high = special.fdtri(2 * own.shape, 2 * standard.shape, [0.05, 0.95]) * own.mean / standard.mean
        ratio = self.claims / standard.claims
        return ratio, min(float(low), ratio), max(float(high), ratio)


@dataclass(frozen=True)
class Noise:
    """Variances of the log rate."""

    lot: float
    month: float

    @classmethod
    def of(cls, record: Record, groups: Groups) -> Self:
        """From the usual and the bad cells, each about its own group's rates by age."""
        fitted, leverage = np.zeros((2, *record.seen.shape))
        for group in (groups.usual, groups.bad):
            share = _ratio(record.seen * group, (record.seen * group).sum(axis=0))
            fitted, leverage = fitted + share * (record.claims * group).sum(axis=0), leverage + share
        cells = record.claims * (fitted > 0), fitted, fitted * leverage
        return cls(*(_extra_variance(by, *cells) for by in (np.indices(fitted.shape)[0], record.month)))

    def of_sum(self, record: Record, parts: Floats) -> float:
        """Of a sum with these `parts`, by lot and age."""
        share = parts / parts.sum()
        by_month = np.bincount(record.month.ravel(), share.ravel())[: record.months]
        return float(
            self.lot * (share.sum(axis=1) ** 2).sum() + by_month**2 @ (self.month + record.month_variance)
        )


def compare(record: Record, groups: Groups, change: Change, noise: Noise) -> Comparison | None:
    """None while no fixed unit has been seen at an age that the others were seen at."""
    exposure = record.seen * groups.fixed * groups.comparable_ages
    if not exposure.any():
        return None
    curve, by_age = _curve(record, groups.bad | groups.usual), exposure.sum(axis=0)
    bad, *usual = (_standard(record, group, by_age, curve, noise) for group in groups.references)
    return Comparison(
        float(record.claims[exposure > 0].sum()),
        DRIFT + noise.of_sum(record, exposure * curve),
        bad,
        usual[0] if usual else Standard(bad.claims / change.ratio, bad.weight / change.ratio, bad.noise),
        int(np.flatnonzero(exposure.any(axis=0))[-1]),
    )


def rates(record: Record, group: Bools) -> Floats:
    """By age; 0 where the group has not been seen."""
    return _ratio((record.claims * group).sum(axis=0), (record.seen * group).sum(axis=0))


def excess_ratio(record: Record, groups: Groups, change: Change) -> float:
    """The bad units' rate over the usual, at the ages of both."""
    exposure = record.seen * groups.bad * groups.usual.any(axis=0)
    if not exposure.any():
        return max(change.ratio, 1)
    usual = exposure.sum(axis=0) @ rates(record, groups.usual)
    return max(float(record.claims[exposure > 0].sum() + HALF_A_CLAIM) / (usual + HALF_A_CLAIM), 1)


def _curve(record: Record, cells: Bools) -> Floats:
    """Rates by age, good enough to weigh cells by, and never 0."""
    return rates(record, cells) + HALF_A_CLAIM / float((record.seen * cells).sum())


def _standard(record: Record, group: Bools, fixed: Floats, curve: Floats, noise: Noise) -> Standard:
    weight = _ratio(fixed, (record.seen * group).sum(axis=0))
    parts = record.seen * group * curve * weight
    return Standard(
        float(fixed @ rates(record, group)),
        float((parts * weight).sum() / parts.sum()),
        noise.of_sum(record, parts),
    )


def _extra_variance(by: Ints, claims: Floats, fitted: Floats, explained: Floats) -> float:
    """v in Var = m + v m^2, by weighted moments. `explained` is the part of m that a sum fitted to itself."""
    observed, mean, own = (
        np.bincount(by.ravel(), each.ravel()).astype(float) for each in (claims, fitted, explained)
    )
    free = 1 - _ratio(own, mean)
    observed, mean, free = (each[(mean > 0) & (free > 0.01)] for each in (observed, mean, free))
    estimates, variance = ((observed - mean) ** 2 / free - mean) / mean**2, TYPICAL_NOISE
    for _ in range(5):
        weight = free * (variance * mean / (1 + variance * mean)) ** 2
        variance = (max(weight @ estimates, 0) + TYPICAL_WEIGHT * TYPICAL_NOISE) / (
            weight.sum() + TYPICAL_WEIGHT
        )
    return float(variance)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 0))
