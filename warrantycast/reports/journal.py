"""The journal as CSV files, for an accounting system to import."""

import csv
from datetime import timedelta
from pathlib import Path

from warrantycast.months import first_day
from warrantycast.reports.books import Records
from warrantycast.reports.facts import MonthFacts


def write_journal(month: MonthFacts, folder: Path) -> None:
    """One file with all the month's lines, and one for each correction, for those who have posted."""
    books = month.books
    if books.journal:
        _write(folder / books.journal_file, month, books.journal)
    for revision, name in books.correction_files.items():
        _write(folder / name, month, [line for line in books.journal if line["revision"] == revision])


def _write(path: Path, month: MonthFacts, lines: Records) -> None:
    """Accounts go as written, as an import needs. A memo starts with our own words, so is never a formula."""
    mark = month.books.decimal_mark
    rows = [
        {
            "date": first_day(month.as_of + 1) - timedelta(days=1),
            **line,
            **{side: str(line[side]).replace(".", mark) for side in ("debit", "credit")},
            "currency": month.close["currency"],
        }
        for line in lines
    ]
    columns = ["date", "entry", "line", "account", "debit", "credit", "currency", "memo", "revision"]
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore", delimiter=";" if mark == "," else ",")
        writer.writeheader()
        writer.writerows(rows)
