"""The reserve of a campaign: the units still to come, times the cost of one.

    cost = (k * stated + total) / (k + n)
    reserve = cost * sum over the months t ahead of units(t) * price level(t) * present value(t)

n of its claims carry a cost, which comes to `total` at today's prices, and the stated cost weighs as k
claims, as in credibility theory. In the range, the cost is lognormal. Its variance shrinks as k / (k + n),
beside a drift that no claim so far can show. The constants are by judgement.
"""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.campaigns.take_up import MONTHS_AHEAD, ToCome
from warrantycast.stats.cost.pricing import PRICE_SD_A_YEAR, Rates

STATED_COST_WEIGHT = 5
STATED_COST_LOG_SD = 0.15
DRAWS = 4000
_RANGE = (0.05, 0.95)


@dataclass(frozen=True)
class UnitCost:
    stated: float
    claims: float = 0
    """Those that carry a cost."""
    total: float = 0

    @property
    def mean(self) -> float:
        return max(STATED_COST_WEIGHT * self.stated + self.total, 0) / (STATED_COST_WEIGHT + self.claims)

    def errors(self, size: int, rng: np.random.Generator) -> Floats:
        """Factors with a mean of 1."""
        unlearnt = STATED_COST_WEIGHT / (STATED_COST_WEIGHT + self.claims)
        variance = STATED_COST_LOG_SD**2 * unlearnt + PRICE_SD_A_YEAR**2
        return rng.lognormal(-variance / 2, np.sqrt(variance), size)


@dataclass(frozen=True)
class CampaignReserve:
    claims: float
    claims_p05: float
    claims_p95: float
    cost: float
    cost_p05: float
    cost_p95: float
    cost_within_12_months: float


def campaign_reserve(
    units: ToCome, cost: UnitCost, rates: Rates, months_open: int | None, rng: np.random.Generator
) -> CampaignReserve:
    """Units that would come after the `months_open` are not paid for."""
    ahead = np.arange(1, MONTHS_AHEAD + 1)
    is_open = (ahead <= (MONTHS_AHEAD if months_open is None else months_open)).astype(float)
    worth = is_open * cost.mean * rates.price_level(ahead) * rates.present_value(ahead)
    expected = units.by_month()
    claims = np.quantile(units.draws(is_open, DRAWS, rng), _RANGE)
    amounts = np.quantile(units.draws(worth, DRAWS, rng) * cost.errors(DRAWS, rng), _RANGE)
    return CampaignReserve(
        float(expected @ is_open),
        float(claims[0]),
        float(claims[1]),
        float(expected @ worth),
        float(amounts[0]),
        float(amounts[1]),
        float(expected[:12] @ worth[:12]),
    )
