"""Writes a view as a Parquet or CSV file."""

import codecs
import shutil
from pathlib import Path

from duckdb import DuckDBPyConnection

from warrantycast.warehouse.sql_files import literal, query, quoted

_COLUMN = "{column}"
_MONTH_NAME = "(jan|ene|fe[bv]|mar|a[pb]r|ma[iy]|jun|jul|aug|ago|se[pt]|o[cuk]t|nov|d[ei][cz])[a-zç]*"
_NOT_LEFT_ALONE_BY_EXCEL = "(?is)" + "|".join(
    [
        r"\s*[-=+@].*|[\t\r\n'].*",  # a formula, or what would pass for our mark
        r"[\s(.,$€£]*\d[-+\d\s.,:/%$€£()]*(e[-+]?\d+|[ap]m?)?",  # a number, date or time
        rf"(\d+[-/ .]?)?{_MONTH_NAME}[-/ .]?\d[-\d/ .,]*|\d+[-/ .]?{_MONTH_NAME}",
        r"true|false|verdade[ir]+o|falso|#[a-z/0]+[!?]?",
    ]
)
_SHOWN_AS_WRITTEN = r"0|[1-9]\d{0,10}"


def view_names(connection: DuckDBPyConnection) -> list[str]:
    """Those of the warehouse as it is, an analyst's own among them."""
    return [name for name, _ in connection.execute(query("format.views")).fetchall()]


def write_parquet(connection: DuckDBPyConnection, view: str, path: Path) -> None:
    # A sum of counts has 128 bits, which Parquet would hold as a float.
    rows = _select(connection, view, {"HUGEINT": f"{_COLUMN}::BIGINT"})
    connection.execute(f"COPY ({rows}) TO {literal(str(path))} (FORMAT parquet)")


def write_csv(connection: DuckDBPyConnection, view: str, path: Path, decimal_mark: str) -> None:
    """An apostrophe goes before text that Excel would run as a formula, or turn into a number or a date."""
    marked = (
        f"CASE WHEN regexp_full_match({_COLUMN}, {literal(_NOT_LEFT_ALONE_BY_EXCEL)}) "
        f"AND NOT regexp_full_match({_COLUMN}, {literal(_SHOWN_AS_WRITTEN)}) "
        f"THEN chr(39) || {_COLUMN} ELSE {_COLUMN} END"
    )
    figure = f"replace({_COLUMN}::VARCHAR, '.', {literal(decimal_mark)})"
    forms = {"VARCHAR": marked, "TIMESTAMP": f"date_trunc('second', {_COLUMN})"}
    rows = _select(connection, view, forms | dict.fromkeys(("DOUBLE", "FLOAT", "DECIMAL"), figure))
    unmarked = path.with_name(f"{path.name}.rows")
    separator = ";" if decimal_mark == "," else ","
    connection.execute(
        f"COPY ({rows}) TO {literal(str(unmarked))} (FORMAT csv, HEADER, DELIMITER '{separator}')"
    )
    with unmarked.open("rb") as source, path.open("wb") as target:
        target.write(codecs.BOM_UTF8)  # without it, Excel reads the file in the machine's own encoding
        shutil.copyfileobj(source, target)
    unmarked.unlink()


def _select(connection: DuckDBPyConnection, view: str, forms: dict[str, str]) -> str:
    """Every column of `view`, in the form that is given for its type."""
    columns = []
    for name, sql_type, *_ in connection.execute(f"DESCRIBE main.{quoted(view)}").fetchall():
        form = forms.get(sql_type.partition("(")[0], _COLUMN)
        columns.append(f"{form.replace(_COLUMN, quoted(name))} AS {quoted(name)}")
    return f"SELECT {', '.join(columns)} FROM main.{quoted(view)}"
