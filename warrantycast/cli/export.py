"""`warrantycast export`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from warrantycast.cli.options import HERE, Folder
from warrantycast.cli.terminal import say, showing_progress
from warrantycast.errors import WarrantycastError
from warrantycast.wording import counted
from warrantycast.workspace import Workspace


def export(
    folder: Folder = HERE,
    to: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to write.", show_default="the workspace's exports"),
    ] = None,
    file_format: Annotated[
        Literal["parquet", "csv"] | None,
        typer.Option("--format", help="CSV is made for Excel.", show_default="parquet"),
    ] = None,
    views: Annotated[
        list[str] | None, typer.Option("--view", metavar="NAME", help="Only this view. May be repeated.")
    ] = None,
) -> None:
    """Write the views as Parquet or CSV files, for Power BI, Excel and the like.

    What is not given here is taken from [export] in the settings.

    Example: warrantycast export acme --format csv --view reserve
    """
    with showing_progress():
        from warrantycast.schemas.settings.loading import load_settings
        from warrantycast.steps.publish.export import export_views

        workspace = Workspace.at(folder)
        settings = load_settings(workspace.settings_file)
        given = {
            "folder": to and str(to.expanduser().absolute()),
            "format": file_format,
            "views": tuple(views or ()),
        }
        wishes = settings.export.model_copy(update={name: value for name, value in given.items() if value})
        exported = export_views(workspace, wishes)
    say(f"Wrote {counted(len(exported.files), 'view')} to {exported.folder}")
    if exported.problems:
        raise WarrantycastError("\n".join(exported.problems))
