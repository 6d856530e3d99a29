"""An analyst's own query on the published warehouse. It may read files, and never writes one."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from warrantycast.errors import InputError
from warrantycast.warehouse.connection import reading
from warrantycast.warehouse.sql_files import query

# The warehouse refuses writes by itself, but a COPY or an ATTACH would write elsewhere. DuckDB's type of a
# statement does not settle it: EXPLAIN ANALYZE runs any other, and all that hold a PIVOT are of type MULTI.
_READING_STATEMENTS = {"SELECT", "EXPLAIN", "MULTI"}
_QUERY = re.compile(
    r"(explain (analy[sz]e )?(verbose )?(\( (analy[sz]e|format) [^()]*\) )?)?(\( )*"
    r"(select|from|with|values|table|pivot|pivot_wider|unpivot|pivot_longer|desc|describe|show|summarize) "
)
# A WITH clause may hold a COPY, and so may a query that is given in its parsed form.
_WRITING = re.compile(r"[()] copy .*(?<!similar) to |json_execute_serialized_sql")


@dataclass(frozen=True)
class Answer:
    columns: list[str]
    rows: list[tuple[Any, ...]]


def ask(warehouse: Path, sql: str | None) -> Answer:
    """The result of `sql`, or without any, the list of views."""
    with reading(warehouse) as connection:
        # Else a query could send DuckDB's log or profile to a file.
        connection.execute("SET lock_configuration = true")
        try:
            statements = connection.extract_statements(sql or query("format.views"))
            if not statements or not all(_only_reads(each.type.name, each.query) for each in statements):
                raise InputError(
                    "The warehouse is read-only here: give a SELECT. Use --csv to export its rows."
                )
            for statement in statements:
                connection.execute(statement)
            return Answer([column[0] for column in connection.description], connection.fetchall())
        except duckdb.Error as error:
            raise InputError(f"{error}\n`warrantycast sql` without a query lists the views.") from None


def _only_reads(statement_type: str, sql: str) -> bool:
    words = _words(sql)
    return statement_type in _READING_STATEMENTS and bool(_QUERY.match(words)) and not _WRITING.search(words)


def _words(sql: str) -> str:
    """The first word or sign of each token, with a space after it. Comments and strings are left out."""
    raw = sql.encode()
    starts = (start for start, kind in duckdb.tokenize(sql) if kind.name != "comment")
    words = (re.compile(rb'"?\w+|.', re.DOTALL).match(raw, start) for start in starts)
    return "".join(f"{word[0].decode(errors='replace').lower()} " for word in words if word)
