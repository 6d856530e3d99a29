"""The lines of the cost paid, ordinary claims among them, as a close's roll-forwards leave them."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from warrantycast.stats.cost.rollforward import ZERO
from warrantycast.steps.reserve.campaigns.accounts import Account
from warrantycast.warehouse.database import Database

TOPIC = "books"
"""Of the notes on these lines."""


@dataclass(frozen=True)
class Rolled:
    reserve: Decimal = ZERO
    recorded_cost: Decimal = ZERO
    paid: Decimal = ZERO
    """What was reported since the previous close."""
    paid_estimated: Decimal = ZERO
    full_claim_cost: float = 0
    share_paid: float = 1

    @property
    def recorded_before(self) -> Decimal:
        return self.recorded_cost - self.paid + self.paid_estimated


def load_rolled(db: Database, close_id: int) -> dict[Account, Rolled]:
    """A product without a forecast or without costs has no line of ordinary claims."""
    rows = by_account(db, "books.positions", close_id=close_id)
    return {account: Rolled(**row) for account, (row,) in rows.items()}


def by_account(db: Database, query: str, **parameters: object) -> dict[Account, list[dict[str, Any]]]:
    rows = defaultdict(list)
    for row in db.records(query, **parameters):
        rows[Account(*map(row.pop, Account._fields))].append(row)
    return dict(rows)
