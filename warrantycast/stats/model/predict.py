"""From a posterior to the claims still to come.

Of lot l at age a, in month t = l + a, the claims not reported yet have the mean

    n(l, a) * e(a) * rate(l, a) * g(t) * (1 - F(T - t))

    n     the units in service: on record up to the as-of month T, then from `attrition`
    e     months at risk, and rate from `rates`, times the mix factor of `modes`
    g     `combination`'s factor, on the lots sold and in the months ahead; else 1
    F     the share reported by then, from `lag`; 0 in the months ahead. `_unreported` adjusts it by month

Without repeat claims, a lot's sum is capped at the units that it has left.
"""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Bools, Floats, Ints, seeded
from warrantycast.stats.history import History
from warrantycast.stats.model import noise
from warrantycast.stats.model.attrition import retirement_hazard, survival
from warrantycast.stats.model.combination import YEAR, Combination, combination, smoothed_rate
from warrantycast.stats.model.curve import months_covered
from warrantycast.stats.model.design import design
from warrantycast.stats.model.draws import Pending, draw_claims
from warrantycast.stats.model.fit import Model, Posterior
from warrantycast.stats.model.prior import Prior
from warrantycast.stats.model.rates import Effects, effects
from warrantycast.stats.model.sales import future_sales
from warrantycast.stats.outlook import Outlook
from warrantycast.stats.shocks import DRAWS

LEAST_STILL_TO_COME = 0.05
"""Of a month's usual late claims, however quickly it seems to have been reported. By judgement."""


def forecast_history(history: History, prior: Prior | None = None, horizon: int = 12) -> Outlook:
    """Fit one product on its own and forecast it, with future sales forecast from its past."""
    model = Model(history, prior or Prior())
    rng = seeded(history.product, history.as_of, "outlook")
    sales = future_sales(history.units, {}, horizon, DRAWS, rng)
    posterior = Posterior(model, model.fit().state)
    return outlook(posterior, sales.draws, np.full(horizon, history.warranty[-1]), rng)


def outlook(posterior: Posterior, sales: Floats, future_warranty: Ints, rng: np.random.Generator) -> Outlook:
    """`sales` holds DRAWS draws of the units of each future lot."""
    history, lag = posterior.model.history, posterior.model.lag
    log_rates = effects(posterior, design(history, future_warranty))
    fleet = _Fleet.of(posterior.model, sales.mean(axis=0), log_rates.layout.warranty)
    modes = posterior.model.modes.reaching(*fleet.month.shape)
    rate = np.zeros(fleet.month.shape)
    rate[fleet.covered] = log_rates.mean_rates(log_rates.layout.cells(fleet.covered))
    rate *= modes.mix_factor
    combined = _with_recent_rate(posterior, log_rates, fleet, rate)
    rate *= np.where(fleet.sold, np.append(np.ones(history.months), combined.factor)[fleet.month], 1)

    per_unit = fleet.per_unit(rate)
    unreported, month_variance = _unreported(posterior, fleet.month.max() + 1)
    pending = fleet.within_units_left(fleet.units[:, None] * per_unit * unreported[fleet.month])
    left = np.inf if history.repeat_claims else fleet.units_to_fail(pending)
    to_draw = Pending(pending, month_variance, combined.disagreement, fleet.retirement * fleet.ahead, left)
    return Outlook(
        history.months,
        fleet.units,
        log_rates.layout.warranty,
        per_unit[..., None] * modes.shares,
        pending[..., None] * modes.shares,
        lag.shares,
        *draw_claims(posterior, log_rates, to_draw, sales, rng),
    )


