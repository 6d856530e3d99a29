"""`warrantycast alerts`"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer.core import TyperGroup

from warrantycast.cli.alert_story import tell_story
from warrantycast.cli.options import HERE, AsJson, Folder, month_parser
from warrantycast.cli.terminal import complain, say, show_json
from warrantycast.errors import InputError
from warrantycast.workspace import Workspace

if TYPE_CHECKING:
    from warrantycast.warehouse.database import Database

AlertId = Annotated[str, typer.Argument(metavar="ID", help="The alert, as listed.")]

EVIDENCE_FOLDER = "evidence"


class _ListingByDefault(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        names_a_command = bool(args) and args[0] in (*self.commands, "--help")
        return super().parse_args(ctx, args if names_a_command else ["list", *args])


alerts = typer.Typer(
    cls=_ListingByDefault,
    help="List, show, acknowledge and test alerts, and record their fixes.\n\n"
    "Without a command, lists them: warrantycast alerts acme",
)


@alerts.command("list")
def list_alerts(
    folder: Folder = HERE,
    resolved_too: Annotated[bool, typer.Option("--all", help="Include the resolved ones.")] = False,
    as_json: AsJson = False,
) -> None:
    """List the alerts, the costliest first.

    Example: warrantycast alerts list acme --all
    """
    from warrantycast.warehouse.connection import reading
    from warrantycast.warehouse.database import Database
    from warrantycast.warehouse.view_files import view_names

    with reading(Workspace.at(folder).warehouse) as connection:
        db = Database(connection)
        found = db.records("notifications.listing", resolved_too=resolved_too)
        fixes = db.records("evidence.fixes") if "fixes" in view_names(connection) else []
    by_alert = {fix["alert_id"]: fix for fix in fixes}
    if as_json:
        show_json([alert | {"fix": by_alert.get(alert["alert_id"])} for alert in found])
        return
    for alert in found:
        say(
            "{alert_id}  {status}, {direction}, raised at the close of {first_as_of}".format_map(alert),
            "bold",
        )
        say(alert["sentence"] + (f"\nNote: {alert['note']}" if alert["note"] else ""))
        if fix := by_alert.get(alert["alert_id"]):
            say(f"Fix from {fix['from_month']}: {fix['verdict'] or 'not judged yet'}")
        say()
    if not found:
        say("No alerts.")


@alerts.command("show")
def show_alert(
    alert_id: AlertId,
    folder: Folder = HERE,
    to: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to write.", show_default="the workspace's evidence folder"),
    ] = None,
    file_format: Annotated[
        Literal["csv", "parquet"], typer.Option("--format", help="CSV is made for Excel.")
    ] = "csv",
) -> None:
    """Tell an alert's story, and write the claims behind it and the serials still at risk as files.

    Example: warrantycast alerts show 7f3k2m9q acme
    """
    from warrantycast.schemas.settings.loading import load_settings
    from warrantycast.steps.alerts.evidence import gather_evidence

    alert_id, workspace = _in_either_order(alert_id, folder)
    given = {"folder": str(to.expanduser().absolute()) if to else EVIDENCE_FOLDER, "format": file_format}
    export = load_settings(workspace.settings_file).export.model_copy(update=given)
    tell_story(gather_evidence(workspace, alert_id, export))


@alerts.command("ack")
def acknowledge_alert(
    alert_id: AlertId,
    folder: Folder = HERE,
    note: Annotated[str, typer.Option(help="What is being done about it.")] = "",
) -> None:
    """Acknowledge an alert, with a note.

    Example: warrantycast alerts ack 7f3k2m9q acme --note "Supplier changed the seal"
    """
    from warrantycast.steps.alerts.acknowledge import acknowledge

    alert_id, workspace = _in_either_order(alert_id, folder)
    with _changing(workspace) as db:
        acknowledge(db, alert_id, note)
    say(f"Acknowledged {alert_id}.")


@alerts.command("fix")
def record_fix(
    alert_id: AlertId,
    folder: Folder = HERE,
    from_month: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="YYYY-MM",
            help='First month with the fix: of production if the alert says "made", and else of sale.',
        ),
    ] = None,
    note: Annotated[str | None, typer.Option(help="What was changed.")] = None,
    in_field: Annotated[
        bool, typer.Option("--in-field", help="The fix reached the units already sold, in that month.")
    ] = False,
    withdraw: Annotated[
        bool, typer.Option("--withdraw", help="Take the alert's fix off the record.")
    ] = False,
) -> None:
    """Record that the units from some month have a fix. Each close then says whether it worked.

    Give it again to correct the month or the note, or for a second attempt.

    Example: warrantycast alerts fix 7f3k2m9q acme --from 2025-06 --note "New seal compound"
    """
    from warrantycast.steps.alerts.declare_fix import declare_fix, withdraw_fix

    if withdraw and (from_month or note or in_field):
        raise InputError("--withdraw goes with no other option. To correct a fix, give only the new one.")
    if not withdraw and not from_month:
        raise InputError("Give the first month with the fix, as in --from 2025-06.")
    month = month_parser(from_month) if from_month else None
    alert_id, workspace = _in_either_order(alert_id, folder)
    with _changing(workspace) as db:
        said = (
            withdraw_fix(db, alert_id) if month is None else declare_fix(db, alert_id, month, note, in_field)
        )
    say("\n".join(said))


@alerts.command("test")
def try_notifications(folder: Folder = HERE) -> None:
    """Send a trial message to every notification URL.

    Example: warrantycast alerts test acme
    """
    from warrantycast.schemas.settings.loading import load_settings
    from warrantycast.steps.publish.notify import send_trial

    workspace = Workspace.at(folder)
    causes = send_trial(workspace, load_settings(workspace.settings_file))
    for destination, cause in causes.items():
        if cause:
            complain(f"{destination}: not delivered. {cause}")
        else:
            say(f"{destination}: delivered.")
    if any(causes.values()):
        raise typer.Exit(1)


def _in_either_order(alert_id: str, folder: Path) -> tuple[str, Workspace]:
    if Path(alert_id).is_dir() and folder != HERE and not folder.is_dir():  # the folder came first
        alert_id, folder = str(folder), Path(alert_id)
    return alert_id, Workspace.at(folder)


@contextmanager
def _changing(workspace: Workspace) -> Iterator["Database"]:
    from warrantycast.schemas.settings.loading import load_settings
    from warrantycast.warehouse.connection import require_warehouse
    from warrantycast.warehouse.staging import changing

    require_warehouse(workspace.warehouse)
    with changing(workspace, load_settings(workspace.settings_file).compute.wait_seconds) as draft:
        yield draft.db
