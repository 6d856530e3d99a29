"""`warrantycast demo`"""

from pathlib import Path
from typing import Annotated

import typer

from warrantycast.cli.run import show_summary
from warrantycast.cli.terminal import say, showing_progress


def demo(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder.")] = Path("warrantycast-demo"),
) -> None:
    """Close three months of one real product and four simulated ones.

    Example: warrantycast demo
    """
    with showing_progress():
        from warrantycast.flows.demo import run_demo

        summary = run_demo(folder)
    show_summary(summary)
    say("\nThe real product is from Werner (1996); its 12-month warranty is assumed. The rest is simulated.")
    say(f"The files in {folder / 'inbox'} are templates for your own.")
