"""The rows of a life file, in any of its layouts, as checked intervals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from warrantycast.errors import InputError
from warrantycast.readers.study_table import Table
from warrantycast.readers.words import plain
from warrantycast.stats.arrays import Floats, Ints
from warrantycast.studies.life_files import columns, states
from warrantycast.studies.life_files.states import State


@dataclass(frozen=True)
class LifeRows:
    """`count` units, watched from the age `entry`, failed after `start` and by `end`, as in `Lives`."""

    start: Floats
    end: Floats
    count: Floats
    entry: Floats
    where: Callable[[int], str]
    """Names a row in a message."""
    modes: Sequence[str] = ()
    """Of each row, when the file has them."""
    mode_header: str | None = None
    time_label: str = "time"
    """The file's name for its times, such as "hours"."""
    notes: tuple[str, ...] = ()

    def checked(self) -> Self:
        """A missing end is a survivor's, and a missing entry that of a new unit."""
        start, count, entry = self.start, self.count, np.nan_to_num(self.entry)
        end = np.where(np.isnan(self.end), np.inf, self.end)
        found_failed = (start == 0) & np.isfinite(end)
        faults = {
            "the time is missing. Fill it in, or remove the row.": ~np.isfinite(start),
            "the time {start:g} is negative. Times count from the start of use.": start < 0,
            "the end {end:g} is before the start {start:g}.": end < start,
            "the count is missing. Fill it in, or remove the row.": ~np.isfinite(count),
            "the count {count:g} is not a whole number of 0 or more.": (count < 0) | (count % 1 > 0),
            "a failure at time 0 fits no life distribution. Leave out units that never worked, or give a "
            'failure before the first reading as an interval, with a "start" of 0 and an "end".': (end == 0)
            & (count > 0),
            "the entry age {entry:g} is negative.": entry < 0,
            "the unit enters at {entry:g}, after its time. Both are ages since new: to a time counted from "
            "entry, add the entry age.": entry > np.where(found_failed, end, start),
            "the unit fails at {entry:g}, the age at which it enters. Leave out units that had failed before "
            "they were watched, or give the ages more finely.": (entry == end) & (count > 0),
        }
        for fault, rows in faults.items():
            if rows.any():
                index, others = int(rows.argmax()), rows.sum() - 1
                cause = fault.format(
                    start=start[index], end=end[index], count=count[index], entry=entry[index]
                )
                more = f" {others:,} more like it." if others else ""
                raise InputError(f"{self.where(index)}: {cause}{more}")
        return replace(self, end=end, entry=entry)


def life_rows(table: Table) -> LifeRows:
    """`table` was read with `columns.COLUMNS`."""
    columns.check_one_unit(table)
    table, mode_header = _with_modes_apart(table)
    flags = [name for name in ("failed", "censored", "status") if name in table]
    tallied = "failures" in table or "survivors" in table or flags == ["failed", "censored"]
    rows = _times(table, flagged=bool(flags) and not tallied)
    used = {*map(table.header, table.found), rows.time_label, mode_header}
    unused = [header for header in table.headers if header not in used]
    for header in unused:
        columns.ask_about(table, header, np.fmax(rows.start, rows.end))
    if mode_header:
        rows = replace(rows, modes=states.modes_named(table, mode_header), mode_header=mode_header)
    if tallied:
        rows = _tallied(table, rows)
    else:
        if not flags and not np.isnan(rows.end).any():
            flags = [header for header in unused if states.looks_like_flags(table, header)]
        rows = _flagged(table, rows, flags)
    if left_out := [header for header in unused if header not in flags]:
        note = f"Columns not used: {', '.join(left_out)}. All rows are fitted as one sample."
        rows = replace(rows, notes=(*rows.notes, note))
    return rows.checked()


def _with_modes_apart(table: Table) -> tuple[Table, str | None]:
    """A header such as "failure" or "cause" may head flags or failure modes. Its values decide."""
    found = {name: index for name, index in table.found.items() if name in columns.COLUMNS}
    for header in columns.headed(table, [*columns.MODE_HEADERS, *columns.SUBSET_HEADERS]):
        named_as_flags = "failed" in table and table.header("failed") == header
        # Unless the study asked for modes, a column of flags with a slip in it must not pass for them.
        could_be_flags = named_as_flags and "failure_mode" not in table
        are_flags = states.holds_any_flag if could_be_flags else states.holds_plain_flags
        if any(table.text(header)) and not are_flags(table, header):
            if named_as_flags:
                del found["failed"]
            return replace(table, found=found), header
    return replace(table, found=found), None


