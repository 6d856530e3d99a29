"""Claims between their report and their payment, from one close to the next, to the cent."""

from dataclasses import dataclass
from decimal import Decimal

from warrantycast.stats.cost.rollforward import ZERO, cents


@dataclass(frozen=True)
class Balance:
    """Where a set of claims stands at a close. Costs are at the exchange rate of each claim's own month."""

    recorded_cost: Decimal = ZERO
    """Of all that are reported and carry a cost."""
    unpaid_cost: Decimal = ZERO
    unpaid_uncosted: float = 0
    """The unpaid ones that carry none, each counted at the share that the maker pays."""
    undated_cost: Decimal = ZERO
    """Of those that count as paid, on no known date."""
    exchange_on_paid: Decimal = ZERO
    """What the paid ones cost more at the rates of their payments."""
    exchange_on_unpaid: Decimal = ZERO
    """What the unpaid ones cost more at the close's rates."""
    closing: Decimal = ZERO
    """What the books hold as unpaid."""

    @property
    def paid_cost(self) -> Decimal:
        return self.recorded_cost - self.unpaid_cost + self.exchange_on_paid

    @property
    def exchange(self) -> Decimal:
        return self.exchange_on_paid + self.exchange_on_unpaid

    def unpaid_at(self, claim_cost: float) -> Decimal:
        return self.unpaid_cost + self.exchange_on_unpaid + cents(self.unpaid_uncosted * claim_cost)


@dataclass(frozen=True)
class UnpaidMovement:
    """opening + reported - paid + exchange + re_estimate = the closing balance."""

    opening: Decimal
    reported: Decimal
    paid: Decimal
    paid_undated: Decimal
    paid_estimated: Decimal
    exchange: Decimal
    re_estimate: Decimal


def roll_unpaid(start: Balance, end: Balance, estimated: Decimal, claim_cost: float) -> UnpaidMovement:
    """`estimated` is what the reserve gave up for claims without a cost, at `claim_cost` each.

    A new value for those that stay unpaid is a re-estimate, so that it never passes for a payment.
    """
    reported = end.recorded_cost - start.recorded_cost + estimated
    paid_estimated = estimated - cents((end.unpaid_uncosted - start.unpaid_uncosted) * claim_cost)
    paid = end.paid_cost - start.paid_cost + paid_estimated
    exchange = end.exchange - start.exchange
    return UnpaidMovement(
        start.closing,
        reported,
        paid,
        end.undated_cost - start.undated_cost,
        paid_estimated,
        exchange,
        re_estimate=end.closing - (start.closing + reported - paid + exchange),
    )
