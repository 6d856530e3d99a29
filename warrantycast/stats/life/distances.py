"""Kolmogorov-Smirnov, Anderson-Darling and Cramer-von Mises, with p-values by parametric bootstrap.

Printed critical values assume known parameters, and accept too much once they are fitted. So samples are
drawn from the fit and each is fitted again, as scipy.stats.goodness_of_fit does one at a time.
"""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.life.distributions import WEIBULL_3P, Life, NotEstimable
from warrantycast.stats.life.estimators import with_sample_sigma
from warrantycast.stats.life.likelihood import Likelihood, maximise
from warrantycast.stats.life.lives import Lives
from warrantycast.stats.life.location import refit_with_location

DISTANCES = ("kolmogorov_smirnov", "anderson_darling", "cramer_von_mises")

FEWEST_LIVES = 5
"""Fewer can hardly contradict any distribution."""

MOST_LIVES = 10_000_000
"""Counts are written out, one time a unit."""


@dataclass(frozen=True)
class Effort:
    samples: int
    largest_size: int
    """Scaled for size, the distances have all but reached their limiting distributions by here."""


USUAL_EFFORT = Effort(samples=1999, largest_size=300)
"""A p-value of 0.05 is good to 0.005."""

EFFORT_WITH_LOCATION = Effort(samples=399, largest_size=150)
"""Less, as each sample is fitted at some twenty locations."""

LOCATION_REFINEMENTS = 6


@dataclass(frozen=True)
class FitTest:
    """A small p-value is evidence against the distribution."""

    statistic: float
    p_value: float
    degrees_of_freedom: int | None = None


def distance_tests(lives: Lives, life: Life, rng: np.random.Generator) -> dict[str, FitTest]:
    """`life` is the maximum likelihood fit, with n - 1 in a normal or lognormal sigma."""
    if lives.truncated:
        raise NotEstimable("they need every unit watched from new")
    if not lives.complete:
        raise NotEstimable("they do not apply to censored or interval data")
    if lives.rounded:
        raise NotEstimable("so many times are tied that they would measure the rounding")
    if not FEWEST_LIVES <= lives.units <= MOST_LIVES:
        raise NotEstimable(f"they need from {FEWEST_LIVES} to {MOST_LIVES:,} lives")
    observed = distances(np.repeat(lives.end, lives.count.astype(int)), life)
    effort = EFFORT_WITH_LOCATION if life.distribution is WEIBULL_3P else USUAL_EFFORT
    size = min(lives.units, effort.largest_size)
    simulated = _refitted_distances(life, np.sort(life.quantile(rng.random((effort.samples, size)))))
    as_far = (simulated * _scaling(size) >= observed * _scaling(lives.units)).sum(axis=0)
    p_values = (as_far + 1) / (len(simulated) + 1)
    return dict(zip(DISTANCES, map(FitTest, observed.tolist(), p_values.tolist()), strict=True))


def distances(times: Floats, life: Life) -> Floats:
    """The three DISTANCES along the last axis, for sorted times along the last axis."""
    size = times.shape[-1]
    middles = (np.arange(size) + 0.5) / size
    hazard = np.maximum(life.cumulative_hazard(times), np.finfo(float).tiny)
    shares = -np.expm1(-hazard)
    return np.stack(
        [
            np.abs(shares - middles).max(axis=-1) + 0.5 / size,
            -size - 2 * (np.log(shares) - hazard[..., ::-1]) @ middles,
            ((shares - middles) ** 2).sum(axis=-1) + 1 / (12 * size),
        ],
        axis=-1,
    )


def _refitted_distances(life: Life, samples: Floats) -> Floats:
    if life.distribution is WEIBULL_3P:
        fits, found = refit_with_location(samples, LOCATION_REFINEMENTS)
    else:
        maximum = maximise(Likelihood.of_samples(samples, life.distribution), life)
        fits, found = with_sample_sigma(maximum.life, samples.shape[-1]), maximum.found
    by_row = (np.expand_dims(figure, -1) for figure in (fits.mu, fits.sigma, fits.location))
    return distances(samples, Life(life.distribution, *by_row))[found]


def _scaling(size: int) -> Floats:
    """Only the Kolmogorov-Smirnov distance shrinks with the sample. The factor is Stephens's (1974)."""
    return np.array([np.sqrt(size) + 0.12 + 0.11 / np.sqrt(size), 1, 1])
