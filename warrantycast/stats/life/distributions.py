"""The life distributions. Each is a straight line on its own probability paper:

    z = (y - mu) / sigma,  where y is the time, or log(time - location)

and z is standard normal, or for the Weibull and exponential a standard smallest extreme value.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, log_ndtr, ndtri

from warrantycast.stats.arrays import Floats

Figure = Any
"""A float, or an array of them that stands for many distributions at once."""

LARGEST_EXPONENT = 300.0
"""Keeps exp(z), and its square, finite while a search is far from the answer."""


class NotEstimable(ValueError):
    """The data cannot give this figure. The message is the reason, as a clause."""


@dataclass(frozen=True)
class Standard:
    """The distribution of z."""

    log_density: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]
    """Of the log density."""
    curvature: Callable[[Floats], Floats]
    log_reliability: Callable[[Floats], Floats]
    quantile: Callable[[Figure], Figure]


def _exp(z: Floats) -> Floats:
    return np.exp(np.minimum(z, LARGEST_EXPONENT))


GAUSSIAN = Standard(
    log_density=lambda z: -0.5 * (z**2 + np.log(2 * np.pi)),
    slope=lambda z: -z,
    curvature=lambda z: np.full_like(z, -1),
    log_reliability=lambda z: log_ndtr(-z),
    quantile=ndtri,
)
SMALLEST_EXTREME = Standard(
    log_density=lambda z: z - _exp(z),
    slope=lambda z: 1 - _exp(z),
    curvature=lambda z: -_exp(z),
    log_reliability=lambda z: -_exp(z),
    quantile=lambda share: np.log(-np.log1p(-share)),
)


@dataclass(frozen=True)
class Distribution:
    name: str
    title: str
    standard: Standard = field(repr=False)
    parameter_count: int
    """One is mu alone, with sigma fixed at 1. The third is the location."""
    logarithmic: bool = True

    def to_paper(self, time: ArrayLike, location: Figure = 0.0) -> Floats:
        """y, which on a logarithmic paper is minus infinity up to the location."""
        times = np.asarray(time, float)
        if not self.logarithmic:
            return times
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(np.maximum(times - location, 0)))


EXPONENTIAL = Distribution("exponential", "exponential", SMALLEST_EXTREME, 1)
WEIBULL = Distribution("weibull", "Weibull", SMALLEST_EXTREME, 2)
WEIBULL_3P = Distribution("weibull_3p", "3-parameter Weibull", SMALLEST_EXTREME, 3)
LOGNORMAL = Distribution("lognormal", "lognormal", GAUSSIAN, 2)
NORMAL = Distribution("normal", "normal", GAUSSIAN, 2, logarithmic=False)

DISTRIBUTIONS = (WEIBULL, WEIBULL_3P, LOGNORMAL, NORMAL, EXPONENTIAL)

B10_SHARE = 0.1

SHAPES = (0.05, 1000.0)
"""Where a Weibull shape is sought: beyond, the gamma functions of its moments overflow or cancel."""


@dataclass(frozen=True)
class Life:
    """A distribution with its parameters."""

    distribution: Distribution
    mu: Figure
    sigma: Figure = 1.0
    location: Figure = 0.0

    @property
    def parameters(self) -> dict[str, Figure]:
        """Under the names that engineers use."""
        if self.distribution.standard is GAUSSIAN:
            return {"mu": self.mu, "sigma": self.sigma}
        if self.distribution is EXPONENTIAL:
            return {"rate": np.exp(-self.mu)}
        with np.errstate(over="ignore"):
            weibull = {"shape": 1 / self.sigma, "scale": np.exp(self.mu)}
        return weibull | {"location": self.location} if self.distribution is WEIBULL_3P else weibull

    @property
    def mttf(self) -> Figure:
        if not self.distribution.logarithmic:
            return self.mu
        with np.errstate(over="ignore"):
            if self.distribution is LOGNORMAL:
                return np.exp(self.mu + self.sigma**2 / 2)
            return self.location + np.exp(self.mu + gammaln(1 + self.sigma))

    @property
    def b10(self) -> Figure:
        return self.quantile(B10_SHARE)

    def quantile(self, share: Figure) -> Figure:
        """The time by which `share` of units have failed."""
        height = self.mu + self.sigma * self.distribution.standard.quantile(share)
        with np.errstate(over="ignore"):
            return self.location + np.exp(height) if self.distribution.logarithmic else height

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        z = (self.distribution.to_paper(time, self.location) - self.mu) / self.sigma
        return -self.distribution.standard.log_reliability(z)

    def reliability(self, time: ArrayLike) -> Floats:
        return np.exp(-self.cumulative_hazard(time))

    def share_failed(self, time: ArrayLike) -> Floats:
        return -np.expm1(-self.cumulative_hazard(time))


def weibull(shape: float, scale: float, location: float | None = None) -> Life:
    return Life(WEIBULL if location is None else WEIBULL_3P, np.log(scale), 1 / shape, location or 0.0)
