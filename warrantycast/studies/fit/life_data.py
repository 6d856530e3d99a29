"""Lives from a file or from plain values, checked."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from warrantycast.errors import InputError
from warrantycast.readers.study_table import Table, read_table
from warrantycast.stats.arrays import Floats
from warrantycast.stats.life.lives import Lives
from warrantycast.studies.life_columns import (
    COLUMNS,
    FLAG_COLUMNS,
    NO_END,
    looks_like_flags,
    survivors_marked,
)


@dataclass(frozen=True)
class LifeData:
    lives: Lives
    time_label: str = "time"
    """The file's name for its times, such as "hours"."""
    unused_columns: tuple[str, ...] = ()


def lives_from_values(
    times: ArrayLike, censored: ArrayLike | None, end: ArrayLike | None, count: ArrayLike | None
) -> LifeData:
    start = _numbers("times", times)
    if censored is not None and end is not None:
        raise InputError("Give `censored` or `end`, not both: with `end`, a survivor's is None.")
    ends = start if end is None else _numbers("end", end, len(start))
    if censored is not None:
        flags = _numbers("censored", censored, len(start))
        if not np.isin(flags, (0, 1)).all():
            raise InputError("`censored` must be True for a unit still working and False for a failure.")
        ends = np.where(flags, np.inf, start)
    counts = np.ones(len(start)) if count is None else _numbers("count", count, len(start))
    return LifeData(_checked(start, ends, counts, lambda index: f"Value {index + 1}"))


def read_lives(path: Path) -> LifeData:
    table = read_table(path, COLUMNS)
    named = {table.header(name) for name in COLUMNS if name in table}
    unused = [header for header in table.headers if header not in named]
    flags = [name for name in FLAG_COLUMNS if name in table]
    tallied = "failures" in table or "survivors" in table
    if "start" in table or "end" in table:
        label, (start, end) = "time", _intervals(table, path)
    else:
        column = _time_column(table, path)
        label, start = table.header(column), table.numbers(column)
        end = start
        if not flags and not tallied:
            flags = [header for header in unused if header != label and looks_like_flags(table, header)]
    if tallied or flags == ["failed", "censored"]:
        lives = _tallied(table, path, start, end)
    else:
        count = table.counts("count") if "count" in table else np.ones(len(table))
        lives = _checked(start, _flagged(table, path, flags, start, end), count, table.where)
    return LifeData(lives, label, tuple(header for header in unused if header not in (label, *flags)))


def _time_column(table: Table, path: Path) -> str:
    if "time" in table:
        return "time"
    if len(table.headers) == 1 and any(letter.isalpha() for letter in table.headers[0]):
        return table.headers[0]
    raise InputError(
        f"{path.name} has no column of times; its columns are {', '.join(table.headers)}. "
        'Head the times "time", or head the intervals "start" and "end".'
    )


def _intervals(table: Table, path: Path) -> tuple[Floats, Floats]:
    if "start" not in table or "end" not in table or "time" in table:
        raise InputError(
            f"{path.name} has the columns {', '.join(table.headers)}. Give either one column of times, "
            'or both "start" (last seen working) and "end" (first seen failed), and remove the others.'
        )
    ended = np.array([text.casefold() not in NO_END for text in table.text("end")], bool)
    start, end = table.numbers("start"), np.full(len(table), np.nan)
    end[ended] = replace(table, rows=table.rows[ended]).numbers("end")
    return np.where(np.isnan(start) & ~np.isnan(end), 0, start), end


def _flagged(table: Table, path: Path, flags: list[str], start: Floats, end: Floats) -> Floats:
    """The ends, with infinity for the rows flagged as survivors."""
    if not flags:
        return end
    if len(flags) > 1:
        raise InputError(
            f"{path.name}: the columns {' and '.join(map(table.header, flags))} could each say which units "
            "failed. Keep one of them."
        )
    survivor = survivors_marked(table, flags[0])
    # Survival programs write start, stop and event for units that enter late, which is not an interval.
    if len(clashes := np.flatnonzero(np.where(survivor, end > start, np.isnan(end) & ~np.isnan(start)))):
        raise InputError(
            f'{table.where(clashes[0])}: column "{table.header(flags[0])}" contradicts the end. A failure '
            "lies between its start and end; a unit still working has its age as the start, and no end."
        )
    return np.where(survivor, np.inf, end)


def _tallied(table: Table, path: Path, start: Floats, end: Floats) -> Lives:
    """Rows that count the failures, and the survivors taken off test at the row's end."""
    failures = [name for name in ("failures", "failed") if name in table]
    survivors = [name for name in ("survivors", "censored") if name in table]
    if len(failures) != 1 or len(survivors) > 1 or "count" in table or "status" in table:
        raise InputError(
            f'{path.name} has the columns {", ".join(table.headers)}. Give either "failures" and "survivors" '
            'as counts, or a "count" and a "status" of F or S.'
        )
    failed = np.nan_to_num(table.counts(failures[0]))
    survived = np.nan_to_num(table.counts(survivors[0])) if survivors else np.zeros(len(table))
    if not survivors and "start" not in table and set(failed) == {0, 1}:
        raise InputError(
            f'{path.name}: column "{table.header(failures[0])}" holds only 0 and 1. Rename it to "failed" '
            'if a 0 is a unit still working, or to "count" if it is no unit at all.'
        )
    return _checked(
        np.concatenate([start, np.fmax(start, end)]),
        np.concatenate([end, np.full(len(table), np.inf)]),
        np.concatenate([failed, survived]),
        lambda index: table.where(index % len(table)),
    )


def _checked(start: Floats, end: Floats, count: Floats, where: Callable[[int], str]) -> Lives:
    """A missing end is a survivor's."""
    end = np.where(np.isnan(end), np.inf, end)
    faults = {
        "the time is missing. Fill it in, or remove the row.": ~np.isfinite(start),
        "the time {start:g} is negative. Times count from the start of use.": start < 0,
        "the end {end:g} is before the start {start:g}.": end < start,
        "the count is missing. Fill it in, or remove the row.": ~np.isfinite(count),
        "the count {count:g} is not a whole number of 0 or more.": (count < 0) | (count != np.floor(count)),
        "a failure at time 0 fits no life distribution. Leave out units that never worked, or give a failure "
        'before the first reading as an interval, with a "start" of 0 and an "end".': (end == 0)
        & (count > 0),
    }
    for fault, rows in faults.items():
        if rows.any():
            index, others = int(rows.argmax()), rows.sum() - 1
            cause = fault.format(start=start[index], end=end[index], count=count[index])
            raise InputError(f"{where(index)}: {cause}" + (f" {others:,} more like it." if others else ""))
    return Lives.of(start, end, count)


def _numbers(name: str, values: ArrayLike, length: int | None = None) -> Floats:
    try:
        numbers = np.atleast_1d(np.asarray(values, float))
    except (TypeError, ValueError) as error:
        raise InputError(f"`{name}` must be numbers: {error}.") from None
    if numbers.ndim > 1 or length not in (None, len(numbers)):
        raise InputError(f"`{name}` must be a flat list, with one value for each time.")
    return numbers
