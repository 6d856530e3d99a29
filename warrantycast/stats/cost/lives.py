"""The lives that a policy can be priced on."""

import numpy as np
from scipy.special import boxcox

from warrantycast.stats.arrays import Floats
from warrantycast.stats.cost.gumbel import Gumbel
from warrantycast.stats.cost.terms import Life
from warrantycast.stats.named_distributions import Distribution

MOST_LIVES = 100
"""The longest warranty, in mean lives. Past it, length and life are surely in different units."""

MOST_WARRANTIES = 10
"""How far a fitted curve is extended, in lengths of the warranty that it was fitted on."""


def named_life(distribution: Distribution) -> Life:
    """Any part below 0, which a normal has, is cut off."""
    return Life(
        lambda ages: distribution.logsf(0) - distribution.logsf(ages), MOST_LIVES * distribution.mean()
    )


def gumbel_life(gumbel: Gumbel) -> Life:
    return Life(gumbel.cumulative_hazard, MOST_LIVES * gumbel.mttf)


def fitted_life(cumulative: Floats, holds_repeats: bool = True) -> Life:
    """From claims per unit up to each age in months, the last being the warranty's end.

    Sales are spread over their month, so age a ends a + 0.5 months after the sale on average. Past the
    warranty, the rate of claims goes on as the power of age that it followed in the warranty's second half.
    """
    warranty = len(cumulative) - 1
    ages, claims = np.r_[0, np.arange(warranty) + 0.5, warranty], np.r_[0, cumulative]
    rates, middles = np.diff(claims) / np.diff(ages), (ages[1:] + ages[:-1]) / 2
    late = (middles >= warranty / 2) & (rates > 0)
    power, last_rate = 0.0, rates[-1]
    if late.sum() > 2:
        power, level = np.polyfit(np.log(middles[late] / warranty), np.log(rates[late]), 1)
        last_rate = np.exp(level)

    def cumulative_hazard(at: Floats) -> Floats:
        beyond = last_rate * warranty * boxcox(np.maximum(at / warranty, 1), power + 1)  # the rate's integral
        return np.asarray(np.interp(at, ages, claims) + beyond)

    return Life(cumulative_hazard, MOST_WARRANTIES * warranty, holds_repeats)
