"""Runs a source's query, read-only and within its time limit. Its URL is a secret and stays here."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any
from urllib.parse import quote
from uuid import uuid4

from sqlalchemy import URL, Connection, NullPool, create_engine, exc, make_url, text

from warrantycast.errors import InputError, WarrantycastError
from warrantycast.months import Month
from warrantycast.steps.fetch.source import Source
from warrantycast.steps.fetch.tables import write_rows

CHUNK_ROWS = 20_000
CANCEL_SECONDS = 5

_READ_ONLY = {
    "sqlite": "PRAGMA query_only = ON",
    "postgresql": "SET TRANSACTION READ ONLY",
    "mysql": "SET SESSION TRANSACTION READ ONLY",
    "mariadb": "SET SESSION TRANSACTION READ ONLY",
    "oracle": "SET TRANSACTION READ ONLY",
}
_EXTRAS = {
    "postgresql": "postgres",
    "mysql": "mysql",
    "mariadb": "mysql",
    "mssql": "mssql",
    "oracle": "oracle",
}
# The drivers of those extras, where they are not the ones that SQLAlchemy picks.
_DRIVERS = {"postgres": "postgresql", "mysql": "mysql+pymysql", "mariadb": "mariadb+pymysql"}
_LOGIN_REFUSED = re.compile(r"password|login failed|access denied|logon denied", re.IGNORECASE)
_SECRET_OPTION = re.compile(r"pass|pwd|secret|token|key", re.IGNORECASE)


class SourceDownError(WarrantycastError):
    """The database did not deliver, and may at another try."""


def download(source: Source, month: Month, folder: Path) -> Path:
    """The query's result as a Parquet file in `folder`."""
    attempt = _Attempt(source, month, folder / f"{uuid4().hex}.parquet")
    outcome: SimpleQueue[WarrantycastError | None] = SimpleQueue()
    # Nothing interrupts a driver that waits on a silent network, so it gets a thread that can be left behind.
    thread = threading.Thread(target=lambda: outcome.put(attempt.make()), daemon=True)
    thread.start()
    limit = source.settings.timeout_seconds
    try:
        error = outcome.get(timeout=limit)
    except Empty:
        error = SourceDownError(
            f"{source} did not deliver within {limit:g} s. Check the database, or raise `timeout_seconds` "
            f"under {source.table}."
        )
    finally:
        if outcome.empty() and thread.is_alive():
            threading.Thread(target=attempt.cancel, daemon=True).start()
            thread.join(CANCEL_SECONDS)
    if error:
        raise error
    return attempt.path


