"""Draws an unsure forecast toward the recent claim rate, as a combination of forecasts.

For each month t ahead, with M(t) the model's claims on the units sold and R(t) those that the recent claims
per unit-month would give,

    forecast(t) = M(t)^(1 - w) * R(t)^w            w = v / (v + s^2 + 1 / n + k * d^2)

    v  the model's variance of the log of the next year's claims
    s  RECENT_RATE_SD, and n the claims that the recent rate rests on
    d  log(M / R) over the next year; k is BIAS_SHARE for a rise and 1 for a fall

The weights are inverse mean squared errors (Bates and Granger 1969). The last term counts the gap as
the recent rate's own bias, so that a change that the model is sure of, such as wear-out, stands. Where the
model explains the record well, v is small and so is w.
"""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats

HALF_LIFE_MONTHS = 2
"""Of a month's weight in a recent rate. Set on the field data."""

RECENT_RATE_SD = 0.25
BIAS_SHARE = 0.5
"""Both set on the field data, among the values that cost little in simulation."""

YEAR = 12


@dataclass(frozen=True)
class Combination:
    """By month ahead."""

    factor: Floats
    """forecast(t) / M(t)."""

    @property
    def disagreement(self) -> Floats:
        """The move may be mistaken, so the range takes its log as a standard deviation."""
        return np.log(self.factor)


def recency(months: int) -> Floats:
    """By month, up to the as-of month: its weight."""
    return np.asarray(0.5 ** (np.arange(months)[::-1] / HALF_LIFE_MONTHS))


def smoothed_rate(claims: Floats, fitted: Floats, exposure: Floats) -> tuple[float, float]:
    """From figures by month: the rate, and n. One claim's worth of the fitted rate keeps it above 0."""
    observed, expected, unit_months = np.array([claims, fitted, exposure]) @ recency(len(claims))
    return float((observed + 1) / (expected + 1) * expected / unit_months), float(observed + 1)


def combination(model: Floats, recent: Floats, variance: float, claims: float) -> Combination:
    gap = np.log(model[:YEAR].sum() / recent[:YEAR].sum())
    squared_bias = (BIAS_SHARE if gap > 0 else 1) * gap**2
    weight = variance / (variance + RECENT_RATE_SD**2 + 1 / claims + squared_bias)
    log_ratio = np.log(np.divide(recent, model, out=np.ones(len(model)), where=recent * model > 0))
    return Combination(np.exp(weight * log_ratio))
