"""Puts finished files in the place of others, which a reader may hold open or share with a group."""

import os
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

RETRY_SECONDS = 0.25
SCANNER_SECONDS = 1.0
"""Virus scanners and indexers on Windows hold a new file for a moment."""


def patiently(rename: Callable[[], object], seconds: float = SCANNER_SECONDS) -> None:
    """Windows refuses to rename or replace an open file, or a folder that holds one."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            rename()
            return
        except PermissionError:
            if time.monotonic() >= deadline:
                raise
            time.sleep(RETRY_SECONDS)


def swap_in(new: Path, place: Path) -> None:
    """Copy a file or folder next to its place, then rename it in. On an OSError the old one stays whole."""
    incoming, outgoing = (place.with_name(f".{place.name}.{way}") for way in ("incoming", "outgoing"))
    remove(incoming)
    remove(outgoing)
    try:
        _copy_afresh(new, incoming)
        if place.is_dir():
            patiently(lambda: place.rename(outgoing))
        elif place.exists():
            copy_access(place, incoming)
        patiently(lambda: incoming.replace(place))
    finally:
        if outgoing.exists() and not place.exists():
            outgoing.rename(place)
        with suppress(OSError):
            remove(incoming)
            remove(outgoing)


def copy_access(old: Path, new: Path) -> None:
    """Give `new` the owner, group, mode and access list of `old`, as far as this user may."""
    status = old.stat()
    if hasattr(os, "chown"):
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
    with suppress(OSError):  # some network drives have no modes
        shutil.copystat(old, new)
        os.utime(new)


def why_not_replaced(place: Path, error: OSError) -> str:
    """The cause and the fix, naming the open file where that can be found out."""
    if not isinstance(error, PermissionError):
        return f"{error.strerror or error}. Check the disk and its free space."
    files = sorted(path for path in (place, *place.rglob("*")) if path.is_file())
    workbooks = [path for path in files if path.suffix == ".xlsx" and not path.name.startswith("~$")]
    suspect = next(filter(_is_held, files), None) or next(iter(workbooks), place)
    return f"{suspect} seems to be open in another program. Close it there, or check its permissions."


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _copy_afresh(source: Path, target: Path) -> None:
    """Made in place, so that it takes its group and access list from the folder that readers were given."""
    if source.is_dir():
        target.mkdir()
        for part in source.iterdir():
            _copy_afresh(part, target / part.name)
    else:
        shutil.copyfile(source, target)


def _is_held(file: Path) -> bool:
    try:
        file.rename(file)
    except OSError:
        return True
    return False
