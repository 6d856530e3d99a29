"""What a life file says became of each unit: in a column of flags, or by leaving its failure mode empty."""

import re
from enum import IntEnum

import numpy as np

from warrantycast.errors import InputError
from warrantycast.readers.kinds.vocabulary import study_synonyms
from warrantycast.readers.study_table import Table
from warrantycast.readers.words import plain
from warrantycast.stats.arrays import Bools, Ints


class State(IntEnum):
    FAILED = 0
    SURVIVED = 1
    FOUND_FAILED = 2
    """By its time, not at it: left-censored."""
    FAILED_BETWEEN = 3


def _word(text: str) -> str:
    return re.sub(r"(?<=\w)[\s_-]+", " ", plain(text))


_FLAGS = {group: list(map(_word, words)) for group, words in study_synonyms("life_flags").items()}
_STATES = {word: state for state in State for word in _FLAGS[state.name.lower()]}
_IS_YES = dict.fromkeys(_FLAGS["yes"], True) | dict.fromkeys(_FLAGS["no"], False)
_SIDES = set(_FLAGS["sides"])
_NO_FAILURE = {"", *_FLAGS["no_mode"], *(word for word in _FLAGS["survived"] if len(word) > 1)} - _SIDES

_HOW_TO_FLAG = (
    "Write F for a failure at its time, L for a unit found failed at an inspection, "
    "and S for a unit still working."
)


def holds_flags(table: Table, column: str) -> bool:
    words = set(_words(table, column))
    return words <= _STATES.keys() or words <= _IS_YES.keys()


def holds_any_flag(table: Table, column: str) -> bool:
    words = set(_words(table, column))
    return holds_flags(table, column) or bool((words - _NO_FAILURE) & {*_STATES, *_IS_YES})


def holds_plain_flags(table: Table, column: str) -> bool:
    """Flags that cannot be the names of failure modes, as 0 and 1, C and S, or left and right can."""
    words = set(_words(table, column))
    return words <= _STATES.keys() and any(_STATES[word] is State.FAILED for word in words)


def looks_like_flags(table: Table, header: str) -> bool:
    """Whether a column of unknown name may say which units failed, so that it cannot be passed over."""
    words = set(_words(table, header))
    if words <= _SIDES:
        if len(words) > 1 and not re.search("side|lado|posi", plain(header)):
            raise InputError(
                f'{table.name}: column "{header}" holds left and right. Head it "status" if left is a unit '
                'found failed and right is one still working, or "side" if they are places.'
            )
        return False
    speaks_of_survivors = any(re.match("susp|censo|censu|surviv|sobreviv", word) for word in words)
    return len(words) > 1 and (holds_flags(table, header) or speaks_of_survivors)


def states_flagged(table: Table, column: str) -> Ints:
    """Words such as F and S speak for themselves. A yes or a 1 takes its meaning from the column's name."""
    words = _words(table, column)
    if set(words) <= _STATES.keys():
        return np.array([_STATES[word] for word in words], np.int64)
    if set(words) <= _IS_YES.keys():
        if column not in ("failed", "censored"):
            held = " and ".join(sorted(set(words)))
            raise InputError(
                f'{table.where(0)}: column "{table.header(column)}" holds {held}, '
                "and programs disagree on which of 0 and 1 is a failure. Rename the column to "
                '"failed" if 1 (or yes) is a failure, or to "censored" if it is a unit still working. '
                "Remove it if it means something else."
            )
        return np.where(marked(table, column) == (column == "censored"), State.SURVIVED, State.FAILED)
    known = max(set(_STATES), set(_IS_YES), key=lambda known: sum(word in known for word in words))
    index = next(index for index, word in enumerate(words) if word not in known)
    raise InputError(
        f'{table.where(index)}, column "{table.header(column)}": "{table.text(column)[index]}" does not '
        f'say whether the unit failed. {_HOW_TO_FLAG} Names of failure modes go under "failure mode".'
    )


def marked(table: Table, column: str) -> Bools:
    """The rows that say yes."""
    words = [word or "no" for word in _words(table, column)]
    if unknown := [index for index, word in enumerate(words) if word not in _IS_YES]:
        raise InputError(
            f'{table.where(unknown[0])}, column "{table.header(column)}": "{words[unknown[0]]}" is neither '
            f'yes nor no. Give a "count" and a "status" instead. {_HOW_TO_FLAG}'
        )
    return np.array([_IS_YES[word] for word in words], bool)


def modes_named(table: Table, header: str) -> list[str]:
    """Empty where the cell names no failure, as "none" and "suspended" do."""
    return ["" if _word(text) in _NO_FAILURE else text for text in table.text(header)]


def states_by_mode(table: Table, header: str) -> Ints:
    """Without flags, a unit with no failure mode is still working."""
    modes = set(map(_word, modes_named(table, header)))
    codes = modes & ({"0", "s"} if "b" in modes else {"0", "s", "c"})
    if codes and "" not in modes:
        raise InputError(
            f'{table.name}: "{min(codes).upper()}" in column "{header}" could be a failure mode or a unit '
            'still working. Empty those cells if the units still work; if they failed, add a "status" of F.'
        )
    return np.array(
        [State.FAILED if mode else State.SURVIVED for mode in modes_named(table, header)], np.int64
    )


def _words(table: Table, column: str) -> list[str]:
    return [_word(text) for text in table.text(column)]
