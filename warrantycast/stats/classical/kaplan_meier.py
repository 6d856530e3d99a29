"""Kaplan-Meier and Nelson-Aalen estimates from a Nevada chart."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Bools, Floats

TAIL = 0.05
"""Share left out at each end of a 90% range."""


@dataclass(frozen=True)
class Bounded:
    """A running total by age, with its pointwise 90% range."""

    value: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class LifeTable:
    """Failures and units at risk by age. Estimates are NaN from the first age with nothing at risk."""

    failures: Floats
    at_risk: Floats

    @property
    def hazard(self) -> Floats:
        return _ratio(self.failures, self.at_risk)


def life_table(
    units: Floats, chart: Floats, seen: Bools, retired: Floats | None = None, covered: Floats | None = None
) -> LifeTable:
    """A unit is at risk at an age if its lot was seen at that age and it had not failed or left before.

    `retired` is the share of a lot that leaves at each age. Those count for half of it, as actuaries do.
    `covered` is the share still under warranty. The others fail alike, unseen.
    """
    retired = np.zeros(chart.shape) if retired is None else retired
    covered = np.ones(chart.shape) if covered is None else covered
    failures = np.where(seen, chart, 0)
    survivors, at_risk = units, np.zeros(chart.shape[1])
    for age, (failed, watched, leaving) in enumerate(zip(failures.T, seen.T, retired.T, strict=True)):
        exposed, share = survivors * (1 - leaving / 2), covered[:, age]
        # Repeat claims can outnumber a lot's units; whatever fails was at risk.
        at_risk[age] = np.maximum(exposed * share, failed) @ watched
        # A lot that the record did not watch at this age lost units at the rate of those it did.
        hazard = failed.sum() / at_risk[age] if at_risk[age] else 0
        unseen = exposed * (1 - share * watched) * hazard
        survivors = survivors * (1 - leaving) - failed - unseen
    return LifeTable(failures.sum(axis=0), at_risk)


def failure_probability(table: LifeTable) -> Floats:
    """q(t) = R(t - 1) - R(t), with R the product of 1 - hazard. An age that was not seen is NaN."""
    reliability = np.nancumprod(1 - table.hazard)
    return np.asarray(np.concatenate([[1], reliability[:-1]]) * table.hazard)


def kaplan_meier(table: LifeTable) -> Bounded:
    """The share failed, with Greenwood's variance: R^2 times the sum of r / (n (n - r))."""
    reliability = np.cumprod(1 - table.hazard)
    terms = np.nan_to_num(_ratio(table.hazard, table.at_risk - table.failures))
    failed = _normal_range(1 - reliability, reliability * np.sqrt(np.cumsum(terms)), table)
    return Bounded(failed.value, failed.low, np.minimum(failed.high, 1))


def nelson_aalen(table: LifeTable) -> Bounded:
    """The cumulative hazard, the sum of r / n, with the sum of r / n^2 as its variance."""
    variance = np.cumsum(_ratio(table.hazard, table.at_risk))
    return _normal_range(np.cumsum(table.hazard), np.sqrt(variance), table)


def _normal_range(value: Floats, deviation: Floats, table: LifeTable) -> Bounded:
    margin = special.ndtri(1 - TAIL) * deviation
    # Before the first failure the variance is 0, which would claim certainty: use the Poisson bound.
    none_yet = _ratio(np.full_like(value, -np.log(TAIL)), np.minimum.accumulate(table.at_risk))
    return Bounded(value, np.maximum(value - margin, 0), np.where(value == 0, none_yet, value + margin))


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(part, whole, out=np.full(len(part), np.nan), where=whole > 0))
