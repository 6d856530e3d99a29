"""Opens a warehouse file."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from warrantycast.errors import InputError, WarrantycastError
from warrantycast.warehouse.format import format_version, migrate
from warrantycast.warehouse.sql_files import literal, migrations, query

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    # Installing an extension would be a download.
    "autoinstall_known_extensions": False,
    # The default format would shut out analysts on older DuckDB clients.
    "storage_compatibility_version": "v1.0.0",
    # Else a missing table is looked for among Python's variables.
    "python_enable_replacements": False,
    # With the first, DuckDB 2.0.1 loses a LIMIT above a left join to no rows, and an EXISTS there is false.
    # With the second, ORDER BY with a LIMIT can miss the rows of a table that others were deleted from.
    "disabled_optimizers": "projection_pullup,row_group_pruner",
}


class WarehouseBusyError(WarrantycastError):
    """Another process has the warehouse open for writing."""


@contextmanager
def reading(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only snapshot of the published warehouse. It never blocks a run."""
    require_warehouse(path)
    # Attached to a database of its own, as connect(path) would return any older snapshot still open here.
    with _connect(":memory:") as connection:
        try:
            connection.execute(
                f"ATTACH {literal(str(path.resolve()))} AS warehouse (READ_ONLY, TYPE duckdb); USE warehouse"
            )
        except duckdb.Error as error:
            raise _explain(path, error) from None
        format_version(connection)
        yield connection


@contextmanager
def reading_upgraded(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """As `reading`, with today's views: a warehouse of an earlier release is read through a copy."""
    with reading(path) as connection:
        if format_version(connection) == len(migrations()):
            yield connection
            return
    with scratch(copy_of=path) as connection:
        yield connection


@contextmanager
def writing(path: Path | str) -> Iterator[duckdb.DuckDBPyConnection]:
    """A private file or ":memory:", in the current format. The published file is never opened this way."""
    if path != ":memory:" and not Path(path).exists():
        Path(path).write_bytes(_empty_warehouse())
    with _connect(str(path)) as connection:
        # A draft is thrown away after a crash, and is flushed to the disk once, before it is published.
        connection.execute("SET fsync_mode = 'none'")
        migrate(connection)
        yield connection


@contextmanager
def scratch(copy_of: Path | None = None) -> Iterator[duckdb.DuckDBPyConnection]:
    """A warehouse to write to that is not kept: a new one, or a copy."""
    with TemporaryDirectory(prefix="warrantycast-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, "warehouse.duckdb")
        if copy_of:
            with reading(copy_of):
                shutil.copyfile(copy_of, path)
                if (log := log_of(copy_of.resolve())).exists():  # a link's log lies beside its target
                    shutil.copyfile(log, log_of(path))
        with writing(path) as connection:
            connection.execute("PRAGMA disable_checkpoint_on_shutdown")
            yield connection


def log_of(warehouse: Path) -> Path:
    return warehouse.with_name(f"{warehouse.name}.wal")


def require_warehouse(path: Path) -> None:
    if not path.is_file():
        raise InputError(f"There is no warehouse in {path.parent} yet. `warrantycast run` makes it.")


@cache
def _empty_warehouse() -> bytes:
    """Made once a process, as defining the views takes longer than a small close's queries."""
    with TemporaryDirectory(prefix="warrantycast-") as folder:
        path = Path(folder, "warehouse.duckdb")
        with _connect(str(path)) as connection:
            migrate(connection)
            connection.execute("CHECKPOINT")
        return path.read_bytes()


def _connect(database: str) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(database, config=_CONFIG)
    connection.execute("SET enable_progress_bar = false")
    connection.execute(query("format.session_macros"))
    return connection


def _explain(path: Path, error: duckdb.Error) -> WarrantycastError:
    reason = str(error).splitlines()[0]
    if any(sign in reason.lower() for sign in ("lock", "already open", "another process", "handle conflict")):
        return WarehouseBusyError(
            f"{path} is open for writing in another program. Close it there, or open it read-only "
            f"(`duckdb -readonly`), and try again. DuckDB says: {reason}"
        )
    return WarrantycastError(
        f"{path} cannot be opened as a warehouse. Restore it from a backup, or move it away and close "
        f"the months again with `warrantycast run --from`. DuckDB says: {reason}"
    )
