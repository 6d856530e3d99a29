"""Tells one release's rules for reading and settling files from another's."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
_FOLDERS = ("readers", "schemas", "steps/intake", "warehouse/queries")
_SOURCE = (".py", ".sql", ".toml")


@cache
def rules_digest() -> str:
    """Of the source itself, as a version number does not change with every fix."""
    paths = sorted(path for folder in _FOLDERS for path in (_PACKAGE / folder).rglob("*"))
    source = (path.read_text(encoding="utf-8") for path in paths if path.suffix in _SOURCE)
    return hashlib.sha256("".join(source).encode()).hexdigest()
