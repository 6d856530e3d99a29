"""docs/views.md, from the comments that the warehouse itself carries."""

from itertools import groupby

from warrantycast.warehouse.connection import scratch

_COLUMNS = """
SELECT view_name, views.comment, column_name, data_type, columns.comment
FROM duckdb_views() AS views JOIN duckdb_columns() AS columns ON table_oid = view_oid
WHERE views.schema_name = 'main' AND NOT views.internal
ORDER BY view_name, column_index
"""

_INTRODUCTION = """\
# Views

<!-- Written by `make docs` from the comments in warrantycast/warehouse/views/. -->

`warehouse.duckdb` keeps every result in the views below, in schema `main`. Open it read-only in DuckDB 1.1 or
later, or use `warrantycast sql`; [Queries](queries.md) has examples. Schema `store` is private.

- Months are dates on the first of the month.
- A view with an `as_of` column holds every closed month, so filter on it.
- Columns ending in `_p05` and `_p95` are the ends of a 90% range. They do not add up: take totals from the
  `portfolio_` views.
"""


def render() -> str:
    with scratch() as connection:
        rows = connection.execute(_COLUMNS).fetchall()
    views = {view: list(columns) for view, columns in groupby(rows, key=lambda row: row[:2])}
    contents = ", ".join(f"[`{name}`](#{name})" for name, _ in views)
    sections = (_section(name, comment, columns) for (name, comment), columns in views.items())
    return "\n".join([_INTRODUCTION, f"{contents}\n", *sections])


def _section(name: str, comment: str, columns: list[tuple[str, ...]]) -> str:
    lines = [f"## {name}", "", comment, "", "| Column | Type | Meaning |", "|---|---|---|"]
    for *_, column, sql_type, meaning in columns:
        cell = meaning.replace("|", r"\|")
        lines.append(f"| `{column}` | {sql_type} | {cell} |")
    return "\n".join([*lines, ""])
