"""The reference pages that are written from the code they describe."""

from pathlib import Path

from scripts.reference import commands, settings, views

DOCS = Path(__file__).parents[2] / "docs"

PAGES = {
    DOCS / "commands.md": commands.render,
    DOCS / "settings.md": settings.render,
    DOCS / "views.md": views.render,
}
