"""Writes the answer to an open question into warrantycast.toml, keeping its comments and layout."""

import shutil
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import InlineTable
from tomlkit.items import Table as TomlTable

from warrantycast.errors import InputError
from warrantycast.schemas.settings.loading import parse_toml, text_of
from warrantycast.schemas.settings.questions import Choice, Table
from warrantycast.schemas.settings.root import Settings


def write_answer(path: Path, answer: Choice) -> None:
    """The file changes only if it is valid afterwards."""
    before = text_of(path) if path.exists() else ""
    text = _with_answer(before.replace("\r\n", "\n"), answer)
    parse_toml(text, path.name, Settings)
    target = path.resolve()
    draft = target.with_name(f".{target.name}.new")
    try:
        draft.write_text(text, encoding="utf-8", newline="\r\n" if "\r\n" in before else "\n")
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Check its permissions.") from None


def _with_answer(text: str, answer: Choice) -> str:
    document = tomlkit.parse(text)
    existing, missing = _follow(document, answer.table)
    if missing and not isinstance(existing, InlineTable):
        # At the very end, as of the patterns that match a file the last wins.
        header = ".".join(tomlkit.key(name).as_string() for name in answer.table)
        above = [text.rstrip("\n"), ""] if text.strip() else []
        return "\n".join([*above, f"[{header}]", *answer.lines, ""])
    # The comments that end a table are about the next one, so the answer goes above them.
    body = existing.value.body if isinstance(existing, TomlTable) else []
    closing: list[Any] = []
    while body and body[-1][0] is None:
        closing.insert(0, body.pop())
    for key, value in answer.settings.items():
        *within, name = key.split(".")
        table, rest = _follow(existing, (*missing, *within))
        if rest and not isinstance(table, InlineTable):
            table[tomlkit.key([*rest, name])] = value
            continue
        for inner in rest:
            table[inner] = tomlkit.inline_table()
            table = table[inner]
        table[name] = value
    body += closing
    return tomlkit.dumps(document).rstrip("\n") + "\n"


def _follow(table: Any, path: Table) -> tuple[Any, Table]:
    """The innermost table on the path that exists, and the rest of the path."""
    while path and path[0] in table:
        table, path = table[path[0]], path[1:]
    return table, path
