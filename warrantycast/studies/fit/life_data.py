"""Lives from a file or from plain values, of all failure modes or of one."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from warrantycast.errors import InputError
from warrantycast.names import name_key
from warrantycast.readers.study_table import read_table
from warrantycast.stats.arrays import Floats
from warrantycast.stats.life.lives import Lives
from warrantycast.studies.life_files.columns import COLUMNS
from warrantycast.studies.life_files.rows import LifeRows, life_rows
from warrantycast.wording import counted, listed

MOST_MODES_LISTED = 12


@dataclass(frozen=True)
class LifeData:
    lives: Lives
    time_label: str = "time"
    notes: tuple[str, ...] = ()
    """On how the file was read."""
    mode: str | None = None
    """As the file spells it."""
    extremes: tuple[Lives, ...] = ()
    """When other modes struck within intervals: the lives if they all did so at the start, or at the end."""


def lives_from_values(
    times: ArrayLike,
    censored: ArrayLike | None,
    end: ArrayLike | None,
    count: ArrayLike | None,
    entry: ArrayLike | None,
) -> LifeData:
    start = _numbers("times", times)
    if censored is not None and end is not None:
        raise InputError("Give `censored` or `end`, not both: with `end`, a survivor's is None.")
    ends = start if end is None else _numbers("end", end, len(start))
    if censored is not None:
        flags = _numbers("censored", censored, len(start))
        if not np.isin(flags, (0, 1)).all():
            raise InputError(
                "`censored` must be True for a unit still working and False for a failure at its time. "
                "For units found failed, give `end` instead, with a time of 0."
            )
        ends = np.where(flags, np.inf, start)
    counts = np.ones(len(start)) if count is None else _numbers("count", count, len(start))
    entries = np.zeros(len(start)) if entry is None else _numbers("entry", entry, len(start))
    rows = LifeRows(start, ends, counts, entries, lambda index: f"Value {index + 1}").checked()
    return LifeData(Lives.of(rows.start, rows.end, rows.count, rows.entry))


def read_lives(path: Path, mode: str | None = None) -> LifeData:
    rows = life_rows(read_table(path, COLUMNS))
    failures = _failures_by_mode(rows)
    tallies = (f"{name or 'no mode'} ({count:,})" for name, count in failures.most_common())
    named = listed(tallies, MOST_MODES_LISTED)
    if mode is None:
        together = (
            f'The failures of column "{rows.mode_header}" are fitted together: {named}. If these are ways '
            "in which any unit can fail, --mode fits one of them, with the others as suspensions."
        )
        notes = (*rows.notes, together) if len(failures) > 1 else rows.notes
        return LifeData(Lives.of(rows.start, rows.end, rows.count, rows.entry), rows.time_label, notes)
    if not any(failures):
        raise InputError(f'{path.name} names no failure modes. Give them in a column headed "failure mode".')
    spelled = next((name for name in failures if name and name_key(name) == name_key(mode)), None)
    if spelled is None:
        raise InputError(f'{path.name} has no failure of the mode "{mode}". It has {named}.')
    return _one_mode(rows, spelled, failures[""])


def _failures_by_mode(rows: LifeRows) -> Counter[str]:
    spellings: dict[str, str] = {}
    failures: Counter[str] = Counter()
    for mode, end, count in zip(rows.modes, rows.end, rows.count, strict=False):
        if np.isfinite(end) and count:
            failures[spellings.setdefault(name_key(mode), mode)] += int(count)
    return failures


def _one_mode(rows: LifeRows, mode: str, unnamed: int) -> LifeData:
    """A unit that failed otherwise had not failed in this mode by then: a suspension."""
    other = np.isfinite(rows.end) & np.array([name_key(name) != name_key(mode) for name in rows.modes])
    start = np.maximum(rows.start, rows.entry)
    width = np.where(other, rows.end - start, 0)
    earliest, midway, latest = (
        Lives.of(start + share * width, np.where(other, np.inf, rows.end), rows.count, rows.entry)
        for share in (0, 0.5, 1)
    )
    notes = [*rows.notes]
    if suspended := int(rows.count[other].sum()):
        notes.append(
            f"Suspended for failing otherwise: {counted(suspended, 'unit')}. The figures are those of a unit "
            f'that could only fail by "{mode}", if the modes are independent. Real units fail sooner.'
        )
    if unnamed:
        notes.append(
            f'No mode is given for {counted(unnamed, "failure")}. Any of "{mode}" would shorten its life.'
        )
    return LifeData(midway, rows.time_label, tuple(notes), mode, (earliest, latest) if width.any() else ())


def _numbers(name: str, values: ArrayLike, length: int | None = None) -> Floats:
    try:
        numbers = np.atleast_1d(np.asarray(values, float))
    except (TypeError, ValueError) as error:
        raise InputError(f"`{name}` must be numbers: {error}.") from None
    if numbers.ndim > 1 or length not in (None, len(numbers)):
        raise InputError(f"`{name}` must be a flat list, with one value for each time.")
    return numbers
