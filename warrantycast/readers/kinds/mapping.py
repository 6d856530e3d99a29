"""Which of a table's columns stands for each of ours."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Self

import pyarrow as pa

from warrantycast.readers.cells import Cells, Mask, Positions
from warrantycast.readers.formats.sheet import HEAD_ROWS
from warrantycast.readers.kinds.recognition import as_list, dated_columns
from warrantycast.readers.kinds.vocabulary import keys_of, ranked_keys
from warrantycast.readers.problems import UnsettledError, column_choice, quoted, quoted_list
from warrantycast.readers.tables.grid import Grid
from warrantycast.readers.values.dates import is_date
from warrantycast.readers.words import header_keys
from warrantycast.schemas.kinds import SALES, Column, Holds, Kind
from warrantycast.schemas.settings.questions import choice
from warrantycast.schemas.settings.reading import FileSettings


@dataclass(frozen=True)
class Field:
    """The text of one of our columns."""

    source: str
    """Where it comes from, in words."""
    parts: tuple[Cells, ...]
    """Several when figures are to be summed."""
    indices: tuple[int, ...] = ()

    def take(self, rows: Positions | Mask) -> Self:
        return replace(self, parts=tuple(cells.take(rows) for cells in self.parts))


def map_columns(grid: Grid, layout: Kind, settings: FileSettings) -> dict[str, Field]:
    _refuse_foreign_settings(layout, settings)
    found = {name: _named_columns(grid, name, as_list(headers)) for name, headers in settings.columns.items()}
    for column in layout.columns:
        if column.name not in found and column.name not in settings.constants:
            taken = {index for indices in found.values() for index in indices}
            found[column.name] = _with_year(grid, column, _best_column(grid, layout, column, taken))
    constants = dict(settings.constants)
    if layout is SALES and found.get("serial") and not found.get("units"):
        constants.setdefault("units", 1)
    in_file = [column for column in layout.columns if column.name not in constants and found[column.name]]
    with ThreadPoolExecutor(pa.cpu_count()) as threads:  # Arrow finds distinct values without holding the GIL
        read = {column.name: threads.submit(_field, grid, column, found[column.name]) for column in in_file}
    fields = {}
    for column in layout.columns:
        if column.name in constants:
            text = str(constants[column.name])
            fields[column.name] = Field(
                f"always {quoted(text)}", (Cells.constant(text, len(grid.source_rows)),)
            )
        elif found[column.name]:
            fields[column.name] = read[column.name].result()
        elif column.required:
            raise _missing(grid, layout, column, found)
    return fields


def _refuse_foreign_settings(layout: Kind, settings: FileSettings) -> None:
    names = layout.names
    for name, said in {**settings.columns, **settings.constants}.items():
        if said and name not in names:
            raise UnsettledError(
                f"The settings give it a column `{name}`, but it is read as {layout.name}, which has only "
                f"{', '.join(names)}. Correct the name, narrow the pattern, or say what the file holds.",
                [choice("kind", "claims" if layout.name != "claims" else "sales")],
            )


def _named_columns(grid: Grid, name: str, headers: list[str]) -> list[int]:
    indices = []
    for header in headers:
        found = [grid.labels.index(header)] if header in grid.labels else grid.find(header_keys(header))
        if len(found) != 1:
            raise UnsettledError(
                f"The settings take {name} from {quoted(header)}, which is not one of its headers: "
                f"{quoted_list(grid.named, most=60)}.",
                [column_choice(name, None)],
            )
        indices += found
    return indices


def _best_column(grid: Grid, layout: Kind, column: Column, taken: set[int]) -> list[int]:
    for keys in ranked_keys(layout.name, column.name):
        candidates = [index for index in grid.find(keys) if index not in taken]
        if len(candidates) > 1:
            labels = [grid.labels[index] for index in candidates]
            choices = [*[labels] * column.adds_up, *labels, *[""] * (not column.required)]
            raise UnsettledError(
                f"The columns {quoted_list(labels)} could each be {column.name}.",
                [column_choice(column.name, one) for one in choices],
            )
        if candidates:
            return candidates
    return []


def _with_year(grid: Grid, column: Column, indices: list[int]) -> list[int]:
    """A month may have its year in a column of its own."""
    if not (column.holds.is_time and indices and indices[0] in grid.find(keys_of("month"))):
        return indices
    years = grid.find(keys_of("year"))
    if len(years) != 1 or any(map(is_date, grid.column(indices[0])[:HEAD_ROWS].to_pylist())):
        return indices
    return indices + years


def _field(grid: Grid, column: Column, indices: list[int]) -> Field:
    source = " + ".join(grid.labels[index] for index in indices)
    if column.holds.is_figure:
        return Field(source, tuple(map(grid.cells, indices)), tuple(indices))
    return Field(source, (grid.labelling(indices, repeats=column.holds is not Holds.CODE),), tuple(indices))


def _missing(grid: Grid, layout: Kind, column: Column, found: Mapping[str, list[int]]) -> UnsettledError:
    taken = {index for indices in found.values() for index in indices}
    likely = [index for index in dated_columns(grid) if index not in taken] if column.holds.is_time else []
    headers = [grid.labels[index] for index in likely]
    return UnsettledError(
        f"It is read as {layout.name}, but no header stands for {column.name}: "
        f"{quoted_list(grid.named, most=60)}.",
        [column_choice(column.name, header) for header in headers] or [column_choice(column.name, None)],
    )
