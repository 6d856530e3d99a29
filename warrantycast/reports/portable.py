"""A month's report as files to attach to a mail.

Each page carries its own styles and script: mail filters refuse an archive with a script file in it, and
Windows unpacks only the page that is opened.
"""

import re
from collections.abc import Callable
from html import escape
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

_STYLESHEET = re.compile(r'<link rel="stylesheet" href="([^"]+)">')
_SCRIPT = re.compile(r'<script src="([^"]+)"></script>')
_LINK_TO_A_PAGE = re.compile(r'(<a\b[^>]*?) href="(?!#|\w+:)([^"]*)"')


def write_archive(report: Path, target: Path) -> Path:
    """The whole report, in a folder named like the archive."""
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        for file in sorted(report.rglob("*")):
            name = f"{target.stem}/{file.relative_to(report).as_posix()}"
            if file.suffix == ".html":
                archive.writestr(name, _self_contained(file))
            elif (
                file.is_file()
                and file.suffix not in (".css", ".js")
                and not file.name.startswith(("~$", "."))
            ):
                archive.write(file, name)
    return target


def write_overview(report: Path, target: Path, address_of: Callable[[str], str | None]) -> Path:
    """The front page alone. Its links lead to the address of each other page, or nowhere without one."""

    def relink(link: re.Match[str]) -> str:
        address = address_of(link[2])
        return f'{link[1]} href="{escape(_as_url(address))}"' if address else link[1]

    page = report / "index.html"
    target.write_text(_self_contained(page, lambda html: _LINK_TO_A_PAGE.sub(relink, html)), encoding="utf-8")
    return target


def _self_contained(page: Path, edit: Callable[[str], str] = str) -> str:
    def inline(tag: str) -> Callable[[re.Match[str]], str]:
        return lambda found: f"<{tag}>{(page.parent / found[1]).read_text(encoding='utf-8')}</{tag}>"

    html = edit(page.read_text(encoding="utf-8"))
    return _SCRIPT.sub(inline("script"), _STYLESHEET.sub(inline("style"), html))


def _as_url(address: str) -> str:
    """A shared folder, as in \\\\server\\reports or S:\\reports, is a file URL."""
    path = address.replace("\\", "/")
    if re.match(r"\w\w+:", path):
        return path
    return f"file:{path}" if path.startswith("//") else f"file:///{path.removeprefix('/')}"
