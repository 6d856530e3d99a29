"""Lets a prior's level give way as far as the number of claims contradicts it.

A normal prior cannot: bends and drift would take up the conflict, and push the rates of barely seen cells far
from both the prior and the claims. So the level gets heavy tails (O'Hagan 1979), as a mixture. With n claims
where the prior expects m, and s^2 the prior variance of log m,

    n ~ Poisson(m * exp(x))        x ~ N(0, s^2 + t^2)

t is 0 if the product is as the prior says, and else one of OTHER_SDS. The share of x that belongs to the
level is k = t^2 / (s^2 + t^2). If the claims raise the mean of k by the share r of what it could rise, the
level's variance grows by s^2 * r / (1 - r), the normal prior that moves the level by that share.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

CHANCE_OF_OTHER_LEVEL = 0.2
OTHER_SDS = np.array([1.0, 2.0, 4.0])
OTHER_SHARES = np.array([0.7, 0.25, 0.05])
"""One product in five is not what its prior says, typically by a factor of three. By judgement."""

QUIET_START_SD = 0.7
"""Adds to s when claims are few and late ages unseen, as a quiet start says little of wear-out. Judgement."""

FAR_APART = 2.0
BEYOND_CHANCE_SDS = 3.0
"""A reader is told of claims that are this factor off, beyond count noise. By judgement."""

_NODES, _WEIGHTS = special.roots_hermitenorm(15)


@dataclass(frozen=True)
class Conflict:
    claims: float
    expected: float
    """By the prior's median curve."""
    share: float
    """r."""
    variance: float
    """To add to the prior's log level."""

    @property
    def overruled(self) -> bool:
        return self.share > 0.5

    @property
    def far_apart(self) -> bool:
        """Whatever the fit puts it down to."""
        low, high = sorted([self.claims, self.expected])
        return bool(high > FAR_APART * low and 2 * (np.sqrt(high) - np.sqrt(low)) > BEYOND_CHANCE_SDS)


def conflict(claims: float, expected: float, variance: float, share_unseen: float) -> Conflict:
    """`share_unseen` is that of a warranty's claims which falls at ages not seen yet."""
    if expected <= 0:
        return Conflict(claims, expected, 0, 0)
    ordinary = variance + share_unseen * QUIET_START_SD**2 * (claims < expected)
    extra = np.append(0, OTHER_SDS**2)
    before = np.append(1 - CHANCE_OF_OTHER_LEVEL, CHANCE_OF_OTHER_LEVEL * OTHER_SHARES)
    after = special.softmax(np.log(before) + [_log_marginal(claims, expected, ordinary + t) for t in extra])
    of_level = extra / (ordinary + extra)
    share = max(float((after - before) @ of_level / (1 - before @ of_level)), 0)
    return Conflict(claims, expected, share, ordinary * share / (1 - share))


def _log_marginal(claims: float, expected: float, variance: float) -> float:
    """Of the Poisson-lognormal, up to a constant, by Gauss-Hermite quadrature about the mode."""
    mode = variance * claims - special.wrightomega(np.log(variance * expected) + variance * claims)
    sd = 1 / np.sqrt(expected * np.exp(mode) + 1 / variance)
    x = mode + sd * _NODES
    log_joint = claims * x - expected * np.exp(x) - x**2 / (2 * variance) + _NODES**2 / 2
    top = log_joint.max()
    return float(top + np.log(_WEIGHTS @ np.exp(log_joint - top) * sd / np.sqrt(variance)))
