"""What is expected of a campaign before its own claims: a take-up p, and a median wait m in months.

A maker's campaigns resemble each other, as its owners are easy to reach or not. So the maker has a usual
take-up U, an evenness k and a usual wait M, each on a grid, and for each of its campaigns

    p ~ Beta with mean U and strength k, or now and then with next to no strength      log m ~ N(log M, s^2)

The other campaigns' claims weigh that grid. A stated take-up takes the place of U.

The constants are by judgement, adjusted on simulated campaigns. None was fitted to a real one.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats

MEDIANS = np.geomspace(0.5, 30, 24)

_USUAL_TAKE_UPS = np.linspace(0.05, 0.95, 10)
_TAKE_UP_CHANCES = np.array([3, 3, 3, 3, 3, 3, 12, 32, 33, 5]) / 100
"""Most makers reach most owners, but any share can be."""
USUAL_TAKE_UP = float(_TAKE_UP_CHANCES @ _USUAL_TAKE_UPS)

_STRENGTHS, STATED_STRENGTH = np.array([12, 4]), 24
"""As numbers of owners asked."""
ODD_SHARE, ODD_STRENGTH = 0.1, 1.5
"""Of the campaigns that turn out quite unlike what was expected."""
HIGHEST_TAKE_UP = 0.995
"""A prior of 1 would leave the claims nothing to teach."""

_USUAL_WAITS = np.geomspace(1.5, 11, 9)
_USUAL_WAIT, _BETWEEN_MAKERS_SD, _BETWEEN_CAMPAIGNS_SD = 4.0, 0.3, 0.35


def _lognormal(values: Floats, median: Floats | float, sd: float) -> Floats:
    return np.asarray(special.softmax(-((np.log(values / median) / sd) ** 2) / 2, axis=-1))


_WAIT_CHANCES = _lognormal(_USUAL_WAITS, _USUAL_WAIT, _BETWEEN_MAKERS_SD)
_MEDIAN_CHANCES = _lognormal(MEDIANS, _USUAL_WAITS[:, None], _BETWEEN_CAMPAIGNS_SD)
_MAKERS = np.tile(_USUAL_TAKE_UPS, len(_STRENGTHS)), np.repeat(_STRENGTHS, len(_USUAL_TAKE_UPS))
_CHANCES = np.outer(_WAIT_CHANCES, np.tile(_TAKE_UP_CHANCES, len(_STRENGTHS)))


@dataclass(frozen=True)
class Experience:
    """What campaigns say of their maker. With no arguments, nothing."""

    log_likelihood: Floats = field(default_factory=lambda: np.zeros(_CHANCES.shape))
    """By M, and by pair of U and k."""

    @classmethod
    def of(cls, likelihood: Floats, edges: Floats) -> "Experience":
        """From one campaign's, by median and by band of take-up between the `edges`."""
        mass, _ = _by_band(*_MAKERS, edges)
        return cls(np.log(np.maximum(_MEDIAN_CHANCES @ likelihood @ mass.T, 1e-300)))

    def __add__(self, other: "Experience") -> "Experience":
        return Experience(self.log_likelihood + other.log_likelihood)

    def __sub__(self, other: "Experience") -> "Experience":
        return Experience(self.log_likelihood - other.log_likelihood)

    @property
    def take_up(self) -> float:
        """Expected of the next campaign."""
        return float(self._chances.sum(axis=0) @ _MAKERS[0])

    def prior(self, stated: float | None, edges: Floats) -> tuple[Floats, Floats]:
        """The chances by median and by band of take-up, and the mean take-up in each band."""
        chances = self._chances
        if stated:
            chances = chances.sum(axis=1, keepdims=True)
            mass, moment = _by_band(np.array([min(stated, HIGHEST_TAKE_UP)]), STATED_STRENGTH, edges)
        else:
            mass, moment = _by_band(*_MAKERS, edges)
        means = (chances @ moment).sum(axis=0) / (chances @ mass).sum(axis=0)
        return _MEDIAN_CHANCES.T @ chances @ mass, np.clip(means, edges[:-1], edges[1:])

    @property
    def _chances(self) -> Floats:
        return np.asarray(special.softmax(np.log(_CHANCES) + self.log_likelihood))


def _by_band(means: Floats, strengths: Floats | float, edges: Floats) -> tuple[Floats, Floats]:
    """By mean and band: the chance that p lies in it, and the integral of p over it."""
    mass, moment = np.full((2, len(means), len(edges) - 1), 1e-200)
    for share, strength in ((1 - ODD_SHARE, strengths), (ODD_SHARE, ODD_STRENGTH)):
        a, b = (means * strength)[:, None], ((1 - means) * strength)[:, None]
        mass += share * np.abs(np.diff(special.betainc(b, a, 1 - edges)))
        moment += share * np.abs(np.diff(special.betainc(b, a + 1, 1 - edges))) * means[:, None]
    return mass, moment
