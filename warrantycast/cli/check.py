"""`warrantycast check`"""

import sys
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from warrantycast.cli.options import HERE, Folder
from warrantycast.cli.terminal import complain, say, show_table, showing_progress
from warrantycast.errors import InputError
from warrantycast.months import month_name
from warrantycast.wording import cents, counted, money

if TYPE_CHECKING:
    from warrantycast.readers.kinds.control_totals import ControlTotals
    from warrantycast.steps.intake.check_inbox import FileCheck, Rehearsal

_NOT_VALUES = ("rows_alike", "source_file", "source_sheet", "kind", "reason", "is_error")
_LAYOUTS_IN_WORDS = {"monthly_totals": " from monthly totals", "nevada": " from a Nevada chart"}


def check(
    context: typer.Context,
    folder: Folder = HERE,
    rows: Annotated[int, typer.Option(min=1, help="Rows to list for each reason to set rows aside.")] = 5,
    ask: Annotated[
        bool,
        typer.Option(
            "--ask", help="In a terminal, put each open question and write the answers into the settings."
        ),
    ] = False,
) -> None:
    """Show how each file and column is read, its totals, and what would be set aside. Nothing is stored.

    The exit status is 2 when the files would stop a run.

    Example: warrantycast check acme
    """
    if ask:
        _ask(folder)
    with showing_progress():
        from warrantycast.schemas.settings.loading import load_settings
        from warrantycast.steps.intake.check_inbox import check_files, rehearse
        from warrantycast.workspace import Workspace

        workspace = Workspace.at(folder)
        settings = load_settings(workspace.settings_file)
        if settings.sources:
            from warrantycast.steps.fetch.trial import trying_sources

            workspace = context.with_resource(trying_sources(workspace, say))
        files = check_files(workspace, settings)
    for file in files:
        _show_file(file)
    if problems := [file.problem for file in files if file.problem]:
        raise InputError("A run would stop.\n\n" + "\n".join(problems))
    with showing_progress():
        rehearsal = rehearse(workspace, settings, examples=rows)
    _show_rehearsal(rehearsal, said={" ".join(file.remarks) for file in files})
    if rehearsal.problem:
        raise InputError(f"A run would stop.\n\n{rehearsal.problem}")
    say(f"A run can take these files, and would close {rehearsal.month}. Nothing was stored.", "bold")


def _ask(folder: Path) -> None:
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        complain("--ask needs a terminal, so nothing is asked.")
        return
    from warrantycast.cli.asking import settle
    from warrantycast.steps.fetch.trial import trying_sources
    from warrantycast.steps.intake.check_inbox import settle_questions
    from warrantycast.workspace import Workspace

    workspace = Workspace.at(folder)
    put = partial(settle, settings_file=workspace.settings_file)
    with trying_sources(workspace, say, put) as with_results:
        settle_questions(with_results, put)


def _show_file(file: "FileCheck") -> None:
    if file.form or file.problem:
        say(f"{file.name}: {file.form or 'cannot be read; see below'}", "bold")
    for table in file.tables:
        sheet = f'Sheet "{table.sheet}": ' if table.sheet else ""
        what = table.kind.replace("_", " ") + _LAYOUTS_IN_WORDS.get(table.layout, "")
        say(f"{sheet}{counted(table.rows_read, 'row')} of {what}")
        show_table(
            ("Column", "From", "Read as"), [(one.column, one.source, one.how) for one in table.columns]
        )
        if table.unread:
            say(f"Not read: {', '.join(table.unread)}")
        if table.examples:
            say()
            show_table(list(table.examples[0]), [list(row.values()) for row in table.examples])
        if table.totals:
            say(_in_words(table.totals))
        say()
    for remark in file.remarks:
        say(remark, "yellow")
    if file.remarks or file.problem:
        say()


def _in_words(totals: "ControlTotals") -> str:
    credits = f", credit rows {totals.credits:,}" if totals.credits else ""
    amounts = " and ".join(money(cents(cost), currency) for currency, cost in totals.costs.items())
    cost = f", cost {amounts}" if amounts else ""
    months = f"{month_name(totals.first_month)} to {month_name(totals.last_month)}"
    return f"Control totals: {totals.counted} {totals.count:,}{credits}{cost}, months {months}"


def _show_rehearsal(rehearsal: "Rehearsal", said: set[str]) -> None:
    for _, alike in groupby(rehearsal.set_aside, lambda row: (_place(row), row["reason"])):
        _show_set_aside(list(alike))
    for kind, statuses in groupby(rehearsal.statuses, lambda row: row["kind"]):
        _show_statuses(kind, list(statuses))
    if rehearsal.counts:
        rows = (
            (name, *(f"{count:,}" for count in counts))
            for name, *counts in map(dict.values, rehearsal.counts)
        )
        show_table(("File", "Rows read", "Taken", "Superseded", "Set aside"), rows)
        say()
    for remark in rehearsal.remarks:
        if remark not in said:
            say(remark)


def _show_statuses(kind: str, statuses: list[dict[str, Any]]) -> None:
    rows = ((one["status"], f"{one['row_count']:,}", "yes" if one["counts"] else "no") for one in statuses)
    show_table((f"Status of {kind}", "Rows", "Counts"), rows)
    say()


def _show_set_aside(rows: list[dict[str, Any]]) -> None:
    first = rows[0]
    columns = [name for name in first if name not in _NOT_VALUES and any(row[name] for row in rows)]
    shown = f", of which the first {len(rows)}" if first["rows_alike"] > len(rows) else ""
    show_table(
        [name.removeprefix("source_") for name in columns],
        ([row[name] for name in columns] for row in rows),
        title=f"Set aside from {_place(first)}: {first['reason']} ({first['rows_alike']:,}{shown})",
    )
    say()


def _place(row: dict[str, Any]) -> str:
    return str(row["source_file"]) + (f', sheet "{row["source_sheet"]}"' if row["source_sheet"] else "")
