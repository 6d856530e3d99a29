"""The column names and censoring flags that people use in life data."""

import numpy as np

from warrantycast.errors import InputError
from warrantycast.readers.kinds.vocabulary import study_synonyms
from warrantycast.readers.study_table import Table
from warrantycast.stats.arrays import Bools


def _columns() -> dict[str, list[str]]:
    columns = study_synonyms("life_data")
    _, *units = columns.pop("unit_of_time")
    with_unit = [f"{time} {unit}" for time in columns["time"] for unit in units]
    columns["time"] += [*units, *with_unit, *(f"{unit} to failure" for unit in units)]
    return columns


COLUMNS = _columns()

FLAG_COLUMNS = ("failed", "censored", "status")

NO_END = ("inf", "infinity", "\N{INFINITY}", "*")
"""How R, Python and Minitab write a survivor's end."""

_FLAGS = study_synonyms("life_flags")
_IS_SURVIVOR = dict.fromkeys(_FLAGS["failed"], False) | dict.fromkeys(_FLAGS["survived"], True)
_IS_YES = dict.fromkeys(_FLAGS["yes"], True) | dict.fromkeys(_FLAGS["no"], False)


def looks_like_flags(table: Table, column: str) -> bool:
    """Whether a column of unknown name may say which units failed, so that it cannot be passed over."""
    words = set(_words(table, column))
    return len(words) > 1 and (words <= _IS_SURVIVOR.keys() or words <= _IS_YES.keys())


def survivors_marked(table: Table, column: str) -> Bools:
    """Words such as F and S speak for themselves. A yes or a 1 takes its meaning from the column's name."""
    words = _words(table, column)
    if set(words) <= _IS_SURVIVOR.keys():
        return np.array([_IS_SURVIVOR[word] for word in words])
    if set(words) <= _IS_YES.keys():
        if column not in ("failed", "censored"):
            held = " and ".join(sorted(set(words)))
            raise InputError(
                f'{table.where(0)}: column "{table.header(column)}" holds {held}, '
                "and programs disagree on which of 0 and 1 is a failure. Rename the column to "
                '"failed" if 1 (or yes) is a failure, or to "censored" if it is a unit still working. '
                "Remove it if it means something else."
            )
        return np.array([_IS_YES[word] == (column == "censored") for word in words])
    known = max(_IS_SURVIVOR, _IS_YES, key=lambda known: sum(word in known for word in words))
    index = next(index for index, word in enumerate(words) if word not in known)
    raise InputError(
        f'{table.where(index)}, column "{table.header(column)}": "{table.text(column)[index]}" does not '
        "say whether the unit failed. Write F for each failure and S for each unit still working."
    )


def _words(table: Table, column: str) -> list[str]:
    return [text.casefold() for text in table.text(column)]
