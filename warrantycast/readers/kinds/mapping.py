"""Which of a table's columns stands for each of ours."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from warrantycast.readers.cells import Cells, Mask, Positions, side_by_side
from warrantycast.readers.formats.sheet import HEAD_ROWS
from warrantycast.readers.kinds.candidates import could_hold
from warrantycast.readers.kinds.recognition import period_columns
from warrantycast.readers.kinds.vocabulary import as_list, keys_of, ranked_keys, says_running_total
from warrantycast.readers.problems import UnsettledError, column_choice, quoted, quoted_list
from warrantycast.readers.tables.grid import Grid
from warrantycast.readers.values.columns import Values
from warrantycast.readers.values.periods import is_period
from warrantycast.readers.words import header_keys
from warrantycast.schemas.kinds import NEVADA, PRODUCTION, SALES, Column, Holds, Kind
from warrantycast.schemas.settings.questions import choice
from warrantycast.schemas.settings.reading import FileSettings

_BESIDE_A_YEAR = "month maybe_month maybe_sale_period maybe_claim_period"
_ONE_FOR_A_SERIAL = {SALES: "units", PRODUCTION: "produced"}


@dataclass(frozen=True)
class Field:
    """The text of one of our columns."""

    source: str
    """Where it comes from, in words."""
    parts: tuple[Cells, ...]
    """Several when figures are to be summed."""
    indices: tuple[int, ...] = ()
    values: Values | None = None
    """What the text comes to, where that is not what each cell says by itself."""

    def take(self, rows: Positions | Mask) -> Self:
        values = self.values.take(rows) if self.values else None
        return replace(self, parts=tuple(cells.take(rows) for cells in self.parts), values=values)


def map_columns(grid: Grid, layout: Kind, settings: FileSettings) -> dict[str, Field]:
    """A Nevada chart may come without its month."""
    _refuse_foreign_settings(layout, settings)
    found = {name: named_columns(grid, name, headers) for name, headers in settings.columns.items()}
    found = {column.name: [] for column in layout.columns if column.found_late} | found
    for column in layout.columns:
        if column.name not in found and column.name not in settings.constants:
            taken = {index for indices in found.values() for index in indices}
            found[column.name] = _with_year(grid, column, _best_column(grid, layout, column, taken))
    if layout is NEVADA:
        found |= _lots_by_values(grid, found, settings)
    constants = dict(settings.constants)
    if (count := _ONE_FOR_A_SERIAL.get(layout)) and found.get("serial") and not found.get(count):
        constants.setdefault(count, 1)
    in_file = {one.name: one for one in layout.columns if one.name not in constants and found[one.name]}
    read = side_by_side(lambda column: field_of(grid, column, found[column.name]), in_file)
    fields = {}
    for column in layout.columns:
        if column.name in constants:
            text = str(constants[column.name])
            fields[column.name] = Field(
                f"always {quoted(text)}", (Cells.constant(text, len(grid.source_rows)),)
            )
        elif found[column.name]:
            fields[column.name] = read[column.name]
        elif column.required and layout is not NEVADA:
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


def named_columns(grid: Grid, name: str, headers: str | list[str]) -> list[int]:
    indices = []
    for header in as_list(headers):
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
    """By its header, unless the values contradict that and another column has both."""
    ranks = [
        [index for index in grid.find(keys) if index not in taken]
        for keys in ranked_keys(layout.name, column.name)
    ]
    if column.lenient:
        return [index for rank in ranks for index in rank if _fits(grid, column, index)][:1]
    # A running total is the last resort, and of use only where each month has its row.
    running = [index for rank in ranks for index in rank if says_running_total(grid.headers[index])]
    ranks = [[index for index in rank if index not in running] for rank in ranks]
    ranks.append([] if (layout.name, column.name) == ("claims", "cost") else running)
    for place, rank in enumerate(ranks):
        fitting = [index for index in rank if _fits(grid, column, index)]
        if len(fitting) > 1:
            labels = [grid.labels[index] for index in fitting]
            choices = [
                *[labels] * (column.adds_up or column.name == "status"),
                *labels,
                *[""] * (not column.required),
            ]
            raise UnsettledError(
                f"The columns {quoted_list(labels)} could each be {column.name}.",
                [column_choice(column.name, one) for one in choices],
            )
        # Under its proper header, a date or figure is taken as it is, and what is wrong with it is shown.
        if fitting or (rank and place == 0 and layout is not NEVADA):
            return fitting or rank[:1]
    # Figures or dates in a form that we do not know must be set aside aloud, not left unread.
    others = (index for rank in ranks for index in rank)
    return [index for index in others if column.required or not _is_words(grid.sample(index))][:1]


def _is_words(texts: list[str]) -> bool:
    return 2 * sum(any(map(str.isdigit, text)) for text in texts) < len(texts)


def _fits(grid: Grid, column: Column, index: int) -> bool:
    if column.holds.is_time and index in grid.find(keys_of(_BESIDE_A_YEAR)):
        return bool(grid.sample(index)) or not len(grid.source_rows)
    return could_hold(grid, index, column.holds)


def _with_year(grid: Grid, column: Column, indices: list[int]) -> list[int]:
    """A month, quarter or week may have its year in a column of its own."""
    if not (column.holds.is_time and indices and indices[0] in grid.find(keys_of(_BESIDE_A_YEAR))):
        return indices
    texts = grid.column(indices[0])[:HEAD_ROWS].to_pylist()
    if any(is_period(text) or (text.strip()[:4].isdecimal() and len(text.strip()) > 4) for text in texts):
        return indices
    calendar, fiscal = grid.find(keys_of("year")), grid.find(keys_of("fiscal_year"))
    is_fiscal = "fisc" in grid.headers[indices[0]].lower() or "per" in grid.headers[indices[0]].lower()
    years = (fiscal or calendar) if is_fiscal else (calendar or fiscal)
    return indices + years if len(years) == 1 else indices


def _lots_by_values(
    grid: Grid, found: Mapping[str, list[int]], settings: FileSettings
) -> dict[str, list[int]]:
    """Left of a chart's cells, dates are those of its lots and counts their units, however headed."""
    month = found.get("month", [])
    only_numbered = (
        len(month) == 1 and not could_hold(grid, month[0], Holds.MONTH) and _numbers_rows(grid, month[0])
    )
    if "month" in settings.constants or (month and not only_numbered):
        return {}
    taken = {index for indices in found.values() for index in indices}
    left = [index for index in range(min(period_columns(grid), default=0)) if index not in taken]
    dated = [index for index in left if could_hold(grid, index, Holds.MONTH)]
    counts = [
        index
        for index in left
        if index not in dated and could_hold(grid, index, Holds.COUNT) and not _numbers_rows(grid, index)
    ]
    lots = {"month": dated} | ({} if found.get("units") or "units" in settings.columns else {"units": counts})
    for name, indices in lots.items():
        if len(indices) > 1:
            labels = [grid.labels[index] for index in indices]
            raise UnsettledError(
                f"The columns {quoted_list(labels)} could each be {name}.",
                [column_choice(name, label) for label in labels],
            )
    return lots


def _numbers_rows(grid: Grid, index: int) -> bool:
    return grid.sample(index)[:2] in (["1", "2"], ["0", "1"])


def field_of(grid: Grid, column: Column, indices: list[int]) -> Field:
    source = " + ".join(grid.labels[index] for index in indices)
    if column.holds.is_figure:
        return Field(source, tuple(map(grid.cells, indices)), tuple(indices))
    return Field(source, (grid.labelling(indices, repeats=column.holds is not Holds.CODE),), tuple(indices))


def _missing(grid: Grid, layout: Kind, column: Column, found: Mapping[str, list[int]]) -> UnsettledError:
    taken = {index for indices in found.values() for index in indices}
    likely = [
        index
        for index in range(len(grid.headers))
        if index not in taken and could_hold(grid, index, column.holds)
    ]
    headers = [grid.labels[index] for index in likely]
    return UnsettledError(
        f"It is read as {layout.name}, but no header stands for {column.name}: "
        f"{quoted_list(grid.named, most=60)}.",
        [column_choice(column.name, header) for header in headers] or [column_choice(column.name, None)],
    )
