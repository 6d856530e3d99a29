"""Dates and months, as people and systems write them."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache

import numpy as np
import pyarrow.compute as pc

from warrantycast.readers.cells import Cells, Figures, Positions
from warrantycast.readers.problems import UnreadableError, UnsettledError
from warrantycast.readers.words import plain
from warrantycast.schemas.settings.questions import choice
from warrantycast.schemas.settings.reading import DateOrder

_MONTH_NAMES = (
    "january janeiro enero",
    "february fevereiro febrero",
    "march marco marzo",
    "april abril",
    "may maio mayo",
    "june junho junio",
    "july julho julio",
    "august agosto",
    "september setembro septiembre setiembre",
    "october outubro octubre",
    "november novembro noviembre",
    "december dezembro diciembre",
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
}
_TIME_OF_DAY = r"(?i)(?:T|,?\s+|:)\d{1,2}:\d\d.*$|T\d{4,6}Z?$"
_WEEKDAY = re.compile(
    r"^((mon|tue|wed|thu|fri|sat|sun|lun|mie|jue|vie|sab|dom|seg|ter|qua|qui|sex)[a-z-]*|martes)\.?,? "
)
_FILLERS = re.compile(r"\b(de|del|of)\b|(?<=\d)(st|nd|rd|th|o)\b|(?<=^\d{4})-?m(?=\d)")
_THREE_NUMBERS = re.compile(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d\d|\d{4})")
_EXCEL_SERIAL = re.compile(r"(\d{5})([.,]\d+)?")
# Other such numbers are more often codes or counts than dates. The Excel serials are those of 1995 to 2036.
_UNLIKELY_NUMBER = re.compile(r"(?!3[5-9]|4)\d{5}([.,]\d+)?|(?!19|20)\d{6,8}")
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_DAYS_TO_1904 = (date(1904, 1, 1) - _EXCEL_DAY_ZERO).days
_NUMPY_DAY_ZERO = date(1970, 1, 1)
# Two-digit years from here on are of the last century.
_CENTURY_PIVOT = 70
# A few dates in the other order are slips, to be set aside. More mean that the file mixes both.
_SLIPS_SHARE = 0.05
_MOST_PLAUSIBLE_YEARS = 15
_LONGEST_DATE = 50
_MONTH_ALONE = re.compile(r"\d{6}(\.0)?|[^\W_]+[\W_]+[^\W_]+")
# Of so many different dates, all fall after the 12th by chance less than once in a thousand times.
_LATE_DAYS_BEYOND_CHANCE = 15
_SWAP_FIX = "Export it again, and do not open it in Excel, or import its dates there as text."


def read_days(cells: Cells, order: DateOrder) -> Figures:
    """Each distinct text as days since 1970, NaN where it is no date. A month is its first day."""
    texts, positions = _without_times(cells)
    days = [(day - _NUMPY_DAY_ZERO).days if (day := parse_date(text, order)) else np.nan for text in texts]
    if cells.serials_from_1904:
        days = [
            day + _DAYS_TO_1904 * bool(_EXCEL_SERIAL.fullmatch(text))
            for day, text in zip(days, texts, strict=True)
        ]
    return np.take(np.array(days, dtype=np.float64), positions)


def months_of(days: Figures) -> Figures:
    """Through a table of the days in between, as the calendar is slow to work out for millions of rows."""
    first, last = np.fmin.reduce(days, axis=None, initial=0), np.fmax.reduce(days, axis=None, initial=0)
    between = np.arange(first, last + 1).astype("datetime64[D]")
    months = between.astype("datetime64[M]").astype(float) + 12 * _NUMPY_DAY_ZERO.year
    blank_last = np.append(months, np.nan)
    return np.asarray(blank_last[np.fmin(days - first, len(months)).astype(np.int32)])


def days_of(months: Figures) -> Figures:
    """The first day of each."""
    since_1970 = np.nan_to_num(months - 12 * _NUMPY_DAY_ZERO.year).astype(np.int64).astype("datetime64[M]")
    return np.where(np.isnan(months), np.nan, since_1970.astype("datetime64[D]").astype(float))


def month_named(word: str) -> int:
    """From 1 to 12, or 0 for any other word."""
    return _MONTHS.get(word, 0)


def is_likely_date(text: str) -> bool:
    """For a cell that may be anything: a bare number must stand for a year near ours."""
    return is_date(text) and not _UNLIKELY_NUMBER.fullmatch(text)


def is_date(text: str) -> bool:
    """In either order of day and month."""
    day = re.sub(_TIME_OF_DAY, "", text.strip())
    return bool(parse_date(day, "day-first") or parse_date(day, "month-first"))


def evident_order(columns: Iterable[Cells]) -> DateOrder | None:
    """The order that the dates of one file show, or None when no date depends on it."""
    texts = {text for cells in columns for text in _without_times(cells)[0]}
    found = {text: match for text in sorted(texts) if (match := _THREE_NUMBERS.fullmatch(text))}
    day_first = {text for text in found if parse_date(text, "day-first")}
    month_first = {text for text in found if parse_date(text, "month-first")}
    if not (either := sorted(day_first | month_first)):
        return None
    if _year_may_lead([found[text] for text in either]):
        raise _unsettled(f"{either[-1]} may begin or end with its year.", "year-first")
    only_day, only_month = day_first - month_first, month_first - day_first
    if min(len(only_day), len(only_month)) > _SLIPS_SHARE * max(len(only_day), len(only_month)):
        raise _unsettled(f"It has dates in both orders, such as {min(only_day)} and {min(only_month)}.")
    if only_day or only_month:
        return "day-first" if len(only_day) > len(only_month) else "month-first"
    return _order_of_first_days({text: found[text] for text in either})


def refuse_swapped_days(name: str, cells: Cells) -> None:
    """Excel, set to the other order, turns each date that it can misread and leaves the rest as text."""
    days = {
        text: day
        for text in sorted(_without_times(cells)[0])
        if not _MONTH_ALONE.fullmatch(text)
        and (day := parse_date(text, "day-first") or parse_date(text, "month-first"))
    }
    typed = [text for text in days if _THREE_NUMBERS.fullmatch(text)]
    converted = [day for text, day in days.items() if not _THREE_NUMBERS.fullmatch(text)]
    if not (swappable := [day for day in converted if day.month != day.day <= 12]):
        return
    late = [text for text in typed if days[text].day > 12]
    all_early = all(day.day <= 12 for day in converted)
    only_late = len(typed) - len(late) <= _SLIPS_SHARE * len(typed)
    if late and only_late and (all_early or len(late) >= _LATE_DAYS_BEYOND_CHANCE):
        raise UnreadableError(
            f"In {name}, Excel seems to have swapped day and month: dates after the 12th are text, as "
            f"{late[0]}, and the others were converted, so {_or_swapped(swappable[0])}. {_SWAP_FIX} "
            "If the dates are right, write them all in one form."
        )
    # Dates on the first of each month are all converted, and land in January.
    in_january = all_early and not typed and all(day.month == 1 for day in converted)
    if in_january and len({day.year for day in converted}) > 1 and len(swappable) > 2:
        raise UnreadableError(
            f"In {name}, Excel seems to have swapped day and month: in every year all dates are from 1 to 12 "
            f"January, so {_or_swapped(swappable[0])}. {_SWAP_FIX} If the dates are right, write them as "
            "months, such as 2025-01."
        )


def _or_swapped(day: date) -> str:
    return f"{day} may stand for {day.replace(month=day.day, day=day.month)}"


def _order_of_first_days(dates: dict[str, re.Match[str]]) -> DateOrder:
    """Over more than a year, the number that is always 1 is the day: no record has only Januaries."""
    if len(dates) > 12:
        if all(int(parts[1]) == 1 for parts in dates.values()):
            return "day-first"
        if all(int(parts[2]) == 1 for parts in dates.values()):
            return "month-first"
    for text, parts in dates.items():
        if int(parts[1]) != int(parts[2]):
            raise _unsettled(f"No date shows whether the day or the month comes first in {text}.")
    return "day-first"


def _year_may_lead(dates: list[re.Match[str]]) -> bool:
    """25/03/01 to 25/03/31 are one month, or else thirty years."""
    if not all(len(parts[3]) == 2 and parse_date(parts[0], "year-first") for parts in dates):
        return False
    leading, trailing = (np.ptp([four_digit_year(parts[place]) for parts in dates]) for place in (1, 3))
    return bool(trailing > max(leading, _MOST_PLAUSIBLE_YEARS))


def _unsettled(cause: str, *further_orders: str) -> UnsettledError:
    choices = [choice("date_order", order) for order in ("day-first", "month-first", *further_orders)]
    return UnsettledError(cause, choices, by_editing="Write the dates as 2025-03-31.")


def _without_times(cells: Cells) -> tuple[list[str], Positions]:
    """A million timestamps fall on a few thousand days."""
    days = pc.replace_substring_regex(cells.distinct, _TIME_OF_DAY, "").dictionary_encode()
    return days.dictionary.to_pylist(), days.indices.to_numpy()


@lru_cache(maxsize=2**15)
def parse_date(text: str, order: DateOrder) -> date | None:
    if len(text) > _LONGEST_DATE:
        return None
    text = plain(text)
    if serial := _EXCEL_SERIAL.fullmatch(text):
        return _EXCEL_DAY_ZERO + timedelta(days=int(serial[1]))
    text = _FILLERS.sub(" ", _WEEKDAY.sub("", text))
    # A spreadsheet shortens 2025.10 to 2025.1, so that form says nothing sure.
    if re.search(r"[^a-z0-9 ,./'_-]|^-|^\d{4}\.1$|^\d+,\d+$|^\d\d?\.\d\d$", text):
        return None
    parts = re.findall(r"[a-z]+|[0-9]+", re.sub(r"^(\d{6}|\d{8})\.0$", r"\1", text))
    named = any(part.isalpha() for part in parts)
    try:
        year, month, day = _with_month_name(parts, order) if named else _in_numbers(parts, order)
        return date(four_digit_year(year), int(month), int(day))
    except (ValueError, KeyError, OverflowError):
        return None


def _in_numbers(parts: list[str], order: DateOrder) -> tuple[str, str, str]:
    match parts:
        case [digits] if len(digits) in (6, 8):
            return digits[:4], digits[4:6], digits[6:] or "1"
        case [year, month] if len(year) == 4 or order == "year-first":
            return year, month, "1"
        case [month, year]:
            return year, month, "1"
        case [year, month, day] if len(year) == 4 or order == "year-first":
            return year, month, day
        case [first, second, year]:
            return (year, second, first) if order == "day-first" else (year, first, second)
    raise ValueError


def _with_month_name(parts: list[str], order: DateOrder) -> tuple[str, str, str]:
    (name,) = (part for part in parts if part.isalpha())
    month = str(_MONTHS[name])
    match [part for part in parts if part != name]:
        # 25-Mar is more often a day without its year than a month.
        case [year] if len(year) == 4 or parts[0] == name or order == "year-first":
            return year, month, "1"
        case [year, day] if len(year) == 4 or (order == "year-first" and len(day) <= 2):
            return year, month, day
        case [day, year]:
            return year, month, day
    raise ValueError


def four_digit_year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (1900 if int(digits) >= _CENTURY_PIVOT else 2000)
    if len(digits) == 4:
        return int(digits)
    raise ValueError
