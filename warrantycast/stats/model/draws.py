"""Draws of the claims to come, by month of report: the posterior predictive distribution.

A draw multiplies each cell's mean by exp(x'(e - mean)) from `rates`, scaled to average 1; each month by its
lognormal noise and the disagreement of `combination`; the lots to come by their drawn sales; and all by a
drawn pace of retirement, and by the doubt about the share still covered and about what a fix has left.
Counts are then Poisson, or negative binomial when claims come several at a time.
Without repeat claims they are multinomial over the units left.

Products share part of each normal variable (`shocks`), so that the portfolio's range allows for it:

    months and drift, now and to come   the correlation that the products' past months show (`comovement`)
    the prior                           the share of the variance that comes from the centre of the pool
    unseen ages                         UNSEEN_CORRELATION
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History
from warrantycast.stats.model import noise
from warrantycast.stats.model.attrition import RETIREMENT_LOG_SD
from warrantycast.stats.model.cells import Cells
from warrantycast.stats.model.curve import SHAPES
from warrantycast.stats.model.extrapolation import reach
from warrantycast.stats.model.fit import Posterior
from warrantycast.stats.model.rates import Effects
from warrantycast.stats.outlook import report_shares
from warrantycast.stats.rises import rise_doubts
from warrantycast.stats.shocks import DRAWS, Shocks

UNSEEN_CORRELATION = 0.5
"""One rule carries like products into ages that none has reached, so they err alike. By judgement."""

WIDEST_LOG_SD = 1.2
"""Of a cell's rate. About a fixed mean, more would only sink the range toward 0. By judgement."""

RESCALING_ROUNDS = 10

CELLS_AT_ONCE = 4000
"""Bounds the memory that the draws of a long warranty take."""


@dataclass(frozen=True)
class Pending:
    claims: Floats
    """By lot and age: the mean of those not reported yet."""
    month_variance: Floats
    """By month of failure: the relative variance of its noise."""
    disagreement: Floats
    """By month ahead: the log's standard deviation for the move toward the recent rate."""
    retirement: Floats
    """By lot and age: the hazard that the means allow for."""
    most: float
    """The most claims that the units sold can still make."""


