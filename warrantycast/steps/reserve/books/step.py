"""Stores what the views of the liability and the journal need, beyond the roll-forwards."""

from collections.abc import Iterator, Sequence

from warrantycast.months import Month
from warrantycast.steps.product import Product
from warrantycast.steps.reserve.books.adjustments import check_adjustments, save_adjustments
from warrantycast.steps.reserve.books.payments import save_payments
from warrantycast.steps.reserve.books.positions import TOPIC
from warrantycast.steps.reserve.books.recoveries import save_recoveries
from warrantycast.steps.run import Close, Note, Run
from warrantycast.wording import long_month


def open_books(run: Run, months: Sequence[Month], restate: bool) -> None:
    """Before the first of `months` is closed."""
    check_adjustments(run, months, restate)
    settings = run.settings
    row = {
        "fiscal_year_starts": settings.books.fiscal_year_starts or 1,
        "decimal_mark": settings.export.decimal_mark,
        "unposted_after": None if restate else settings.booked_through,
    }
    run.db.insert("book_settings", [row], run_id=run.run_id)
    accounts = settings.books.accounts.by_role
    run.db.insert(
        "account_names", [{"role": [*accounts], "account": [*accounts.values()]}], run_id=run.run_id
    )


def keep_books(close: Close, products: Sequence[Product]) -> None:
    """Needs the roll-forwards, so it follows `reserve_campaigns`."""
    save_payments(close, products)
    save_recoveries(close)
    save_adjustments(close)
    close.save_notes(_rewritten_journal(close))


def _rewritten_journal(close: Close) -> Iterator[Note]:
    """`booked_through` may be behind the ledger."""
    db, close_id = close.db, close.close_id
    if db.value("books.is_closed_again_unposted", close_id=close_id) and db.value(
        "books.has_other_entries", close_id=close_id, as_of=close.as_of
    ):
        text = (
            f"{long_month(close.as_of)} was closed before, with other entries. As it is after "
            "`booked_through`, its journal is written afresh, with no correcting entries. If you have "
            "posted the earlier ones, reverse them."
        )
        yield Note(None, TOPIC, text, "warning")
