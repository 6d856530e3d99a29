"""Maximum likelihood for any mix of exact, censored and interval lives.

With z = slope x y - intercept, the log-likelihood is concave (Pratt 1981), so Newton's method finds its
one maximum. SciPy's own fit takes no counts, and one sample at a time: here leading axes are separate
samples, which is how a bootstrap refits a thousand at once.

A unit that entered late counts as minus one survivor at its entry. That ends the concavity (late_entry.py).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Bools, Floats
from warrantycast.stats.life.distributions import Distribution, Figure, Life, NotEstimable
from warrantycast.stats.life.lives import Lives

MOST_STEPS = 60
MOST_HALVINGS = 30
TOLERANCE = 1e-11
"""Log-likelihood per failure still to be gained when the search takes its last step."""


@dataclass(frozen=True)
class Likelihood:
    """Lives on a distribution's paper, as a function of a line: (intercept, slope) along the last axis."""

    distribution: Distribution
    location: Figure
    centre: Figure
    """Taken from every y: about the failures' middle, the intercept and slope are nearly independent."""
    exact: Floats
    exact_count: Floats
    lower: Floats
    upper: Floats
    censored_count: Floats

    @classmethod
    def of(cls, lives: Lives, distribution: Distribution, location: float = 0.0) -> Self:
        lower = np.where(lives.start > 0, distribution.to_paper(lives.start, location), -np.inf)
        upper = distribution.to_paper(lives.end, location)
        centre = np.average(upper[lives.failed], weights=lives.count[lives.failed])
        exact, count = lives.exact, lives.count
        lower, upper = lower - centre, upper - centre
        entry = distribution.to_paper(lives.entry, location) - centre
        return cls(
            distribution,
            location,
            centre,
            upper[exact],
            count[exact],
            np.append(lower[~exact], entry),
            np.append(upper[~exact], np.full(len(entry), np.inf)),
            np.append(count[~exact], -lives.entry_count),
        )

    @classmethod
    def of_samples(cls, times: Floats, distribution: Distribution, location: Figure = 0.0) -> Self:
        """Complete samples, one a row."""
        heights = distribution.to_paper(times, np.expand_dims(location, -1))
        centre, none = heights.mean(axis=-1), np.empty(0)
        return cls(
            distribution,
            location,
            centre,
            heights - centre[..., None],
            np.ones(times.shape[-1]),
            none,
            none,
            none,
        )

    @property
    def failures(self) -> float:
        return float(self.exact_count.sum() + self.censored_count[np.isfinite(self.upper)].sum())

    def life(self, line: Floats) -> Life:
        intercept, slope = line[..., 0], line[..., 1]
        return Life(self.distribution, self.centre + intercept / slope, 1 / slope, self.location)

    def line(self, life: Life) -> Floats:
        return np.stack(np.broadcast_arrays((life.mu - self.centre) / life.sigma, 1 / life.sigma), axis=-1)

    def log(self, line: Floats) -> Figure:
        """Minus infinity for a line that does not rise."""
        with np.errstate(all="ignore"):
            density = self.distribution.standard.log_density(_along(line, self.exact)) + np.log(line[..., 1:])
            if self.distribution.logarithmic:
                density -= self.exact + np.expand_dims(self.centre, -1)
            total = density @ self.exact_count + self._log_chance(line) @ self.censored_count
        return np.where(np.isnan(total) | (line[..., 1] <= 0), -np.inf, total)

    def derivatives(self, line: Floats) -> tuple[Floats, Floats]:
        """The gradient, and the information: minus the second derivatives."""
        standard, z, count = self.distribution.standard, _along(line, self.exact), self.exact_count
        gradient = _first(standard.slope(z) * count, self.exact)
        information = -_second(standard.curvature(z) * count, self.exact)
        gradient[..., 1] += count.sum() / line[..., 1]
        information[..., 1, 1] += count.sum() / line[..., 1] ** 2
        if len(self.censored_count):
            more_gradient, more_information = self._censored_derivatives(line)
            return gradient + more_gradient, information + more_information
        return gradient, information

    def _log_chance(self, line: Floats) -> Floats:
        log_reliability = self.distribution.standard.log_reliability
        before, after = (log_reliability(_along(line, edge)) for edge in (self.lower, self.upper))
        return np.asarray(before + np.log(-np.expm1(np.where(np.isinf(self.upper), -np.inf, after - before))))

    def _censored_derivatives(self, line: Floats) -> tuple[Floats, Floats]:
        standard, count, log_chance = self.distribution.standard, self.censored_count, self._log_chance(line)
        scores, information = np.zeros((2, len(count))), np.zeros((2, 2))
        for edge, sign in ((self.upper, 1), (self.lower, -1)):
            finite = np.isfinite(edge)
            heights = edge[finite]
            z = _along(line, heights)
            pull = sign * np.exp(standard.log_density(z) - log_chance[finite])
            scores[:, finite] += [-pull, pull * heights]
            information -= _second(pull * standard.slope(z) * count[finite], heights)
        return scores @ count, information + (scores * count) @ scores.T


