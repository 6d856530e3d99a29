"""`warrantycast report`"""

from typing import Annotated

import typer

from warrantycast.cli.options import HERE, Folder, month_parser
from warrantycast.cli.terminal import say, showing_progress
from warrantycast.errors import WarrantycastError
from warrantycast.wording import counted
from warrantycast.workspace import Workspace


def report(
    folder: Folder = HERE,
    month: Annotated[
        str | None, typer.Option(metavar="YYYY-MM", help="A closed month.", show_default="the latest")
    ] = None,
    send: Annotated[
        bool, typer.Option("--send", help="Also send it to its readers, even if they have had it.")
    ] = False,
) -> None:
    """Build a closed month's report again from the warehouse, without estimating anything.

    Example: warrantycast report acme --month 2025-12
    """
    as_of = None if month is None else month_parser(month)
    with showing_progress():
        from warrantycast.steps.publish.reports import rebuild_report

        front_page, warnings = rebuild_report(Workspace.at(folder), as_of)
    if warnings:
        raise WarrantycastError("\n".join(warnings))
    say(f"Report: {front_page}")
    if send:
        from warrantycast.steps.publish.mailing import send_report_again

        reached, problems = send_report_again(Workspace.at(folder), month_parser(front_page.parent.name))
        say(f"Sent to {counted(reached, 'recipient')}.")
        if problems:
            raise WarrantycastError("\n".join(problems))
