"""How fast units add up kilometres or hours, and so when a usage limit ends their warranty.

Each unit has its own pace r, lognormal over units, and claims at the rate h(t) * r^b (Lawless, Hu and Cao
1995). Weighted by r^b, a lognormal keeps its spread and moves up by b * s^2. So of the failures at age t,
covered or not, the meter readings u have

    log u ~ N(M(t), S(t)^2)      M(t) = m + log t + g * log(t / PIVOT_AGE)      S(t)^2 = s^2 + k / t

    m   the log of the median pace of the units that fail: the fleet's, plus b * s^2
    s   the spread of the log pace
    g   a drift: use that slows with age, or wear that picks out heavy users late
    k   a unit's ups and downs, and rough dates, which even out as it ages

and the share of them that a limit L covers is C(t) = Phi((log L - M(t)) / S(t)). That share of failures, and
not of units, is what cuts the claims, so b needs no estimate. It shows only against a stated fleet.

A claim at age t can only come from u <= L, so its density is divided by C(t). Some readings have a digit too
many or too few, and some are anything at all; each kind has its share in a mixture. The posterior is a normal
approximation at the mode, with the outer product of the scores as the information.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import optimize, special

from warrantycast.stats.arrays import Bools, Floats
from warrantycast.stats.usage.variables import Fixed, Variable, nodes

PIVOT_AGE = 12

YOUNGEST_AGE = 1.5
"""In months. Earlier readings are mostly the delivery trip, and say little of a unit's pace."""

MOST_READINGS = 4000
"""More would leave the doubt where FORM_SD holds it anyway."""

USUAL_SPREAD = 0.55
"""Of the log pace: the busiest tenth go twice as fast as the median. By judgement, as are the priors."""

HEAVY_USE, HEAVY_USE_SD = 0.5, 0.6
"""The prior of b. It is 0 where age alone wears a unit, and 1 where claims go with the distance."""

FORM_SD = 0.03
"""Doubt about m that no number of readings removes, as paces are only roughly lognormal."""

DIGIT = np.log(10)
WILD_SPAN = np.log(1e7)
"""A reading that is anything at all is even in its log, from 1 up."""

_PACE = slice(0, 4)
"""The parameters m, log s, g and log k. The log odds of the three kinds of slip follow."""
_REST_MEAN = np.array([0, np.log(0.05), *np.log([0.005] * 3)])
_REST_SD = np.array([0.06, *[1.5] * 4])
_STEP = 1e-5


@dataclass(frozen=True)
class Fleet:
    """The lognormal pace of all units, in usage a month, whether they fail or not."""

    log_median: float
    spread: float

    @classmethod
    def stated(cls, use: Variable, months: float) -> Self:
        """From the use in so many months. One number is the mean, with the usual spread about it."""
        if isinstance(use, Fixed):
            return cls(float(np.log(use.value / months)) - USUAL_SPREAD**2 / 2, USUAL_SPREAD)
        # Only the heavier users ever reach a limit, so the lognormal is matched to them.
        middle, high = np.log(np.maximum(use.ppf(np.array([0.5, 0.9])), nodes(use)[0].max() * 1e-9) / months)
        return cls(float(middle), max(float((high - middle) / special.ndtri(0.9)), 0.01))

    def beyond(self, usage: Floats, age: Floats) -> Floats:
        """The share of units whose meter has passed `usage` at an age above 0."""
        return np.asarray(special.ndtr((self.log_median + np.log(age) - np.log(usage)) / self.spread))


@dataclass(frozen=True)
class Pace:
    """The posterior of m, log s, g and log k."""

    parameters: Floats
    covariance: Floats
    readings: int = 0
    """Those that the fit rests on."""

    @property
    def of_failures(self) -> Fleet:
        return Fleet(float(self.parameters[0]), float(np.exp(self.parameters[1])))

    def log_usage(self, age: Floats) -> tuple[Floats, Floats]:
        """M and S, with the doubt about m in S."""
        centre, scale = _log_usage(self.parameters, age)
        return centre, np.sqrt(scale**2 + self.covariance[0, 0])

    def covered(self, limit: Floats | float, age: Floats) -> Floats:
        """The posterior mean of C, by the unscented transform."""
        return np.asarray(np.mean([_covered(point, limit, age) for point in self._points(2)], axis=0))

    def covered_range(self, limit: float, age: Floats) -> Floats:
        """The ends of its 90% range, taking Phi's argument to be normal."""
        up, down = np.split(np.array([_room(point, limit, age) for point in self._points(1)]), 2)
        width = special.ndtri(0.95) * np.linalg.norm((up - down) / 2, axis=0)
        return np.asarray(special.ndtr(_room(self.parameters, limit, age) + np.outer([-1, 1], width)))

    def doubt(self, limit: Floats | float, age: Floats) -> Floats:
        """With a last axis of independent standard normals: how log C moves with each."""
        logs = np.log([np.maximum(_covered(point, limit, age), 1e-6) for point in self._points(1)])
        up, down = np.split(logs, 2)
        return np.asarray(np.moveaxis((up - down) / 2, 0, -1))

    def implied_fleet(self) -> Fleet:
        """The one that, stated, would lead to expect these failures."""
        failing = self.of_failures
        return Fleet(failing.log_median - HEAVY_USE * failing.spread**2, failing.spread)

    def heavy_use(self, fleet: Fleet) -> tuple[float, float]:
        """b and its standard deviation."""
        shift = self.parameters[0] - fleet.log_median
        return float(shift / fleet.spread**2), float(np.sqrt(self.covariance[0, 0]) / fleet.spread**2)

    @cached_property
    def _root(self) -> Floats:
        return np.asarray(np.linalg.cholesky(self.covariance).T, float)

    def _points(self, deviations: float) -> Floats:
        return np.asarray(self.parameters + deviations * np.vstack([self._root, -self._root]))


