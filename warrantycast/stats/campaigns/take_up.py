"""How many of a campaign's units will still come in, and when.

It is a mixture cure model (Boag 1949; Farewell 1982). Of the N units called in, a share p will ever be done,
and each of those waits a Burr time from the start s of the work. With D(t) done before month t:

    S(t) = (1 + (2^v - 1) * ((t - s) / m)^b)^(-1 / v)         q(t) = 1 - S(t + 1) / S(t)
    claims(t) ~ negative binomial, with mean u = (p * N - D(t)) * q(t) and variance u + (c * u)^2

m is the median wait in months and b the shape. v is how much owners differ in haste: at 0 the wait is
Weibull, and above it has a long tail. c is how far months stray, as letters and parts go out in batches.
p has a Beta prior, and m and b lognormal ones. The posterior is summed over a grid. The units to come are
p * N less those done, and S spreads them over the months ahead.

The constants are by judgement, adjusted on simulated campaigns. None was fitted to a real one.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Bools, Floats

USUAL_TAKE_UP = 0.8
USUAL_STRENGTH, STATED_STRENGTH = 6, 16
"""The prior of p, as a number of owners asked: alone, its 90% range is about 50% to 98%."""
HIGHEST_TAKE_UP = 0.995
"""A prior of 1 would leave the claims nothing to teach."""

BEGUN_SHARE = 0.01
"""Until this share is done, the claims are trials or dealers' stock, and say nothing of the owners."""

MONTHS_AHEAD = 120

_MEDIANS = np.geomspace(0.5, 30, 24)
_USUAL_MEDIAN, _MEDIAN_LOG_SD = 4.0, 0.45
_SHAPES = np.geomspace(0.6, 4, 11)
_USUAL_SHAPE, _SHAPE_LOG_SD = 1.4, 0.25
_SPREADS = np.array([0.02, 0.5])
_STARTS = np.array([-2.0, -1.0, -0.5, 0.0, 0.4, 0.8])
"""In months, from the beginning of the month in which the work is seen to have begun."""
_STRAYS = np.array([0.08, 0.2, 0.6])
_STRAY_WEIGHTS = np.array([0.4, 0.4, 0.2])
_EDGES = np.linspace(0, 1, 49) ** 2.5
"""Of the share of the units left that will come. Finer near 0, where a campaign ends."""


@dataclass(frozen=True)
class Progress:
    """A campaign from the month in which it was decided to the as-of month."""

    units: float
    claims: Floats
    """By month of report."""
    observed: Bools
    """Whether the claims record covers each month."""
    stated_take_up: float | None = None

    @property
    def left(self) -> float:
        return max(self.units - float(self.claims.sum()), 0)

    @property
    def begun(self) -> int | None:
        """The month by whose end the work was under way."""
        months = np.flatnonzero(np.cumsum(self.claims) >= BEGUN_SHARE * self.units)
        return int(months[0]) if months.size else None


@dataclass(frozen=True)
class ToCome:
    """The posterior: a chance for each curve of waiting and each band of the units that will still come."""

    chances: Floats
    edges: Floats
    """Of the bands, in units."""
    means: Floats
    """Of the bands, in units."""
    timing: Floats
    """By curve and month ahead: the share of those units that come then."""

    def by_month(self) -> Floats:
        return np.asarray(self.chances @ self.means @ self.timing)

    def draws(self, worth: Floats, size: int, rng: np.random.Generator) -> Floats:
        """Of the sum over the units that come, each at the `worth` of its month."""
        cells = rng.choice(self.chances.size, size, p=self.chances.ravel())
        curve, band = np.unravel_index(cells, self.chances.shape)
        units = np.round(rng.uniform(self.edges[band], self.edges[band + 1]))
        return np.asarray(units * (self.timing @ worth)[curve])


def to_come(progress: Progress) -> ToCome:
    months, begun = len(progress.claims), progress.begun
    starts = np.array([float(months)]) if begun is None else np.unique(np.maximum(begun + _STARTS, 0))
    grid = np.meshgrid(starts, _MEDIANS, _SHAPES, _SPREADS)
    start, median, shape, spread = (axis.reshape(-1, 1) for axis in grid)
    waited = np.maximum(np.arange(months + MONTHS_AHEAD + 1) - start, 0)
    log_survival = -np.log1p((2**spread - 1) * (waited / median) ** shape) / spread

    edges = _EDGES * progress.left
    mass, means = _prior_by_band(progress, edges)
    log_chances = (
        np.log(mass)
        - (np.log(median / _USUAL_MEDIAN) / _MEDIAN_LOG_SD) ** 2 / 2
        - (np.log(shape / _USUAL_SHAPE) / _SHAPE_LOG_SD) ** 2 / 2
    )
    if begun is not None:
        log_chances += _log_likelihood(progress, begun, -np.expm1(np.diff(log_survival)), means)
    waiting = np.exp(log_survival[:, months:] - log_survival[:, [months]])
    waiting[:, -1] = 0
    return ToCome(special.softmax(log_chances), edges, means, -np.diff(waiting))


def _prior_by_band(progress: Progress, edges: Floats) -> tuple[Floats, Floats]:
    """The prior's mass in each band, and its mean there."""
    stated = progress.stated_take_up
    mean = min(stated or USUAL_TAKE_UP, HIGHEST_TAKE_UP)
    strength = STATED_STRENGTH if stated else USUAL_STRENGTH
    a, b, done = mean * strength, (1 - mean) * strength, progress.units - progress.left
    take_up = np.minimum((done + edges) / progress.units, 1)
    mass = np.maximum(-np.diff(special.betaincc(a, b, take_up)), 1e-300)
    means = -np.diff(special.betaincc(a + 1, b, take_up)) * mean / mass * progress.units - done
    return mass, np.clip(means, edges[:-1], edges[1:])


def _log_likelihood(progress: Progress, begun: int, hazard: Floats, still_to_come: Floats) -> Floats:
    """By curve and band, with c summed out."""
    done_since = np.cumsum(progress.claims[::-1])[::-1]
    size = 1 / _STRAYS[:, None, None] ** 2
    total = np.log(_STRAY_WEIGHTS)[:, None, None]
    for month in begun + np.flatnonzero(progress.observed[begun:]):
        claims = progress.claims[month]
        mean = np.outer(hazard[:, month], still_to_come + done_since[month]) + 1e-9
        ways = special.gammaln(claims + size) - special.gammaln(size) + size * np.log(size)
        total = total + ways + claims * np.log(mean) - (claims + size) * np.log(mean + size)
    return np.asarray(special.logsumexp(total, axis=0))
