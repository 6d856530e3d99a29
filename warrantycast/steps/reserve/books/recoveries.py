"""Holds what suppliers are expected to repay, as an asset apart from the liability."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.cost.recoveries import ByMonths, Expectation, expect_recoveries
from warrantycast.stats.cost.rollforward import ZERO, cents
from warrantycast.steps.reserve.books.positions import TOPIC, Rolled, by_account, load_rolled
from warrantycast.steps.reserve.campaigns.accounts import Account
from warrantycast.steps.reserve.claim_costs import previous_month
from warrantycast.steps.run import Close, Note
from warrantycast.warehouse.database import Rows


def save_recoveries(close: Close) -> None:
    starts = _starts(close)
    if starts or close.db.value("books.knows_recoveries"):
        close.save("recoverables", _rows(close, starts))
        close.save_notes(_never_booked(close))


def _never_booked(close: Close) -> Iterator[Note]:
    """Only a date could tell this month's recovery on an old claim from one made before the books began."""
    if not close.previous:
        return
    for row in close.db.records("books.undated_old_recoveries", close_id=close.previous.close_id):
        text = (
            f"{row['name']} has recoveries of {row['amount']:,} without a date, on claims from before the "
            "first close. They count as made before it, and are not in the journal. If they were made "
            "since, give them a recovery_date."
        )
        yield Note(None, TOPIC, text, "warning")


def _starts(close: Close) -> dict[Account, tuple[Decimal, Decimal]]:
    """The asset, and what had been recovered."""
    if not close.previous:
        return {}
    rows = by_account(close.db, "books.recoverables", close_id=close.previous.close_id)
    return {account: (row["recoverable"], row["recovered_to_date"]) for account, (row,) in rows.items()}


def _rows(close: Close, starts: Mapping[Account, tuple[Decimal, Decimal]]) -> Iterator[Rows]:
    recoveries = by_account(close.db, "books.recoveries", close_id=close.close_id, as_of=close.as_of)
    costs = by_account(close.db, "books.costs_by_age", close_id=close.close_id, as_of=close.as_of)
    covers = by_account(close.db, "books.cover_reserves", close_id=close.close_id)
    rolled = load_rolled(close.db, close.close_id)
    with_claims = {account.product for account in costs}
    newcomers = _newcomers(close, rolled, starts)
    is_asset = close.settings.books.expect_recoveries
    for account in sorted({*starts, *recoveries}, key=str):
        own, line = recoveries.get(account, []), rolled.get(account, Rolled())
        if sum(cover["cost"] for cover in covers.get(account, [])) > 0:
            expected = _expectation_by_cover(costs.get(account, []), own, covers[account])
        else:
            expected = _expectation(costs.get(account, []), own, line.full_claim_cost)
        opening, recovered_before = starts.get(account, (ZERO, ZERO))
        booked = [row for row in own if row["is_booked"]]
        to_date = cents(sum(row["amount"] for row in booked))
        if account.product in newcomers:
            since = close.as_of - previous_month(close)
            recovered_before = cents(
                sum(row["amount"] for row in booked if row["age"] - row["wait"] >= since)
            )
        if account.product not in with_claims:  # It has left the files: what it recovered stays recovered.
            to_date = recovered_before
        yield {
            **account._asdict(),
            "share": expected.share,
            "months_to_recover": expected.months_to_recover,
            "on_reserve": cents(expected.share * float(line.reserve)) if is_asset else ZERO,
            "on_reported": cents(expected.on_reported) if is_asset else ZERO,
            "opening": opening,
            "recovered": to_date - recovered_before,
            "recovered_to_date": to_date,
        }


def _newcomers(close: Close, rolled: Iterable[Account], starts: Iterable[Account]) -> set[str]:
    """Products new to the books. Their past is not booked, as a renamed product's has been already."""
    if not close.previous:
        return set()
    known = (*starts, *load_rolled(close.db, close.previous.close_id))
    return {account.product for account in rolled} - {account.product for account in known}


def _expectation_by_cover(
    costs: Sequence[Rows], recoveries: Sequence[Rows], covers: Sequence[Rows]
) -> Expectation:
    """A supplier repays for its own part, and a long cover is more of the reserve than of past cost."""

    def under(cover: Rows, rows: Sequence[Rows]) -> list[Rows]:
        return [row for row in rows if row["cover"] == cover["cover"]]

    each = [_expectation(under(one, costs), under(one, recoveries), one["cost_per_claim"]) for one in covers]
    return Expectation(
        float(np.average([one.share for one in each], weights=_column(covers, "cost"))),
        max(one.months_to_recover for one in each),
        sum(one.on_reported for one in each),
    )


def _expectation(costs: Sequence[Rows], recoveries: Sequence[Rows], claim_cost: float) -> Expectation:
    return expect_recoveries(
        ByMonths(_column(costs, "age"), _column(costs, "cost") + claim_cost * _column(costs, "uncosted")),
        ByMonths(_column(recoveries, "age"), _column(recoveries, "amount")),
        _column(recoveries, "wait"),
    )


def _column(rows: Sequence[Rows], name: str) -> Floats:
    return np.array([row[name] for row in rows], float)
