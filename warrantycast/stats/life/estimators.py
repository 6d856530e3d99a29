"""The ways to estimate a distribution's parameters. Each raises NotEstimable where it does not suit."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import gamma

from warrantycast.stats.arrays import Floats
from warrantycast.stats.life import late_entry
from warrantycast.stats.life.distributions import (
    EXPONENTIAL,
    GAUSSIAN,
    SHAPES,
    WEIBULL,
    WEIBULL_3P,
    Distribution,
    Life,
    NotEstimable,
    weibull,
)
from warrantycast.stats.life.likelihood import Likelihood, Maximum, maximise
from warrantycast.stats.life.lives import Lives
from warrantycast.stats.life.location import best_location, likeliest_with_location
from warrantycast.stats.life.positions import Positions

FEWEST_FAILURES_FOR_LOCATION = 10
"""Below this a third parameter only follows the noise."""

_NOT_FROM_NEW = "it needs every unit watched from new"


def check_estimable(lives: Lives, distribution: Distribution) -> None:
    """Whatever the method, each parameter needs its own failure time."""
    needed = distribution.parameter_count
    if lives.failed.sum() < needed:
        raise NotEstimable(f"it needs failures at {needed} or more different times")
    if needed > 1 and lives.start.max() <= lives.first_failure:
        raise NotEstimable("every unit could have failed at the same time, so the spread is unknown")
    if needed > 2 and lives.truncated:
        raise NotEstimable("units that entered late say too little of the age at which failures begin")
    if needed > 2 and lives.failures < FEWEST_FAILURES_FOR_LOCATION:
        raise NotEstimable(f"it needs {FEWEST_FAILURES_FOR_LOCATION} or more failures")


def maximum_likelihood(lives: Lives, distribution: Distribution) -> Maximum:
    if distribution is WEIBULL_3P:
        return likeliest_with_location(lives)
    if lives.truncated and distribution is not EXPONENTIAL:
        return late_entry.likeliest(lives, distribution)
    return maximise(Likelihood.of(lives, distribution)).checked()


def corrected(lives: Lives, likeliest: Life) -> Life:
    """Maximum likelihood, less its tendency to understate the spread of a small sample.

    A normal or lognormal sigma gets n - 1 for n. A Weibull shape gets Bain and Engelhardt's factor in
    Ribeiro's approximation (Dillenburg's equation 2.35), and the scale is then fitted again. The factor
    is taken at the number of failures, as survivors do little to lessen the bias.
    """
    _check_watched_from_new(lives)
    failures = lives.failures
    if likeliest.distribution is not WEIBULL:
        _check_complete(lives)
        return with_sample_sigma(likeliest, failures)
    if lives.has_intervals or failures < 3:
        raise NotEstimable("it needs 3 or more failures, all at exact times")
    factor = 1 - 1.346 / failures - 0.8334 / failures**2
    flatter = replace(likeliest, sigma=likeliest.sigma / factor)
    return maximise(Likelihood.of(lives, WEIBULL), flatter, fixed_slope=True).checked().life


def with_sample_sigma(likeliest: Life, size: int) -> Life:
    """A normal or lognormal life with n - 1 for n in its sigma. Any other is left as it is."""
    if likeliest.distribution.standard is not GAUSSIAN:
        return likeliest
    return replace(likeliest, sigma=likeliest.sigma * np.sqrt(size / (size - 1)))


def rank_regression(positions: Positions, distribution: Distribution) -> tuple[Life, float]:
    """The least-squares line of z on y through the plotting positions, and their correlation.

    The location is the one that makes them straightest. The exponential's line is of the cumulative
    hazard on time, through the origin.
    """
    if positions.late_entry:
        raise NotEstimable(_NOT_FROM_NEW)
    if len(np.unique(positions.time)) < max(distribution.parameter_count, 2):
        raise NotEstimable("the probability plot has too few points")
    times, weights = positions.time, positions.failures
    z = distribution.standard.quantile(positions.share_failed)
    if distribution is EXPONENTIAL:
        rate = (weights * times) @ np.exp(z) / (weights @ times**2)
        return Life(EXPONENTIAL, -np.log(rate)), _correlation(times, np.exp(z), weights)
    location = 0.0
    if distribution is WEIBULL_3P:
        location, found = best_location(lambda at: _correlation(np.log(times - at), z, weights), times[0])
        if not found:
            raise NotEstimable("the plot keeps straightening as the location nears the first failure")
    heights = distribution.to_paper(times, location)
    (variance, covariance), _ = np.cov(heights, z, aweights=weights, ddof=0)
    sigma = variance / covariance
    mu = np.average(heights - sigma * z, weights=weights)
    return Life(distribution, mu, sigma, location), _correlation(heights, z, weights)


def moments(lives: Lives, distribution: Distribution) -> Life:
    """Match the mean, the variance (with n) and, for a location, the skewness. A lognormal's are of logs."""
    _check_complete(lives)
    if distribution.standard is GAUSSIAN:
        mean, sd, _ = _sample_moments(distribution.to_paper(lives.end), lives.count)
        return Life(distribution, mean, sd)
    if distribution is EXPONENTIAL:
        return Life(EXPONENTIAL, np.log(np.average(lives.end, weights=lives.count)))
    mean, sd, skewness = _sample_moments(lives.end, lives.count)
    if distribution is WEIBULL:
        shape = _shape_where(lambda shape: _unit_sd(shape) / _unit_mean(shape), sd / mean)
        return weibull(shape, mean / _unit_mean(shape))
    return _placed(lives, _shape_where(_skewness, skewness), mean, sd)


