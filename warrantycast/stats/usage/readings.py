"""Which meter readings to believe, and which claims came past the usage limit.

A reading u above the limit L is either true, and its claim is outside the warranty, or a slip on an ordinary
claim. With f the density of log u at the claim's age and C the share covered, both from `pace`, and
x = log(u / L), each failure gives such a reading at the rate

    true   w1 * f(u)                          the files hold repairs past the limit
           w2 * f(u) * exp(-x / JUST_PAST)    goodwill, for units just past it
           w3 * C * exp(-x / ANY_AGE)         use that the lognormal misses, or a wrong date of sale
    slip   w4 * f(u / 10)                     a digit too many
           w5 * C                             anything at all

The weights w are fitted by iterative scaling, to the chance that a claim of its age has such a reading. Each
reading then goes to its likelier side.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from warrantycast.stats.arrays import Bools, Floats
from warrantycast.stats.usage.pace import DIGIT, WILD_SPAN, Pace, normal_density

JUST_PAST, ANY_AGE = 0.15, 0.3

START = np.array([0.05, 0.05, 0.002, 0.005, 0.005])
"""The weights before any evidence, which count for PRIOR_READINGS each. By judgement."""
PRIOR_READINGS = 0.3
IS_TRUE = np.array([True, True, True, False, False])
ROUNDS = 50

SHORTEST_AGE = 0.5
AGES_TRIED = np.linspace(0.05, 0.95, 10)
"""A claim without a date of sale is tried at these quantiles of the ages."""

MOST_SHARE = 2
"""Of the failures past the limit that reach the files. Above 1, it makes up for a C that is too high."""

FILLER_RATIO = 5
"""A value this many times as common as the next few was typed to fill the field."""


@dataclass(frozen=True)
class Readings:
    """One entry for each row of claims."""

    age: Floats
    """In months; NaN without a date of sale."""
    usage: Floats
    """NaN where there is none to go by."""
    limit: Floats
    """Infinite where there is none."""

    @property
    def read(self) -> Bools:
        return ~np.isnan(self.usage)

    @property
    def traced(self) -> Bools:
        return ~np.isnan(self.age)

    def where(self, keep: Bools) -> "Readings":
        return Readings(self.age[keep], self.usage[keep], self.limit[keep])


def without_fillers(usage: Floats) -> Floats:
    """NaN for what forms hold when nobody looked at the meter: 0, 1, 99999, or one value again and again."""
    nines = np.isin(usage, [10.0**digits - 1 for digits in range(4, 13)])
    usage = np.where((usage > 1) & ~nines, usage, np.nan)
    values, counts = np.unique(usage[~np.isnan(usage)], return_counts=True)
    commonest = np.sort(counts)[::-1]
    if len(commonest) > 6:
        usage[np.isin(usage, values[counts > FILLER_RATIO * max(commonest[3], 2)])] = np.nan
    return usage


def growth_with_age(readings: Readings) -> tuple[float, float]:
    """A range for the rank correlation of reading and age. A column of journeys or labour hours has none."""
    known = readings.where(readings.read & readings.traced)
    if len(np.unique(known.age)) < 2 or len(np.unique(known.usage)) < 2:
        return -1, 1
    ranks = [np.searchsorted(np.sort(values), values) for values in (known.age, known.usage)]
    correlation, error = float(np.corrcoef(ranks).min()), 2 / np.sqrt(len(known.age))
    return correlation - error, correlation + error


def past_limit(pace: Pace, readings: Readings, evidence: Bools, oldest_age: float) -> Bools:
    """The claims whose reading is above the limit, and believed. Those in `evidence` set the weights."""
    above = readings.usage > readings.limit
    past = np.zeros(len(above), bool)
    if not above.any():
        return past
    weights = _weights(pace, readings.where(evidence & readings.read & readings.traced))
    doubted, ages = readings.where(above), _usual_ages(readings.where(evidence), oldest_age)
    rates = [_rates(pace, replace(doubted, age=np.where(doubted.traced, doubted.age, age))) for age in ages]
    past[above] = np.where(IS_TRUE, weights, -weights) @ np.sum(rates, axis=0) > 0
    return past


def chance_past_limit(pace: Pace, readings: Readings, past: Bools, oldest_age: float) -> Floats:
    """For each claim without a reading; 0 for the others.

    If a share w of the failures past the limit reach the files, it is w (1 - C) / (C + w (1 - C)). w is
    fitted to the claims found past the limit, less a standard error so that a stray one implies no more.
    """
    found = past.sum() - np.sqrt(past.sum())
    if not found:
        return np.zeros(len(past))
    tried = np.where(readings.traced, readings.age, _usual_ages(readings, oldest_age)[:, None])
    covered = pace.covered(readings.limit, np.maximum(tried, SHORTEST_AGE)).clip(1e-9)

    def chance(share: float) -> Floats:
        return np.asarray(np.mean(share * (1 - covered) / (covered + share * (1 - covered)), axis=0))

    def excess(share: float) -> float:
        return float(chance(share)[readings.read].sum() - found)

    share = optimize.brentq(excess, 0, MOST_SHARE, xtol=1e-4) if excess(MOST_SHARE) > 0 else MOST_SHARE
    return chance(share) * ~readings.read


def _usual_ages(readings: Readings, oldest_age: float) -> Floats:
    """One age will do when every claim has its own."""
    if readings.traced.all() and len(readings.age):
        return np.median(readings.age, keepdims=True)
    known = readings.age[readings.traced]
    return np.asarray(np.quantile(known if len(known) > len(AGES_TRIED) else [0, oldest_age], AGES_TRIED))


def _weights(pace: Pace, readings: Readings) -> Floats:
    rates = _rates(pace, readings.where(readings.usage > readings.limit))
    covered, masses = _masses(pace, readings)
    weights = START
    for _ in range(ROUNDS):
        found = weights * (rates / (weights @ rates)).sum(axis=1)
        chances = (masses / (covered + weights @ masses)).sum(axis=1)
        weights = (found + PRIOR_READINGS) / (chances + PRIOR_READINGS / START)
    return weights


def _rates(pace: Pace, above: Readings) -> Floats:
    """By kind and reading."""
    centre, scale = pace.log_usage(np.maximum(above.age, SHORTEST_AGE))
    log_usage, excess = np.log(above.usage), np.log(above.usage / above.limit)
    covered = special.ndtr((np.log(above.limit) - centre) / scale).clip(1e-9)
    true = normal_density(log_usage, centre, scale)
    return np.array(
        [
            true,
            true * np.exp(-excess / JUST_PAST),
            covered * np.exp(-excess / ANY_AGE) / ANY_AGE,
            normal_density(log_usage - DIGIT, centre, scale) * (excess <= DIGIT),
            covered / WILD_SPAN,
        ]
    )


def _masses(pace: Pace, readings: Readings) -> tuple[Floats, Floats]:
    """C, and by kind the integral of `_rates` over all readings above the limit."""
    readings = readings.where(np.isfinite(readings.limit))
    centre, scale = pace.log_usage(np.maximum(readings.age, SHORTEST_AGE))
    room, tilt = (np.log(readings.limit) - centre) / scale, scale / JUST_PAST
    covered = special.ndtr(room).clip(1e-9)
    just_past = np.exp(special.log_ndtr(-room - tilt) + room * tilt + tilt**2 / 2)
    long = np.maximum(covered - special.ndtr(room - DIGIT / scale), 0)
    wild = covered * np.clip(1 - np.log(readings.limit) / WILD_SPAN, 0, 1)
    return covered, np.array([1 - covered, just_past, covered, long, wild])
