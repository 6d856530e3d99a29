"""Untraced claims that must come from units sold before the sales record starts.

They fade as those units leave their warranty. Taken as the first lots' own, they would pass for a huge rate
of early failures. So the monthly totals are fitted, by Poisson EM, as

    Y(t) = sum over k of c(k) * (sales convolved with curve k)(t)  +  c(0) * max(1 - (t + 1/2) / W, 0)

with all c >= 0 and W the warranty. The last term is what steady sales at a steady rate before the record
would leave. It is kept if its gain in deviance, over the Pearson dispersion, beats rival sets of curves.
Those sets were chosen on simulation and on Werner's (1996) case.
"""

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History
from warrantycast.stats.model.curve import months_at_risk

CONVINCING = 6.0
"""A gain in deviance, over the dispersion, that chance gives less than once in a hundred."""

BETTER = 2.0
"""A gain that is worth one more parameter, by Akaike's rule."""

FEWEST_MONTHS = 4
"""With fewer, any first month's claims can be put down to the product itself."""

LARGEST_SHARE = 0.999
"""The units on record keep some share, as the likelihood divides by it."""

EM_ROUNDS = 150


def earlier_share(history: History) -> Floats:
    """By month: the share of claims put down to earlier sales. All zero unless the totals demand it."""
    warranty = int(history.warranty[0])
    age = np.arange(warranty + 1)
    at_risk = months_at_risk(age, warranty) * history.still_covered()[0, : warranty + 1]

    def in_field(by_age: Floats) -> Floats:
        return np.convolve(history.units, by_age / by_age.sum())[: history.months]

    steady = in_field(at_risk)
    used = history.observed & (steady > 0)
    totals, first = history.totals(), slice(0, min(warranty, 3))
    share = np.zeros(history.months)
    if used.sum() < FEWEST_MONTHS or history.untraced()[first].sum() <= totals[first].sum() / 2:
        return share

    early, at_once = in_field(at_risk * np.exp(-age / 2)), in_field((age == 0) * 1.0)
    ordinary = [steady, in_field(at_risk * age**2), steady + early / 2, steady + at_once / 4]
    earlier = np.maximum(1 - (np.arange(history.months) + 0.5) / warranty, 0)
    with_earlier = _mixture(totals[used], np.column_stack([*ordinary, earlier])[used])
    fitted = with_earlier.sum(axis=1)
    dispersion = max(((totals[used] - fitted) ** 2 / fitted).sum() / (used.sum() - 2), 1)

    def gain_over(*curves: Floats) -> float:
        without = _mixture(totals[used], np.column_stack(curves)[used]).sum(axis=1)
        return float(2 * special.xlogy(totals[used], fitted / without).sum() / dispersion)

    beats_early_failures = gain_over(*ordinary, early, in_field(at_risk * np.exp(-age))) > BETTER
    # Steady sales cannot tell earlier units from a product that fails at once. The first is far commoner.
    matches_failing_at_once = gain_over(*ordinary, early, at_once) > -CONVINCING
    if gain_over(*ordinary) > CONVINCING and beats_early_failures and matches_failing_at_once:
        untraced = np.divide(history.untraced(), totals, out=np.ones(history.months), where=totals > 0)
        share[used] = np.minimum(with_earlier[:, -1] / fitted, untraced[used])
    return np.minimum(share, LARGEST_SHARE)


def _mixture(totals: Floats, curves: Floats) -> Floats:
    """By month and curve: the Poisson fit of the totals by a positive mix of the curves."""
    curves = curves / np.maximum(curves.sum(axis=0), 1e-12) + 1e-12
    amounts = np.ones(curves.shape[1])
    for _ in range(EM_ROUNDS):
        amounts *= (totals + 1e-9) / (curves @ amounts) @ curves
    return np.asarray(curves * amounts)
