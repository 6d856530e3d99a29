"""The likeliest life, and the edge of the likely ones, when units came under observation after some use.

A unit that enters at age a contributes its usual likelihood over R(a), the chance that it lasted that long
(Meeker and Escobar 1998, section 11.6). The log-likelihood is then no longer concave, and can run in a long
curved ridge: a flat life of which few lasted until a looks like a steep one of which all did. At a fixed
slope it still has one peak, so both searches go slope by slope.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Bools, Floats
from warrantycast.stats.life.distributions import SHAPES, Distribution, Life, NotEstimable
from warrantycast.stats.life.likelihood import Likelihood, Maximum, maximise
from warrantycast.stats.life.lives import Lives

Z_LIMITS = (-30.0, 12.0)
"""At the oldest age that a unit is known to have reached: from none failed by then, to none left."""

SLOPES = 25
ZOOMS = 4
"""Each grid of slopes spans the part of the one before that matters."""

SLICES = 48
HALVINGS = 24
NUDGE = 1e-4


@dataclass(frozen=True)
class _Profile:
    """The log-likelihood by the log of the slope, and z at the oldest age reached."""

    likelihood: Likelihood
    oldest: float
    """On the paper, from the likelihood's centre."""
    grid: Floats
    """Logs of slopes, from the flattest to the steepest that a life can have."""

    @classmethod
    def of(cls, lives: Lives, distribution: Distribution) -> Self:
        likelihood, oldest = Likelihood.of(lives.pooled(), distribution), lives.start.max()
        flattest, steepest = np.log(np.array(SHAPES) / (1 if distribution.logarithmic else oldest))
        on_paper = float(distribution.to_paper(oldest) - likelihood.centre)
        return cls(likelihood, on_paper, np.linspace(flattest, steepest, SLOPES))

    def line(self, log_slope: Floats, z: Floats) -> Floats:
        slope = np.exp(log_slope)
        return np.stack([slope * self.oldest - z, slope], axis=-1)

    def log(self, log_slope: Floats, z: Floats) -> Floats:
        return np.asarray(self.likelihood.log(self.line(log_slope, z)))

    def peaks(self, log_slope: Floats) -> tuple[Floats, Floats]:
        """For each slope, the likeliest z and its log-likelihood."""
        lowest = np.full(len(log_slope), Z_LIMITS[0])
        z = _last(
            lambda z: self.log(log_slope, z + NUDGE) > self.log(log_slope, z - NUDGE), lowest, Z_LIMITS[1]
        )
        return z, self.log(log_slope, z)

    def summit(self) -> tuple[Floats, Floats, float]:
        """The likeliest log slope and z, and their log-likelihood."""
        finer = self.grid
        for _ in range(ZOOMS):
            grid, (z, heights) = finer, self.peaks(finer)
            finer = _around(grid, heights == heights.max())
        best = heights.argmax()
        return grid[best], z[best], float(heights[best])


def likeliest(lives: Lives, distribution: Distribution) -> Maximum:
    profile = _Profile.of(lives, distribution)
    log_slope, z, _ = profile.summit()
    if log_slope == profile.grid[0] or z > Z_LIMITS[1] - 1:
        raise NotEstimable("its likelihood keeps rising as more units are taken to have failed before entry")
    near = profile.likelihood.life(profile.line(log_slope, z))
    return maximise(Likelihood.of(lives, distribution), near).checked()


def contour(lives: Lives, best: Life, deviance: float) -> Life:
    """Lives that give up half of `deviance` in log-likelihood, or are as flat as a life can be."""
    profile = _Profile.of(lives, best.distribution)
    top = profile.likelihood.log(profile.likelihood.line(best))
    floor, middle = top - deviance / 2, -np.log(best.sigma)
    finer = profile.grid
    for _ in range(ZOOMS):
        grid = np.union1d(finer, middle)
        heights = np.where(grid == middle, top, profile.peaks(grid)[1])
        finer = _around(grid, heights >= floor)
        if (heights >= floor).sum() > SLOPES / 2:
            break
    # The signed root of the deviance is all but straight in the log of the slope.
    root = np.sign(grid - middle) * np.sqrt(2 * np.maximum(top - heights, 0))
    flattest, steepest = np.interp(np.array([-1, 1]) * np.sqrt(deviance), np.maximum.accumulate(root), grid)
    log_slope = flattest + (steepest - flattest) * (1 - np.cos(np.linspace(0, np.pi, SLICES))) / 2
    z, _ = profile.peaks(log_slope)
    edges = [_last(lambda z: profile.log(log_slope, z) >= floor, z, limit) for limit in Z_LIMITS]
    return profile.likelihood.life(np.concatenate([profile.line(log_slope, edge) for edge in edges]))


def _around(grid: Floats, wanted: Bools) -> Floats:
    """A new grid over the wanted points and their neighbours."""
    first, last = np.flatnonzero(wanted)[[0, -1]]
    return np.linspace(grid[max(first - 1, 0)], grid[min(last + 1, len(grid) - 1)], SLOPES)


def _last(holds: Callable[[Floats], Bools], start: Floats, limit: float) -> Floats:
    """How far from each start towards the limit something holds, by bisection."""
    inside, outside = start, np.full_like(start, limit)
    for _ in range(HALVINGS):
        middle = (inside + outside) / 2
        held = holds(middle)
        inside, outside = np.where(held, middle, inside), np.where(held, outside, middle)
    return inside
