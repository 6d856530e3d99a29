"""Quarters, weeks and fiscal periods, as they are labelled, and the days that they span."""

import re
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import lru_cache

import numpy as np

from warrantycast.readers.cells import Figures
from warrantycast.readers.values.dates import days_of, four_digit_year, is_date, month_named, months_of
from warrantycast.readers.words import plain


class Unit(StrEnum):
    QUARTER = "quarter"
    WEEK = "week"
    PERIOD = "period"
    """A month, numbered from the start of the fiscal year."""
    MONTH = "month"
    """A month of the calendar, beside a fiscal year."""


_UNIT_WORDS = {
    **dict.fromkeys(("q", "qtr", "quarter", "t", "tri", "trim", "trimestre"), Unit.QUARTER),
    **dict.fromkeys(("w", "wk", "ww", "cw", "kw", "week", "semana"), Unit.WEEK),
    **dict.fromkeys(("p", "per", "period", "periodo", "fp"), Unit.PERIOD),
}
# Ledgers number up to four special periods after the twelve months.
_HIGHEST = {Unit.QUARTER: 4, Unit.WEEK: 53, Unit.PERIOD: 16, Unit.MONTH: 12}
_FILLERS = {"st", "nd", "rd", "th", "o", "a", "er", "do", "to", "de", "del", "of", "cy", "year"}
_YEAR = r"(?P<fiscal>(?:fy|fiscal) )?(?P<year>(?:19|20)?\d\d)(?: (?P<next>(?:19|20)?\d\d))?"
_UNIT, _NUMBER = r"(?P<unit>[a-z]+)", r"(?P<number>\d{1,3})"
_FORMS = [
    re.compile(" ".join(parts))
    for parts in (
        *((_YEAR, _UNIT, _NUMBER), (_UNIT, _NUMBER, _YEAR), (_NUMBER, _UNIT, _YEAR), (_YEAR, _NUMBER, _UNIT)),
        *((_NUMBER, _YEAR), (_YEAR, _NUMBER), (_UNIT, _YEAR), (_YEAR, _UNIT)),
        (r"(?P<year>(?:19|20)\d\d)" + _NUMBER,),
    )
]
_LONGEST_LABEL = 40
_DAY_ZERO = date(1970, 1, 1)


@dataclass(frozen=True)
class Label:
    unit: Unit
    year: int
    number: int
    fiscal: bool
    """Whether it says so itself."""
    names_both_years: bool
    """As 2024/25 does, of which `year` is the first."""

    def first_day(self, year_starts: int, named_by_end: bool) -> float:
        """In days since 1970. Weeks are those of ISO 8601."""
        if self.unit is Unit.WEEK:
            return (date.fromisocalendar(self.year, 1, 1) - _DAY_ZERO).days + 7 * (self.number - 1)
        year = self.year - (named_by_end and year_starts > 1 and not self.names_both_years)
        into_year = {
            Unit.QUARTER: 3 * (self.number - 1),
            Unit.PERIOD: self.number - 1,
            Unit.MONTH: (self.number - year_starts) % 12,
        }[self.unit]
        return float(days_of(np.array([12.0 * year + year_starts - 1 + into_year]))[0])


@lru_cache(maxsize=2**14)
def parse_label(text: str, implied: Unit | None = None) -> Label | None:
    """Such as 2025-Q1, 1T25, W05 2025 or FY25 P03. With an `implied` unit, also a year and a bare number."""
    if len(text) > _LONGEST_LABEL:
        return None
    words = " ".join(word for word in re.findall(r"[a-z]+|[0-9]+", plain(text)) if word not in _FILLERS)
    matches = (form.fullmatch(words) for form in _FORMS)
    return next(filter(None, (_label(match.groupdict(), implied) for match in matches if match)), None)


def is_period(text: str) -> bool:
    """A date, a month or a label."""
    return is_date(text) or parse_label(text) is not None


def last_days(first_days: Figures, unit: Unit) -> Figures:
    return first_days + 6 if unit is Unit.WEEK else days_of(months_of(first_days) + 3) - 1


def _label(parts: dict[str, str], implied: Unit | None) -> Label | None:
    word = parts.get("unit")
    if "number" in parts:
        unit, number = _UNIT_WORDS.get(word) if word else implied, int(parts["number"])
    else:
        unit, number = Unit.MONTH if implied in (Unit.PERIOD, Unit.MONTH) else None, month_named(word or "")
    year, following = four_digit_year(parts["year"]), parts.get("next")
    if not (unit and 1 <= number <= _HIGHEST[unit]) or (following and four_digit_year(following) != year + 1):
        return None
    return Label(unit, year, number, bool(parts.get("fiscal") or following), bool(following))