def modified_moments(lives: Lives) -> Life:
    """Match the mean, the variance and the expected first failure: Dillenburg's equations 2.29 and 2.30.

    They hold whatever the location, and their shape and scale give the sample's mean only with one.
    """
    _check_complete(lives)
    size = lives.units
    mean, sd, _ = _sample_moments(lives.end, lives.count)
    sd *= np.sqrt(size / (size - 1))
    shape = _shape_where(
        lambda shape: _unit_sd(shape) / ((1 - size ** (-1 / shape)) * _unit_mean(shape)),
        sd / (mean - lives.first_failure),
    )
    return _placed(lives, shape, mean, sd)


def _check_watched_from_new(lives: Lives) -> None:
    if lives.truncated:
        raise NotEstimable(_NOT_FROM_NEW)


def _check_complete(lives: Lives) -> None:
    _check_watched_from_new(lives)
    if not lives.complete:
        raise NotEstimable("not every unit has an exact failure time")


def _correlation(across: Floats, up: Floats, weights: Floats) -> float:
    spread = np.cov(across, up, aweights=weights, ddof=0)
    return float(spread[0, 1] / np.sqrt(spread[0, 0] * spread[1, 1]))


def _sample_moments(values: Floats, count: Floats) -> tuple[float, float, float]:
    mean = np.average(values, weights=count)
    variance, third = (np.average((values - mean) ** power, weights=count) for power in (2, 3))
    return float(mean), float(np.sqrt(variance)), float(third / variance**1.5)


def _shape_where(figure: Callable[[float], float], observed: float) -> float:
    if (figure(SHAPES[0]) - observed) * (figure(SHAPES[1]) - observed) > 0:
        raise NotEstimable("no Weibull shape gives the sample's moments")
    return float(brentq(lambda shape: figure(shape) - observed, *SHAPES))


def _placed(lives: Lives, shape: float, mean: float, sd: float) -> Life:
    scale = sd / _unit_sd(shape)
    location = mean - scale * _unit_mean(shape)
    if location >= lives.first_failure:
        raise NotEstimable("the moments put the location after the first failure")
    return weibull(shape, scale, location)


def _unit_mean(shape: float) -> float:
    return float(gamma(1 + 1 / shape))


def _unit_sd(shape: float) -> float:
    return float(np.sqrt(gamma(1 + 2 / shape) - _unit_mean(shape) ** 2))


def _skewness(shape: float) -> float:
    mean, sd = _unit_mean(shape), _unit_sd(shape)
    return float((gamma(1 + 3 / shape) - 3 * mean * sd**2 - mean**3) / sd**3)
