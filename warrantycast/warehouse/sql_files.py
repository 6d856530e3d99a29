"""The SQL that ships with the package."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

SQL_FOLDER = Path(__file__).parent

_VIEW = re.compile(r"((?:^-- .*\n)+)(CREATE VIEW ([\w.]+) AS\b[\s\S]*?;)(?=\s*$)", re.MULTILINE)
_COMMENTED_COLUMN = re.compile(r'(\w+)"?,?  -- (.+)$', re.MULTILINE)
_QUERY_NAME = re.compile(r"^-- name: (\w+)\n", re.MULTILINE)
_NEEDS = re.compile(r"^-- needs: (.+)$", re.MULTILINE)


@dataclass(frozen=True)
class View:
    """A view and its comments, which its file gives as `-- ...` above it and beside each column."""

    name: str
    statement: str
    comment: str
    column_comments: dict[str, str]


@cache
def views() -> tuple[View, ...]:
    """Every view, in the order of the files' names: a view comes after those it uses."""
    return tuple(
        View(
            name,
            statement,
            comment=" ".join(line.removeprefix("-- ") for line in heading.splitlines()),
            column_comments=dict(_COMMENTED_COLUMN.findall(statement)),
        )
        for path in sorted((SQL_FOLDER / "views").glob("*.sql"))
        for heading, statement, name in _VIEW.findall(_read(path))
    )


@cache
def migrations() -> tuple[str, ...]:
    """One script for each format version, from 1: the files of one numbered folder."""
    folders = sorted((SQL_FOLDER / "migrations").glob("[0-9]*"))
    return tuple("\n".join(map(_read, sorted(folder.glob("*.sql")))) for folder in folders)


def query(name: str) -> str:
    """The SQL called "file.query": what follows `-- name: query` in queries/file.sql."""
    file, _, label = name.partition(".")
    return _queries_in(file)[label]


@cache
def needs(name: str) -> str | None:
    """The rows without which the query has none: what follows `-- needs:` in it, as it would follow FROM."""
    return found[1] if (found := _NEEDS.search(query(name))) else None


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


@cache
def _queries_in(file: str) -> dict[str, str]:
    _, *parts = _QUERY_NAME.split(_read(SQL_FOLDER / "queries" / f"{file}.sql"))
    return dict(zip(parts[::2], parts[1::2], strict=True))


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
