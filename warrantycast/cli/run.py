"""`warrantycast run`"""

from typing import TYPE_CHECKING, Annotated

import typer

from warrantycast.cli.options import HERE, Folder, WarrantyMonthsOption
from warrantycast.cli.terminal import say, showing_progress

if TYPE_CHECKING:
    from warrantycast.steps.publish.summary import Summary

ALERT_EXIT_STATUS = 3


def run(
    folder: Folder = HERE,
    month: Annotated[
        str | None,
        typer.Option(
            metavar="YYYY-MM", help="Month to close. By default, the latest complete one in the files."
        ),
    ] = None,
    from_month: Annotated[
        str | None,
        typer.Option("--from", metavar="YYYY-MM", help="Close every month from this one, in turn."),
    ] = None,
    warranty_months: WarrantyMonthsOption = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Update the warehouse only.")] = False,
    no_fetch: Annotated[
        bool, typer.Option("--no-fetch", help="Ask no SQL source, and use the results that the inbox has.")
    ] = False,
    restate: Annotated[
        bool,
        typer.Option("--restate", help="Change an earlier or booked month, and close the later ones again."),
    ] = False,
    fail_on_alert: Annotated[
        bool, typer.Option("--fail-on-alert", help="Exit with status 3 if an alert of a worse rate is open.")
    ] = False,
) -> None:
    """Close a month: read the inbox, forecast, look for shifts and publish the report.

    Example: warrantycast run acme --from 2025-01 --month 2025-12
    """
    with showing_progress():
        from warrantycast.flows import launch

        summary = launch.run(
            folder,
            month=month,
            from_month=from_month,
            warranty_months=warranty_months,
            report=not no_report,
            restate=restate,
            fetch=not no_fetch,
        )
    show_summary(summary)
    if fail_on_alert and summary.alerts:
        raise typer.Exit(ALERT_EXIT_STATUS)


def show_summary(summary: "Summary") -> None:
    headline, *rest = summary.lines()
    say(headline, "bold")
    say("\n".join(rest))
