"""A query's result as the file that stands for it: only the columns that are read, kept under its date."""

import shutil
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb
import pyarrow.parquet as pq

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name
from warrantycast.readers.files import read_file
from warrantycast.readers.inbox import InboxFile
from warrantycast.readers.kinds.batch import Contents
from warrantycast.schemas.settings.questions import OpenQuestionError
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.fetch.sizes import size_as_metadata, size_of
from warrantycast.steps.fetch.source import Source
from warrantycast.steps.fetch.tables import copy_columns, copy_with_facts
from warrantycast.steps.run import utc_now
from warrantycast.warehouse.replacing import swap_in
from warrantycast.warehouse.sql_files import query


@dataclass(frozen=True)
class Snapshot:
    """A result that is not stored yet."""

    source: Source
    month: Month
    path: Path
    left_out: tuple[str, ...]
    """The columns that nothing reads."""
    remarks: tuple[str, ...]
    """What reading says about those, and cannot say once they are gone."""

    @property
    def place(self) -> Path:
        return self.source.inbox_file(self.month)

    def is_new(self) -> bool:
        """Whether its rows, in whatever order, differ from those in the inbox."""
        size = size_of(self.place)
        if size != size_of(self.path) or not pq.read_schema(self.path).equals(pq.read_schema(self.place)):
            return True
        with (
            pq.ParquetFile(self.path) as new,
            pq.ParquetFile(self.place) as old,
            duckdb.connect() as connection,
        ):
            connection.register("new_rows", new.read())
            connection.register("old_rows", old.read())
            return bool(connection.execute(query("sources.any_other_row")).fetchall())

    def store(self) -> Path:
        """Keep it under today's date, and put a copy in the inbox."""
        month = f"-for-{month_name(self.month)}" if self.source.by_month else ""
        dated = self.source.workspace.snapshots / self.source.name / f"{utc_now():%Y-%m-%dT%H%M%S.%f}"
        dated = dated.with_name(f"{dated.name[:-3]}Z{month}.parquet")
        for place in (dated, self.place):
            place.parent.mkdir(parents=True, exist_ok=True)
            swap_in(self.path, place)
        return dated

    def copy_to(self, inbox: Path) -> None:
        place = inbox / self.source.inbox_name(self.month)
        place.parent.mkdir(parents=True, exist_ok=True)
        place.unlink(missing_ok=True)  # it may be a link to the real one
        shutil.copyfile(self.path, place)


def snapshot_of(source: Source, month: Month, result: Path, settings: Settings) -> Snapshot:
    """Reads `result` by the inbox's rules, which tell what columns are used, and deletes it."""
    lean, final = result.with_suffix(".lean"), result.with_suffix(".final")
    columns = pq.read_schema(result).names
    whole = contents = _read(source, month, result, settings)
    if not whole.batches and pq.read_metadata(result).num_rows:
        raise InputError(
            f"{source}: {' '.join(whole.remarks)} Name its columns with AS, as in docs/inbox.md."
        )
    needless = [{*batch.unread} - {*batch.consulted} for batch in whole.batches]
    unread = [name for name in columns if needless and name.strip() in set.intersection(*needless)]
    if unread:
        copy_columns(result, lean, [name for name in columns if name not in unread])
        contents = _read(source, month, lean, settings)
        if _outcome(contents) != _outcome(whole):
            raise InputError(
                f"{source}: its rows read differently without the columns that are not used "
                f"({', '.join(unread)}), which are never stored. Take those out of the query."
            )
    copy_with_facts(lean if unread else result, final, size_as_metadata(contents))
    result.unlink()
    lost = tuple(remark for remark in whole.remarks if remark not in contents.remarks)
    return Snapshot(source, month, final, tuple(unread), lost)


def _read(source: Source, month: Month, path: Path, settings: Settings) -> Contents:
    name = source.inbox_name(month)
    try:
        return read_file(
            InboxFile(path, name, source.settings.subfolder or "", sha256=""), settings.for_reading
        )
    except OpenQuestionError as error:
        asked = error.question
        # The answer should hold for every month's file.
        table = tuple(source.inbox_pattern if part == name else part for part in asked.table)
        raise OpenQuestionError(replace(asked, text=f"{source}: {asked.text}", table=table)) from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _outcome(contents: Contents) -> list[object]:
    return [(batch.kind, batch.rows, batch.rejected.num_rows) for batch in contents.batches]
