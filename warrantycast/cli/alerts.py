"""`warrantycast alerts`"""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from warrantycast.cli.options import HERE, AsJson, Folder
from warrantycast.cli.terminal import complain, say, show_json
from warrantycast.workspace import Workspace


class _ListingByDefault(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        names_a_command = bool(args) and args[0] in (*self.commands, "--help")
        return super().parse_args(ctx, args if names_a_command else ["list", *args])


alerts = typer.Typer(
    cls=_ListingByDefault,
    help="List, acknowledge and test alerts.\n\nWithout a command, lists them: warrantycast alerts acme",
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

    with reading(Workspace.at(folder).warehouse) as connection:
        found = Database(connection).records("notifications.listing", resolved_too=resolved_too)
    if as_json:
        show_json(found)
        return
    for alert in found:
        say(
            "{alert_id}  {status}, {direction}, raised at the close of {first_as_of}".format_map(alert),
            "bold",
        )
        say(alert["sentence"] + (f"\nNote: {alert['note']}\n" if alert["note"] else "\n"))
    if not found:
        say("No alerts.")


@alerts.command("ack")
def acknowledge_alert(
    alert_id: Annotated[str, typer.Argument(metavar="ID", help="The alert, as listed.")],
    folder: Folder = HERE,
    note: Annotated[str, typer.Option(help="What is being done about it.")] = "",
) -> None:
    """Acknowledge an alert, with a note.

    Example: warrantycast alerts ack 7f3k2m9q acme --note "Supplier changed the seal"
    """
    from warrantycast.schemas.settings.loading import load_settings
    from warrantycast.steps.alerts.acknowledge import acknowledge
    from warrantycast.warehouse.connection import require_warehouse
    from warrantycast.warehouse.staging import changing

    if Path(alert_id).is_dir() and folder != HERE and not folder.is_dir():  # the folder came first
        alert_id, folder = str(folder), Path(alert_id)
    workspace = Workspace.at(folder)
    require_warehouse(workspace.warehouse)
    with changing(workspace, load_settings(workspace.settings_file).compute.wait_seconds) as draft:
        acknowledge(draft.db, alert_id, note)
    say(f"Acknowledged {alert_id}.")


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
