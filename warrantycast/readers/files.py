"""Reads one inbox file into batches of validated rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from warrantycast.errors import InputError
from warrantycast.readers.cells import NO_VALUE, Cells, Positions
from warrantycast.readers.formats.opening import open_sheets
from warrantycast.readers.formats.sheet import HeaderScore, Sheet
from warrantycast.readers.inbox import InboxFile
from warrantycast.readers.kinds.batch import Batch, Contents
from warrantycast.readers.kinds.drafts import Draft, read_values, validate
from warrantycast.readers.kinds.layouts import (
    costs_without_claims,
    period_headers,
    split_nevada,
    split_totals,
)
from warrantycast.readers.kinds.mapping import Field, map_columns
from warrantycast.readers.kinds.months_across import ACROSS, split_months
from warrantycast.readers.kinds.recognition import (
    as_list,
    dated_columns,
    has_months_across,
    period_columns,
    recognise,
)
from warrantycast.readers.kinds.summaries import find_summaries
from warrantycast.readers.kinds.vocabulary import header_score
from warrantycast.readers.problems import (
    NotDataError,
    UnreadableError,
    UnsettledError,
    quoted,
    quoted_list,
)
from warrantycast.readers.tables.grid import Grid, find_grid
from warrantycast.readers.tables.stray_rows import BLANK, Roles, find_strays
from warrantycast.readers.values.columns import Conventions, Evidence
from warrantycast.readers.words import header_keys
from warrantycast.schemas.kinds import CLAIMS, LAYOUTS, MONTHLY_TOTALS, NEVADA, Holds, Kind
from warrantycast.schemas.settings.questions import (
    IGNORE,
    OpenQuestionError,
    Question,
    choice,
    file_table,
    place_name,
    table_header,
)
from warrantycast.schemas.settings.reading import FileSettings, ReadingSettings
from warrantycast.wording import listed


@dataclass(frozen=True)
class _Place:
    """A file, or one of its sheets."""

    file: str
    sheet: str = ""

    def __str__(self) -> str:
        return place_name(self.file, self.sheet)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Turns a problem into a message with the lines to paste into the settings."""
        table = table_header(file_table(self.file, self.sheet))
        try:
            yield
        except UnreadableError as error:
            raise InputError(
                f"{self}: {error}\nIf it is not needed, set `ignore = true` under {table} "
                "in warrantycast.toml."
            ) from None
        except UnsettledError as error:
            question = Question.about_file(self.file, self.sheet, str(error), *error.choices)
            raise OpenQuestionError(question) from None


@dataclass(frozen=True)
class _MappedTable:
    """A table whose layout and columns are known, and whose values are still text."""

    place: _Place
    settings: FileSettings
    grid: Grid
    layout: Kind
    fields: dict[str, Field]

    def columns(self) -> Iterator[tuple[Holds, Cells]]:
        for name, source in self.fields.items():
            yield from ((self.layout.column(name).holds, cells) for cells in source.parts)
        if self.periods:
            yield Holds.MONTH, period_headers(self.grid)

    @property
    def periods(self) -> list[int]:
        return period_columns(self.grid) if self.layout in (NEVADA, *ACROSS.values()) else []

    def unread(self) -> list[int]:
        read = {index for source in self.fields.values() for index in source.indices}.union(self.periods)
        return [index for index in range(len(self.grid.headers)) if index not in read]


def read_file(file: InboxFile, settings: ReadingSettings) -> Contents:
    """Raises InputError for a file that may hold data but cannot be read for sure."""
    whole, own = _Place(file.name), settings.of_file(file.name)
    if own.ignore:
        return Contents(remarks=(f"{whole} is not read: the settings ignore it.",))
    try:
        with whole.explaining():
            sheets = open_sheets(file.path, own.encoding, _scorer(own))
    except NotDataError as error:
        return Contents(remarks=(f"{whole} is not read: {error}.",))
    tables, remarks = [], []
    for sheet in sheets:
        place = _Place(file.name, sheet.name)
        try:
            with place.explaining():
                tables.append(_map_table(sheet, place, settings.of_file(file.name, sheet.name)))
        except NotDataError as error:
            remarks.append(f"{place} is not read: {error}.")
    evidence = Evidence([column for table in tables for column in table.columns()])
    batches: list[Batch] = []
    for table in tables:
        with table.place.explaining():
            contents = _read_table(table, evidence)
        batches += contents.batches
        remarks += contents.remarks
    _refuse_summaries(batches, tables)
    return Contents(tuple(batches), tuple(remarks), sheets[0].form if tables else "")


