"""Counts that include all those before them."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import gammaln, log_ndtr, xlogy

from warrantycast.readers.cells import Figures, Positions
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.groups import count_groups, groups_of
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.vocabulary import says_running_total
from warrantycast.readers.problems import UnsettledError, quoted
from warrantycast.readers.values.dates import months_of
from warrantycast.readers.words import spaced
from warrantycast.schemas.kinds import NEVADA, Holds
from warrantycast.schemas.settings.questions import choice

_YEAR_TO_DATE = re.compile(r"\b(ytd|year to date|no ano|del ano|anual)\b")
_CLAIM_COUNTS = ("claims", "quantity")
# To rise for so long by chance is rare: for one count, and for units and claims together.
_FEWEST_STEPS, _FEWEST_STEPS_TOGETHER = 11, 6
# Chances that counts by month would never fall: below the first it is said, and below the second asked.
_UNLIKELY, _BEYOND_CHANCE = 0.01, 0.001
_RISES_TO_A_CORRECTION = 20
# A chart of few lots cannot reach those. It is said below this, if it also fits running totals better.
_SUSPICIOUS = 0.1


def without_running_totals(reading: Reading, draft: Draft) -> Draft:
    """For a table with a row for each month. A chart has `chart_without_running_totals`."""
    summed = [name for name, source in draft.fields.items() if source.indices and _adds_up(draft, name)]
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
    rising = {}
    for name in counts:
        figures = reading.values(draft, name).figures
        runs = [figures[rows] for rows in _runs(reading, draft, name, series) if len(rows) > 1]
        if runs and _keep_rising(runs):
            rising[name] = runs
    fewest = _FEWEST_STEPS_TOGETHER if len(rising) > 1 else _FEWEST_STEPS
    if not any(len(run) > fewest for runs in rising.values() for run in runs):
        return
    labels = " and ".join(quoted(draft.fields[name].source) for name in rising)
    names = [*rising, *(["cost"] if "cost" in draft.fields and {*rising} & {*_CLAIM_COUNTS} else [])]
    # Sales may grow for years, and so may the claims of a growing fleet, but not without noise.
    noiseless = any(_chance_of_no_fall(rising[name]) < _UNLIKELY for name in _CLAIM_COUNTS if name in rising)
    if noiseless or says_running_total(reading.title):
        choices = [list(names), list(rising), [name for name in rising if name in _CLAIM_COUNTS]]
        raise UnsettledError(
            f"The figures of {labels} never fall, so they may be running totals.",
            [
                *(choice("running_totals", list(one)) for one in dict.fromkeys(map(tuple, choices)) if one),
                choice("running_totals", False, "each figure is that of its own month"),
            ],
        )
    reading.say(
        f"the figures of {labels} never fall, and each is read as that of its own month. If they are "
        f"running totals, set running_totals = {quoted(names)}; if not, false."
    )


def _keep_rising(runs: list[Figures]) -> bool:
    """To the end, and from about nothing, as running totals do."""
    steps = np.concatenate([np.diff(run) for run in runs])
    longest = max(runs, key=len)
    late = np.diff(longest[len(longest) // 2 :])
    return bool(
        len(longest) > _FEWEST_STEPS_TOGETHER
        and (steps >= 0).all()
        and (late > 0).mean() > 0.6
        and longest[-1] > longest[0] * len(longest) / 3
    )


def _chance_of_no_fall(runs: list[Figures]) -> float:
    """For Poisson counts around the trend that the runs have."""
    chance = 0.0
    for run in (run for run in runs if len(run) > 2):
        trend = np.gradient(run)
        noise = np.sqrt(np.maximum(run[1:] + run[:-1], 1))
        chance += log_ndtr(((trend[1:] + trend[:-1]) / 2 + 0.5) / noise).sum()
    return float(np.exp(chance))


def _without_filler(cells: Figures) -> Figures:
    """Zeros at the end of a row that has had claims are months still to come."""
    last = np.where(cells > 0, np.arange(cells.shape[1]), -1).max(axis=1, keepdims=True, initial=-1)
    return np.where((last >= 0) & (np.arange(cells.shape[1]) > last), np.nan, cells)


def _doubt_chart(reading: Reading, cells: Figures, units: Figures | None, titled: bool) -> None:
    rows = [row[~np.isnan(row)] for row in cells]
    steps = np.concatenate([np.diff(row) for row in rows] or [[]])
    falls, rises = (steps < 0).sum(), (steps > 0).sum()
    if not rises or falls * _RISES_TO_A_CORRECTION > rises:
        return
    # The month of sale is only half a month, so a rise from it says nothing.
    beyond_chance = _chance_of_order([row[1:] for row in rows]) < _BEYOND_CHANCE
    if titled or (beyond_chance and _is_likelier_running(cells) and not _is_a_levelling_curve(cells, units)):
        raise UnsettledError(
            f"Its rows {'hardly ever' if falls else 'never'} fall, so its cells may be running totals.",
            [
                choice("running_totals", True, "each cell includes the claims before it"),
                choice("running_totals", False, "each cell is the claims of its own month"),
            ],
        )
    if not falls and _chance_of_order(rows) < (_SUSPICIOUS if _is_likelier_running(cells) else _UNLIKELY):
        reading.say(
            "its rows never fall, and each cell is read as the claims of its own month. If the cells are "
            "running totals, set running_totals = true; if not, false."
        )


def _chance_of_order(rows: list[Figures]) -> float:
    """That the rows which never fall would be so if their cells were shuffled."""
    rising = (row for row in rows if (np.diff(row) >= 0).all())
    orders = (
        gammaln(np.unique(row, return_counts=True)[1] + 1).sum() - gammaln(len(row) + 1) for row in rising
    )
    return float(np.exp(sum(orders)))


def _is_likelier_running(cells: Figures) -> bool:
    """Large counts of a part that wears out never fall either, but their steps are far noisier."""
    steps = np.clip(np.diff(cells, axis=1, prepend=0), 0, None)
    both = ~np.isnan(steps) & (cells >= 0)
    return _log_likelihood(np.where(both, steps, np.nan)) > _log_likelihood(np.where(both, cells, np.nan))


def _log_likelihood(cells: Figures) -> float:
    """As Poisson counts."""
    expected = _fitted(cells)
    return float(np.nansum(xlogy(cells, expected) - expected - gammaln(cells + 1)))


def _fitted(cells: Figures, lots: Figures | None = None) -> Figures:
    """A factor for each lot times one for each age, by iterative proportional fitting."""
    known, counts = ~np.isnan(cells), np.nan_to_num(cells)
    by_lot = np.ones(len(cells)) if lots is None else lots
    for _ in range(50):
        by_age = counts.sum(axis=0) / np.maximum(by_lot @ known, 1e-12)
        by_lot = counts.sum(axis=1) / np.maximum(known @ by_age, 1e-12) if lots is None else lots
    return np.outer(by_lot, by_age)


def _is_a_levelling_curve(cells: Figures, units: Figures | None) -> bool:
    """Textbooks print expected claims, which have no noise to make them fall, and rise ever more slowly."""
    expected = _fitted(cells, None if units is None or np.isnan(units).any() else units)
    curve = expected.sum(axis=0)[~np.isnan(cells).all(axis=0)]
    middle = len(curve) // 2
    early, late = curve[middle] / (middle + 0.5), (curve[-1] - curve[middle]) / (len(curve) - 1 - middle)
    return bool(np.nanmax(np.abs(cells - expected)) <= 1 and late < 0.8 * early)