class _Attempt:
    def __init__(self, source: Source, month: Month, path: Path) -> None:
        self.source, self.path = source, path
        self.url = _url_of(source)
        self.sql, self.parameters = source.statement(month)
        self.connected = self.cancelled = False
        self.driver_connection: Any = None

    def make(self) -> WarrantycastError | None:
        """Returns its error, which then has no driver's error as its context for a log to print."""
        try:
            with self._connection() as connection:
                self._stop_if_cancelled()
                statement = text(self.sql).bindparams(**self.parameters)
                result = connection.execution_options(yield_per=CHUNK_ROWS).execute(statement)
                write_rows(self.path, list(result.keys()), self._chunks(result.partitions(CHUNK_ROWS)))
        except Exception as error:
            return self._explain(error)
        return None

    def cancel(self) -> None:
        """Spare the database the rest of the work, where the driver can."""
        self.cancelled = True
        for method in ("interrupt", "cancel"):
            with suppress(Exception):
                getattr(self.driver_connection, method)()

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        """Its transaction is rolled back, which is the only guard on a database with no read-only mode."""
        with create_engine(self.url, poolclass=NullPool).connect() as connection:
            self.connected, self.driver_connection = True, connection.connection.driver_connection
            try:
                if read_only := _READ_ONLY.get(connection.dialect.name):
                    connection.exec_driver_sql(read_only)
                yield connection
            finally:
                self.driver_connection = None

    def _chunks(self, chunks: Iterator[Any]) -> Iterator[Any]:
        for chunk in chunks:
            self._stop_if_cancelled()
            yield chunk

    def _stop_if_cancelled(self) -> None:
        if self.cancelled:
            raise TimeoutError

    def _explain(self, error: Exception) -> WarrantycastError:
        source, backend = self.source, self.url.get_backend_name()
        # Further lines repeat the query, or a row.
        said = self._redacted(str(getattr(error, "orig", None) or error)).strip().partition("\n")[0]
        if isinstance(error, ImportError | exc.NoSuchModuleError):
            extra = _EXTRAS.get(backend)
            package = (
                f"warrantycast with its `{extra}` extra" if extra else f"SQLAlchemy's dialect for {backend}"
            )
            return InputError(f"{source} needs a driver ({said}). Install {package}.")
        if isinstance(error, InputError):
            return InputError(f"{source}: {error}")
        if isinstance(error, OSError) and error.errno and self.connected:
            return WarrantycastError(f"{source} could not be saved: {said}. Check the disk's free space.")
        if not self.connected and _LOGIN_REFUSED.search(said):  # more tries could lock the account
            return InputError(f"{source} refuses the login. Check the user and password. It says: {said}")
        if not self.connected:
            return SourceDownError(
                f"{source} cannot be reached. Check the database and its URL. It says: {said}"
            )
        if _may_pass(error, backend):
            return SourceDownError(f"{source} broke off in mid-query. Check the database. It says: {said}")
        return InputError(
            f"{source}: the query failed. Correct it under {source.table}; it must be one SELECT. "
            f"It says: {said}"
        )

    def _redacted(self, text: str) -> str:
        secrets = {self.url.password or ""}
        for option, values in self.url.normalized_query.items():
            for value in values:
                # An ODBC connection string has options of its own.
                inner = re.findall(r"(?:pwd|password)=(?:\{(.*?)\}(?!\})|([^;]*))", value, re.IGNORECASE)
                secrets.update(*inner, [value] if _SECRET_OPTION.search(option) else [])
        for secret in sorted(filter(None, secrets), key=len, reverse=True):
            text = text.replace(secret, "***").replace(quote(secret, safe=""), "***")
        return text


def _may_pass(error: Exception, backend: str) -> bool:
    if backend == "sqlite":  # which calls a mistake in the query operational too
        return "is locked" in str(error)
    return isinstance(error, exc.OperationalError | exc.InterfaceError | exc.TimeoutError) or bool(
        getattr(error, "connection_invalidated", False)
    )


def _url_of(source: Source) -> URL:
    settings = source.settings
    written = settings.url.get_secret_value() if settings.url else os.environ.get(settings.url_variable or "")
    if not written:
        variable = settings.url_variable
        raise InputError(
            f"{source} has no URL. Set " + (f"the environment variable {variable}." if variable else "`url`.")
        )
    url = None
    with suppress(exc.ArgumentError, ValueError):
        url = make_url(written.strip())
    # What follows a password's @ would be taken for the host, and shown in the driver's error.
    after_user = written.partition("://")[2].partition(":")[2]
    if url is None or (url.host and ("@" in f"{url.host}{url.database}" or after_user.count("@") > 1)):
        raise InputError(
            f"{source}: its URL is not of the form postgresql://user:password@host/database. In a password, "
            "write @ as %40, / as %2F and % as %25."
        )
    url = url.set(drivername=_DRIVERS.get(url.drivername, url.drivername))
    return _read_only_file(url, source) if url.get_backend_name() == "sqlite" else url


def _read_only_file(url: URL, source: Source) -> URL:
    """A relative path starts at the workspace, and a missing file is not created."""
    database = url.database or ""
    if not database.startswith("file:"):
        path = source.workspace.root / Path(database).expanduser()
        if not path.is_file():
            raise SourceDownError(f"{source} cannot be reached: there is no file {path}.")
        # An empty authority, as SQLite takes no other and a shared folder's URI would have one.
        database = f"file:///{quote(path.as_posix().removeprefix('/'), safe='/:')}"
    return url.set(database=database).update_query_dict({"mode": "ro", "uri": "true"})
