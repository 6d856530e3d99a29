"""The claims that are not ordinary, summed by product, type and campaign."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple, Self

from warrantycast.months import Month
from warrantycast.stats.cost.rollforward import Position, cents
from warrantycast.steps.run import Close


class Account(NamedTuple):
    """One line of the cost paid."""

    product: str
    claim_type: str
    campaign: str | None


@dataclass(frozen=True)
class MonthSums:
    month: Month
    claims: int
    uncosted: int
    cost: float


@dataclass(frozen=True)
class Reported:
    """An account's claims by month of report, earliest first."""

    months: tuple[MonthSums, ...] = ()

    @property
    def claims(self) -> int:
        return sum(month.claims for month in self.months)

    @property
    def costed(self) -> int:
        return sum(month.claims - month.uncosted for month in self.months)

    @property
    def cost(self) -> float:
        return sum(month.cost for month in self.months)

    def through(self, last: Month) -> Self:
        return type(self)(tuple(sums for sums in self.months if sums.month <= last))

    def since(self, first: Month) -> Self:
        return type(self)(tuple(sums for sums in self.months if sums.month >= first))

    def position(self, claim_cost: float | None = None, reserve: float = 0) -> Position:
        return Position(cents(reserve), cents(self.cost), self.claims - self.costed, claim_cost)


def load_reported(close: Close) -> dict[Account, Reported]:
    months: dict[Account, list[MonthSums]] = defaultdict(list)
    for row in close.db.records("campaigns.claims_by_month", as_of=close.as_of):
        months[Account(*map(row.pop, Account._fields))].append(MonthSums(**row))
    return {account: Reported(tuple(sums)) for account, sums in months.items()}


def load_positions(close: Close, close_id: int) -> dict[Account, Position]:
    rows = close.db.records("campaigns.positions", close_id=close_id)
    return {Account(*map(row.pop, Account._fields)): Position(**row) for row in rows}