def fit_pace(age: Floats, usage: Floats, limit: Floats, stated: Fleet | None, guess: float) -> Pace:
    """From claims' ages in months, readings and limits. `guess` is a rough pace, for want of `stated`."""
    usable = np.flatnonzero((age >= YOUNGEST_AGE) & (usage <= limit))
    ordered = usable[np.lexsort((age[usable], usage[usable] / age[usable]))]
    size = min(len(ordered), MOST_READINGS)
    kept = ordered[((np.arange(size) + 0.5) * len(ordered) / max(size, 1)).astype(int)]
    data = age[kept], np.log(usage[kept]), np.log(limit[kept])
    centre, sd = _prior(stated, guess)

    def scores(parameters: Floats) -> tuple[Floats, Floats]:
        here = _log_density(parameters, *data)
        moved = [_log_density(parameters + step, *data) for step in _STEP * np.eye(len(parameters))]
        return here, (np.array(moved) - here) / _STEP

    def root_of_covariance(parameters: Floats) -> Floats:
        slopes = scores(parameters)[1]
        return np.asarray(np.linalg.cholesky(np.linalg.inv(slopes @ slopes.T + np.diag(sd**-2.0))), float)

    start = centre.copy()
    if size:
        start[0] = np.median(data[1] - np.log(data[0]))
    root = root_of_covariance(start)  # steps in its units are all of a size, so the search is short

    def loss(step: Floats) -> tuple[float, Floats]:
        parameters = start + root @ step
        (here, slopes), away = scores(parameters), (parameters - centre) / sd
        return float(away @ away / 2 - here.sum()), (away / sd - slopes.sum(axis=1)) @ root

    found = optimize.minimize(loss, np.zeros(len(start)), jac=True, method="BFGS", options={"gtol": 0.02})
    mode = start + root @ found.x
    spread = root_of_covariance(mode)[_PACE]
    return Pace(mode[_PACE], spread @ spread.T + np.diag([FORM_SD**2, 0, 0, 0]), len(usable))


def far_off(pace: Pace, age: Floats, usage: Floats) -> Bools:
    """Readings that are likelier a slip than true, were one in a hundred a slip."""
    centre, scale = pace.log_usage(np.maximum(age, YOUNGEST_AGE))
    unlikely = normal_density(np.log(usage), centre, scale) < 0.01 / WILD_SPAN
    return np.asarray(unlikely & ((age >= YOUNGEST_AGE) | (np.log(usage) > centre)))


def normal_density(value: Floats, centre: Floats, scale: Floats) -> Floats:
    return np.asarray(np.exp(-(((value - centre) / scale) ** 2) / 2) / (scale * np.sqrt(2 * np.pi)))


def _prior(stated: Fleet | None, guess: float) -> tuple[Floats, Floats]:
    if stated is None:
        centre, sd = [np.log(guess), np.log(USUAL_SPREAD)], [0.7, 0.3]
    else:
        variance = stated.spread**2
        centre = [stated.log_median + HEAVY_USE * variance, np.log(stated.spread)]
        sd = [np.hypot(0.1, HEAVY_USE_SD * variance), 0.2]
    return np.append(centre, _REST_MEAN), np.append(sd, _REST_SD)


def _log_usage(parameters: Floats, age: Floats) -> tuple[Floats, Floats]:
    level, log_spread, drift, log_roughness = parameters[_PACE]
    variance = np.exp(np.clip([2 * log_spread, log_roughness], -12, 6))
    return level + np.log(age) + drift * np.log(age / PIVOT_AGE), np.sqrt(variance[0] + variance[1] / age)


def _room(parameters: Floats, limit: Floats | float, age: Floats) -> Floats:
    centre, scale = _log_usage(parameters, age)
    return np.asarray((np.log(limit) - centre) / scale)


def _covered(parameters: Floats, limit: Floats | float, age: Floats) -> Floats:
    return np.asarray(special.ndtr(_room(parameters, limit, age)))


def _log_density(parameters: Floats, age: Floats, log_usage: Floats, log_limit: Floats) -> Floats:
    """Of each log reading, given that it is within the limit."""
    centre, scale = _log_usage(parameters, age)
    short, long, wild = np.exp(np.minimum(parameters[_PACE.stop :], 5))

    def true(value: Floats) -> Floats:
        return normal_density(value, centre, scale)

    covered = np.maximum(special.ndtr((log_limit - centre) / scale), 1e-100)
    long_within = special.ndtr((log_limit - DIGIT - centre) / scale)
    density = true(log_usage) + long * true(log_usage - DIGIT) + wild * covered / WILD_SPAN
    density += short * true(log_usage + DIGIT) * (log_usage + DIGIT <= log_limit)
    mass = covered * (1 + short + wild * np.clip(log_limit / WILD_SPAN, 0, 1)) + long * long_within
    return np.asarray(np.log(density / mass))
