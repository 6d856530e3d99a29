"""Likelihood-ratio ranges: the extremes of a figure over every life that the data do not rule out.

They hold their level on small samples better than ranges from standard errors, and one boundary serves
the parameters, B10, MTTF and reliability alike.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from warrantycast.stats.arrays import Floats
from warrantycast.stats.life import late_entry
from warrantycast.stats.life.distributions import WEIBULL_3P, Figure, Life
from warrantycast.stats.life.likelihood import Likelihood, Maximum, maximise
from warrantycast.stats.life.lives import Lives
from warrantycast.stats.life.location import LOG_GAPS, likeliest_at

LEVEL = 0.9
"""As for every range in the package."""

LIMIT = float(ndtri((1 + LEVEL) / 2)) ** 2
"""The deviance, twice the log-likelihood given up, on the boundary."""

DIRECTIONS = 96
"""Points around the boundary. The nearest is within 0.05% of any figure's extreme on an ellipse."""

CORRECTIONS = 8
LOCATIONS = 9

FAILURES_FOR_ELLIPSE = 1000
"""From here the boundary is an ellipse to within about 1% of its width."""


@dataclass(frozen=True)
class Range:
    low: float
    high: float

    @classmethod
    def of(cls, figures: Figure) -> "Range":
        return cls(float(np.min(figures)), float(np.max(figures)))


def boundary(lives: Lives, best: Life) -> Life:
    """Many lives at once, all on the edge of what the data allow."""
    if lives.truncated and best.distribution.parameter_count > 1:
        return late_entry.contour(lives, best, LIMIT)
    lives = lives.pooled()
    maximum = maximise(Likelihood.of(lives, best.distribution, best.location), best)
    if best.distribution is not WEIBULL_3P:
        return _contour(maximum, LIMIT)
    slices = []
    for location in np.linspace(*_location_range(lives, maximum), LOCATIONS):
        there = likeliest_at(lives, location)
        slices.append(_contour(there, LIMIT - max(2 * (maximum.log_likelihood - there.log_likelihood), 0)))
    return Life(
        WEIBULL_3P,
        mu=np.concatenate([part.mu for part in slices]),
        sigma=np.concatenate([part.sigma for part in slices]),
        location=np.repeat([part.location for part in slices], DIRECTIONS),
    )


def _contour(maximum: Maximum, deviance: float) -> Life:
    """Start from the ellipse that the curvature gives, then move each point along its ray."""
    likelihood, rays = maximum.likelihood, _rays(maximum)
    target = np.sqrt(max(deviance, 1e-6))
    reach = np.full((len(rays), 1), target)

    def lines(moves: Floats) -> Floats:
        return np.column_stack([maximum.line[0] + moves[:, 0], maximum.line[1] * np.exp(moves[:, 1])])

    for _ in range(CORRECTIONS if likelihood.failures < FAILURES_FOR_ELLIPSE else 0):
        lost = np.maximum(2 * (maximum.log_likelihood - likelihood.log(lines(reach * rays))), 1e-12)
        reach *= np.clip(target / np.sqrt(lost[:, None]), 0.5, 1.5) ** 0.8  # damped, so it cannot swing
    return likelihood.life(lines(reach * rays))


def _rays(maximum: Maximum) -> Floats:
    """Moves of one standard error in the intercept and the log of the slope."""
    _, information = maximum.likelihood.derivatives(maximum.line)
    if maximum.likelihood.distribution.parameter_count == 1:
        return np.array([[-1, 0], [1, 0]] / np.sqrt(information[0, 0]), float)
    stretch = np.array([1, maximum.line[1]])
    angles = np.linspace(0, 2 * np.pi, DIRECTIONS, endpoint=False)
    root = np.linalg.cholesky(information * np.outer(stretch, stretch))
    return np.asarray(np.linalg.solve(root.T, [np.cos(angles), np.sin(angles)]).T, float)


def _location_range(lives: Lives, maximum: Maximum) -> tuple[float, float]:
    """From the peak to where the likelihood has fallen to the limit, or else to 0 and the first failure."""

    def room(location: float) -> float:
        return float(LIMIT - 2 * (maximum.log_likelihood - likeliest_at(lives, location).log_likelihood))

    def edge(outward: Floats) -> float:
        for location in outward:
            if room(location) < 0:
                return float(brentq(room, best, location, xtol=abs(location - best) / 1000))
        return float(outward[-1]) if len(outward) else best

    best = float(maximum.likelihood.location)
    grid = np.abs(lives.first_failure * np.expm1(LOG_GAPS))
    return edge(grid[grid < best][::-1]), edge(grid[grid > best])
