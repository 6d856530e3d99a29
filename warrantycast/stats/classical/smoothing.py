"""A Weibull or lognormal density fitted to failure probabilities by least squares.

Dillenburg takes the density at age + 0.5, after a location equal to the number of ages that pass
before the first failure.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize, special

from warrantycast.stats.arrays import Floats

Distribution = Literal["weibull", "lognormal"]

NO_FAILURES = 1e-6
"""Dillenburg's threshold: leading ages with a probability below it count towards the location."""

ERROR_LEFT_BY_LOCATION = 0.5
"""Few units also leave early ages empty, so a location is kept only if it halves the squared error."""

FEWEST_AGES = 3
"""Two parameters pass through any two points."""

LOG_SPREAD_LIMIT = np.log(10)
"""Either way, on 1 / shape or on sigma. His shape of at least 1 would rule out infant mortality."""

STARTING_SPREADS = np.linspace(-2.5, 2.5, 11)
"""Tried before the search, as a noisy curve can have several minima."""


@dataclass(frozen=True)
class _Family:
    """The log of the life is centre + spread x a standard variable, with this density and quantile."""

    density: Callable[[Floats], Floats]
    quantile: Callable[[float], float]


_FAMILIES: dict[Distribution, _Family] = {
    "weibull": _Family(
        density=lambda z: np.exp(z - np.exp(np.minimum(z, 50))),
        quantile=lambda share: np.log(-np.log1p(-share)),
    ),
    "lognormal": _Family(density=lambda z: np.exp(-z * z / 2) / np.sqrt(2 * np.pi), quantile=special.ndtri),
}


@dataclass(frozen=True)
class Smoothing:
    distribution: Distribution
    centre: float
    """The log of a Weibull's scale, or a lognormal's mu."""
    spread: float
    """1 over a Weibull's shape, or a lognormal's sigma."""
    location: int
    squared_error: float

    def probability(self, ages: int) -> Floats:
        months = np.arange(0.5, ages - self.location, dtype=np.float64)
        density = _density(_FAMILIES[self.distribution], months, self.centre, self.spread)
        return np.concatenate([np.zeros(self.location), density])


def smooth(probability: Floats) -> list[Smoothing]:
    """Both fits, the one with the smaller squared error first; none if too few ages have been seen."""
    if not np.any(probability >= NO_FAILURES):
        return []
    quiet_ages = int(np.argmin(probability < NO_FAILURES))
    if np.isfinite(probability[quiet_ages:]).sum() < FEWEST_AGES:
        return []
    fits = (_with_best_location(name, probability, quiet_ages) for name in _FAMILIES)
    return sorted(fits, key=lambda fit: fit.squared_error)


def _with_best_location(distribution: Distribution, probability: Floats, quiet_ages: int) -> Smoothing:
    plain = _fit(distribution, probability, location=0)
    delayed = _fit(distribution, probability, quiet_ages) if quiet_ages else plain
    return delayed if delayed.squared_error < ERROR_LEFT_BY_LOCATION * plain.squared_error else plain


def _fit(distribution: Distribution, by_age: Floats, location: int) -> Smoothing:
    seen = np.flatnonzero(np.isfinite(by_age[location:]))
    months, probability = np.asarray(seen + 0.5, np.float64), by_age[location + seen]
    family, log_end, size = _FAMILIES[distribution], np.log(months[-1] + 0.5), probability.max()

    # The search moves the share failed by the last age, which the data pin down, rather than the centre.
    def parameters(point: Floats) -> tuple[float, float]:
        spread = np.exp(LOG_SPREAD_LIMIT * np.tanh(point[1] / 2))
        return log_end - spread * point[0], spread

    def residuals(point: Floats) -> Floats:
        return np.asarray((_density(family, months, *parameters(point)) - probability) / size)

    level = family.quantile(min(probability.sum(), 0.99))
    starts = (np.array([level, spread]) for spread in STARTING_SPREADS)
    start = min(starts, key=lambda point: np.sum(residuals(point) ** 2))
    best = optimize.leastsq(residuals, start, full_output=True)[0]
    centre, spread = parameters(best)
    error = np.sum((residuals(best) * size) ** 2)
    return Smoothing(distribution, float(centre), float(spread), location, float(error))


def _density(family: _Family, months: Floats, centre: float, spread: float) -> Floats:
    return family.density((np.log(months) - centre) / spread) / (spread * months)
