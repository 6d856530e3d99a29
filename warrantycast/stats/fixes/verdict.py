"""How much of the excess a fix has left, and whether that is clear yet.

With U and B the claims that usual and bad units would have made, those of the fixed units are

    Y ~ negative binomial with mean U + s (B - U)

s is the share of the excess that is left. Before any claims it is 0, 1 or anything between, and as likely
below a half as above. A fix has worked or failed when the posterior chance of one side reaches SURE. Under
either side, the odds for the other are a martingale, so the chance that they ever get there is at most
1 in 39 however often they are looked at (Ville's inequality; Wald 1947).
"""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats
from warrantycast.stats.fixes.comparison import Comparison

Verdict = Literal["worked", "failed", "too early"]

SURE = 0.975
STANDS = 0.8
"""A verdict stands until its chance falls under this, so that it does not come and go."""

LEFT = np.concatenate([[0], (np.arange(20) + 0.5) / 20, [1]])
BEFORE = np.concatenate([[0.35], np.full(20, 0.3 / 20), [0.35]])
"""The values of s, and their prior chances. By judgement."""

DOUBT = 3
"""The forecast takes no notice of a fix until its claims make "no effect" this many times less likely."""

_LEVELS = (np.arange(24) + 0.5) / 24


@dataclass(frozen=True)
class Evidence:
    chances: Floats
    """Of each value in LEFT."""

    @classmethod
    def of(cls, comparison: Comparison | None) -> Self:
        if comparison is None:
            return cls(BEFORE)
        usual = comparison.if_usual.quantiles(_LEVELS)[:, None]
        excess = np.maximum(comparison.if_bad.quantiles(_LEVELS) - usual, 0)
        mean, claims, shape = usual + LEFT[:, None, None] * excess, comparison.claims, 1 / comparison.noise
        log_likelihood = claims * np.log(mean) - (claims + shape) * np.log(mean + shape)
        return cls(special.softmax(special.logsumexp(log_likelihood, axis=(1, 2)) + np.log(BEFORE)))

    @property
    def chance_worked(self) -> float:
        return float(self.chances[LEFT < 0.5].sum())

    @property
    def credit(self) -> float:
        """From 0 to 1: how far the claims have ruled out that the fix did nothing."""
        return max(float(1 - DOUBT * self.chances[-1] / BEFORE[-1]), 0)

    def fixed_ratio(self, bad_ratio: float) -> tuple[float, float]:
        """The fixed units' rate over the usual, if the fix had any effect: its mean, and its log's spread."""
        ratios, chances = 1 + LEFT * (bad_ratio - 1), self.chances + 1e-300
        mean = float(np.average(ratios[:-1], weights=chances[:-1]))
        return mean, float(np.sqrt(np.average(np.log(ratios / mean) ** 2, weights=chances)))

    def verdict(self, before: Verdict = "too early") -> Verdict:
        if self.chance_worked >= (STANDS if before == "worked" else SURE):
            return "worked"
        if 1 - self.chance_worked >= (STANDS if before == "failed" else SURE):
            return "failed"
        return "too early"
