"""Windows' file locking, simulated: an open file, or a folder that holds one, cannot be renamed, replaced or
deleted. The files that count are those that this process really has open, the product's own among them."""

import os
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil

_folders = []


def _refuse(event, arguments):
    if not _folders or event not in ("os.rename", "os.remove"):
        return
    named = [Path(os.fsdecode(path)) for path in arguments[: 2 if event == "os.rename" else 1]]
    for path in (path for path in named if path.is_relative_to(_folders[-1])):
        if any(Path(held.path).is_relative_to(path) for held in psutil.Process().open_files()):
            raise PermissionError(13, "Access is denied", str(path))


sys.addaudithook(_refuse)


@contextmanager
def windows_locking(folder):
    _folders.append(folder)
    try:
        yield
    finally:
        _folders.pop()
