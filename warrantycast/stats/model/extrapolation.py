"""How far a rise in the claim rate is carried into ages that few of the product's units have reached.

The fitted curve f(a) goes on past the data, but in the field data a rise mostly levels off. So the forecast
holds the rate flat there, unless there is evidence for more. A flat hazard after early life is also the
practice of Kleyner and Sandborn (2005); the rule for what counts as evidence is our own.

    r(a)  reach: the share of units seen at age a or later, over WELL_SEEN, and at most 1.
          In U and q it is 1 up to RUN_IN_AGES
    N(a)  precedents: how many other products have been seen at age a, weighted as in `pooling`
    b     the product's own steady slope: the least that f has against log age over three stretches of
          the ages reached, and at least 0. A Weibull has the same in all; a sudden rise has not.
          It is phased in over the PHASE_IN_AGES after the run-in

    unproven rise  U(a) = sum over k <= a of (1 - r(k)) * max(f(k) - f(k - 1) - b * log(k / (k - 1)), 0)
    vouched for    V(a) = max over k <= a of min(U(k), N(k)^2 * log RISE_OF_ONE_PRECEDENT)
    forecast       f(a) - (U(a) - V(a))

A fall is carried in full, as the rate cannot run away downwards. Where neither the product nor its
precedents have been, with weight q(a) = (1 - r(a)) * 2^(-N(a)^2), the curve's own doubt means little. It is
replaced by a random walk in age, and by doubt as to whether the rise that was withheld comes after all.
A step of the walk is UNSEEN_STEP times as large as the differences by chance between the ages seen. Its
variance also has that of the curve's own recent steps beyond b.
"""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History

WELL_SEEN = 1 / 3
"""An age counts in full once this share of the units has reached it. Set on the field data."""

RISE_OF_ONE_PRECEDENT = 1.5
"""One sibling of one lot vouches for this rise, two for 5-fold, three for 38-fold. Set on the field data."""

RUN_IN_AGES = 5
"""Claims start late while units wait to be used, so a rise up to this age is carried. By judgement."""

STRETCHES = np.array([0.25, 0.5, 0.75, 1])
"""Their ends, as shares of the oldest age reached. By judgement."""

PHASE_IN_AGES = 6
"""So that no one close switches a trend on. By judgement."""

UNSEEN_STEP = 2
"""In standard deviations of an age's own effect. Set on the coverage of the field data's reserves."""

WITHHELD_SDS = 2
LARGEST_WITHHELD_SD = 0.5
"""A withheld rise lies this many standard deviations up, but widens the range no further. By judgement."""

AGES_A_STEP = 4
"""The walk moves once in so many ages. Its size is measured over the same span."""


@dataclass(frozen=True)
class Extrapolation:
    """By age."""

    withheld: Floats
    """U - V."""
    unseen: Floats
    """q."""
    step_variance: float
    """Of the walk, for one month of age."""

    def spread_of(self, fitted: Floats) -> Floats:
        """The root of the fitted curve's covariance, less its steps at unseen ages."""
        return fitted - np.cumsum(self.unseen[:, None] * np.diff(fitted, axis=0, prepend=fitted[:1]), axis=0)

    def added_spread(self, steps: int) -> Floats:
        """By age and standard normal variable: the withheld rise, then `steps` steps of the walk."""
        months = np.cumsum(self.unseen)[:, None] - AGES_A_STEP * np.arange(steps)
        walk = np.sqrt(self.step_variance * np.clip(months, 0, AGES_A_STEP))
        return np.column_stack([np.minimum(self.withheld / WITHHELD_SDS, LARGEST_WITHHELD_SD), walk])


def extrapolation(curve: Floats, own_reach: Floats, precedents: Floats, roughness: float) -> Extrapolation:
    """`curve` is f, and `roughness` the variance of an age's effect. Ages past the arrays are unseen."""
    age = np.arange(len(curve))
    reached, precedents = (np.pad(each, (0, len(age)))[: len(age)] for each in (own_reach, precedents))
    oldest = int((reached >= 0.5).sum()) - 1
    steady = _steady_slope(curve, oldest) * _steps(np.log(np.maximum(age, 1)))
    unreached = np.where(age <= RUN_IN_AGES, 0, 1 - reached)
    unproven = np.cumsum(unreached * np.maximum(_steps(curve) - steady, 0))
    vouched = np.maximum.accumulate(np.minimum(unproven, precedents**2 * np.log(RISE_OF_ONE_PRECEDENT)))
    step_variance = UNSEEN_STEP**2 * roughness + _unsteadiness((_steps(curve) - steady)[: oldest + 1])
    return Extrapolation(unproven - vouched, unreached * 0.5 ** (precedents**2), step_variance)


def reach(history: History) -> Floats:
    """By age: r."""
    units = history.units_seen()
    at_that_age_or_later = np.maximum.accumulate(units[::-1])[::-1]
    return np.asarray(np.minimum(at_that_age_or_later / max(WELL_SEEN * units.max(), 1e-9), 1))


def _steady_slope(curve: Floats, oldest: int) -> float:
    if oldest <= RUN_IN_AGES:
        return 0
    ends = np.round(STRETCHES * oldest).astype(int)
    least = float((np.diff(curve[ends]) / np.diff(np.log(ends))).min())
    return max(least, 0) * min((oldest - RUN_IN_AGES) / PHASE_IN_AGES, 1)


def _unsteadiness(steps: Floats) -> float:
    """The variance of a walk that would move as these steps did over the older half of their ages."""
    lately = steps[max(len(steps) // 2, RUN_IN_AGES + 1) :]
    return AGES_A_STEP * float(np.mean(lately**2)) if len(lately) else 0


def _steps(by_age: Floats) -> Floats:
    return np.diff(by_age, prepend=by_age[0])
