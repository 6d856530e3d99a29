"""The Weibull life in hours that best explains the claims, with its uncertainty.

Counts are quasi-Poisson: claims that come in batches scatter more than chance allows, and the ranges widen
to match. The unknowns are the log shape and the log hazard that a typical unit has met so far, which the
data tell nearly independently. Every claim is taken as a unit's first failure.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import interpolate, optimize, special

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History
from warrantycast.stats.usage.calendar import NO_WAIT, Market, spread
from warrantycast.stats.usage.variables import DAYS_A_MONTH, Variable, Weibull

SHAPE_DOUBT = 0.8
"""Standard deviation of the log shape before any claims, about 0: nine in ten lie from 0.27 to 3.7."""

FEWEST_CLAIMS = 5
"""Fewer cannot carry two parameters."""

LOG_SHAPES = (math.log(0.05), math.log(30))
LOG_HAZARDS = (-60.0, 6.0)
"""Limits of the search: far beyond any product, and short of overflow."""

NOTABLE_DISPERSION = 4
"""From here on the ranges are twice as wide as the count of claims would suggest."""

DRAWS = 4000
CROSS_SECTIONS = 11
REACH = 4.5
"""The posterior is worked out at this many shapes, to this many standard deviations from its peak."""

SHARE_FAILED_AT = {"b10_hours": 0.1, "median_hours": 0.5, "mean_hours": 0.5, "scale_hours": 1 - 1 / math.e}
"""How many of the oldest units must have failed for a figure to be seen rather than extrapolated."""

ExpectedClaims = Callable[[list[Variable]], Floats]
"""The mean of each count, given a life for each group."""


@dataclass(frozen=True)
class Figure:
    estimate: float
    p05: float
    p95: float
    extrapolated: bool


@dataclass(frozen=True)
class InferredLife:
    life: Weibull
    draws: dict[str, Floats]
    """Of b10_hours, median_hours, mean_hours, shape and scale_hours."""
    dispersion: float
    """The variance of the counts about the fit, over that of chance alone; at least 1."""
    share_failed: float
    """Among the units longest in use."""

    def cautions(self) -> list[str]:
        """Why the ranges are wide, where they are."""
        cautions = []
        if np.log(self.draws["shape"]).std() > SHAPE_DOUBT / 2:
            cautions.append(
                "The claims say little about whether failures come early or late, "
                "so the median and the mean life are rough."
            )
        if self.dispersion > NOTABLE_DISPERSION:
            cautions.append(
                f"The claims vary {self.dispersion:.0f} times as much as chance allows, as when they come in "
                "batches or the product has changed. The ranges are wider for it."
            )
        return cautions

    def figures(self) -> dict[str, Figure]:
        best = _quantities(np.array(self.life.shape), np.array(self.life.scale))
        figures = {}
        for name, draws in self.draws.items():
            low, high = np.quantile(draws, [0.05, 0.95]).tolist()
            figures[name] = Figure(
                float(best[name]), low, high, self.share_failed < SHARE_FAILED_AT.get(name, 0)
            )
        return figures


def life_from_totals(units: Floats, claims: Floats, market: Market, rng: np.random.Generator) -> InferredLife:
    """From units and claims by calendar month. A month whose claims are NaN is left out of the fit."""
    fitted = ~np.isnan(claims) & (units.cumsum() > 0)
    if not fitted.any():
        raise ValueError("no month has both a count of claims and units before it")

    def expected(lives: list[Variable]) -> Floats:
        return spread(units, market.claimed_in_month(lives, len(units)))[fitted]

    months = np.flatnonzero(fitted)[-1] - np.flatnonzero(units)[0] + 1
    return _infer(claims[fitted], expected, market, min(months * DAYS_A_MONTH, market.warranty_days), rng)


def life_from_history(
    history: History, reported: Floats, market: Market, rng: np.random.Generator
) -> InferredLife:
    """From claims with or without a sale date. `reported` is the share in by now, by month of failure."""
    lot, age = np.nonzero(history.seen() & (history.units > 0)[:, None])
    if not len(lot):
        raise ValueError("the claims record covers no month in which its units were in use")
    month, totals, untraced = lot + age, history.totals(), history.untraced()
    untraced_share = untraced / np.maximum(totals, 1e-9)
    lengths, length_of_lot = np.unique(history.warranty, return_inverse=True)
    units = history.covered_units()[lot, age]
    markets = [replace(market, warranty_days=length * DAYS_A_MONTH) for length in lengths]

    def expected(lives: list[Variable]) -> Floats:
        curves = np.array([each.claimed_in_month(lives, history.ages) for each in markets])
        cells = units * curves[length_of_lot[lot], age] * reported[month]
        by_month = np.bincount(month, cells, history.months)
        return np.concatenate([cells * (1 - untraced_share[month]), by_month * untraced_share])

    claims = np.concatenate([history.chart()[lot, age], untraced * history.observed])
    return _infer(claims, expected, market, min(age.max() + 1, lengths[-1]) * DAYS_A_MONTH, rng)


def _infer(
    claims: Floats, expected_of: ExpectedClaims, market: Market, longest_days: float, rng: np.random.Generator
) -> InferredLife:
    if claims.sum() < FEWEST_CLAIMS:
        raise ValueError(f"the fit needs {FEWEST_CLAIMS} claims or more, not {claims.sum():g}")
    typical_hours = market.mean_hours_a_day * longest_days / 2

    def parameters(point: Floats) -> tuple[Floats, Floats]:
        shape = np.exp(point[0])
        return shape, typical_hours * np.exp(np.minimum(-point[1] / shape, 200))

    def lives(point: Floats) -> list[Variable]:
        return [Weibull(*map(float, parameters(point)))] * len(market.groups)

    def misfit(point: Floats, dispersion: float) -> Floats:
        residuals = _deviance_residuals(claims, expected_of(lives(point)))
        return np.append(residuals / math.sqrt(dispersion), point[0] / SHAPE_DOUBT)

    bounds = np.transpose([LOG_SHAPES, LOG_HAZARDS])
    start = _constant_rate(claims, lambda point: expected_of(lives(point)))
    first = optimize.least_squares(misfit, start, bounds=bounds, args=(1,), ftol=1e-5).x
    dispersion = _dispersion(claims, expected_of(lives(first)))
    best = optimize.least_squares(misfit, first, bounds=bounds, args=(dispersion,), ftol=1e-6)
    shape_sd = math.sqrt(np.linalg.inv(best.jac.T @ best.jac)[0, 0])
    points = _draw(lambda point: misfit(point, dispersion), best.x, shape_sd, rng)
    in_use = replace(market, shelf_days=NO_WAIT, reported_share=1)
    return InferredLife(
        Weibull(*map(float, parameters(best.x))),
        _quantities(*parameters(points)),
        dispersion,
        share_failed=float(in_use.claimed_by(lives(best.x), np.array([longest_days]))[0]),
    )


def _draw(
    misfit: Callable[[Floats], Floats], peak: Floats, shape_sd: float, rng: np.random.Generator
) -> Floats:
    """Log shapes and log hazards. The posterior is a bent ridge, normal only in its cross-sections."""

    def cross_section(log_shape: float) -> tuple[float, float, float]:
        fit = optimize.least_squares(
            lambda hazard: misfit(np.append(log_shape, hazard)), peak[1], bounds=LOG_HAZARDS, ftol=1e-4
        )
        log_sd = -math.log(max(float(np.linalg.norm(fit.jac)), 1))
        return fit.x[0], log_sd, log_sd - fit.cost

    lowest, highest = np.clip(peak[0] + shape_sd * np.array([-REACH, REACH]), *LOG_SHAPES)
    knots = np.linspace(lowest, highest, CROSS_SECTIONS)
    ridge = interpolate.CubicSpline(knots, [cross_section(knot) for knot in knots])
    candidates = np.linspace(lowest, highest, DRAWS)
    log_shapes = rng.choice(candidates, DRAWS, p=special.softmax(ridge(candidates)[:, 2]))
    centre, log_sd, _ = ridge(log_shapes).T
    return np.array([log_shapes, rng.normal(centre, np.exp(log_sd))])


def _constant_rate(claims: Floats, expected_at: Callable[[Floats], Floats]) -> Floats:
    """Where the search starts: a shape of 1, and the hazard that gives as many claims as were seen."""

    def excess(log_hazard: float) -> float:
        return float(expected_at(np.array([0, log_hazard])).sum() - claims.sum())

    if excess(LOG_HAZARDS[1]) <= 0:
        raise ValueError(
            f"no life can give {claims.sum():g} claims, as fewer would come if every unit failed at once; "
            "check the units, the shelf time and the reported share"
        )
    return np.array([0, optimize.brentq(excess, *LOG_HAZARDS, xtol=0.1)])


def _quantities(shape: Floats, scale: Floats) -> dict[str, Floats]:
    return {
        "b10_hours": scale * (-math.log(0.9)) ** (1 / shape),
        "median_hours": scale * math.log(2) ** (1 / shape),
        "mean_hours": scale * special.gamma(1 + 1 / shape),
        "shape": shape,
        "scale_hours": scale,
    }


def _deviance_residuals(claims: Floats, expected: Floats) -> Floats:
    expected = np.maximum(expected, 1e-12)
    deviance = 2 * np.maximum(special.kl_div(claims, expected), 0)
    return np.asarray(np.sign(claims - expected) * np.sqrt(deviance))


def _dispersion(claims: Floats, expected: Floats) -> float:
    """Pearson's, over the counts expected to reach 1: one stray claim elsewhere would swamp it."""
    solid = expected >= 1
    squares = (claims[solid] - expected[solid]) ** 2 / expected[solid]
    return max(1.0, float(squares.sum()) / max(len(squares) - 2, 1))
