"""Counts that include all those before them."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from warrantycast.readers.cells import Figures, Positions
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.groups import count_groups, groups_of
from warrantycast.readers.kinds.meaning.rising import (
    Verdict,
    hardly_fall,
    judge_chart,
    judge_claims,
    judge_costs,
    judge_units,
)
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.vocabulary import says_running_total
from warrantycast.readers.problems import UnsettledError, quoted
from warrantycast.readers.values.dates import months_of
from warrantycast.readers.words import spaced
from warrantycast.schemas.kinds import NEVADA, Holds
from warrantycast.schemas.settings.questions import choice

_YEAR_TO_DATE = re.compile(r"\b(ytd|year to date|no ano|del ano|anual)\b")
_CLAIM_COUNTS = ("claims", "quantity")


def without_running_totals(reading: Reading, draft: Draft) -> Draft:
    """For a table with a row for each month. A chart has `chart_without_running_totals`."""
    summed = summed_columns(reading, draft)
    said = reading.settings.running_totals
    if (
        said is False
        or not summed
        or not draft.kind.key.holds.is_time
        or {"claim_id", "serial"} & {*draft.fields}
    ):
        return draft
    if isinstance(said, list) and (unknown := set(said) - set(summed)):
        raise UnsettledError(
            f"The settings give it running totals of {', '.join(sorted(unknown))}, but its figures are "
            f"{', '.join(summed)}.",
            [choice("running_totals", [name]) for name in summed],
        )
    if reading.layout is NEVADA and said is True:
        said = None
    headed = [name for name in summed if says_running_total(draft.fields[name].source)]
    running = summed if said is True else said or headed
    counts = [name for name in summed if name != "cost"]
    if not running and (not counts or reading.layout is NEVADA):
        return draft
    series = _series(reading, draft, consulting=bool(running))
    if not running:
        _doubt(reading, draft, series or [], counts)
        return draft
    if series is None:
        raise _not_running("It has several rows for one product and month, so they cannot be running totals.")
    reading.say(
        f"{', '.join(quoted(draft.fields[name].source) for name in running)} is read as a running "
        "total, so each month counts what it adds, and the first month all that it has."
    )
    return draft.with_values(
        **{
            name: replace(reading.values(draft, name), figures=_differences(reading, draft, name, series))
            for name in running
        }
    )


def chart_without_running_totals(reading: Reading, cells: Figures, units: Figures | None) -> Figures:
    """`cells` has a row for each lot and a column for each age, with NaN where the chart says nothing."""
    said = reading.settings.running_totals
    titles = [
        reading.title,
        *(" ".join(row) for row in reading.grid.sheet.head()[: reading.grid.header_row - 1]),
    ]
    if said is None:
        _doubt_chart(reading, cells, units, titled=any(map(says_running_total, titles)))
    if said is not True:
        return cells
    reading.say("its cells are read as running totals, so each counts what it adds to the one before.")
    added = np.full_like(cells, np.nan)
    for lot, row in enumerate(_without_filler(cells)):
        known = ~np.isnan(row)
        added[lot, known] = _added(row[known], may_fall=False)
    return added


def summed_columns(reading: Reading, draft: Draft) -> list[str]:
    """The counts and costs that the table itself gives."""
    return [
        name
        for name, source in draft.fields.items()
        if _adds_up(draft, name)
        and (source.indices or reading.periods)
        and name not in reading.settings.constants
    ]


def _adds_up(draft: Draft, name: str) -> bool:
    column = draft.kind.column(name)
    return column.adds_up or (column.holds is Holds.COUNT and column.at_least is None)


def _series(reading: Reading, draft: Draft, consulting: bool) -> list[Positions] | None:
    """The rows of each product, lot and so on, in order of time. None if a date repeats within one."""
    days = reading.values(draft, draft.kind.key.name).figures
    names = [
        source.parts[0]
        for name, source in draft.fields.items()
        if name in ("product", "sale_date", "failure_mode")
    ]
    dated = np.flatnonzero(~np.isnan(days))
    needed = reading.telling_apart(draft, groups_of(len(days), [days, *names]), reading.categories(draft))
    names += [reading.cells(draft, index) for index in needed]
    if consulting:
        reading.consulted.update(reading.grid.labels[index] for index in needed)
    groups = groups_of(len(days), names)
    if count_groups(groups_of(len(dated), [days[dated], groups[dated]])) < len(dated):
        return None
    order = dated[np.lexsort((days[dated], groups[dated]))]
    return np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)


def _differences(reading: Reading, draft: Draft, name: str, series: list[Positions]) -> Figures:
    totals = reading.values(draft, name).figures
    added = totals.copy()
    for run in _runs(reading, draft, name, series):
        added[run] = _added(totals[run], may_fall=name not in _CLAIM_COUNTS)
    return added


def _runs(reading: Reading, draft: Draft, name: str, series: list[Positions]) -> Iterator[Positions]:
    """The filled rows of each series, and of each year if it starts afresh every year."""
    totals = reading.values(draft, name).figures
    starts = reading.settings.fiscal_year_starts or reading.rules.fiscal_year_starts or 1
    years = (months_of(reading.values(draft, draft.kind.key.name).figures) - starts + 1) // 12
    yearly = _YEAR_TO_DATE.search(spaced(draft.fields[name].source))
    for every in series:
        rows = every[~np.isnan(totals[every])]
        new_year = np.diff(years[rows]) > 0
        restarts = new_year if yearly or (np.diff(totals[rows])[new_year] < 0).all() else new_year[:0]
        yield from np.split(rows, np.flatnonzero(restarts) + 1)


def _added(totals: Figures, may_fall: bool) -> Figures:
    """A claim that was taken back comes off the months before, as no month has fewer than none."""
    if (lost := (totals[1:] < totals[:-1] / 2) & (totals[:-1] - totals[1:] > 2)).any():
        before, after = totals[lost.argmax() :][:2]
        raise _not_running(
            f"It is read as running totals, but one of them falls from {before:g} to {after:g}."
        )
    return np.round(np.diff(totals if may_fall else np.minimum.accumulate(totals[::-1])[::-1], prepend=0), 6)


def _not_running(cause: str) -> UnsettledError:
    return UnsettledError(cause, [choice("running_totals", False, "each figure is that of its own month")])


def _doubt(reading: Reading, draft: Draft, series: list[Positions], counts: list[str]) -> None:
    verdicts = {name: _judge(reading, draft, name, series) for name in counts}
    counted = next((name for name in counts if name in _CLAIM_COUNTS), None)
    costs = _cost_runs(reading, draft, series)
    if costs and counted and verdicts[counted] is Verdict.NO:
        beside = reading.values(draft, counted).figures[max(costs, key=len)]
        verdicts["cost"] = judge_costs(_figures(reading, draft, "cost", costs), beside)
    rising = [name for name, verdict in verdicts.items() if verdict > Verdict.NO]
    # A short rise tells something only if another count shares it.
    if not rising or (len(rising) == 1 and verdicts[rising[0]] is Verdict.FAINT):
        return
    labels = " and ".join(quoted(draft.fields[name].source) for name in rising)
    with_cost = counted in rising and costs and hardly_fall(_figures(reading, draft, "cost", costs))
    names = [*rising, *(["cost"] if with_cost else [])]
    if Verdict.LIKELY in verdicts.values() or says_running_total(reading.title):
        choices = [names, [name for name in names if name in (counted, "cost")]]
        raise UnsettledError(
            f"The figures of {labels} keep rising, so they may be running totals.",
            [
                *(choice("running_totals", list(one)) for one in dict.fromkeys(map(tuple, choices)) if one),
                choice("running_totals", False, "each figure is that of its own month"),
            ],
        )
    reading.say(
        f"the figures of {labels} keep rising, and each is read as that of its own month. If they are "
        f"running totals, set running_totals = {quoted(names)}; if not, false."
    )


def _judge(reading: Reading, draft: Draft, name: str, series: list[Positions]) -> Verdict:
    if not (runs := [rows for rows in _runs(reading, draft, name, series) if len(rows) > 1]):
        return Verdict.NO
    if name not in _CLAIM_COUNTS:
        return judge_units(_figures(reading, draft, name, runs))
    units = reading.values(draft, "units").figures[max(runs, key=len)] if "units" in draft.fields else None
    return judge_claims(_figures(reading, draft, name, runs), units)


def _cost_runs(reading: Reading, draft: Draft, series: list[Positions]) -> list[Positions]:
    runs = _runs(reading, draft, "cost", series) if "cost" in draft.fields else []
    return [rows for rows in runs if len(rows) > 1]


def _figures(reading: Reading, draft: Draft, name: str, runs: list[Positions]) -> list[Figures]:
    figures = reading.values(draft, name).figures
    return [figures[rows] for rows in runs]


def _without_filler(cells: Figures) -> Figures:
    """Zeros at the end of a row that has had claims are months still to come."""
    last = np.where(cells > 0, np.arange(cells.shape[1]), -1).max(axis=1, keepdims=True, initial=-1)
    return np.where((last >= 0) & (np.arange(cells.shape[1]) > last), np.nan, cells)


def _doubt_chart(reading: Reading, cells: Figures, units: Figures | None, titled: bool) -> None:
    if (verdict := judge_chart(cells, units)) is Verdict.NO:
        return
    never = "hardly ever" if (np.diff(cells) < 0).any() else "never"
    if titled or verdict is Verdict.LIKELY:
        raise UnsettledError(
            f"Its rows {never} fall, so its cells may be running totals.",
            [
                choice("running_totals", True, "each cell includes the claims before it"),
                choice("running_totals", False, "each cell is the claims of its own month"),
            ],
        )
    if verdict is Verdict.POSSIBLE:
        reading.say(
            f"its rows {never} fall, and each cell is read as the claims of its own month. If the cells are "
            "running totals, set running_totals = true; if not, false."
        )