def _times(table: Table, flagged: bool) -> LifeRows:
    """Before any flags: a single time is both the start and the end."""
    entry = columns.ages(table, "entry") if "entry" in table else np.zeros(len(table))
    if "entry" in table and set(entry) == {0, 1} and "trunc" in plain(table.header("entry")):
        raise InputError(
            f'{table.name}: column "{table.header("entry")}" holds only 0 and 1. Give the age at which each '
            'unit was first watched, under "entry age".'
        )
    rows = LifeRows(entry, entry, columns.counts(table), entry, table.where)
    names = tuple(name for name in ("start", "last_inspected", "time", "end") if name in table)
    if names in (("start", "end"), ("last_inspected", "end"), ("last_inspected", "time")):
        start, end = (columns.ages(table, name) for name in names)
        if (
            flagged
            and plain(table.header(names[1])).endswith("stop")
            and (end > start).all()
            and not entry.any()
        ):
            note = f'As in survival programs, "{table.header(names[0])}" is read as the age at entry.'
            return replace(rows, start=end, end=end, entry=start, notes=(note,))
        return replace(rows, start=np.where(np.isnan(start) & ~np.isnan(end), 0, start), end=end)
    if names == ("time",) or (names == ("end",) and "entry" in table):
        column = names[0]
    elif not names and len(table.headers) == 1 and any(letter.isalpha() for letter in table.headers[0]):
        column = table.headers[0]
    elif names:
        raise InputError(
            f'{table.name} has the columns {", ".join(table.headers)}. Give either one "time", or both '
            '"start" (last seen working) and "end" (first seen failed). Head the age at which a unit '
            'was first watched "entry age".'
        )
    else:
        raise InputError(
            f"{table.name} has no column of times; its columns are {', '.join(table.headers)}. "
            'Head the times "time", or head the intervals "start" and "end".'
        )
    times = table.numbers(column)
    return replace(rows, start=times, end=times, time_label=table.header(column))


def _flagged(table: Table, rows: LifeRows, flags: list[str]) -> LifeRows:
    if len(flags) > 1:
        raise InputError(
            f"{table.name}: the columns {' and '.join(map(table.header, flags))} could each say which units "
            "failed. Keep one of them."
        )
    header = rows.mode_header
    state = np.where(np.isnan(rows.end), State.SURVIVED, State.FAILED)
    if flags:
        state = states.states_flagged(table, flags[0])
        _check_against_times(table, rows, state, table.header(flags[0]))
    elif header and header not in columns.headed(table, columns.SUBSET_HEADERS) and _all_exact(rows):
        state = states.states_by_mode(table, header)
        if survivors := rows.count[state == State.SURVIVED].sum():
            note = f'The {survivors:,.0f} units with no failure in column "{header}" count as still working.'
            rows = replace(rows, notes=(*rows.notes, note))
    if "left_censored" in table:
        state = np.where(states.marked(table, "left_censored"), State.FOUND_FAILED, state)
    latest = np.fmax(rows.start, rows.end)
    survivor, found_failed = state == State.SURVIVED, (state == State.FOUND_FAILED) & ~(rows.start < rows.end)
    start = np.select([survivor, found_failed & ~np.isnan(latest)], [latest, 0], rows.start)
    return replace(rows, start=start, end=np.select([survivor, found_failed], [np.inf, latest], rows.end))


def _all_exact(rows: LifeRows) -> bool:
    return bool((rows.start == rows.end).all())


def _check_against_times(table: Table, rows: LifeRows, state: Ints, header: str) -> None:
    spans, open_ended = rows.start < rows.end, np.isnan(rows.end) & ~np.isnan(rows.start)
    faults = [
        (
            (state == State.SURVIVED) & spans & ("last_inspected" not in table),
            'contradicts the end. If units were first watched at the start, head that column "entry age"; '
            'if they were last seen working then, head it "last inspected".',
        ),
        ((state == State.FAILED) & open_ended, "marks a failure with no end. Give the time it was found."),
        (
            (state == State.FAILED_BETWEEN) & ~spans,
            'marks an interval, which needs a "start" (last seen working) and a later "end" (seen failed).',
        ),
    ]
    for wrong, fault in faults:
        if wrong.any():
            raise InputError(f'{table.where(int(wrong.argmax()))}: column "{header}" {fault}')


def _tallied(table: Table, rows: LifeRows) -> LifeRows:
    """Rows that count the failures, and the survivors taken off test at the row's end."""
    failures = [name for name in ("failures", "failed") if name in table]
    survivors = [name for name in ("survivors", "censored") if name in table]
    if len(failures) != 1 or len(survivors) > 1 or table.found.keys() & {"count", "status", "left_censored"}:
        raise InputError(
            f'{table.name} has the columns {", ".join(table.headers)}. Give either counts of "failures" and '
            '"survivors", or a "count" and a "status": F, S, or L for units found failed at an inspection.'
        )
    failed = np.nan_to_num(table.counts(failures[0]))
    survived = np.nan_to_num(table.counts(survivors[0])) if survivors else np.zeros(len(table))
    if not survivors and _all_exact(rows) and set(failed) == {0, 1}:
        raise InputError(
            f'{table.name}: column "{table.header(failures[0])}" holds only 0 and 1. Rename it to "failed" '
            'if a 0 is a unit still working, or to "count" if it is no unit at all.'
        )
    return replace(
        rows,
        start=np.append(rows.start, np.fmax(rows.start, rows.end)),
        end=np.append(rows.end, np.full(len(table), np.inf)),
        count=np.append(failed, survived),
        entry=np.tile(rows.entry, 2),
        modes=[*rows.modes, *rows.modes],
        where=lambda index: table.where(index % len(table)),
    )
