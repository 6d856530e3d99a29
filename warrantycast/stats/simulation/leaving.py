"""Simulated units that leave the field, by retirement or at their first failure.

These are competing risks. Within a month, each takes its share of the month's total hazard.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.history import Retirements
from warrantycast.stats.simulation.truth import DAYS_OF_SALE, Truth

_TINY = 1e-300


@dataclass(frozen=True)
class Fates:
    """What becomes of one unit."""

    claims: Floats
    """By lot, age and mode: its mean claims."""
    retired: Floats
    """By lot and age, in warranty or past it: the chance that it retires then."""
    repeat_claims: bool

    def draw(self, units: Ints, rng: np.random.Generator) -> tuple[Ints, Retirements]:
        """Claims by lot, age and mode, and the retirements through the last month."""
        if self.repeat_claims:
            retired = _share_out(units, self.retired, rng)
            ages = self.claims.shape[1]
            luck = _in_service(units[:, None], retired) / np.maximum(_in_service(1, self.retired), _TINY)
            claims = rng.poisson(self.claims * luck[:, :ages, None])
        else:
            ends = _share_out(units, np.hstack([self.claims.reshape(len(units), -1), self.retired]), rng)
            claims, retired = np.hsplit(ends, [self.claims[0].size])
        lot, age = np.nonzero(retired)
        retirements = Retirements(lot, lot + age, retired[lot, age].astype(float))
        return claims.reshape(self.claims.shape), retirements.where(retirements.month < len(units))


def fates(truth: Truth, factor: Floats) -> Fates:
    """`factor` scales each mode's rate by lot and age."""
    ages, retiring = truth.warranty + 1, -np.log1p(-truth.retirement_rate)
    claims, retired = np.zeros(factor.shape), np.zeros((truth.months, max(ages, truth.months)))
    for day in DAYS_OF_SALE:
        in_use = np.maximum(np.arange(retired.shape[1] + 1) - day, 0)
        covered = np.minimum(in_use[: ages + 1], truth.warranty)
        failed = np.column_stack([mode.life.cdf(covered) for mode in truth.modes])
        cumulative = failed if truth.repeat_claims else -np.log(np.maximum(1 - failed, _TINY))
        failing = factor * np.diff(cumulative, axis=0)
        leaving = retiring * np.diff(covered) + failing.sum(axis=2) * (not truth.repeat_claims)
        left = np.exp(-np.pad(np.cumsum(leaving, axis=1), ((0, 0), (1, 0))))
        at_risk = left[:, :-1] * exprel(-leaving)
        claims += failing * at_risk[:, :, None]
        retired[:, :ages] += retiring * np.diff(covered) * at_risk
        retired -= left[:, -1:] * np.diff(np.exp(-retiring * np.maximum(in_use - truth.warranty, 0)))
    return Fates(claims / len(DAYS_OF_SALE), retired / len(DAYS_OF_SALE), truth.repeat_claims)


def _share_out(units: Ints, chances: Floats, rng: np.random.Generator) -> Ints:
    """By lot: each unit meets one of these ends, or none."""
    return rng.multinomial(units, np.pad(np.clip(chances, 0, 1), ((0, 0), (0, 1))))[:, :-1]


def _in_service(units: Ints | int, retired: Floats | Ints) -> Floats:
    return np.asarray(np.maximum(units - np.cumsum(retired, axis=1) + retired / 2, 0))
