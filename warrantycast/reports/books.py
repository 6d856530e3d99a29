"""What the views say of one month's books: the liability, its movement and the journal."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from warrantycast.months import Month, month_name
from warrantycast.warehouse.database import Database

Records = list[dict[str, Any]]
"""The rows of one of the queries in books_report.sql."""


@dataclass(frozen=True)
class Liability:
    """The amount to book for all products: the first four add up to `total`."""

    reserve: Decimal
    unpaid: Decimal
    campaigns: Decimal
    adjustments: Decimal
    total: Decimal
    recoverable: Decimal
    """Expected from suppliers: an asset, which is not taken off `total`."""
    is_complete: bool
    """Whether `reserve` covers every product."""

    @property
    def parts(self) -> dict[str, Decimal]:
        """Those that are not 0, by their names in a sentence."""
        named = {
            "the reserve": self.reserve,
            "unpaid claims": self.unpaid,
            "campaigns": self.campaigns,
            "adjustments": self.adjustments,
        }
        return {name: amount for name, amount in named.items() if amount}

    @property
    def has_parts(self) -> bool:
        """Whether it is more than the model's reserve."""
        return any((self.unpaid, self.campaigns, self.adjustments))


@dataclass(frozen=True)
class BookFacts:
    as_of: Month
    liability: Liability | None
    products: Records
    movement: dict[str, Any] | None
    payments: dict[str, Any] | None
    """None where a reported claim counts as paid."""
    adjustments: Records
    recoveries: Records
    disclosure: Records
    journal: Records
    decimal_mark: str

    @property
    def has_parts(self) -> bool:
        """Whether the liability is more than the model's reserve, or was so when the month began."""
        return bool(self.payments or self.adjustments or (self.liability and self.liability.has_parts))

    @property
    def parts_in_words(self) -> str:
        *others, last = (self.liability and self.liability.parts) or ["the reserve"]
        return f"{', '.join(others)} and {last}" if others else last

    @property
    def journal_file(self) -> str:
        return f"journal-{month_name(self.as_of)}.csv"

    @property
    def correction_files(self) -> dict[int, str]:
        """By the revision whose correcting entries each holds."""
        revisions = (line["revision"] for line in self.journal if line["is_correction"])
        return {number: f"correction-{month_name(self.as_of)}-revision-{number}.csv" for number in revisions}


def read_liability(db: Database, as_of: Month) -> Liability | None:
    return next((Liability(**row) for row in db.records("books_report.liability", as_of=as_of)), None)


def read_books(db: Database, as_of: Month) -> BookFacts:
    def rows(query: str) -> Records:
        return db.records(f"books_report.{query}", as_of=as_of)

    return BookFacts(
        as_of,
        liability=read_liability(db, as_of),
        products=rows("products"),
        movement=next(iter(rows("movement")), None),
        payments=next(iter(rows("payments")), None),
        adjustments=rows("adjustments"),
        recoveries=rows("recoveries"),
        disclosure=rows("disclosure"),
        journal=rows("journal"),
        decimal_mark=db.value("books_report.decimal_mark") or ".",
    )
