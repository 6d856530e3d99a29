"""Books the judgements in the settings, lets them go in the open, and guards the months already booked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from difflib import get_close_matches
from itertools import product
from math import inf

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name
from warrantycast.names import name_key
from warrantycast.schemas.settings.root import Settings
from warrantycast.stats.cost.rollforward import ZERO, cents
from warrantycast.steps.reserve.books.positions import TOPIC
from warrantycast.steps.run import Close, Note, Run, closed_months
from warrantycast.warehouse.database import Database, Rows
from warrantycast.wording import listed, long_month


@dataclass(frozen=True)
class Adjustment:
    """It stays the same one when its months change."""

    product: str
    amount: Decimal
    reason: str
    author: str
    from_month: Month = field(compare=False)
    through_month: Month | None = field(compare=False)

    def is_held(self, month: Month) -> bool:
        return self.from_month <= month <= (self.through_month or inf)

    def row(self, opening: Decimal, closing: Decimal, is_in_settings: bool) -> Rows:
        return {**vars(self), "opening": opening, "closing": closing, "is_in_settings": is_in_settings}

    def __str__(self) -> str:
        return f'The adjustment of {self.amount:,} on {self.product} ("{self.reason}")'


def check_adjustments(run: Run, months: Sequence[Month], restate: bool) -> None:
    """Refuses one that is new or changed in a booked month. Taking one out changes no closed month."""
    declared = _declared(run.db, run.settings, months[-1])
    closed, last_booked = closed_months(run.db), run.settings.booked_through
    if restate or not (declared and closed and last_booked):
        return
    # What an earlier run took in, while the month was still open, is no change now.
    accepted = _stored(run.db, closed[-1], held=False)
    for month, one in product((month for month in closed if month <= last_booked), declared):
        if _changes(one, month, declared, accepted) and _changes(
            one, month, declared, _stored(run.db, month, held=True)
        ):
            raise InputError(
                f"{one} is new or has changed for {month_name(month)}, which is booked (`booked_through` in "
                "the settings). To change it from now on, end what was booked with "
                f'through = "{month_name(months[0] - 1)}", and start anything new with '
                f'from = "{month_name(months[0])}". To change the past, add '
                f"--from {month_name(month)} --restate."
            )


def save_adjustments(close: Close) -> None:
    declared = _declared(close.db, close.settings, close.as_of)
    held = _stored(close.db, close.previous.as_of, held=True) if close.previous else []
    rows: list[Rows] = []
    notes: list[Note] = []
    for one in sorted(declared, key=lambda one: (not one.is_held(close.as_of), -(one.through_month or inf))):
        if was_held := one in held:
            held.remove(one)
        is_held = one.is_held(close.as_of)
        rows.append(one.row(one.amount if was_held else ZERO, one.amount if is_held else ZERO, True))
        notes += _backdated(close, one, was_held)
    for one in held:
        rows.append(one.row(one.amount, ZERO, False))
        text = f"{one} is no longer in the settings as it was, so it is released in this close."
        notes.append(Note(None, TOPIC, text, "warning"))
    close.save("adjustments", rows)
    close.save_notes([*notes, *(_negative_totals(close) if rows else ())])


def _declared(db: Database, settings: Settings, as_of: Month) -> list[Adjustment]:
    """Under the names that the results carry. One that starts after `as_of` may be for a product to come."""
    if not settings.books.adjustments:
        return []
    names: dict[str, str] = dict(db.execute("books.product_names").fetchall())
    declared = []
    for each in settings.books.adjustments:
        one = Adjustment(
            each.product, cents(each.amount), each.reason, each.by, each.first_month, each.through
        )
        key = name_key(one.product)
        if key not in names and one.from_month <= as_of:
            near = [names[key] for key in get_close_matches(key, names)] or sorted(names.values())
            raise InputError(f"{one} is for a product that no file names. Did you mean {listed(near)}?")
        declared.append(replace(one, product=names.get(key, one.product)))
    return declared


def _stored(db: Database, as_of: Month, held: bool) -> list[Adjustment]:
    return [Adjustment(*row) for row in db.execute("books.adjustments", as_of=as_of, held=held).fetchall()]


def _changes(
    one: Adjustment, month: Month, declared: Sequence[Adjustment], before: Sequence[Adjustment]
) -> bool:
    now, then = (sum(other == one and other.is_held(month) for other in each) for each in (declared, before))
    taken_out = max(before.count(one) - declared.count(one), 0)
    return not then - taken_out <= now <= then


def _backdated(close: Close, one: Adjustment, was_held: bool) -> Iterator[Note]:
    if close.previous and one.is_held(close.previous.as_of) != was_held:
        text = (
            f"{one} is not as {long_month(close.previous.as_of)} was closed. That month stays as it is, and "
            "the difference is booked in this close. To change the past, add --from and --restate."
        )
        yield Note(None, TOPIC, text, "warning")


def _negative_totals(close: Close) -> Iterator[Note]:
    for row in close.db.records("books.negative_totals", as_of=close.as_of):
        text = f"Its adjustments take its liability below zero, to {row['total']:,}. Lower or end them."
        yield Note(row["product"], TOPIC, text, "warning")