def draw_claims(
    posterior: Posterior, log_rates: Effects, pending: Pending, sales: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """By draw and month ahead: the claims on the units sold, and on those to be sold."""
    history, lag = posterior.model.history, posterior.model.lag
    shocks, correlation = Shocks(history.as_of, rng), posterior.model.prior.comovement
    cells = log_rates.layout.cells(pending.claims > 0)
    last_failure = int(cells.month[cells.lot < history.months].max(initial=0))
    months_ahead = max(last_failure - history.months + len(lag.shares), sales.shape[1], 1)

    mean = pending.claims[cells.lot, cells.age]
    normals = _normals(posterior, log_rates, cells.total(mean * (cells.lot < history.months)), shocks)
    rises = rise_doubts(history.rises, cells.lot, cells.age, history.modes, posterior.model.modes.shares)
    cover = np.hstack([_cover_doubt(history, cells), rises])
    by_failure = _by_failure_month(cells, pending, log_rates, normals, cover, sales, shocks)
    live = np.unique(cells.month[cells.month < history.months + months_ahead])
    month_noise = _month_factors(pending, history.months, correlation, shocks)
    reports = report_shares(live - (history.months - 1), lag.shares, months_ahead)
    means = (by_failure * month_noise)[:, live].mT @ reports
    if (dispersion := posterior.state.dispersion) > 1.01:
        means = rng.gamma(means / (dispersion - 1), dispersion - 1)
    if history.repeat_claims:
        sold, unsold = rng.poisson(means).astype(float)
        return sold, unsold
    return _first_failures(means[0], pending.most, rng), _first_failures(means[1], sales.sum(axis=1), rng)


def _normals(posterior: Posterior, log_rates: Effects, gradient: Floats, shocks: Shocks) -> Floats:
    """By variable of `log_rates.spread` and draw. `gradient` is the reserve's, by effect."""
    prior, sources = posterior.model.prior, log_rates.drift_sources
    drift = np.zeros((len(sources), DRAWS))
    for source in np.unique(sources):
        own = sources == source
        drift[own] = shocks.shared(noise.SOURCES[source], int(own.sum()), prior.comovement)
    unseen = shocks.shared("unseen ages", log_rates.unseen.shape[1], UNSEEN_CORRELATION)
    return np.vstack([_posterior_normals(posterior, gradient @ log_rates.posterior, shocks), unseen, drift])


def _posterior_normals(posterior: Posterior, direction: Floats, shocks: Shocks) -> Floats:
    """Products have different parameters, so they share only the direction in which the reserve moves."""
    normals, prior = shocks.independent(len(direction)), posterior.model.prior
    if not direction.any():
        return normals
    direction = direction / np.linalg.norm(direction)
    # A shift d in the prior's mean moves the posterior's by covariance @ prior precision @ d.
    sensitivity = (posterior.root @ direction)[:SHAPES] @ posterior.precision[:SHAPES, :SHAPES]
    from_pool = min(float(sensitivity @ prior.centre_covariance @ sensitivity), 1)
    along = np.sqrt(from_pool) * shocks.common(f"pool {prior.pool}", 1)
    along = along + np.sqrt(1 - from_pool) * shocks.shared("present rate", 1, prior.comovement)
    return np.asarray(normals + direction[:, None] * (along - direction @ normals))


def _cover_doubt(history: History, cells: Cells) -> Floats:
    """By cell and normal. Up to the last age seen, the fitted rate makes up for a wrong share."""
    if (doubt := history.covered_doubt) is None:
        return np.zeros((len(cells.lot), 0))
    lot, age = np.minimum(cells.lot, len(doubt) - 1), np.minimum(cells.age, doubt.shape[1] - 1)
    last_seen = max(int(np.count_nonzero(reach(history) == 1)) - 1, 0)
    return np.asarray(doubt[lot, age] - doubt[lot, np.minimum(age, last_seen)])


def _by_failure_month(
    cells: Cells,
    pending: Pending,
    log_rates: Effects,
    normals: Floats,
    cover: Floats,
    sales: Floats,
    shocks: Shocks,
) -> Floats:
    """By sold or unsold, month of failure and draw: the mean of the pending claims."""
    sold_lots, months = len(pending.claims) - sales.shape[1], len(pending.month_variance)
    deviations = log_rates.spread.astype(np.float32) @ normals.astype(np.float32)
    sales_factor = (sales / np.maximum(sales.mean(axis=0), 1e-12)).T.astype(np.float32)
    matrix, unsold = cells.matrix.astype(np.float32), cells.lot >= sold_lots
    row, mean = cells.month + months * unsold, pending.claims[cells.lot, cells.age]
    retiring = np.cumsum(pending.retirement, axis=1)[cells.lot, cells.age].astype(np.float32)
    pace = np.exp(RETIREMENT_LOG_SD * shocks.independent(1))
    cover_normals = shocks.independent(cover.shape[1])
    draws = np.zeros((2 * months, DRAWS))
    for start in range(0, len(row), CELLS_AT_ONCE):
        part = slice(start, start + CELLS_AT_ONCE)
        deviation = matrix[part] @ deviations
        deviation *= WIDEST_LOG_SD / np.maximum(deviation.std(axis=1, keepdims=True), WIDEST_LOG_SD)
        if retiring.any():
            deviation -= retiring[part, None] * (pace - 1)
        if cover.size:
            deviation += cover[part] @ cover_normals
        factors = noise.factors(deviation)
        factors[unsold[part]] *= sales_factor[cells.lot[part][unsold[part]] - sold_lots]
        # The exact means are known, so the draws need not carry their own sampling error into them.
        weights = (mean[part] / factors.mean(axis=1)).astype(np.float32)
        summing = sparse.csc_array(
            (weights, row[part], np.arange(len(weights) + 1)), (2 * months, len(weights))
        )
        draws += summing @ factors
    return draws.reshape(2, months, DRAWS)


def _month_factors(pending: Pending, past: int, correlation: float, shocks: Shocks) -> Floats:
    """By month of failure and draw: factors that average 1."""
    variance = pending.month_variance
    normals = np.vstack(
        [shocks.independent(past), shocks.shared("months", len(variance) - past, correlation)]
    )
    deviation = np.sqrt(np.log1p(variance))[:, None] * normals
    deviation[past:] += pending.disagreement[:, None] * shocks.shared("recent rate", 1, correlation)
    factors = noise.factors(deviation)
    return np.asarray(factors / factors.mean(axis=1, keepdims=True))


def _first_failures(means: Floats, units: Floats | float, rng: np.random.Generator) -> Floats:
    """By draw and month. A draw of twice the mean has twice the hazard, and so uses its units up sooner."""
    whole = np.floor(np.broadcast_to(units, len(means)) + 1e-6)
    typical = means.mean(axis=0)
    failed = np.minimum(np.cumsum(typical) / max(whole.mean(), 1), 1 - 1e-9)
    hazard = np.diff(-np.log1p(-failed), prepend=0) * means / np.maximum(typical, 1e-300)
    cumulative = np.cumsum(hazard * (whole.mean() / np.maximum(whole, 1))[:, None], axis=1)
    for _ in range(RESCALING_ROUNDS):
        # Saturation costs the high draws more than the low ones, which would leave their mean too low.
        mean = np.average(-np.expm1(-cumulative[:, -1]), weights=whole + 1e-9)
        cumulative *= failed[-1] / max(mean, 1e-300)
    by_then = -np.expm1(-cumulative)
    chances = np.diff(by_then, axis=1, prepend=0, append=1)
    return rng.multinomial(whole.astype(np.int64), chances)[:, :-1].astype(float)
