"""One likelihood for complete, totals-only and partly traced claims.

A cell's expected claims are m = units in service * months at risk * share reported * rate. Month t has M(t) =
sum of m over its cells, and Y(t) claims, of which X(t) are traced, y to each cell. The total is negative
binomial, as months are busier or quieter by chance, and the traced claims are multinomial over the cells:

    log L = (sum of y log m + sum of (Y - X) log M) / p  -  sum of (Y / p + 1 / v) log(1 + v M / p)

So Var Y = p M + v M^2, with v the variance of a month's factor and p >= 1 a quasi-likelihood dispersion
(Wedderburn 1974). The share of claims that are traced needs no estimate, and may change from month to month.
Poisson counts by age and month, with a reporting lag, are the model of Kalbfleisch, Lawless and Robinson
(1991).
"""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History
from warrantycast.stats.model.cells import Cells
from warrantycast.stats.model.curve import months_at_risk
from warrantycast.stats.model.design import Design
from warrantycast.stats.model.earlier_sales import earlier_share
from warrantycast.stats.model.lag import Lag

LOG_RATE_LIMITS = (-60, 30)
"""Keeps a wild trial step from overflowing."""

POISSON_CELLS = 10
"""The dispersion starts from this many cells' worth of plain Poisson scatter. By judgement."""


@dataclass(frozen=True)
class Derivatives:
    """The log likelihood's score and expected information, in terms of the effects."""

    score: Floats
    information: Floats
    month_rows: Floats
    """By month and effect: the gradient of the log of the month's expected total."""
    month_score: Floats
    month_information: Floats


@dataclass(frozen=True)
class Likelihood:
    cells: Cells
    exposure: Floats
    """By cell: unit-months whose claims should be on record."""
    known_factor: Floats
    """By cell: what multiplies its rate besides the effects."""
    claims: Floats
    """By cell: traced claims."""
    traced: Floats
    """By month."""
    totals: Floats
    """By month: all claims, but for those of a month in which no unit was in warranty."""
    earlier: Floats
    """By month: the share of claims from units sold before the record starts."""
    month_variance: Floats
    """By month: variance of the factor on its total."""
    dispersion: float = 1.0
    """Variance over mean of a cell's count: above 1 when claims come several at a time."""

    def expected(self, effects: Floats) -> Floats:
        rate = np.exp(np.clip(self.cells.matrix @ effects, *LOG_RATE_LIMITS))
        return np.asarray(self.exposure * self.known_factor * rate)

    def by_month(self, by_cell: Floats) -> Floats:
        return np.bincount(self.cells.month, by_cell, len(self.totals)) + np.finfo(float).tiny

    def value(self, effects: Floats) -> float:
        expected = self.expected(effects)
        monthly = self.by_month(expected)
        counts = self.claims @ np.log(expected) + (self.totals - self.traced) @ np.log(monthly)
        shape = self.totals / self.dispersion + 1 / self.month_variance
        return float(
            counts / self.dispersion - shape @ np.log1p(self.month_variance * monthly / self.dispersion)
        )

    def derivatives(self, effects: Floats) -> Derivatives:
        expected = self.expected(effects)
        monthly = self.by_month(expected)
        share = expected / monthly[self.cells.month]
        scatter = self.dispersion + self.month_variance * monthly
        month_score, month_information = (self.totals - monthly) / scatter, monthly / scatter
        traced = self.traced / self.dispersion
        rows = self.cells.by_month(share, len(monthly))
        score = self.cells.total(self.claims / self.dispersion) + (month_score - traced) @ rows
        information = self.cells.gram(share * traced[self.cells.month])
        information += (rows.T * (month_information - traced)) @ rows
        return Derivatives(score, information, rows, month_score, month_information)

    def dispersion_at(self, effects: Floats, variance: Floats) -> float:
        """p, by Pearson's statistic on the traced claims, less a standard error so that chance gives 1."""
        expected = self.expected(effects)
        share = expected / self.by_month(expected)[self.cells.month]
        fitted = share * self.traced[self.cells.month]
        leverage = np.minimum(fitted * variance / self.dispersion, 0.5)
        poisson = (fitted * (1 - share) * (1 - leverage) / (1 + fitted)).sum()
        excess = ((self.claims - fitted) ** 2 / (1 + fitted)).sum() - poisson
        room = poisson + POISSON_CELLS
        return float(1 + max(excess / room - np.sqrt(2 / room), 0))


def likelihood_of(
    history: History, in_field: Floats, lag: Lag, layout: Design, mix_factor: Floats
) -> Likelihood:
    """With only the month-to-month variance that the record itself adds."""
    in_service = in_field * history.still_covered()
    cells = layout.cells(history.seen() & (in_service > 0))
    earlier = earlier_share(history)
    exposure = in_service[cells.lot, cells.age] * months_at_risk(cells.age, history.warranty[cells.lot])
    claims = history.chart()[cells.lot, cells.age]
    traced = np.bincount(cells.month, claims, history.months).astype(float)
    in_warranty = np.bincount(cells.month, minlength=history.months) > 0
    return Likelihood(
        cells,
        exposure * lag.reported_share(history)[cells.month],
        mix_factor[cells.lot, cells.age] / (1 - earlier[cells.month]),
        claims,
        traced,
        traced + history.untraced() * in_warranty,
        earlier,
        lag.reported_variance(history) + earlier**2,
    )
