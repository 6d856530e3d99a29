"""How many of a campaign's units will still come in, and when.

It is a mixture cure model (Boag 1949; Farewell 1982). Of the N units called in, a share p will ever be done,
and each of those waits a Burr time from the start s of the work. With D(t) done before month t:

    S(t) = (1 + (2^v - 1) * ((t - s) / m)^b)^(-1 / v)         q(t) = 1 - S(t + 1) / S(t)
    claims(t) ~ negative binomial, with mean u = (p * N - D(t)) * q(t) and variance u + (c * u)^2

m is the median wait in months and b the shape. v is how much owners differ in haste: at 0 the wait is
Weibull, and above it has a long tail. c is how far months stray, as letters and parts go out in batches.
`prior` has the priors of p and m, and b's is lognormal. The posterior is summed over a grid. The units to
come are p * N less those done, and S spreads them over the months ahead.

The constants are by judgement, adjusted on simulated campaigns. None was fitted to a real one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Bools, Floats
from warrantycast.stats.campaigns.prior import MEDIANS, USUAL_TAKE_UP, Experience

BEGUN_SHARE = 0.04
"""Of the units expected. Until then the claims may be trials or dealers' stock, and say nothing of owners."""
BUSY_SHARE = 0.01
"""Of the same, done in a month. The work began with the run of such months that led up to BEGUN_SHARE."""

MONTHS_AHEAD = 120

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
        """The month in which the work got under way."""
        shares = self.claims / (self.units * (self.stated_take_up or USUAL_TAKE_UP))
        if shares.sum() < BEGUN_SHARE:
            return None
        quiet = np.flatnonzero(shares[: np.argmax(np.cumsum(shares) >= BEGUN_SHARE)] < BUSY_SHARE)
        return int(quiet[-1]) + 1 if quiet.size else 0

    @property
    def experience(self) -> Experience:
        """None where the record has missed some of its work, as its take-up would look too low."""
        if self.begun is None or not self.left or (self.observed[1:] > self.observed[:-1]).any():
            return Experience()
        by_median = special.softmax(self.log_likelihood).reshape(len(MEDIANS), -1, len(_EDGES) - 1)
        return Experience.of(by_median.sum(axis=1), self.take_up_edges)

    @property
    def take_up_edges(self) -> Floats:
        return np.asarray(1 - (1 - _EDGES) * self.left / self.units)

    @cached_property
    def log_likelihood(self) -> Floats:
        """By curve and band, with c summed out and the prior of b put in."""
        log_survival, log_prior = _curves(self, 0)
        hazard = -np.expm1(np.diff(log_survival))
        still_to_come = (_EDGES[:-1] + _EDGES[1:]) / 2 * self.left
        done_since = np.cumsum(self.claims[::-1])[::-1]
        size = 1 / _STRAYS[:, None, None] ** 2
        total = np.log(_STRAY_WEIGHTS)[:, None, None] + log_prior + np.zeros(len(still_to_come))
        for month in () if self.begun is None else self.begun + np.flatnonzero(self.observed[self.begun :]):
            claims = self.claims[month]
            mean = np.outer(hazard[:, month], still_to_come + done_since[month]) + 1e-9
            ways = special.gammaln(claims + size) - special.gammaln(size) + size * np.log(size)
            total += ways + claims * np.log(mean) - (claims + size) * np.log(mean + size)
        return np.asarray(special.logsumexp(total, axis=0))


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


def experience_of_others(campaigns: Sequence[Progress]) -> list[Experience]:
    """For each campaign, that of all the rest, so that no claim counts twice."""
    each = [progress.experience for progress in campaigns]
    whole = sum(each, Experience())
    return [whole - own for own in each]


def to_come(progress: Progress, others: Experience) -> ToCome:
    prior, take_up = others.prior(progress.stated_take_up, progress.take_up_edges)
    log_survival, _ = _curves(progress, MONTHS_AHEAD)
    log_prior = np.log(prior).repeat(len(log_survival) // len(MEDIANS), axis=0)
    ahead = log_survival[:, len(progress.claims) :]
    waiting = np.exp(ahead - ahead[:, :1])
    waiting[:, -1] = 0
    means = np.maximum(progress.left - (1 - take_up) * progress.units, 0)
    chances = special.softmax(log_prior + progress.log_likelihood)
    return ToCome(chances, _EDGES * progress.left, means, -np.diff(waiting))


def _curves(progress: Progress, months_ahead: int) -> tuple[Floats, Floats]:
    """By curve, in the order of their medians: log S as each month begins, and the log prior of b."""
    months, begun = len(progress.claims), progress.begun
    starts = np.array([float(months)]) if begun is None else np.unique(np.maximum(begun + _STARTS, 0))
    grid = np.meshgrid(MEDIANS, starts, _SHAPES, _SPREADS, indexing="ij")
    median, start, shape, spread = (axis.reshape(-1, 1) for axis in grid)
    waited = np.maximum(np.arange(months + months_ahead + 1) - start, 0)
    log_survival = -np.log1p((2**spread - 1) * (waited / median) ** shape) / spread
    return log_survival, -((np.log(shape / _USUAL_SHAPE) / _SHAPE_LOG_SD) ** 2) / 2
