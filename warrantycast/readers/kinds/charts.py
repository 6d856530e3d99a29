"""Splits a Nevada chart into the sales and claims that it states."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from warrantycast.months import month_name
from warrantycast.readers.cells import NOT_APPLICABLE, Cells, Figures, Mask, Positions
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.groups import groups_of, places_in_groups
from warrantycast.readers.kinds.layouts import chart_periods, part_of, period_cells, period_field, sales_of
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.meaning.grain import doubt_grain, lie_quarters_apart, spanned, which_period
from warrantycast.readers.kinds.meaning.running_totals import chart_without_running_totals
from warrantycast.readers.kinds.meaning.spreading import spread
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.vocabulary import age_in, says_age, unit_of_age
from warrantycast.readers.problems import UnsettledError, quoted
from warrantycast.readers.values.columns import Values
from warrantycast.readers.values.dates import days_of, months_of
from warrantycast.readers.values.periods import Unit, is_period, last_days
from warrantycast.schemas.kinds import CLAIMS
from warrantycast.schemas.settings.questions import ToFill, choice

_EMPTY_CELLS = (*NOT_APPLICABLE, "*")
# So many zeros below the diagonal, and nothing else, are no accident.
_FEWEST_FILLERS = 10
_DAYS_IN_WEEK = 7


def with_dated_lots(reading: Reading, chart: Draft) -> Draft:
    """A chart without dates has a row for each month, from the one that the settings give."""
    if "month" in chart.fields:
        return chart
    if (first := reading.settings.first_month) is None:
        raise UnsettledError(
            "It is a Nevada chart without dates. Add a column headed month, with each lot's month of sale, "
            "or give the month of the first lot.",
            [choice("first_month", ToFill("The month of the first lot, such as 2025-01", "2025-01"))],
        )
    months = first + places_in_groups(_products(chart))
    names = Cells.chosen(
        [month_name(month) for month in range(first, int(months.max(initial=first)) + 1)], months - first
    )
    return chart.with_fields(month=Field(f"the rows, from {month_name(first)}", (names,)))


def split_nevada(reading: Reading, chart: Draft) -> Iterator[Draft]:
    periods = chart_periods(reading.grid, chart)
    headers = [reading.grid.headers[index] for index in periods]
    lot, period, counts = period_cells(reading.grid, chart.source_rows, periods)
    counts = counts.blanked(counts.distinct_among(_EMPTY_CELLS))
    claims = part_of(chart, CLAIMS, {"sale_date": "month", "claim_type": "claim_type"}).take(lot)
    claims = claims.with_fields(quantity=Field(f"{headers[0]} to {headers[-1]}", (counts,)))
    if is_period(headers[0]):
        claims = claims.with_fields(claim_date=period_field(reading.grid).take(period))
        claims, by_month = claims.with_fields(claim_date=spanned(reading, claims, "claim_date")), False
        doubt_grain(reading, claims, "claim_date", counts_claims=True)
    else:
        cells = reading.values(claims, "quantity").figures.reshape(-1, len(periods))
        claims, by_month = _dated_by_numbers(reading, chart, claims, headers, cells)
    doubt_grain(reading, chart, "month", counts_claims=False)
    if "units" in chart.fields:
        yield spread(reading, sales_of(chart))
    sold, claimed = (reading.values(claims, name) for name in ("sale_date", "claim_date"))
    ended = claimed.figures if claimed.last_days is None else claimed.last_days
    # Charts fill the corner before the sale with zeros or dashes, and the future with dashes.
    filler = (months_of(ended) < months_of(sold.figures)) & (reading.values(claims, "quantity").figures == 0)
    claims = replace(claims, faults={**claims.faults, "month is not a month": np.isnan(sold.figures)})
    yield spread(
        reading, _by_period(reading, chart, claims, ~counts.is_blank() & ~filler), keeping_ages=by_month
    )


def _products(chart: Draft) -> Positions:
    return groups_of(
        len(chart.source_rows), [chart.fields["product"].parts[0]] if "product" in chart.fields else []
    )


def _dated_by_numbers(
    reading: Reading, chart: Draft, claims: Draft, headers: list[str], cells: Figures
) -> tuple[Draft, bool]:
    """With the claims' dates, and whether their ages are in months."""
    numbers, lots = (
        np.array([age_in(header) for header in headers], dtype=np.int64),
        reading.values(chart, "month"),
    )
    places, lowest = places_in_groups(_products(chart)), headers[numbers.argmin()]
    if _is_staircase(cells[:, np.argsort(numbers)], places):
        unit, lag = _unit_of_lots(lots), reading.settings.first_age or 0
        first_lots = _first_lots(chart, lots)
        starts, steps = (
            np.repeat(first_lots, len(numbers)),
            np.tile(numbers - numbers.min() + lag, len(places)),
        )
        how, by_month = f"{unit}s from the first lot's", False
        if reading.settings.first_age is None:
            reading.say(
                f"its columns are read as calendar {unit}s, {quoted(lowest)} being that of the first "
                "lot's sale. If it is the one after, set first_age = 1."
            )
    else:
        unit, ages = (
            _unit_of_ages(reading, headers, cells, lots),
            _ages(lowest, numbers, reading.settings.first_age),
        )
        starts, steps = np.repeat(lots.figures, len(numbers)), np.tile(ages, len(places))
        how, by_month = f"ages from {ages.min()}", unit is Unit.MONTH
    if unit is Unit.WEEK:
        first = starts + _DAYS_IN_WEEK * steps
    else:
        first = days_of(months_of(starts) + steps * (3 if unit is Unit.QUARTER else 1))
    dates = Values(
        first, np.zeros(len(first), dtype=bool), "", None if unit is Unit.MONTH else last_days(first, unit)
    )
    written = _month_cells(months_of(first))
    return claims.with_fields(claim_date=Field(f"the headers, as {how}", (written,), values=dates)), by_month


