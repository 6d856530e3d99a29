"""Follows the claims from their report to their payment, where the files say when that is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from warrantycast.errors import InputError
from warrantycast.months import Month
from warrantycast.readers.values.claim_types import ClaimType
from warrantycast.stats.cost.rollforward import ZERO, cents
from warrantycast.stats.cost.unpaid import Balance, roll_unpaid
from warrantycast.steps.intake.changes import spans
from warrantycast.steps.product import Product
from warrantycast.steps.reserve.books.positions import TOPIC, Rolled, by_account, load_rolled
from warrantycast.steps.reserve.campaigns.accounts import Account
from warrantycast.steps.reserve.claim_costs import previous_month
from warrantycast.steps.run import Close, Note
from warrantycast.warehouse.database import Rows

OLD_AFTER_MONTHS = 6
"""A claim that is unpaid for longer has more likely been paid or refused without the files saying so."""


@dataclass(frozen=True)
class Claims:
    """Claims that are alike in their payment, at the maker's share."""

    payment: Literal["unpaid", "undated", "dated", "dated earlier"]
    """The last two are paid since the previous close, and by it."""
    is_earlier: bool
    """Whether they were reported by the month of the previous close."""
    is_old: bool
    cost: float
    exchange: float
    uncosted: float


def save_payments(close: Close, products: Sequence[Product]) -> None:
    starts = _balances_at(close, close.previous.close_id) if close.previous else {}
    is_known = close.db.value("books.knows_payments")
    if not (is_known or starts):
        return
    rolled = load_rolled(close.db, close.close_id)
    claims = _load_claims(close, products, rolled)
    rolled_before = load_rolled(close.db, close.previous.close_id) if close.previous else {}
    taken_back = _reversed_payments(close, rolled)
    owed = (account for account, start in starts.items() if start.closing)
    rows = []
    for account in sorted({*rolled, *claims, *taken_back, *owed}, key=str):
        own, line = claims.get(account, []), rolled.get(account)
        was_booked = account in rolled_before or (close.previous and account.claim_type != ClaimType.ORDINARY)
        start = starts.get(account) or _first_balance(own, line, counted_as_paid=bool(was_booked))
        movement = _movement(start, own, line, taken_back.get(account, ZERO))
        rows.append({**account._asdict(), **movement})
    close.save("payments", rows)
    close.save_notes([*_change_notes(close, rows, is_known, was_known=bool(starts)), *_old_claims(claims)])


def _movement(start: Balance, claims: Sequence[Claims], rolled: Rolled | None, taken_back: Decimal) -> Rows:
    if rolled:
        end = replace(_balance(claims), recorded_cost=rolled.recorded_cost)
    elif claims:
        end = _balance(claims)
    else:  # The product has left the files: what it owed is released, and what it paid stays paid.
        end = replace(start, closing=ZERO)
    rolled = rolled or Rolled()
    if claims:
        end = replace(end, closing=end.unpaid_at(rolled.full_claim_cost))
    movement = roll_unpaid(start, end, rolled.paid_estimated, rolled.full_claim_cost)
    dated = cents(sum(each.cost + each.exchange for each in claims if each.payment == "dated"))
    return {**vars(end), **vars(movement), "paid_dated": dated + taken_back}


def _balance(claims: Sequence[Claims]) -> Balance:
    unpaid = [each for each in claims if each.payment == "unpaid"]
    return Balance(
        recorded_cost=_cost(claims),
        unpaid_cost=_cost(unpaid),
        unpaid_uncosted=sum(each.uncosted for each in unpaid),
        undated_cost=_cost(each for each in claims if each.payment == "undated"),
        exchange_on_paid=cents(sum(each.exchange for each in claims if each.payment != "unpaid")),
        exchange_on_unpaid=cents(sum(each.exchange for each in unpaid)),
    )


def _first_balance(claims: Sequence[Claims], rolled: Rolled | None, counted_as_paid: bool) -> Balance:
    """Where claims start from that the previous close did not follow, so that it held nothing as unpaid.

    If it had `counted_as_paid` the open ones, this close takes that back. Else they are new to the books.
    """
    earlier = [each for each in claims if each.is_earlier]
    unpaid = [] if counted_as_paid else [each for each in earlier if each.payment in ("unpaid", "dated")]
    return Balance(
        recorded_cost=rolled.recorded_before if rolled else _cost(earlier),
        unpaid_cost=_cost(unpaid),
        unpaid_uncosted=sum(each.uncosted for each in unpaid),
        undated_cost=_cost(each for each in earlier if each.payment == "undated"),
    )


