"""The `warrantycast` command."""

import sys
from importlib import metadata
from inspect import getdoc
from typing import Annotated

import typer

from warrantycast.cli.alerts import alerts
from warrantycast.cli.backtest import backtest
from warrantycast.cli.calendar import calendar
from warrantycast.cli.check import check
from warrantycast.cli.compare import compare
from warrantycast.cli.demo import demo
from warrantycast.cli.export import export
from warrantycast.cli.fit import fit
from warrantycast.cli.init import init
from warrantycast.cli.policy import policy
from warrantycast.cli.prior import prior
from warrantycast.cli.report import report
from warrantycast.cli.run import run
from warrantycast.cli.serve import serve
from warrantycast.cli.simulate import simulate
from warrantycast.cli.sql import sql
from warrantycast.cli.terminal import complain, say
from warrantycast.errors import WarrantycastError
from warrantycast.garbage import collect_seldom
from warrantycast.names import tolerate_any_name

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 110},
)

for command in (
    demo,
    init,
    check,
    run,
    report,
    sql,
    compare,
    export,
    serve,
    backtest,
    simulate,
    fit,
    prior,
    calendar,
    policy,
):
    # Given outright, as the list of commands would cut it short.
    app.command(short_help=(getdoc(command) or "").partition("\n")[0])(command)
app.add_typer(alerts, name="alerts")


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"warrantycast {metadata.version('warrantycast')}")
        raise typer.Exit


@app.callback()
def _warrantycast(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """A monthly warranty close: failure curves, early alerts, claim forecasts and a reserve to book.

    Start with `warrantycast demo`.
    """


def main(arguments: list[str] | None = None) -> None:
    collect_seldom()
    tolerate_any_name()
    try:
        app(arguments, prog_name="warrantycast")
    except WarrantycastError as error:
        complain(error.with_notes())
        sys.exit(error.exit_status)
