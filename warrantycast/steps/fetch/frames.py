"""DataFrames as files in an inbox, so that they meet the same rules as exports do."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from warrantycast.errors import InputError
from warrantycast.readers.files import read_file
from warrantycast.readers.inbox import InboxFile
from warrantycast.schemas.kinds import CLAIMS, SALES
from warrantycast.schemas.settings.questions import OpenQuestionError
from warrantycast.schemas.settings.reading import FileSettings
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.fetch.tables import write_rows

CHUNK_ROWS = 100_000


def put_frame(inbox: Path, kind: str, frame: pd.DataFrame, settings: Settings) -> Settings:
    """Saves it under the name of its kind. Returns the settings under which it is read as that."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"`{kind}` must be a pandas DataFrame, not {type(frame).__name__}. For files, use `run`."
        )
    if not isinstance(frame.index, pd.RangeIndex) and _holds_data(frame):
        frame = frame.reset_index(allow_duplicates=True)
    if frame.columns.empty:
        raise InputError(f"`{kind}` has no columns. For no rows, give a DataFrame with the columns alone.")
    file = InboxFile(inbox / kind, kind, "", sha256="")
    try:
        write_rows(file.path, [_header(label) for label in frame.columns], _chunks(frame))
    except InputError as error:
        raise InputError(f"{kind}: {error}") from None
    if _shows_its_kind(file, kind, settings):  # perhaps as monthly totals or a Nevada chart
        return settings
    reading = settings.reading
    own = reading.files.get(kind, FileSettings()).model_dump(exclude_unset=True)
    files = reading.files | {kind: FileSettings.model_validate({"kind": kind} | own)}
    return settings.model_copy(update={"reading": reading.model_copy(update={"files": files})})


def _holds_data(frame: pd.DataFrame) -> bool:
    """Whether its index is more than row numbers, as after a groupby."""
    if any(name is None for name in frame.index.names):
        return isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex)
    return not set(frame.index.names) <= set(frame.columns)


def _header(label: Any) -> str:
    if isinstance(label, tuple):
        return " ".join(map(_header, label)).strip()
    return f"{label:%Y-%m-%d}" if isinstance(label, date) else str(label)


def _chunks(frame: pd.DataFrame) -> Iterator[list[tuple[Any, ...]]]:
    for start in range(0, len(frame), CHUNK_ROWS):
        part = frame.iloc[start : start + CHUNK_ROWS]
        yield list(zip(*(_values(column) for _, column in part.items()), strict=True))


def _values(column: "pd.Series[Any]") -> list[Any]:
    blank = column.isna()
    if pd.api.types.is_datetime64_any_dtype(column):
        column = column.dt.date  # much faster than a Timestamp for each
    elif column.dtype == "float32":
        column = column.astype(str).astype(float)  # else 64.9 would be 64.9000015
    return column.astype(object).mask(blank, None).tolist()


def _shows_its_kind(file: InboxFile, kind: str, settings: Settings) -> bool:
    try:
        batches = read_file(file, settings.for_reading).batches
    except OpenQuestionError as error:
        if any("kind" in choice.settings for choice in error.question.choices):
            return False
        raise
    # Claims have sale dates and serials too, so they could be made to pass for sales.
    if kind == SALES.name and {batch.kind for batch in batches} == {CLAIMS.name}:
        raise InputError(
            "`sales` has the columns of claims. Are the two swapped? If not, drop those columns."
        )
    return any(kind in (batch.kind, batch.layout) for batch in batches)
