"""Why a file cannot be read. Whoever knows the file's name turns these into messages."""

from collections.abc import Sequence

from warrantycast.schemas.settings.questions import Choice, ToFill, choice
from warrantycast.schemas.settings.questions import quoted as quoted


class UnreadableError(Exception):
    """The file may hold data, but no setting would make it readable. The message gives cause and fix."""


class NotDataError(Exception):
    """The file holds no table, so nothing is lost by passing it over."""


class UnsettledError(Exception):
    """The file can be read in more than one way."""

    def __init__(self, cause: str, choices: Sequence[Choice], by_editing: str = "") -> None:
        super().__init__(cause)
        self.choices = choices
        self.by_editing = by_editing
        """How to settle it in the file itself, for commands that have no settings."""


def column_choice(name: str, headers: Sequence[str] | None, meaning: str = "") -> Choice:
    """With `headers` None, the user names one."""
    value = ToFill(f"The header of {name}", "the header") if headers is None else headers
    return choice(f"columns.{name}", value, meaning)


def quoted_list(texts: Sequence[str], most: int = 12) -> str:
    return ", ".join(map(quoted, texts[:most])) + (", ..." if len(texts) > most else "")
