"""Why a message did not go out, which Apprise tells only in its log."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

# As smtplib's errors print: (451, b'Try again later'), alone or under a recipient's address.
_SMTP_REPLY = re.compile(r"""Socket Exception: [^(]*\(([45]\d\d), b(['"])(.*?)(?<!\\)\2""")
# 552 is RFC 5321's code for it, unless a status of RFC 3463 names another cause, such as a blocked file.
_SMTP_TOO_LARGE = re.compile(
    r"552 (?!#?5\.\d+\.\d)|5\d\d .*(\b5\.(3\.4|2\.3)\b|too (large|big)|size (limit|exceeds))", re.IGNORECASE
)
_HTTP_TOO_LARGE = re.compile(r"error=413\b")


@dataclass(frozen=True)
class Refusal:
    reason: str
    is_for_size: bool = False


def refusal_in(log: Iterable[Any]) -> Refusal:
    """Of the lines below a warning, which hold whole requests, only a mail server's reply is passed on."""
    warnings, replies = [], []
    for entry in log:
        if entry.level in ("WARNING", "ERROR", "CRITICAL"):
            warnings.append(entry.message)
        elif found := _SMTP_REPLY.match(entry.message):
            replies.append(f"{found[1]} {found[3]}".replace(r"\n", " "))
    sentences = dict.fromkeys([*warnings, *(f'The server says "{reply}".' for reply in replies)])
    return Refusal(
        " ".join(sentences) or "The service did not answer.",
        any(map(_SMTP_TOO_LARGE.match, replies)) or any(map(_HTTP_TOO_LARGE.search, warnings)),
    )
