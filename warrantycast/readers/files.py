"""Reads one inbox file into batches of validated rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from warrantycast.errors import InputError
from warrantycast.readers.cells import Cells
from warrantycast.readers.formats.opening import open_sheets
from warrantycast.readers.formats.sheet import Sheet
from warrantycast.readers.inbox import InboxFile
from warrantycast.readers.kinds.batch import Batch, Contents, Premise
from warrantycast.readers.kinds.layouts import period_field
from warrantycast.readers.kinds.mapping import Field, map_columns
from warrantycast.readers.kinds.months_across import ACROSS
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.recognition import (
    has_months_across,
    period_columns,
    recognise,
    title_of,
)
from warrantycast.readers.kinds.summaries import find_summaries
from warrantycast.readers.kinds.table import read_table
from warrantycast.readers.kinds.vocabulary import scorer
from warrantycast.readers.problems import (
    NotDataError,
    UnreadableError,
    UnsettledError,
    quoted,
)
from warrantycast.readers.tables.chart_shapes import with_lots_down
from warrantycast.readers.tables.grid import Grid, find_grid
from warrantycast.readers.values.columns import Conventions, Evidence
from warrantycast.schemas.kinds import LAYOUTS, NEVADA, Holds, Kind
from warrantycast.schemas.settings.questions import (
    IGNORE,
    OpenQuestionError,
    Question,
    choice,
    file_table,
    place_name,
    table_header,
)
from warrantycast.schemas.settings.reading import FileSettings, ReadingRules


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
            yield Holds.MONTH, period_field(self.grid).parts[0]

    @property
    def periods(self) -> list[int]:
        return period_columns(self.grid) if self.layout in (NEVADA, *ACROSS.values()) else []

    def unread_cells(self) -> Iterator[str]:
        read = {index for source in self.fields.values() for index in source.indices}.union(self.periods)
        for index in set(range(len(self.grid.headers))) - read:
            # A workbook's numbers have no mark: they get their point from us.
            if not len(self.grid.sheet.stored_numbers.get(index, ())):
                yield from self.grid.sample(index)

    def reading(self, rules: ReadingRules, evidence: Evidence) -> Reading:
        own, title = self.settings, title_of(self.grid, self.place.file)
        conventions = Conventions(evidence, self.grid.sheet.separator, own.date_order, own.decimal_mark)
        return Reading(self.grid, self.layout, title, own, rules, conventions, self.periods)


def read_file(file: InboxFile, rules: ReadingRules) -> Contents:
    """Raises InputError for a file that may hold data but cannot be read for sure."""
    whole, own = _Place(file.name), rules.of_file(file.name)
    if own.ignore:
        return Contents(remarks=(f"{whole} is not read: the settings ignore it.",))
    try:
        with whole.explaining():
            sheets = open_sheets(file.path, own.encoding, scorer(own))
    except NotDataError as error:
        return Contents(remarks=(f"{whole} is not read: {error}.",))
    tables, remarks = [], []
    for sheet in sheets:
        place = _Place(file.name, sheet.name)
        try:
            with place.explaining():
                tables.append(_map_table(sheet, place, rules.of_file(file.name, sheet.name)))
        except NotDataError as error:
            remarks.append(f"{place} is not read: {error}.")
    evidence = Evidence(
        [column for table in tables for column in table.columns()],
        [text for table in tables for text in table.unread_cells()],
    )
    batches: list[Batch] = []
    premises: list[Premise] = []
    for table in tables:
        reading = table.reading(rules, evidence)
        with table.place.explaining():
            batches += read_table(reading, table.fields)
        remarks += [
            f"{table.place}: {remark}" for remark in (table.grid.sheet.remark, *reading.remarks) if remark
        ]
        premises += reading.premises
    _refuse_summaries(batches, tables)
    return Contents(tuple(batches), tuple(remarks), sheets[0].form if tables else "", tuple(premises))


def _map_table(sheet: Sheet, place: _Place, settings: FileSettings) -> _MappedTable:
    if settings.ignore:
        raise NotDataError("the settings ignore it")
    if not (grid := find_grid(with_lots_down(sheet), scorer(settings))):
        raise NotDataError("it is empty")
    if not (layout := recognise(grid, settings, place.file)):
        raise NotDataError("it has no table of sales, claims or products")
    kind = ACROSS[layout] if layout in ACROSS and has_months_across(grid, settings) else LAYOUTS[layout]
    return _MappedTable(place, settings, grid, kind, map_columns(grid, kind, settings))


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
