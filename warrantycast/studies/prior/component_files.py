"""Reads the components file and the tests file of a study."""

import math
from pathlib import Path

from warrantycast.errors import InputError
from warrantycast.months import month_name
from warrantycast.names import name_key
from warrantycast.readers.kinds.vocabulary import synonyms_of
from warrantycast.readers.study_table import Table, read_table
from warrantycast.schemas.components import Row
from warrantycast.schemas.kinds import COMPONENT_TESTS, COMPONENTS, Holds, Kind


def read_design(
    components: Path | str, tests: Path | str | None, product: str | None
) -> tuple[list[Row], dict[str, list[Row]]]:
    """One product's components, and its tests by stage."""
    component_rows = _read(components, COMPONENTS)
    names = {name_key(name): name for row in component_rows if (name := row.cells.get("product"))}
    if names and (name_key(product) not in names if product else len(names) > 1):
        raise InputError(
            f"{Path(components).name} holds {', '.join(names.values())}. Name one with --product."
        )
    key = name_key(product) if product else next(iter(names), None)

    def of_product(rows: list[Row]) -> list[Row]:
        return [row for row in rows if not key or name_key(row.cells.get("product") or key) == key]

    return of_product(component_rows), _by_stage(of_product(_read(tests, COMPONENT_TESTS)) if tests else [])


def _read(path: Path | str, kind: Kind) -> list[Row]:
    synonyms = {column.name: synonyms_of(column.name) for column in kind.columns}
    if "test_date" in synonyms:
        synonyms["test_date"] += synonyms_of("date") + synonyms_of("month")
    table = read_table(path, synonyms, required=("component",))
    if not len(table):
        raise InputError(f"{table.name} has no rows below its header.")
    columns = {each.name: _cells(table, each.name, each.holds) for each in kind.columns if each.name in table}
    rows = [
        Row(table.where(index), {name: cells[index] for name, cells in columns.items()})
        for index in range(len(table))
    ]
    for row in rows:
        if not row.cells["component"]:
            raise InputError(f"{row.where}: the component has no name. Give it one, or remove the row.")
    return rows


def _cells(table: Table, column: str, holds: Holds) -> list[str | float | None]:
    if holds is Holds.NAME:
        return [text or None for text in table.text(column)]
    read = {Holds.DATE: table.months, Holds.COUNT: table.counts}.get(holds, table.numbers)
    return [None if math.isnan(figure) else figure for figure in read(column).tolist()]


def _by_stage(tests: list[Row]) -> dict[str, list[Row]]:
    """Stages come in the order of their dates, else of the file. Without a name, a month is a stage."""
    if all(row.cells.get("test_date") for row in tests):
        tests = sorted(tests, key=lambda row: row.cells["test_date"])
    stages: dict[str, list[Row]] = {}
    spellings: dict[str, str] = {}
    for row in tests:
        month = row.cells.get("test_date")
        name = row.cells.get("stage") or (month_name(int(month)) if month else "tests")
        stages.setdefault(spellings.setdefault(name_key(name), name), []).append(row)
    return stages
