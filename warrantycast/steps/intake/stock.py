"""What the stored rows hold at all, so that a rule with nothing to act on is not run.

Planning a statement takes milliseconds even on no rows, and most workspaces need few of the rules.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from warrantycast.warehouse.database import Database


@dataclass(frozen=True)
class Stock:
    """Of the rows as they were read, whatever their outcome, so it holds while the rules run.

    A statement that undoes what a rule did before must not depend on it: those rows may have left.
    """

    kinds_in_several_files: Sequence[str]
    several_sources: bool
    negative_figures: bool
    statuses: bool
    payments: bool
    """Paid dates, or statuses of payment."""
    recoveries: bool
    serials_of_units: bool
    """On sales or production."""
    retirements: bool
    components: bool
    """Or their tests."""
    bad_lines: bool


def take_stock(db: Database) -> Stock:
    return Stock(**db.records("stock.take")[0])