@dataclass(frozen=True)
class Maximum:
    likelihood: Likelihood
    line: Floats
    log_likelihood: Figure
    found: Bools

    @property
    def life(self) -> Life:
        return self.likelihood.life(self.line)

    def checked(self) -> Self:
        if not self.found.all():
            raise NotEstimable("its likelihood has no maximum on these lives")
        return self


def maximise(likelihood: Likelihood, near: Life | None = None, *, fixed_slope: bool = False) -> Maximum:
    """The likeliest line. With `fixed_slope`, the likeliest that has the sigma of `near`."""
    free = 1 if fixed_slope or likelihood.distribution.parameter_count == 1 else 2
    line = likelihood.line(near) if near else _first_guess(likelihood)
    height = likelihood.log(line)
    for _ in range(MOST_STEPS):
        gradient, information = likelihood.derivatives(line)
        step = np.zeros_like(line)
        step[..., :free] = _solve(information[..., :free, :free], gradient[..., :free])
        found = np.abs((gradient * step).sum(axis=-1)) < TOLERANCE * likelihood.failures
        line, height = _climb(likelihood, line, height, step, found)
        if found.all():
            break
    return Maximum(likelihood, line, height, found)


def _first_guess(likelihood: Likelihood) -> Floats:
    """A line over which z spans 4 and ends near the share failed, so that no term overflows."""
    edges = np.concatenate([likelihood.lower, likelihood.upper])
    edges = edges[np.isfinite(edges)]
    highest = likelihood.exact.max(axis=-1, initial=edges.max(initial=0))
    lowest = likelihood.exact.min(axis=-1, initial=edges.min(initial=0))
    slope = np.ones_like(highest) if likelihood.distribution.parameter_count == 1 else 4 / (highest - lowest)
    share = likelihood.failures / (likelihood.exact_count.sum() + likelihood.censored_count.clip(0).sum() + 1)
    return np.stack([slope * highest - likelihood.distribution.standard.quantile(share), slope], axis=-1)


def _climb(
    likelihood: Likelihood, line: Floats, height: Floats, step: Floats, last: Bools
) -> tuple[Floats, Floats]:
    """Take the step, halved for as long as it leads downhill. The last is too small to judge."""
    for _ in range(MOST_HALVINGS):
        reached = likelihood.log(line + step)
        uphill = (reached >= height) | (last & np.isfinite(reached))
        if uphill.all():
            break
        step = np.where(uphill[..., None], step, step / 2)
    return np.where(uphill[..., None], line + step, line), np.where(uphill, reached, height)


def _solve(information: Floats, gradient: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.solve(information, gradient[..., None])[..., 0], float)
    except np.linalg.LinAlgError:
        raise NotEstimable("its likelihood has no single maximum on these lives") from None


def _along(line: Floats, heights: Floats) -> Floats:
    return line[..., 1:] * heights - line[..., :1]


def _first(weight: Floats, heights: Floats) -> Floats:
    """Derivatives in z, summed into derivatives in the intercept and slope."""
    return np.stack([-weight.sum(axis=-1), np.vecdot(weight, heights)], axis=-1)


def _second(weight: Floats, heights: Floats) -> Floats:
    return np.stack([-_first(weight, heights), _first(weight * heights, heights)], axis=-1)