def _scorer(settings: FileSettings) -> HeaderScore:
    named = (header for headers in settings.columns.values() for header in as_list(headers))
    return partial(header_score, also=frozenset().union(*map(header_keys, named)))


def _map_table(sheet: Sheet, place: _Place, settings: FileSettings) -> _MappedTable:
    if settings.ignore:
        raise NotDataError("the settings ignore it")
    if not (grid := find_grid(sheet, _scorer(settings))):
        raise NotDataError("it is empty")
    if not (layout := recognise(grid, settings, place.file)):
        raise NotDataError("it has no table of sales, claims or products")
    kind = ACROSS[layout] if layout in ACROSS and has_months_across(grid, settings) else LAYOUTS[layout]
    return _MappedTable(place, settings, grid, kind, map_columns(grid, kind, settings))


def _read_table(table: _MappedTable, evidence: Evidence) -> Contents:
    grid, settings = table.grid, table.settings
    conventions = Conventions(evidence, grid.sheet.separator, settings.date_order, settings.decimal_mark)
    whole = Draft(
        table.layout, grid.source_rows, table.fields, {"more cells than the header": grid.overflowing()}
    )
    strays = _strays(table, conventions)
    if (dropped := np.concatenate(list(strays.values()))).size:
        whole = whole.take(np.delete(np.arange(len(grid.source_rows)), dropped))
    if table.layout is NEVADA:
        drafts = list(split_nevada(whole, grid, conventions, settings.first_age))
    elif table.periods:
        drafts = [split_months(whole, grid)]
    else:
        drafts = list(split_totals(whole)) if table.layout is MONTHLY_TOTALS else [whole]
    batches = (validate(draft, conventions, table.layout.name, grid.sheet.name) for draft in drafts)
    unread = tuple(grid.labels[index] for index in table.unread() if grid.headers[index])
    remarks = [
        f"{table.place}: {_rows_in_words(grid.source_rows[rows])} left out as {what}."
        for what, rows in strays.items()
        if rows.size and what != BLANK
    ]
    if table.layout is MONTHLY_TOTALS and (uncounted := costs_without_claims(whole, conventions)).size:
        remarks.append(
            f"{table.place}: {_rows_in_words(uncounted)} without a count of claims, so the cost there is "
            "left out. Fill in the claims."
        )
    return Contents(
        tuple(replace(batch, unread=unread) for batch in batches), (*remarks, *_missed_columns(table))
    )


def _strays(table: _MappedTable, conventions: Conventions) -> dict[str, Positions]:
    def indices(*names: str) -> list[int]:
        return [index for name in names if name in table.fields for index in table.fields[name].indices]

    key = table.layout.key
    if key.holds.is_time:
        keyless = np.isnan(read_values(key, table.fields[key.name], conventions).figures)
    else:
        keyless = table.fields[key.name].parts[0].is_one_of((*NO_VALUE, *table.grid.headers))
    if not indices(key.name):
        keyless = np.asarray(~table.grid.filled(np.arange(len(keyless))).any(axis=1))
    roles = Roles(
        key=indices(key.name),
        product=indices("product"),
        counts=indices("units", "quantity", "claims", "produced", "planned_units") + table.periods[:1],
        costs=indices("cost"),
        groups=indices("product", "failure_mode", "status") + table.unread(),
    )
    return find_strays(table.grid, keyless, roles, _scorer(table.settings))


def _refuse_summaries(batches: list[Batch], tables: list[_MappedTable]) -> None:
    summaries = find_summaries(batches)
    for table in tables:
        if (detail := summaries.get(table.place.sheet)) and table.settings.kind is None:
            with table.place.explaining():
                raise UnsettledError(
                    f"It may be a summary of the sheet {quoted(detail)}, which would then count twice. "
                    "Ignore one of the two, or confirm its kind if both count.",
                    [IGNORE, choice("kind", table.layout.name)],
                )


def _missed_columns(table: _MappedTable) -> Iterator[str]:
    """Claims are valid without a sale date, so one under an unknown header would go unnoticed."""
    if table.layout is not CLAIMS or {"sale_date", "serial"} & {*table.fields, *table.settings.columns}:
        return
    if unread := [table.grid.labels[index] for index in dated_columns(table.grid) if index in table.unread()]:
        yield (
            f"{table.place}: its claims are untraced, as no header stands for sale_date. If one of "
            f"{quoted_list(unread)} does, name it in the settings as columns.sale_date; "
            'if not, set that to "".'
        )


def _rows_in_words(rows: Positions) -> str:
    return f"row {rows[0]} is" if len(rows) == 1 else f"rows {listed(map(str, rows))} are"