@dataclass(frozen=True)
class _Fleet:
    """The lots sold and to be sold. Arrays are by lot and age."""

    history: History
    units: Floats
    """By lot."""
    month: Ints
    at_risk: Floats
    """e(a), and 0 past the warranty."""
    on_record: Floats
    """The share of the lot in service, by the departures so far, and still covered."""
    retirement: Floats
    """The hazard of retiring."""

    @classmethod
    def of(cls, model: Model, future_units: Floats, warranty: Ints) -> "_Fleet":
        history = model.history
        units, age = np.concatenate([history.units, future_units]), np.arange(warranty.max() + 1)
        at_risk = months_covered(warranty)
        on_record, sold = np.ones(at_risk.shape), np.flatnonzero(history.units > 0)
        on_record[sold, : history.ages] = model.in_field[sold] / history.units[sold, None]
        on_record *= history.still_covered(*on_record.shape)
        month = np.add.outer(np.arange(len(units)), age)
        return cls(history, units, month, at_risk, on_record, retirement_hazard(history, len(age)) * at_risk)

    @property
    def covered(self) -> Bools:
        return self.at_risk > 0

    @property
    def ahead(self) -> Bools:
        return self.month >= self.history.months

    @property
    def sold(self) -> Bools:
        return np.arange(len(self.units))[:, None] < self.history.months

    def per_unit(self, rate: Floats | float) -> Floats:
        """Claims per unit sold."""
        hazard = rate * self.at_risk
        leaving = (self.retirement + hazard * (not self.history.repeat_claims)) * self.ahead
        return np.asarray(hazard * self.on_record * (survival(leaving) if leaving.any() else 1))

    def claims_ahead(self, rate: Floats | float) -> Floats:
        """Of the lots sold, in the months ahead."""
        return np.asarray(self.units[:, None] * self.per_unit(rate) * self.ahead * self.sold)

    def by_month_ahead(self, by_cell: Floats) -> Floats:
        return np.bincount(self.month.ravel(), by_cell.ravel())[self.history.months :].astype(float)

    def within_units_left(self, pending: Floats) -> Floats:
        """Late reports and months missing from the record can add up to more than a lot has to fail."""
        if self.history.repeat_claims:
            return pending
        return np.asarray(
            pending * np.minimum(self._left() / np.maximum(pending.sum(axis=1), 1e-300), 1)[:, None]
        )

    def units_to_fail(self, pending: Floats) -> float:
        """Those sold that are still in the field and can still claim."""
        return float((self._left() * pending.any(axis=1))[: self.history.months].sum())

    def _left(self) -> Floats:
        return np.concatenate([self.history.units_left[:, -1], self.units[self.history.months :]])


def _with_recent_rate(posterior: Posterior, log_rates: Effects, fleet: _Fleet, rate: Floats) -> Combination:
    data, claims = posterior.model.data, fleet.claims_ahead(rate)
    next_year = (claims > 0) & (fleet.month < fleet.history.months + YEAR)
    if not next_year.any() or not data.exposure.any():
        return Combination(np.ones(len(fleet.by_month_ahead(claims))))
    fitted = data.by_month(data.exposure * rate[data.cells.lot, data.cells.age])
    recent, recent_claims = smoothed_rate(
        data.totals * (1 - data.earlier), fitted, data.by_month(data.exposure)
    )
    gradient = log_rates.layout.cells(next_year).total(claims[next_year] / claims[next_year].sum())
    return combination(
        fleet.by_month_ahead(claims),
        fleet.by_month_ahead(fleet.claims_ahead(recent)),
        float(((gradient @ log_rates.spread) ** 2).sum()),
        recent_claims,
    )


def _unreported(posterior: Posterior, months: int) -> tuple[Floats, Floats]:
    """By month of failure: the share of its usual claims still to be reported, and its relative variance.

    A month with many claims in was either busy, so more will follow, or quickly reported, so fewer will.
    The log of what is in deviates by B + Q, and that of the rest by B - Q * F / (1 - F), with B the month's
    noise and Q its speed of reporting. The second is regressed on the first.
    """
    history, lag = posterior.model.history, posterior.model.lag
    busy, quick = posterior.state.variances[noise.MONTH], lag.reported_variance(history)
    late = lag.unreported_share(history)
    odds = (1 - late) / np.maximum(late, 1e-9)
    covariance = busy - odds * quick
    share = late * np.maximum(1 + covariance * posterior.derivatives.month_score, LEAST_STILL_TO_COME)
    variance = busy + odds**2 * quick - covariance**2 * posterior.derivatives.month_information
    future = np.ones(months - history.months)
    return np.append(share, future), np.append(variance.clip(1e-6, max(busy, 2)), busy * future)
