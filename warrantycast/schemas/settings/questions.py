"""Open questions: what only the user can settle, and the settings that each answer comes to."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Self

from warrantycast.errors import InputError

Table = tuple[str, ...]
"""The path of a table of the settings, such as ("reading", "files", "claims.csv")."""


@dataclass(frozen=True)
class ToFill:
    """A value that cannot be offered, so the user types it."""

    prompt: str
    example: str | int


@dataclass(frozen=True)
class Choice:
    settings: Mapping[str, object]
    """By key, which may be dotted."""
    meaning: str = ""
    table: Table = ()
    """Where the settings go, if not in the question's own table."""

    @property
    def lines(self) -> list[str]:
        return [
            f"{key} = {quoted(value.example if isinstance(value, ToFill) else value)}"
            for key, value in self.settings.items()
        ]


@dataclass(frozen=True)
class Question:
    text: str
    table: Table
    choices: tuple[Choice, ...]

    @classmethod
    def about_file(cls, file: str, sheet: str, cause: str, *choices: Choice) -> Self:
        """Any file may also be ignored."""
        ignore = [] if any("ignore" in choice.settings for choice in choices) else [IGNORE]
        return cls(f"{place_name(file, sheet)}: {cause}", file_table(file, sheet), (*choices, *ignore))

    def placed(self, choice: Choice) -> Choice:
        return replace(choice, table=choice.table or self.table)

    def __str__(self) -> str:
        """For a run that nobody attends: the first choice is ready to paste."""
        lines = "".join(f"    {line}\n" for line in self._lines())
        return (
            f"{self.text} Say how to read it in warrantycast.toml, or answer `warrantycast check --ask`:"
            f"\n\n{lines}"
        )

    def _lines(self) -> Iterator[str]:
        choices = [self.placed(choice) for choice in self.choices]
        yield table_header(choices[0].table)
        for choice in choices:
            elsewhere = f", under {table_header(choice.table)}" if choice.table != choices[0].table else ""
            lead, further = ("", "") if choice is choices[0] else (f"# or{elsewhere}: ", "#     ")
            first, *others = choice.lines
            to_fill = any(isinstance(value, ToFill) for value in choice.settings.values())
            comment = "; ".join(filter(None, ["put in your own" * to_fill, choice.meaning]))
            yield lead + first + (f"  # {comment}" if comment else "")
            yield from (further + line for line in others)


class OpenQuestionError(InputError):
    """Raise it with a `Question`, and `check --ask` can put that to the user."""

    @property
    def question(self) -> Question:
        question: Question = self.args[0]
        return question


IGNORE = Choice({"ignore": True}, "leave it unread")


def choice(key: str, value: object, meaning: str = "") -> Choice:
    return Choice({key: value}, meaning)


def file_table(file: str, sheet: str = "") -> Table:
    return ("reading", "files", f"{file}:{sheet}" if sheet else file)


def place_name(file: str, sheet: str = "") -> str:
    return f"{file}, sheet {quoted(sheet)}" if sheet else file


def table_header(table: Table) -> str:
    own_name = table[:2] == ("reading", "files")
    return f"[{'.'.join((*table[:2], quoted(table[2])) if own_name else table)}]"


def quoted(value: object) -> str:
    """As TOML writes it."""
    return json.dumps(value, ensure_ascii=False)
