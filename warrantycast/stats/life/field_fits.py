"""Fit each distribution to a product's field data by Fisher scoring, and rank them."""

from dataclasses import dataclass, replace

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.life.distributions import (
    EXPONENTIAL,
    LOGNORMAL,
    NORMAL,
    WEIBULL,
    WEIBULL_3P,
    Distribution,
    Life,
)
from warrantycast.stats.life.field import FieldData
from warrantycast.stats.life.ranking import aic, fails_before_zero, in_rank_order

FEWEST_CLAIMS = {2: 5, 3: 10}
"""By number of parameters. With fewer, a shape or a location only follows the noise."""

REPEATS_MATTER_FROM = 0.3
"""Claims per unit. Below it, counts cannot tell repeats from first failures, and the fits barely differ."""

STRONG_EVIDENCE = 6.0
"""The gain in AIC for which claims are read as repeats."""

MOST_STEPS = 40
MOST_HALVINGS = 12
LONGEST_STEP = 1.0
"""In any coordinate: far from the answer, the curvature is no guide to how far to go."""

TOLERANCE = 1e-5
"""Log-likelihood still to be gained when the search stops."""

NUDGE = 1e-6
"""The step of numerical derivatives."""

LEAST_LOG_SLOPE = -3.0
"""A shape of 0.05. Claims that all come at once would take the slope to 0 and the scale past any float."""


@dataclass(frozen=True)
class FieldFit:
    life: Life
    aic: float
    p_value: float | None
    poor_fit: bool | None
    repeats: bool


def rank_field_fits(data: FieldData) -> list[FieldFit]:
    """The recommended distribution first. Those that the claims are too few for are left out."""
    if not data.claims.any():
        return []
    once = _ranked(data)
    if not data.may_repeat or data.rate * data.months_seen < REPEATS_MATTER_FROM:
        return once
    repeated = _ranked(replace(data, repeats=True))
    gain = min(fit.aic for fit in once) - min(fit.aic for fit in repeated)
    return repeated if gain > STRONG_EVIDENCE else once


def _ranked(data: FieldData) -> list[FieldFit]:
    fits = []
    for life in _likeliest_lives(data):
        p_value, poor_fit = data.test(life) or (None, None)
        log_likelihood = data.log_likelihood(data.expected(life))
        fits.append(FieldFit(life, aic(life, log_likelihood), p_value, poor_fit, data.repeats))
    doubted = [fails_before_zero(fit.life, data.months_seen) for fit in fits]
    order = in_rank_order([fit.life for fit in fits], [fit.aic for fit in fits], doubted)
    return [fits[index] for index in order]


def _likeliest_lives(data: FieldData) -> list[Life]:
    def allows(distribution: Distribution) -> bool:
        count = distribution.parameter_count
        return bool(
            data.claims.sum() >= FEWEST_CLAIMS[count] and min(len(data.claims), data.months_seen) >= count
        )

    lives = [_Search(data, EXPONENTIAL).from_near(Life(EXPONENTIAL, -np.log(data.rate)))]
    if allows(WEIBULL):
        weibull = _Search(data, WEIBULL).from_near(lives[0])
        lives += [weibull, *(_Search(data, other).from_near(weibull) for other in (LOGNORMAL, NORMAL))]
    if allows(WEIBULL_3P):
        lives.append(_Search(data, WEIBULL_3P).from_near(weibull))
    return lives


@dataclass(frozen=True)
class _Search:
    """Over points of (z at the oldest age, log of the slope, location), which the claims pin down
    far more independently than mu and sigma."""

    data: FieldData
    distribution: Distribution

    def from_near(self, near: Life) -> Life:
        point = self._point_through(near)
        expected, moves = self._evaluate(point)
        height = self.data.log_likelihood(expected)
        for _ in range(MOST_STEPS):
            step, gain = self._step(point, expected, moves)
            if gain < TOLERANCE:
                break
            for halvings in range(MOST_HALVINGS):
                trial = self._within_bounds(point + step / 2**halvings)
                expected, moves = self._evaluate(trial)
                if (reached := self.data.log_likelihood(expected)) > height:
                    break
            else:
                break
            point, height = trial, reached
        life = self._life(point)
        return replace(life, mu=float(life.mu), sigma=float(life.sigma), location=float(life.location))

    def _point_through(self, near: Life) -> Floats:
        """The line that meets another life at the oldest age and at a third of it."""
        times = self.data.months_seen * np.array([1 / 3, 1])
        z = self.distribution.standard.quantile(
            np.clip(near.share_failed(times), [1e-12, 1e-11], [0.99, 0.999])
        )
        slope = (np.diff(z) / np.diff(self.distribution.to_paper(times)))[0]
        return np.array([z[1], 0 if self.distribution is EXPONENTIAL else np.log(max(slope, 1e-3)), 0])

    def _life(self, point: Floats) -> Life:
        sigma, location = np.exp(-point[1]), point[2]
        oldest = self.distribution.to_paper(self.data.months_seen, location)
        return Life(self.distribution, oldest - point[0] * sigma, sigma, location)

    def _evaluate(self, point: Floats) -> tuple[Floats, Floats]:
        """Expected claims, and their derivative in each free coordinate."""
        points = point[:, None] + NUDGE * np.eye(3, self.distribution.parameter_count + 1, 1)
        expected = self.data.expected(self._life(points[..., None, None]))
        return expected[0], (expected[1:] - expected[0]) / NUDGE

    def _step(self, point: Floats, expected: Floats, moves: Floats) -> tuple[Floats, float]:
        """The scoring step and the gain that it promises. A coordinate pressed to its bound stays there."""
        gradient = moves @ (self.data.claims / expected - 1)
        count = len(gradient)
        free = np.flatnonzero((point > self._lowest())[:count] | (gradient > 0))
        information = (moves[free] / expected) @ moves[free].T
        step = np.zeros(3)
        step[free] = np.linalg.lstsq(information, gradient[free])[0]
        return step / max(np.abs(step).max() / LONGEST_STEP, 1), float(step[:count] @ gradient) / 2

    def _lowest(self) -> Floats:
        return np.array([-np.inf, LEAST_LOG_SLOPE if self.distribution.logarithmic else -np.inf, 0])

    def _within_bounds(self, point: Floats) -> Floats:
        return np.clip(point, self._lowest(), [np.inf, np.inf, self.data.months_seen - 0.5])
