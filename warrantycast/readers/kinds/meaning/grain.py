"""What span of time each date stands for: a month, or else a quarter, a week or a fiscal period."""

import re
from dataclasses import replace

import numpy as np

from warrantycast.readers.cells import Figures
from warrantycast.readers.kinds.batch import Topic
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.meaning.labels import read_labels, unit_in
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import UnsettledError, quoted
from warrantycast.readers.values.dates import days_of, months_of
from warrantycast.readers.values.periods import Unit, last_days
from warrantycast.readers.words import spaced
from warrantycast.schemas.settings.questions import choice

_ENDING_HEADER = re.compile(r"\b(end|ending|ended|fim|fin|final|cierre)\b")
_STARTING_HEADER = re.compile(r"\b(start|starting|beginning|commencing|of|inicio)\b")
# To tell a run of quarters or weeks from lots that happen to lie so.
FEWEST_QUARTERS, _FEWEST_WEEKS, _FEWEST_YEARS = 4, 8, 3
_THURSDAY = 3
"""The weekday of day 0, from Monday as 0."""


def with_grain(reading: Reading, draft: Draft) -> Draft:
    times = [
        name
        for name, source in draft.fields.items()
        if draft.kind.column(name).holds.is_time and source.indices
    ]
    return draft.with_fields(**{name: spanned(reading, draft, name) for name in times})


def spanned(reading: Reading, draft: Draft, name: str) -> Field:
    """The field with the first and last day of each value, if these are not plain dates."""
    column, source, is_key = draft.kind.column(name), draft.fields[name], name == draft.kind.key.name
    header, cells = spaced(source.source), source.parts[0]
    if values := read_labels(reading, column, source, header):
        return replace(source, values=values)
    said = reading.settings.period
    unit = Unit(said.partition("-")[0]) if said else unit_in(header)
    if unit is None or unit is Unit.MONTH or not (is_key or column.name == "sale_date"):
        return source
    dates = reading.conventions.read(column, cells)
    # A setting is not about every date of the file: quarterly lots may have their claims by the day.
    is_only_date = said and is_key and not reading.periods and "sale_date" not in draft.fields
    if not (is_only_date or _lie_apart(dates.figures, unit, strictly=False)):
        return source
    ending = said.endswith("ending") if said else _is_ending(source.source, header, dates.figures, unit)
    if unit is Unit.WEEK:
        first = dates.figures - 6 * ending
    else:
        first = days_of(months_of(dates.figures) - 2 * ending)
    return replace(
        source, values=replace(dates, figures=first, last_days=last_days(first, unit), how=f"{unit}s")
    )


def doubt_grain(reading: Reading, draft: Draft, name: str, counts_claims: bool) -> None:
    """Dates that only look like quarters or weeks. Sales may well come so, but claims come every month."""
    values = reading.values(draft, name)
    if values.last_days is not None or reading.settings.period:
        return
    days = _distinct(values.figures)
    if len(days) >= _FEWEST_WEEKS and _lie_apart(days, Unit.WEEK):
        reading.say(
            "its dates are a week apart, and each row counts in the month of its date. If the rows are "
            'whole weeks, set period = "week-starting" or "week-ending" to spread them; if not, "month".'
        )
    if len(days) >= _FEWEST_YEARS and (steps := set(np.diff(months_of(days)))) in ({6}, {12}):
        reading.say(
            f"its dates are {steps.pop():g} months apart, and each is read as one month. If a row stands for "
            'all the months between, export the data by month or quarter; if not, set period = "month".'
        )
    if len(days) < FEWEST_QUARTERS - 1 or not _lie_apart(days, Unit.QUARTER):
        return
    enough = len(days) >= FEWEST_QUARTERS
    if counts_claims and enough:
        raise which_period(
            "Its dates are three months apart, so it may count by quarter.", days, Unit.QUARTER
        )
    if counts_claims:
        return
    reading.assume(Topic.MONTHS, "quarter ends" if enough and _are_quarter_ends(days) else "")
    if enough:
        reading.say(
            "its dates are three months apart, and each is read as one month. If the data is quarterly, set "
            'period = "quarter-starting" or "quarter-ending"; if not, "month".'
        )


def lie_quarters_apart(days: Figures) -> bool:
    return len(_distinct(days)) >= FEWEST_QUARTERS - 1 and _lie_apart(days, Unit.QUARTER)


def which_period(cause: str, days: Figures, unit: Unit) -> UnsettledError:
    example = np.datetime64(int(_distinct(days)[0]), "D")
    edges = ["ending", "starting"] if (months_of(_distinct(days)) % 3 == 2).all() else ["starting", "ending"]
    return UnsettledError(
        cause,
        [
            *(
                choice("period", f"{unit}-{edge}", f"{example} stands for the {unit} {edge} then")
                for edge in edges
            ),
            choice("period", "month", "each date stands for its own month"),
        ],
    )


def _distinct(days: Figures) -> Figures:
    return np.unique(days[~np.isnan(days)])


def _lie_apart(days: Figures, unit: Unit, strictly: bool = True) -> bool:
    """Whether the dates are whole quarters or weeks apart, and `strictly`, nearly all just one."""
    days = _distinct(days)
    steps = np.diff(days) / 7 if unit is Unit.WEEK else np.diff(months_of(days)) / 3
    whole = days.size and ((steps % 1 == 0) & (steps > 0)).all()
    return bool(whole and (not strictly or (steps == 1).sum() >= 0.8 * len(steps)))


def _are_quarter_ends(days: Figures) -> bool:
    return bool(((months_of(days) % 3 == 2) & (months_of(days + 1) > months_of(days))).all())


def _is_ending(label: str, header: str, days: Figures, unit: Unit) -> bool:
    if _ENDING_HEADER.search(header) or _STARTING_HEADER.search(header):
        return bool(_ENDING_HEADER.search(header))
    first = _distinct(days)[0]
    if unit is Unit.WEEK:
        # A Sunday starts the week in some countries and ends it in others.
        ending = {0: False, 4: True, 5: True}.get(int(first + _THURSDAY) % 7)
    else:
        ending = {0: False, 2: True}.get(int(months_of(np.array([first]))[0]) % 3)
    if ending is None:
        raise which_period(f"The dates in {quoted(label)} may start or end their {unit}s.", days, unit)
    return ending
