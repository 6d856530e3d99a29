"""Reads one table for a study, in any file form that the inbox takes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from warrantycast.errors import InputError
from warrantycast.readers.cells import Cells, Figures, Positions
from warrantycast.readers.formats.opening import open_sheets
from warrantycast.readers.problems import NotDataError, UnreadableError, UnsettledError, quoted, quoted_list
from warrantycast.readers.tables.grid import Grid, find_grid
from warrantycast.readers.tables.stray_rows import is_blank_or_total
from warrantycast.readers.values.columns import Conventions, Evidence
from warrantycast.readers.values.dates import months_of
from warrantycast.readers.words import header_keys
from warrantycast.schemas.kinds import Column, Holds


@dataclass(frozen=True)
class Table:
    """Columns are asked for by our name or by the user's header. A blank figure is NaN."""

    name: str
    grid: Grid
    found: Mapping[str, int]
    rows: Positions

    def __contains__(self, column: str) -> bool:
        return column in self.found

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def headers(self) -> list[str]:
        return self.grid.named

    def header(self, column: str) -> str:
        return self.grid.labels[self._index(column)]

    def where(self, index: int) -> str:
        return f"{self.name}, row {self.grid.source_rows[self.rows[index]]}"

    def text(self, column: str) -> list[str]:
        return [text or "" for text in self._cells(column).to_arrow().to_pylist()]

    def numbers(self, column: str) -> Figures:
        return self._figures(Column(column, Holds.NUMBER))

    def counts(self, column: str) -> Figures:
        return self._figures(Column(column, Holds.COUNT, adds_up=True))

    def months(self, column: str) -> Figures:
        return months_of(self._figures(Column(column, Holds.MONTH)))

    def _index(self, column: str) -> int:
        return self.found[column] if column in self.found else self.grid.labels.index(column)

    def _cells(self, column: str) -> Cells:
        return self.grid.cells(self._index(column)).take(self.rows)

    @cached_property
    def _all_as_numbers(self) -> list[tuple[Holds, Cells]]:
        return [(Holds.NUMBER, self._cells(column)) for column in self.found]

    def _figures(self, column: Column) -> Figures:
        cells = self._cells(column.name)
        evidence = Evidence([(column.holds, cells), *self._all_as_numbers])
        try:
            values = Conventions(evidence, self.grid.sheet.separator).read(column, cells)
        except UnreadableError as error:
            raise InputError(f"{self.name}: {error}") from None
        except UnsettledError as error:
            raise InputError(f"{self.name}: {error} {error.by_editing}") from None
        wrong = values.unreadable
        if column.holds is Holds.COUNT:
            wrong = wrong | (values.figures % 1 > 0)
        if wrong.any():
            index = int(wrong.argmax())
            raise InputError(
                f"{self.where(index)}, column {quoted(self.header(column.name))}: "
                f"{quoted(cells.text(index))} is not {column.holds.value}. Correct it, or remove the row."
            )
        return values.figures


def read_table(
    path: Path | str, synonyms: Mapping[str, Iterable[str]], required: Sequence[str] = ()
) -> Table:
    """The one table in the file that has the `required` columns, without its blank and totals rows."""
    path = Path(path)
    keys = {name: header_keys(name).union(*map(header_keys, others)) for name, others in synonyms.items()}

    def header_score(row: Sequence[str]) -> int:
        known = sum(any(header_keys(cell) & wanted for cell in row) for wanted in keys.values())
        # "20,Fail" is a row of data, though "Fail" could head a column.
        return 0 if known == 1 and any(re.fullmatch(r"[\d.,]+", cell) for cell in row) else known

    try:
        grids = [
            grid
            for sheet in open_sheets(path, None, header_score)
            if (grid := find_grid(sheet, header_score))
        ]
        grid = _only_grid(grids, keys, required)
        found = _one_column_each(grid, keys, required)
        rows = _data_rows(grid)
    except NotDataError as error:
        raise InputError(f"{path.name} cannot be read: {error}. Give a CSV, Excel or Parquet file.") from None
    except UnreadableError as error:
        raise InputError(f"{path.name}: {error}") from None
    except UnsettledError as error:
        raise InputError(f"{path.name}: {error} {error.by_editing}") from None
    return Table(path.name, grid, found, rows)


def _only_grid(grids: list[Grid], keys: Mapping[str, frozenset[str]], required: Sequence[str]) -> Grid:
    if not grids:
        raise NotDataError("it is empty")
    known = [grid for grid in grids if any(map(grid.find, keys.values()))]
    fitting = [grid for grid in known if all(grid.find(keys[name]) for name in required)]
    if len(fitting) > 1:
        names = quoted_list([grid.sheet.name for grid in fitting])
        raise UnreadableError(
            f"The sheets {names} could each be the table. Save the one you mean on its own."
        )
    return (fitting or known or grids)[0]


def _one_column_each(
    grid: Grid, keys: Mapping[str, frozenset[str]], required: Sequence[str]
) -> dict[str, int]:
    candidates = {name: grid.find(wanted) for name, wanted in keys.items()}
    for name, indices in candidates.items():
        if len(indices) > 1:
            labels = quoted_list([grid.labels[index] for index in indices])
            raise UnreadableError(f"The columns {labels} could each be {name}. Rename or remove all but one.")
        if name in required and not indices:
            raise UnreadableError(
                f"It has no {name} column; its headers are {quoted_list(grid.named)}. "
                f"Head the right one {quoted(name)}."
            )
    return {name: indices[0] for name, indices in candidates.items() if indices}


def _data_rows(grid: Grid) -> Positions:
    if (overflowing := grid.overflowing()).any():
        raise UnreadableError(
            f"Row {grid.source_rows[overflowing.argmax()]} has more cells than the header. "
            "Put quotes around any value that holds the separator."
        )
    return np.flatnonzero(~is_blank_or_total(grid))