def _first_lots(chart: Draft, lots: Values) -> Figures:
    """For each row, the first day of its product's first lot."""
    products = _products(chart)
    first = np.full(len(products), np.nan)
    np.fmin.at(first, products, lots.figures)
    return first[products]


def _is_staircase(cells: Figures, places: Positions) -> bool:
    """Whether each lot starts a column further right, so that columns number the calendar, not ages."""
    before = np.arange(cells.shape[1]) < places[:, None]
    later_lots = (places > 0) & (places < cells.shape[1])
    if not later_lots.any() or (cells[before] > 0).any() or np.isnan(cells[later_lots, -1]).any():
        return False
    return bool(
        np.isnan(cells[before]).all()
        or (before.sum() >= _FEWEST_FILLERS and (cells[~before] > 0).mean() > 0.5)
    )


def _unit_of_lots(lots: Values) -> Unit:
    if lots.last_days is None:
        return Unit.MONTH
    return Unit.WEEK if np.nanmax(lots.last_days - lots.figures) < _DAYS_IN_WEEK else Unit.QUARTER


def _unit_of_ages(reading: Reading, headers: list[str], cells: Figures, lots: Values) -> Unit:
    if said := reading.settings.ages_in:
        return Unit(said.removesuffix("s"))
    unit, of_lots = unit_of_age(headers[0]), _unit_of_lots(lots)
    # If each lot has one cell fewer than the one before, a column is as long as a lot.
    lengths = (~np.isnan(cells)).sum(axis=1)[np.argsort(lots.figures)][-3:]
    in_step = len(lengths) == 3 and (np.diff(lengths) == -1).all()
    if of_lots is Unit.MONTH:
        by_quarter = unit is Unit.QUARTER or (in_step and unit is None)
        if by_quarter and reading.settings.period is None and lie_quarters_apart(lots.figures):
            raise which_period(
                "Its lots are three months apart, so it may count by quarter.", lots.figures, Unit.QUARTER
            )
        return unit or Unit.MONTH
    if unit or in_step:
        return unit or of_lots
    raise UnsettledError(
        f"Its lots are {of_lots}s, and the numbers above its columns may count {of_lots}s or months.",
        [choice("ages_in", f"{of_lots}s"), choice("ages_in", "months")],
    )


def _ages(lowest: str, numbers: Positions, first_age: int | None) -> Positions:
    if numbers.min() == 0 or (first_age is None and says_age(lowest)):
        return numbers
    if first_age is None:
        raise UnsettledError(
            f"Its columns count from {quoted(lowest)}, and 1 may be the month of sale (age 0) or the "
            "month after it (age 1).",
            [choice("first_age", 0, "the month of sale"), choice("first_age", 1, "the month after it")],
        )
    return numbers - 1 + first_age


def _by_period(reading: Reading, chart: Draft, claims: Draft, stated: Mask) -> Draft:
    """The stated cells, each with the claims of its own period."""
    counts, days = reading.values(claims, "quantity"), reading.values(claims, "claim_date").figures
    known = stated & ~np.isnan(counts.figures + days)
    # After the last period with any claim, a zero may only fill the future.
    known &= days <= np.max(days[known & (counts.figures > 0)], initial=-np.inf)
    if not known.any():
        return claims.take(stated)
    order = np.flatnonzero(known)[np.lexsort((days[known], claims.source_rows[known]))]
    lot = np.searchsorted(chart.source_rows, claims.source_rows[order])
    age = places_in_groups(lot)
    cells = np.full((len(chart.source_rows), age.max() + 1), np.nan)
    cells[lot, age] = counts.figures[order]
    units = reading.values(chart, "units").figures if "units" in chart.fields else None
    if (added := chart_without_running_totals(reading, cells, units)) is cells:
        return claims.take(stated)
    figures = np.full(len(days), np.nan)
    figures[order] = added[lot, age]
    kept = stated & (~np.isnan(figures) | counts.unreadable | np.isnan(days))
    return claims.with_values(quantity=replace(counts, figures=figures, how="from running totals")).take(kept)


def _month_cells(months: Figures) -> Cells:
    distinct, positions = np.unique(months, return_inverse=True)
    return Cells.chosen(["" if np.isnan(month) else month_name(int(month)) for month in distinct], positions)
