"""Which column of a life file is which, and questions about those that cannot be passed over."""

import re
from dataclasses import replace

import numpy as np

from warrantycast.errors import InputError
from warrantycast.readers.kinds.vocabulary import study_synonyms, synonyms_of
from warrantycast.readers.study_table import Table
from warrantycast.readers.words import header_keys, plain
from warrantycast.stats.arrays import Floats

_AGES = ("time", "start", "end", "last_inspected", "entry")


def _vocabulary() -> tuple[dict[str, list[str]], list[str], list[str], list[str]]:
    """The headers of each column, the units of time, and the headers of modes and of subsets."""
    columns = study_synonyms("life_data")
    units, modes, subsets = (columns.pop(group)[1:] for group in ("unit_of_time", "mode", "subset"))
    for age in _AGES:
        columns[age] += [f"{header} {unit}" for header in columns[age] for unit in units]
    columns["time"] += [*units, *(f"{unit} to failure" for unit in units)]
    return columns, units, [*synonyms_of("failure_mode"), *modes], subsets


COLUMNS, _UNITS, MODE_HEADERS, SUBSET_HEADERS = _vocabulary()

_NO_AGE = ("inf", "-inf", "infinity", "\N{INFINITY}", "*", ".", "\N{BULLET}", "na")
"""How R, Python, Minitab, SAS and JMP write the open end of an interval."""

_SOUNDS_LIKE_COUNT = re.compile(
    r"\b(count|qty|qtde?|quanti\w+|cantidad|fre[qc]\w*|weights?|units|unidades|pcs|pecas|piezas"
    r"|failures|falhas|fall[ao]s)\b(?!.*\()"  # a "Weight (kg)" is no count
)
_SOUNDS_LIKE_ENTRY = re.compile(
    r"entr[yae]|ingres|trunc|ini[tc]i|start|beg[aiu]n|previous|prior\b|already|(observ|watch|monitor)\w* from"
    r"|\bat (install|purchase|acqui|deliver|enrol|commission)|^t $"
)
_SOUNDS_LIKE_TESTED = re.compile(r"inspected|tested|at risk|on test|sample size|inspecionad|inspeccionad")
_SOUNDS_LIKE_SURVIVORS = re.compile(r"susp|cens[ou]r|surviv|sobreviv")

FEWEST_ROW_NUMBERS = 5
"""From here, counts of 1, 2, 3 and so on are no coincidence."""


def ages(table: Table, column: str) -> Floats:
    """NaN where the cell is empty or open-ended."""
    given = np.array([text.casefold() not in _NO_AGE for text in table.text(column)], bool)
    numbers = np.full(len(table), np.nan)
    numbers[given] = replace(table, rows=table.rows[given]).numbers(column)
    return numbers


def counts(table: Table) -> Floats:
    if "count" not in table:
        return np.ones(len(table))
    count, header = table.counts("count"), table.header("count")
    row_numbers = len(count) >= FEWEST_ROW_NUMBERS and (count == np.arange(len(count)) + 1).all()
    if row_numbers and header_keys(header) & {"n", "number", "units"}:
        raise InputError(
            f'{table.name}: column "{header}" runs 1, 2, 3 and so on. Head it "id" if it numbers the rows, '
            'or "count" if it says how many units each row stands for.'
        )
    return count


def headed(table: Table, synonyms: list[str]) -> list[str]:
    """The file's headers that are among `synonyms`, in the order of those."""
    found = (
        header for name in synonyms for header in table.headers if header_keys(header) & header_keys(name)
    )
    return list(dict.fromkeys(found))


def check_one_unit(table: Table) -> None:
    headers = [table.header(age) for age in _AGES if age in table]
    units = {word for header in headers for word in _words(header).split() if word in _UNITS}
    if len(units) > 1:
        raise InputError(
            f"{table.name}: the columns {', '.join(headers)} name different units of time. "
            "Give all ages in one unit, and name it alike in each header."
        )


def ask_about(table: Table, header: str, reached: Floats) -> None:
    """Raises if the name and numbers of an unused column suggest that it changes the fit."""
    try:
        values, name = np.nan_to_num(ages(table, header)), _words(header)
    except InputError:
        return
    whole, many = (values % 1 == 0).all(), (values > 1).any()
    earlier = values.any() and not (values > reached).any()
    if _SOUNDS_LIKE_SURVIVORS.search(name) and many:
        meaning = (
            'be about units still working. Head a count of them "survivors"; give their ages in rows of '
            'their own, with a "status" of S'
        )
    elif _SOUNDS_LIKE_TESTED.search(name) and whole and many and "survivors" not in table:
        meaning = (
            'count units that did not fail too. Give those under "survivors"; if the others were only found '
            'failed, give a "count" and a "status" of L or S instead'
        )
    elif _SOUNDS_LIKE_COUNT.search(name) and whole and many and "count" not in table:
        meaning = 'count units. Give the number in each row, not a running total, under "count"'
    elif _SOUNDS_LIKE_ENTRY.search(name) and earlier and "entry" not in table:
        meaning = 'mark units first watched after some use. Give their ages at that time under "entry age"'
    else:
        return
    raise InputError(f'{table.name}: column "{header}" may {meaning}. If it means something else, remove it.')


def _words(header: str) -> str:
    return re.sub(r"[^a-z(]+|(?<=\()", " ", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)))
