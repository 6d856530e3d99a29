"""What suppliers can be expected to repay, from what they have repaid so far."""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats

MOSTLY_RECOVERED = 0.9
"""A claim is old enough to tell once this share of the money recovered has taken no longer."""


@dataclass(frozen=True)
class ByMonths:
    """Amounts, each with a number of months."""

    months: Floats
    amounts: Floats

    def under(self, months: int) -> float:
        return float(self.amounts[self.months < months].sum())

    def at_least(self, months: int) -> float:
        return float(self.amounts[self.months >= months].sum())

    def quantile(self, share: float) -> int:
        weights = self.amounts.clip(min=0)
        if not weights.any():
            return 0
        order = np.argsort(self.months)
        reached = np.cumsum(weights[order])
        return int(self.months[order][np.searchsorted(reached, share * reached[-1])])


@dataclass(frozen=True)
class Expectation:
    share: float
    months_to_recover: int
    on_reported: float


def expect_recoveries(costs: ByMonths, recoveries: ByMonths, waits: Floats) -> Expectation:
    """Both are by the months since the claim's report, and `waits` are the months that the recoveries took.

        share       = recovered / cost, on the claims old enough to tell
        on_reported = share * cost - recovered, on the younger ones

    The older half of the cost always counts as old enough, so that the share never rests on a few early
    claims. That, and recoveries still to come on old claims, can only make it too low, as suits an asset.
    """
    months = min(ByMonths(waits, recoveries.amounts).quantile(MOSTLY_RECOVERED), costs.quantile(0.5))
    cost = costs.at_least(months)
    share = float(np.clip(recoveries.at_least(months) / cost, 0, 1)) if cost > 0 else 0
    return Expectation(share, months, max(share * costs.under(months) - recoveries.under(months), 0))
