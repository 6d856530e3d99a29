"""Shares the counts of quarters and weeks among their months, in whole units that keep every total."""

from dataclasses import replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from warrantycast.months import Month, month_name, month_of
from warrantycast.readers.cells import Figures, Mask
from warrantycast.readers.kinds.batch import Topic
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.groups import first_rows, groups_of, places_in_groups
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import UnsettledError
from warrantycast.readers.values.columns import Values
from warrantycast.readers.values.dates import days_of, months_of
from warrantycast.schemas.kinds import COMPONENT_TESTS, NEVADA, SALES, SALES_PLAN, Holds
from warrantycast.schemas.settings.questions import choice

Weights = NDArray[np.int64]

_MONTHS = 3
"""The most that a quarter or a week touches."""
_DAYS_IN_WEEK = 7
# Its multiples cover the range from 0 to 1 evenly, so odd units favour no month, and need no random numbers.
_GOLDEN = (5**0.5 - 1) / 2


def is_spanned(draft: Draft) -> bool:
    return any(_spans(draft, name) for name in (draft.kind.key.name, "sale_date"))


def spread(reading: Reading, draft: Draft, keeping_ages: bool = False) -> Draft:
    """A row for each month of sale and month of the event. `keeping_ages`, the event moves with the sale."""
    if not is_spanned(draft) or draft.kind is COMPONENT_TESTS or not len(draft.source_rows):
        return draft
    key, rows = draft.kind.key.name, len(draft.source_rows)
    dates = {name: reading.values(draft, name) for name in ("sale_date", key) if name in draft.fields}
    count_name = next(column.name for column in draft.kind.columns if column.holds is Holds.COUNT)
    count = reading.values(draft, count_name) if count_name in draft.fields else None
    counts = np.ones(rows) if count is None else np.where(np.isnan(count.figures), 1, count.figures)
    days, weights = _pieces(dates, key, keeping_ages)
    if reading.layout is NEVADA and "sale_date" in dates and not keeping_ages:
        weights = _within_cover(draft, days, weights, counts)
    _say_so(reading, dates)
    if (last := _last_month(reading, draft, dates[key], counts)) is not None:
        so_far = np.where(months_of(days[key]) > last, 0, weights)
        weights = np.where(so_far.any(axis=1, keepdims=True), so_far, weights)
    # A row that will be set aside stays one row.
    whole = (
        (weights.sum(axis=1) == 0) | (counts % 1 != 0) | (np.abs(counts) > 2**40) | _is_faulty(reading, draft)
    )
    weights[whole] = np.arange(weights.shape[1]) == 0
    shares = _shares(np.where(whole, 1, counts).astype(np.int64), weights, _offsets(draft, dates))
    # Where rows are totals, a zero is news: that month had none.
    keeps_zeros = count is not None and not {"serial", "claim_id"} & {*draft.fields}
    kept = (shares != 0) | ((weights > 0) & (keeps_zeros or (counts == 0)[:, None]))
    row, piece = np.nonzero(kept)
    values = {name: replace(one.take(row), figures=days[name][row, piece]) for name, one in dates.items()}
    if count is not None:
        values[count_name] = replace(
            count.take(row), figures=np.where(whole[row], count.figures[row], shares[kept])
        )
    if "cost" in draft.fields:
        cost = reading.values(draft, "cost")
        parts = _parts_of(cost.figures, np.where((counts == 0)[:, None], weights, np.abs(shares)))
        values["cost"] = replace(cost.take(row), figures=parts[kept])
    return draft.take(row).with_values(**values)


def _last_month(reading: Reading, draft: Draft, dates: Values, counts: Figures) -> Month | None:
    """Where the table ends, if that may be before its last quarter or week does."""
    said, this_month = reading.settings.last_month, month_of(date.today())
    if dates.last_days is None or draft.kind is SALES_PLAN:
        return said
    # Rows that start in the future are plans or slips, and say nothing of where the record ends.
    begun = (counts != 0) & (months_of(dates.figures) <= this_month)
    if not begun.any():
        return said
    first, last = (int(months_of(days[begun]).max()) for days in (dates.figures, dates.last_days))
    if said is not None and said >= first:
        if said < last:
            reading.say(f"by last_month, it ends in {month_name(said)}. Move that on with each new export.")
        return said
    if said is not None:
        reading.say(f"it goes on after its last_month, {month_name(said)}, so that setting is passed over.")
    if last - first < _MONTHS - 1:
        return None
    if last >= this_month:
        ends = [*range(this_month - 1, first - 1, -1), this_month]
        raise UnsettledError(
            f"Its last quarter runs to {month_name(last)} and is not over, so its figure is that of fewer "
            "months.",
            [choice("last_month", month_name(month), "the last month that it covers") for month in ends],
        )
    if draft.kind is SALES:
        reading.assume(Topic.WHOLE_QUARTER, month_name(last))
    return None


def _spans(draft: Draft, name: str) -> bool:
    values = draft.fields[name].values if name in draft.fields else None
    return values is not None and values.last_days is not None


