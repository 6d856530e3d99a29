"""Tells a file's format by its content, and opens it."""

import re
import zipfile
import zlib
from pathlib import Path

from warrantycast.readers.formats.decoding import is_text, to_utf8
from warrantycast.readers.formats.delimited import read_delimited
from warrantycast.readers.formats.markup import read_html
from warrantycast.readers.formats.parquet import read_parquet
from warrantycast.readers.formats.sheet import HeaderScore, Sheet
from warrantycast.readers.formats.workbooks import read_workbook
from warrantycast.readers.formats.xlsx_parts import refuse_oversized
from warrantycast.readers.limits import refuse_large_file
from warrantycast.readers.problems import NotDataError, UnreadableError

_START_BYTES = 4096
_ZIP, _OLD_OFFICE, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_DOCUMENTS = (b"%PDF", b"{\\rtf", b"\x89PNG", b"\xff\xd8\xff", b"GIF8")
_MARKUP_OR_JSON = re.compile(rb'\s*(<[?!a-zA-Z]|\{\s*"|\[\s*[\[{])')
_WEB_TABLE = re.compile(rb"<tr[\s>]", re.IGNORECASE)
# An ending never decides how a file is read, only whether one that cannot be read may hold claims.
_DATA_ENDINGS = re.compile(
    r"\.(csv|tsv|txt|dat|xls.?|f?ods|numbers|parquet|feather|arrow|avro|orc|(nd)?jsonl?|xml"
    r"|zip|t?gz|bz2|xz|zst|7z|rar|tar|mdb|accdb|dbf|db|sqlite3?|duckdb|sas7bdat|sav|dta|jmp|mtw)|",
    re.IGNORECASE,
)
_UNFINISHED_ENDINGS = {".part", ".partial", ".filepart", ".crdownload", ".tmp"}


def open_sheets(path: Path, encoding: str | None, header_score: HeaderScore) -> list[Sheet]:
    if path.suffix.lower() in _UNFINISHED_ENDINGS:
        raise NotDataError("its name says that it is still being copied")
    try:
        refuse_large_file(path)
        with path.open("rb") as stream:
            start = stream.read(_START_BYTES)
        if start.startswith(_PARQUET):
            return [read_parquet(path)]
        if start.startswith(_ZIP) and _is_zipped_workbook(path):
            return read_workbook(path)
        if start.startswith(_OLD_OFFICE) and path.suffix.lower() not in (".doc", ".ppt", ".msg"):
            return read_workbook(path)
        if start.startswith((_ZIP, _OLD_OFFICE, *_DOCUMENTS)) or not is_text(start):
            raise _other_format(path)
        return _open_text(path, encoding, header_score)
    except OSError as error:
        raise UnreadableError(f"It cannot be opened: {error.strerror}.") from None


def _open_text(path: Path, fallback: str | None, header_score: HeaderScore) -> list[Sheet]:
    content, encoding = to_utf8(path.read_bytes(), fallback)
    if not re.search(rb"[^\s\x00\x1a]", content):
        raise NotDataError("it is empty")
    if not _MARKUP_OR_JSON.match(content):
        return [read_delimited(content, encoding, header_score)]
    if _WEB_TABLE.search(content):
        return read_html(content.decode())
    raise _other_format(path)


def _is_zipped_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
            is_workbook = any(name.startswith("xl/") for name in names) or (
                "mimetype" in names and b"spreadsheet" in archive.open("mimetype").read(_START_BYTES)
            )
            if is_workbook:
                refuse_oversized(archive)
            return is_workbook
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise UnreadableError("It is damaged or not yet fully copied. Save it again.") from None


def _other_format(path: Path) -> Exception:
    if _DATA_ENDINGS.fullmatch(path.suffix):
        return UnreadableError(
            "It may hold data, but it is not CSV, xlsx, xls, ods or Parquet. "
            "Unpack it, or save it in one of those formats."
        )
    return NotDataError("it is not a table")
