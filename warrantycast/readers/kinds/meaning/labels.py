"""Reads a column of quarters, weeks or fiscal periods by the calendar that the settings give."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from warrantycast.months import month_name
from warrantycast.readers.cells import Cells, matching
from warrantycast.readers.kinds.batch import Topic
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import UnreadableError, UnsettledError, quoted
from warrantycast.readers.values.columns import Values
from warrantycast.readers.values.dates import months_of, parse_date
from warrantycast.readers.values.periods import Label, Unit, last_days, parse_label
from warrantycast.schemas.kinds import Column
from warrantycast.schemas.settings.questions import Choice, ToFill, choice

_UNIT_HEADERS = {
    Unit.QUARTER: re.compile(r"\b(quarter|qtr|trimestre|trim)\b"),
    Unit.WEEK: re.compile(r"\b(week|wk|semana|kw)\b"),
}
_FISCAL_HEADER = re.compile(r"\b(fiscal|fisc|financial|fy|exercicio|ejercicio|posting|gjahr)\b")
_PERIOD_HEADER = re.compile(r"\b(period|periodo|per)\b|fiscal month|mes fiscal")


def unit_in(header: str) -> Unit | None:
    return next((unit for unit, words in _UNIT_HEADERS.items() if words.search(header)), None)


def read_labels(reading: Reading, column: Column, source: Field, header: str) -> Values | None:
    """None for a column without any."""
    cells = source.parts[0]
    fiscal = bool(_FISCAL_HEADER.search(header))
    labels = _labels(cells, _implied_unit(source, header, fiscal))
    if not (fiscal and len(source.indices) > 1):
        # "Mar-25" needs no fiscal calendar, unless its year comes from a column of fiscal years.
        labels = [
            label if label and (label.unit is not Unit.MONTH or label.fiscal) else None for label in labels
        ]
    found = [label for label in labels if label]
    if not found or (source.indices and _is_stray(cells, labels)):
        return None
    fiscal |= any(label.fiscal for label in found)
    example = next(text for text, label in zip(cells.distinct.to_pylist(), labels, strict=True) if label)
    starts = _year_starts(reading, found, fiscal, example)
    _refuse_odd_calendars(found, starts)
    by_end = reading.rules.fiscal_year_named_by == "end"
    firsts = np.array([label.first_day(starts, by_end) if label else np.nan for label in labels])
    lasts = firsts.copy()
    for unit in (Unit.QUARTER, Unit.WEEK):
        of_unit = np.array([bool(label and label.unit is unit) for label in labels])
        lasts[of_unit] = last_days(firsts[of_unit], unit)
    if starts > 1:
        _say_fiscal(reading, found[0], example, firsts[labels.index(found[0])], starts)
    # A file may give its older months as quarters.
    dates = reading.conventions.read(column, cells.blanked(~np.isnan(firsts)))
    first = np.where(np.isnan(firsts[cells.positions]), dates.figures, firsts[cells.positions])
    last = np.fmax(lasts[cells.positions], first)
    unit = Counter(label.unit for label in found).most_common(1)[0][0]
    how = ("fiscal " if starts > 1 else "") + f"{unit}s"
    return Values(first, dates.unreadable, how, last if (last > first).any() else None)


def _implied_unit(source: Field, header: str, fiscal: bool) -> Unit | None:
    """That of a bare number beside a year."""
    if unit := unit_in(header):
        return unit
    joined = len(source.indices) > 1
    if _PERIOD_HEADER.search(header):
        return Unit.PERIOD if fiscal or joined else None
    if not (fiscal and joined):
        return None
    # Beside a fiscal year, "Month" numbers the calendar's months if the year goes on from 12 to 1.
    cells = source.parts[0]
    labels = [parse_label(text, Unit.MONTH) for text in cells.distinct.to_pylist()]
    steps = pairwise(labels)
    wraps = any(a and b and a.year == b.year and (a.number, b.number) == (12, 1) for a, b in steps)
    return Unit.MONTH if wraps else Unit.PERIOD


def _labels(cells: Cells, implied: Unit | None) -> list[Label | None]:
    """For each distinct text. The `implied` unit holds only if it fits all that have a digit, bar a few."""
    texts = cells.distinct
    if implied:
        labels = [parse_label(text, implied) for text in texts.to_pylist()]
        if sum(map(bool, labels)) >= 0.8 * matching(texts, r"\d").sum():
            return labels
    labels = [None] * len(texts)
    lettered = np.flatnonzero(matching(texts, r"(?i)[qtwp]|semana") & ~matching(texts, r"\d:\d"))
    for place, text in zip(lettered, texts.take(lettered).to_pylist(), strict=True):
        labels[place] = parse_label(text)
    return labels


def _is_stray(cells: Cells, labels: list[Label | None]) -> bool:
    """A quarter among the months that it covers is their subtotal, and a lone one among dates is a slip."""
    plain = [text for text, label in zip(cells.distinct.to_pylist(), labels, strict=True) if not label]
    dated = {(day.year, (day.month + 2) // 3) for text in plain if (day := parse_date(text, "day-first"))}
    return any(
        label and label.unit is Unit.QUARTER and (label.year, label.number) in dated for label in labels
    )


def _year_starts(reading: Reading, labels: list[Label], fiscal: bool, example: str) -> int:
    if own := reading.settings.fiscal_year_starts:
        return own
    books = reading.rules.fiscal_year_starts
    if fiscal and books is None:
        month = ToFill("The month in which the fiscal year starts, 1 to 12", 4)
        raise UnsettledError(
            f"It has fiscal periods, such as {quoted(example)}, but no start of the fiscal year is set.",
            [
                *(
                    Choice(
                        {"fiscal_year_starts": month, "fiscal_year_named_by": edge},
                        f"fiscal year 2025 {edge}s in 2025",
                        ("books",),
                    )
                    for edge in ("start", "end")
                ),
                Choice({"fiscal_year_starts": 1}, "it is the calendar year", ("books",)),
            ],
        )
    if fiscal or books in (None, 1):
        return books or 1
    if all(label.unit in (Unit.WEEK, Unit.MONTH) for label in labels):
        return 1
    raise UnsettledError(
        f"The fiscal year starts in month {books}, and {quoted(example)} may be of that year "
        "or of the calendar.",
        [
            choice("fiscal_year_starts", books, "of the fiscal year"),
            choice("fiscal_year_starts", 1, "of the calendar"),
        ],
    )


def _refuse_odd_calendars(labels: list[Label], starts: int) -> None:
    if late := [label.number for label in labels if label.unit is Unit.PERIOD and label.number > 12]:
        raise UnreadableError(
            f"It has a period {late[0]}, so its periods may not be months. Export it with dates, or move the "
            "rows of such a period to period 12."
        )
    if starts > 1 and any(label.unit is Unit.WEEK for label in labels):
        raise UnreadableError(
            "It has fiscal weeks, whose first day no setting gives. Export it with a date for each week."
        )


def _say_fiscal(reading: Reading, label: Label, example: str, first_day: float, starts: int) -> None:
    month = month_name(int(months_of(np.array([first_day]))[0]))
    remark = f"the fiscal year starts in month {starts}, so {quoted(example)} starts in {month}."
    if reading.rules.fiscal_year_named_by is None and not label.names_both_years:
        reading.assume(Topic.FISCAL_YEARS)
        remark += ' If it is a year earlier, set fiscal_year_named_by = "end" under [books].'
    reading.say(remark)
