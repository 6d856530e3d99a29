"""Everything that commands print. Users' text is shown as text: no markup, no control codes."""

import csv
import io
import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from numbers import Number

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from warrantycast.names import printable
from warrantycast.progress import watched_by

_FIGURE = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?%?")
_UNLIMITED_WIDTH = 100_000


def say(message: str = "", style: str = "") -> None:
    Console(soft_wrap=True).print(_plain(message, style))


def complain(message: str) -> None:
    Console(stderr=True, soft_wrap=True).print(_plain(message, "red"))


def show_table(headers: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Figures are set right and None is blank. No value is ever cut short."""
    cells = [["" if value is None else value for value in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, header in enumerate(headers):
        figures = all(_is_figure(row[index]) for row in cells)
        table.add_column(_plain(header), justify="right" if figures else "left", overflow="fold")
    for row in cells:
        table.add_row(*(_plain(str(value)) for value in row))
    if title:
        say(title, "bold")
    Console(width=None if sys.stdout.isatty() else _UNLIMITED_WIDTH).print(table)


def show_json(value: object) -> None:
    """Strict JSON for programs: a figure that is not finite becomes null."""
    lenient = json.dumps(
        value, default=lambda other: float(other) if isinstance(other, Decimal) else str(other)
    )
    print(json.dumps(json.loads(lenient, parse_constant=lambda _: None), indent=2))


def show_csv(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A file or pipe gets every value unchanged."""
    if sys.stdout.isatty():
        rows = ([printable(value) if isinstance(value, str) else value for value in row] for row in rows)
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows([headers, *rows])
    if isinstance(sys.stdout, io.TextIOWrapper):
        try:
            table.getvalue().encode(sys.stdout.encoding)
        except UnicodeEncodeError:
            complain(f"The CSV is in UTF-8, as {sys.stdout.encoding} lacks some of its letters.")
            sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(table.getvalue())


@contextmanager
def showing_progress() -> Iterator[None]:
    """A progress line that leaves no trace. Logs and pipes get none."""
    console = Console(stderr=True)
    columns = (
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        line = progress.add_task("Starting", total=None)

        def update(activity: str, done: int, total: int) -> None:
            progress.update(line, description=printable(activity), completed=done, total=total or 1)

        with watched_by(update):
            yield


def _plain(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _is_figure(value: object) -> bool:
    return isinstance(value, Number) or value == "" or bool(_FIGURE.fullmatch(str(value)))
