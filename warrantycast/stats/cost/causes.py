"""Splits a product's re-estimate into its causes, to the cent.

First the previous close is made again with one change at a time, and each change's effect is the difference
in `Basis.carried`. What is left is the month's own news. With w(m) this close's reserve on the units sold
earlier if a claim of failure mode m cost 1, p(m) its cost now at the previous close's exchange rates, and
q(m) the cost that the previous close expected by now:

    claim rate                 sum of w(m) * q(m), less what the previous close expected still to hold
    cost of a claim            sum of w(m) * (p(m) - q(m))
    exchange rates             the re-estimate at today's rates, less that at the previous close's
    claims against forecast    the rest: the claims reported since, less those expected
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum

import numpy as np

from warrantycast.stats.cost.pricing import Rates
from warrantycast.stats.cost.rollforward import ZERO, Period, Position, cents, roll_forward
from warrantycast.stats.history import ALL_MODES


class Cause(StrEnum):
    CLAIMS = "claims against forecast"
    RATE = "claim rate"
    COST = "cost of a claim"
    EXCHANGE_RATES = "exchange rates"
    DATA = "corrected data"
    SETTINGS = "changed settings"
    RELEASE = "model release"
    FIRST_ESTIMATE = "first estimate"
    NO_ESTIMATE = "no estimate"
    NOT_SPLIT = "not split"


@dataclass(frozen=True)
class Basis:
    """What a close held and expected of a product."""

    position: Position
    rates: Rates
    cost_by_month: Sequence[float] = ()
    """On the units sold, from the next month on; not discounted."""
    prices: Mapping[str, float] = field(default_factory=dict)
    """The full cost of a claim, by failure mode and for ALL_MODES."""

    def carried(self, months: int, claim_cost: float) -> Decimal:
        """The reserve with its interest, and the claims reported before it."""
        held = self.position
        reserve = held.closing or ZERO
        interest = cents(float(reserve) * self.rates.interest(months))
        return reserve + interest + held.recorded_cost + cents(held.uncosted_claims * claim_cost)

    def reserve_after(self, months: int) -> float:
        later = np.array(self.cost_by_month[months:])
        return float(later @ self.rates.present_value(np.arange(1, len(later) + 1)))

    def price_after(self, months: int, mode: str) -> float:
        return self.prices.get(mode, self.prices[ALL_MODES]) * float(self.rates.price_level(np.array(months)))


@dataclass(frozen=True)
class EarlierUnits:
    """This close's reserve on the units sold by the previous one: w(m) and p(m) above."""

    weights: Mapping[str, float] = field(default_factory=dict)
    prices: Mapping[str, float] = field(default_factory=dict)
    exchange_difference: float = 0

    @property
    def reserve(self) -> float:
        return sum(weight * self.prices[mode] for mode, weight in self.weights.items())


def split_re_estimate(
    period: Period,
    months: int,
    booked: Basis,
    restated: Sequence[tuple[Cause, Basis | None]],
    now: EarlierUnits,
) -> dict[Cause, Decimal]:
    """`restated` is the previous close after each change in turn; None where it then lacks the product."""
    movement = roll_forward(period, booked.rates.interest(months))
    if movement is None:
        return {}
    claim_cost = period.end.full_claim_cost or period.start.full_claim_cost or 0
    amounts, basis = {}, booked
    for cause, changed in restated:
        after = changed or Basis(replace(basis.position, closing=None), basis.rates)
        amounts[cause] = after.carried(months, claim_cost) - basis.carried(months, claim_cost)
        basis = after
    amounts[Cause.EXCHANGE_RATES] = cents(now.exchange_difference)
    amounts = {cause: amount for cause, amount in amounts.items() if amount}
    rest = movement.re_estimate - sum(amounts.values())
    if period.end.closing is None:
        return amounts | ({Cause.NO_ESTIMATE: rest} if rest else {})
    return amounts | _news(rest, months, basis, now)


def _news(total: Decimal, months: int, basis: Basis, now: EarlierUnits) -> dict[Cause, Decimal]:
    if not basis.prices:
        return {Cause.FIRST_ESTIMATE if now.reserve else Cause.CLAIMS: total}
    at_expected_prices = sum(weight * basis.price_after(months, mode) for mode, weight in now.weights.items())
    rate = cents(at_expected_prices - basis.reserve_after(months))
    cost = cents(now.reserve - at_expected_prices)
    return {Cause.CLAIMS: total - rate - cost, Cause.RATE: rate, Cause.COST: cost}