def _is_faulty(reading: Reading, draft: Draft) -> Mask:
    typed = [name for name in draft.fields if not draft.kind.column(name).holds.is_text]
    faults = [*draft.faults.values(), *(reading.values(draft, name).unreadable for name in typed)]
    faults += [
        np.isnan(reading.values(draft, name).figures) for name in typed if draft.kind.column(name).required
    ]
    return np.asarray(np.any(faults, axis=0))


def _months(dates: Values) -> tuple[Figures, Weights]:
    """For each row and each of its months, the first day that it has there, and that month's weight."""
    first = dates.figures[:, None]
    last = first if dates.last_days is None else dates.last_days[:, None]
    starts = days_of(months_of(dates.figures)[:, None] + np.arange(_MONTHS + 1))
    days = np.maximum(starts[:, :-1], first)
    held = np.nan_to_num(np.clip(np.minimum(starts[:, 1:], last + 1) - days, 0, None))
    # The months of a quarter weigh alike, and those of a week by their days.
    weights = np.where(last - first >= _DAYS_IN_WEEK, held > 0, held).astype(np.int64)
    weights[np.isnan(dates.figures), 0] = 1
    return days, weights


def _pieces(dates: dict[str, Values], key: str, keeping_ages: bool) -> tuple[dict[str, Figures], Weights]:
    events, event_weights = _months(dates[key])
    if "sale_date" not in dates:
        return {key: events}, event_weights
    sales, sale_weights = _months(dates["sale_date"])
    if keeping_ages:
        return {"sale_date": sales, key: days_of(months_of(events[:, :1]) + np.arange(_MONTHS))}, sale_weights
    sales, events = np.repeat(sales, _MONTHS, axis=1), np.tile(events, _MONTHS)
    ages = np.nan_to_num(months_of(events) - months_of(sales), nan=1)
    # In the month of its sale, a unit is in the field for half the time.
    exposure = np.clip(ages + 1, 0, 2).astype(np.int64)
    weights = np.repeat(sale_weights, _MONTHS, axis=1) * np.tile(event_weights, _MONTHS) * exposure
    return {"sale_date": sales, key: events}, weights


def _within_cover(draft: Draft, days: dict[str, Figures], weights: Weights, counts: Figures) -> Weights:
    """Claims four quarters after the sale are 10 to 14 months old, but not if the warranty ends at 12.

    It is taken to end where several lots' claims do, so that sharing them out puts none past it.
    """
    ages = months_of(days["claim_date"]) - months_of(days["sale_date"])
    products = groups_of(len(counts), [draft.fields["product"].parts[0]] if "product" in draft.fields else [])
    nominal, oldest = np.nan_to_num(ages[:, 0]), np.zeros(len(first_rows(products)))
    np.maximum.at(oldest, products[counts > 0], nominal[counts > 0])
    reached = np.bincount(products, weights=nominal >= oldest[products]) > 1
    both_quarters = (weights > 0).sum(axis=1) > _MONTHS + 1
    past = (both_quarters & reached[products] & (counts > 0))[:, None] & (ages > oldest[products, None])
    return np.where(past, 0, weights)


def _offsets(draft: Draft, dates: dict[str, Values]) -> Figures:
    """Where each row's rounding starts. They depend on the facts, not on the order of rows or files."""
    days = [np.nan_to_num(one.figures) for one in dates.values()]
    names = [draft.fields[name].parts[0] for name in ("product",) if name in draft.fields]
    alike = groups_of(len(draft.source_rows), [*days, *names])
    periods = (months_of(day) + day - days_of(months_of(day)) for day in days)
    turns = sum(place * period for place, period in enumerate(periods, start=1)) + places_in_groups(alike)
    return np.asarray(turns * _GOLDEN % 1)


def _shares(counts: Weights, weights: Weights, offsets: Figures) -> Weights:
    """Rounds the running total rather than each share, so that the shares add up."""
    total = weights.sum(axis=1, keepdims=True)
    running = (
        np.abs(counts)[:, None] * weights.cumsum(axis=1) + (offsets[:, None] * total).astype(np.int64)
    ) // total
    return np.asarray(np.sign(counts)[:, None] * np.diff(running, axis=1, prepend=0))


def _parts_of(amounts: Figures, weights: Weights) -> Figures:
    """To the cent, with what is left over in the last."""
    share = weights.cumsum(axis=1) / weights.sum(axis=1, keepdims=True)
    running = np.where(share == 1, amounts[:, None], np.round(amounts[:, None] * share, 2))
    return np.asarray(np.round(np.diff(running, axis=1, prepend=0), 6))


def _say_so(reading: Reading, dates: dict[str, Values]) -> None:
    lengths = [
        np.nanmax(one.last_days - one.figures, initial=0)
        for one in dates.values()
        if one.last_days is not None
    ]
    how = (
        "it is quarterly, so each quarter is spread evenly over its three months"
        if max(lengths) >= _DAYS_IN_WEEK
        else "it is weekly, so a week that lies in two months is spread over them by its days"
    )
    remark = f"{how}, in whole units that keep the totals. Figures for single months are estimates."
    if reading.settings.last_month is None and max(lengths) >= _DAYS_IN_WEEK:
        remark += " If its last quarter was not over, set last_month to the last month that it covers."
    reading.say(remark)
