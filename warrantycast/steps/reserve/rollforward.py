"""Writes how each product's reserve moved since the previous close."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import fields, replace
from decimal import Decimal

from warrantycast.names import name_key
from warrantycast.stats.cost.pricing import Rates
from warrantycast.stats.cost.rollforward import (
    ZERO,
    Movement,
    Period,
    Position,
    cents,
    roll_forward,
    share_out,
)
from warrantycast.steps.run import Close, Note, PreviousClose

_NO_MOVEMENT = dict.fromkeys(field.name for field in fields(Movement))


def save_rollforward(
    close: Close, periods: Mapping[str, Period], left_out: Collection[str]
) -> dict[str, Period]:
    """Returns the periods as booked: each starts where the previous close left the product, if it had it.

    A product with no forecast releases its reserve, and its claims wait to be paid until it has one again.
    """
    starts = _positions_at(close, close.previous) if close.previous else _opening_positions(close, periods)
    interest = interest_of_period(close)

    # A name may be spelt another way than at the previous close.
    spelling = {name_key(name): name for name in (*left_out, *periods)}
    periods = dict(periods)
    for earlier_name, start in starts.items():
        name = spelling.get(name_key(earlier_name), earlier_name)
        if name in periods:
            periods[name] = replace(periods[name], start=start)
        elif start.closing or name in left_out:
            periods[name] = Period(start, replace(start, closing=None))

    rows = []
    for name, period in sorted(periods.items()):
        movement = roll_forward(period, interest)
        rows.append({"product": name, **vars(period.end), **(vars(movement) if movement else _NO_MOVEMENT)})
    close.save("rollforwards", rows)
    close.save_notes(_releases(periods))
    return periods


def interest_of_period(close: Close) -> float:
    """At the rate with which the opening reserve was discounted."""
    if not close.previous:
        return Rates(discount=close.settings.cost.discount_rate).interest(months=1)
    rate = close.db.value("cost.discount_rate", close_id=close.previous.close_id) or 0
    return Rates(discount=rate).interest(close.as_of - close.previous.as_of)


def _positions_at(close: Close, previous: PreviousClose) -> dict[str, Position]:
    rows = close.db.records("cost.positions", close_id=previous.close_id)
    return {row.pop("product"): Position(**row) for row in rows}


def _opening_positions(close: Close, periods: Mapping[str, Period]) -> dict[str, Position]:
    """The workspace's opening reserve is shared, by closing reserve, among products without their own."""
    spelling = {name_key(name): name for name in periods}
    openings: dict[str, Decimal] = {
        spelling.get(name_key(name), name): cents(settings.opening_reserve)
        for name, settings in close.settings.products.items()
        if settings.opening_reserve is not None
    }
    if shared := cents(close.settings.cost.opening_reserve):
        takers = sorted(periods.keys() - openings.keys()) or sorted(periods)
        parts = share_out(shared, [periods[name].end.closing or ZERO for name in takers])
        openings |= {name: openings.get(name, ZERO) + part for name, part in zip(takers, parts, strict=True)}
    return {
        name: replace(periods[name].start if name in periods else Position(), closing=opening)
        for name, opening in openings.items()
    }


def _releases(periods: Mapping[str, Period]) -> Iterator[Note]:
    for name, period in sorted(periods.items()):
        if period.start.closing and period.end.closing is None:
            text = (
                f"Its opening reserve of {period.start.closing:,} is released, as this close has no forecast "
                "or no cost for it. If its units are still under warranty, put that right before booking."
            )
            yield Note(name, "cost", text, "warning")
