"""A posterior in the figures that people read: curves by age, and how far the prior has moved.

The curve is h(a) = months at risk * share still covered * mean rate of the newest lot, for a unit that stays
in the field. Its running sum H(a) is the claims per unit. Without repeat claims it is a cumulative hazard,
and 1 - exp(-H(a)) is given.

The prior's weight is posterior variance over prior variance, of log H at the warranty's end (delta method).
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats
from warrantycast.stats.conjugate import Beta, Gamma
from warrantycast.stats.history import ALL_MODES, History
from warrantycast.stats.model import curve, noise
from warrantycast.stats.model.cells import Cells
from warrantycast.stats.model.conflict import Conflict
from warrantycast.stats.model.design import Design, design, seasons
from warrantycast.stats.model.fit import Posterior
from warrantycast.stats.model.rates import effects
from warrantycast.stats.shocks import Shocks

RANGE = (0.05, 0.95)


@dataclass(frozen=True)
class Level:
    """A belief about the claims per unit over the whole warranty."""

    mean: float
    low: float
    high: float
    log_mean: float
    log_sd: float

    @classmethod
    def of_draws(cls, draws: Floats) -> Self:
        low, high = np.quantile(draws, RANGE).tolist()
        return cls(float(draws.mean()), low, high, float(np.log(draws).mean()), float(np.log(draws).std()))


@dataclass(frozen=True)
class Curve:
    """Claims per unit by age, with the 90% range of their running sum."""

    probability: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Summary:
    curves: dict[str, Curve]
    """For a unit sold in the as-of month, in an average season: the whole product, and each failure mode."""
    prior: Level
    posterior: Level
    prior_weight: float
    """The share of the prior's variance that is left."""
    conflict: Conflict
    claims: float
    """Those that the fit put down to the units on record."""
    claims_at_current_rate: float
    """Those that the record would hold if every lot had followed the curve of the newest."""
    unit_months: float
    warranties_served: float
    """Units, each counted by the share of its warranty's claims that should be on record by now."""
    withheld_share: float
    """How much more the curve would hold if its rise were carried in full into the unseen ages."""

    def share_prior(self) -> Beta:
        mean = min(self.prior.mean, 0.99)
        return Beta(self._prior_claims, self._prior_claims * (1 - mean) / mean)

    def rate_prior(self) -> Gamma:
        warranty = len(self.curves[ALL_MODES].probability) - 1
        return Gamma(self._prior_claims, self._prior_claims * warranty / self.prior.mean)

    @property
    def _prior_claims(self) -> float:
        """The log of a Gamma with this shape has very nearly the prior's variance."""
        return 1 / self.prior.log_sd**2 + 0.5


def summarise(posterior: Posterior, rng: np.random.Generator) -> Summary:
    model, history = posterior.model, posterior.model.history
    warranty = int(history.warranty[-1])
    hazard, cumulative, withheld_share = _current_curve(posterior, rng)
    probability, prior = hazard, model.prior.claims_per_unit(warranty, history.ages - 1)
    if not history.repeat_claims:
        cumulative, prior = -np.expm1(-cumulative), -np.expm1(-prior)
        probability = np.diff(cumulative.mean(axis=1), prepend=0)
    whole = Curve(probability, *np.quantile(cumulative, RANGE, axis=1))

    cells, exposure = model.data.cells, model.data.exposure
    longest = history.ages - 1
    typical = np.exp(curve.shapes(longest, longest) @ posterior.state.parameters[: curve.SHAPES])
    at_risk = curve.months_at_risk(np.arange(warranty + 1), warranty)
    at_risk = at_risk * history.still_covered()[-1, : warranty + 1]
    return Summary(
        {ALL_MODES: whole, **_mode_curves(posterior, whole)},
        Level.of_draws(prior),
        Level.of_draws(cumulative[-1]),
        _prior_weight(posterior, hazard),
        model.conflict,
        float(np.round(model.data.totals @ (1 - model.data.earlier))),
        float(exposure @ (hazard / np.maximum(at_risk, 1e-12)).take(cells.age, mode="clip")),
        float(exposure.sum()),
        float(exposure @ typical[cells.age] / (at_risk @ typical[: warranty + 1])),
        withheld_share,
    )


def _current_curve(posterior: Posterior, rng: np.random.Generator) -> tuple[Floats, Floats, float]:
    """The mean hazard by age, its running sum by age and draw, and the share withheld."""
    history = posterior.model.history
    layout = design(history, np.zeros(0, np.int64))
    cells = _newest_lot(history, layout)

    is_season = layout.source == noise.SOURCES.index("season")
    year = seasons(np.arange(12)) @ posterior.state.parameters[is_season[layout.past]]
    log_rates = effects(posterior, replace(layout, loadings=layout.loadings * ~is_season))

    mix_factor = posterior.model.modes.mix_factor[cells.lot, cells.age]
    mean = log_rates.mean_rates(cells) * np.exp(year).mean() * mix_factor
    mean *= curve.months_at_risk(cells.age, history.warranty[-1])
    mean *= history.still_covered()[-1, cells.age]
    spread = cells.matrix @ log_rates.spread
    factors = noise.factors(spread @ Shocks(history.as_of, rng).independent(spread.shape[1]))
    withheld = mean @ np.expm1(cells.matrix @ log_rates.withheld) / mean.sum()
    return mean, np.cumsum((mean / factors.mean(axis=1))[:, None] * factors, axis=0), float(withheld)


def _mode_curves(posterior: Posterior, whole: Curve) -> dict[str, Curve]:
    """On the log scale, the whole product's range and a Beta range of the mode's share add in squares."""
    history = posterior.model.history
    if len(history.modes) == 1:
        return {history.modes[0]: whole}
    modes = posterior.model.modes
    probability = whole.probability[:, None] * modes.shares[history.months - 1, : len(whole.probability)]
    total, cumulative = whole.probability.cumsum()[:, None], probability.cumsum(axis=0)
    share = np.clip(cumulative / total, 1e-12, 1 - 1e-12)
    claims = np.maximum(modes.claims * total / total[-1], len(history.modes))

    def bound(of_whole: Floats, level: float) -> Floats:
        of_share = np.maximum(special.betaincinv(claims * share, claims * (1 - share), level), 1e-300)
        width = np.hypot(np.log(of_whole[:, None] / total), np.log(of_share / share))
        return np.asarray(cumulative * np.exp(np.sign(level - 0.5) * width))

    low, high = bound(whole.low, RANGE[0]), np.minimum(bound(whole.high, RANGE[1]), whole.high[:, None])
    return {
        name: Curve(probability[:, mode], low[:, mode], high[:, mode])
        for mode, name in enumerate(history.modes)
    }


def _prior_weight(posterior: Posterior, probability: Floats) -> float:
    """Of the log claims per unit of a typical lot."""
    history, layout = posterior.model.history, posterior.model.layout
    age_effects = _newest_lot(history, layout).effects[:, 0]
    slopes = probability / probability.sum() @ layout.loadings[age_effects]
    before = slopes @ np.linalg.solve(posterior.precision, slopes)
    return float(min(((slopes @ posterior.root) ** 2).sum() / before, 1))


def _newest_lot(history: History, layout: Design) -> Cells:
    return layout.cells(history.covered() & (np.arange(history.months) == history.months - 1)[:, None])
