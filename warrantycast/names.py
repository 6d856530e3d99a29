"""Names that users give: when two are the same, and how to show one safely."""

import io
import re
import sys
import unicodedata

_CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def name_key(name: str) -> str:
    """Equal for names that differ only in case or spacing."""
    return "".join(unicodedata.normalize("NFC", name).casefold().split())


def printable(text: str) -> str:
    """Without the codes that would steer a terminal or turn a line around."""
    return _CONTROL_CODES.sub("\N{REPLACEMENT CHARACTER}", text)


def tolerate_any_name() -> None:
    """Have output in a narrow encoding, as Windows gives a pipe, escape the letters that it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