def _cost(claims: Iterable[Claims]) -> Decimal:
    return cents(sum(each.cost for each in claims))


def _balances_at(close: Close, close_id: int) -> dict[Account, Balance]:
    rows = by_account(close.db, "books.unpaid_balances", close_id=close_id)
    return {account: Balance(**row) for account, (row,) in rows.items()}


def _load_claims(
    close: Close, products: Sequence[Product], rolled: Mapping[Account, Rolled]
) -> dict[Account, list[Claims]]:
    by_age = {product.name: product for product in products if product.policy.name != "free"}
    rows = by_account(
        close.db,
        "books.claims_by_payment",
        close_id=close.close_id,
        previous_as_of=previous_month(close),
        old_before=close.as_of - OLD_AFTER_MONTHS,
        by_age=list(by_age),
    )
    _refuse_missing_rates(row for own in rows.values() for row in own)

    def at_makers_share(account: Account, row: Rows) -> Claims:
        share = rolled.get(account, Rolled()).share_paid
        if row["age"] is not None:
            share = _share_at_age(by_age[account.product], row)
        of_cost = share if close.settings.cost.claim_costs == "full" else 1
        amounts = row["cost"] * of_cost, row["exchange"] * of_cost, row["uncosted"] * share
        return Claims(row["payment"], row["is_earlier"], row["is_old"], *amounts)

    return {account: [at_makers_share(account, row) for row in own] for account, own in rows.items()}


def _reversed_payments(close: Close, rolled: Mapping[Account, Rolled]) -> dict[Account, Decimal]:
    """A claim that was reversed is no claim, but its payment and its refund are both in the ledger."""
    rows = by_account(
        close.db, "books.reversed_payments", as_of=close.as_of, previous_as_of=previous_month(close)
    )
    _refuse_missing_rates(row for own in rows.values() for row in own)
    shares = rolled if close.settings.cost.claim_costs == "full" else {}
    return {
        account: cents(sum(row["cost"] for row in own) * shares.get(account, Rolled()).share_paid)
        for account, own in rows.items()
    }


def _share_at_age(product: Product, row: Rows) -> float:
    history = product.history
    nearest_lot = min(max(row["sale_month"] - history.first_month, 0), history.months - 1)
    return float(product.policy.monthly_share(row["age"], row["warranty"] or history.warranty[nearest_lot]))


def _refuse_missing_rates(rows: Iterable[Rows]) -> None:
    missing: dict[str, set[Month]] = defaultdict(set)
    for row in rows:
        if row["currency_without_rate"]:
            missing[row["currency_without_rate"]].add(row["month_without_rate"])
    if missing:
        named = "; ".join(f"{currency} in {spans(sorted(months))}" for currency, months in missing.items())
        raise InputError(
            f"There is no exchange rate for {named}. A claim is paid at the rate of its paid date's month, "
            "and until then valued at that of the month closed. Add the rates to the file of exchange rates."
        )


def _old_claims(claims: Mapping[Account, Sequence[Claims]]) -> Iterator[Note]:
    if old := _cost(
        each for own in claims.values() for each in own if each.is_old and each.payment == "unpaid"
    ):
        text = (
            f"Claims for {old:,} have been unpaid for over {OLD_AFTER_MONTHS} months, and are still in the "
            "liability. If they were paid or refused, export them again with their paid date or status."
        )
        yield Note(None, TOPIC, text, "warning")


def _change_notes(close: Close, rows: Sequence[Rows], is_known: bool, was_known: bool) -> Iterator[Note]:
    late = sum(row["paid"] - row["paid_dated"] - row["paid_undated"] - row["paid_estimated"] for row in rows)
    opening = sum(row["opening"] for row in rows)
    if opening and not is_known:
        text = (
            f"No claim is open or has a paid date any more, so the {opening:,} "
            "that was unpaid counts as paid. If it is not, put the paid dates or statuses back in the claims."
        )
        yield Note(None, TOPIC, text, "warning")
    elif close.previous and not was_known and late:
        text = (
            "This is the first close that knows when claims are paid. Earlier ones counted every reported "
            f"claim as paid, so this month's payments hold a correction of {late:,}."
        )
        yield Note(None, TOPIC, text, "warning")
