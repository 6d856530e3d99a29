"""Which statuses of a claim count."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import accumulate, dropwhile, pairwise

from warrantycast.readers.problems import quoted
from warrantycast.readers.words import plain
from warrantycast.steps.intake.changes import Change
from warrantycast.steps.run import Run
from warrantycast.wording import listed

_MOST_LISTED = 20
# Words that may come before the status itself, as in "3 - Claim rejected".
_PREAMBLE = re.compile(r"\d+|claim|warranty|garantia|reclamacao|reclamacion|reclamo|pedido|os")
# Words that may take a refusal back, as in "Denied, then approved" or "Duplicate check passed".
_SECOND_THOUGHT = re.compile(
    r"approved|accepted|paid|passed|ok|overturned|reversed|reopened|appeal(ed)?|check|pending|yet|goodwill"
    r"|part(ly|ial|ially)|parcial(mente)?|(aprov|aprob|acept|pag|revert|reabiert|reabert)(ad|id)?[ao]"
    r"|aceit[ao]|procedente|recurso|pendi?ente|ainda|aun|cortesia"
)
_NEGATIONS = ("not", "no", "non", "never", "nao", "nicht")


class Verdict(Enum):
    COUNTS = auto()
    IGNORED = auto()
    IN_DOUBT = auto()
    """It counts, with a warning: a reserve had better be too high than too low."""


def apply_statuses(run: Run) -> Iterator[Change]:
    """Set aside the claims that do not count. The words change only with the statuses or their verdicts."""
    statuses: dict[Verdict, list[str]] = {verdict: [] for verdict in Verdict}
    for (status,) in run.db.execute("statuses.spellings").fetchall():
        statuses[judge(status, run.settings.deliveries.ignored_statuses)].append(status)
    counting, ignored, in_doubt = statuses.values()
    run.db.execute("statuses.ignore", statuses=ignored)
    if any(statuses.values()):
        yield Change(
            f"Statuses that count as claims: {_named(counting + in_doubt)}. "
            f"Statuses that do not (deliveries.ignored_statuses): {_named(ignored)}."
        )
    if in_doubt:
        yield Change(
            f"Claims with the status {_named(in_doubt)} count, but may have been refused. "
            "If so, add the whole status to deliveries.ignored_statuses.",
            "warning",
        )


def judge(status: str, ignored: Sequence[str]) -> Verdict:
    keys = {"".join(_words(one)) for one in ignored}
    words = _words(status)
    for telling in (words, list(dropwhile(_PREAMBLE.fullmatch, words))):
        if length := _leading(telling, keys):
            rest = telling[length:]
            taken_back = any(_SECOND_THOUGHT.fullmatch(rest[place]) for place in _not_negated(rest))
            return Verdict.IN_DOUBT if taken_back or _is_bare_no(rest) else Verdict.IGNORED
    mentioned = any(_leading(words[place:], keys) for place in _not_negated(words))
    return Verdict.IN_DOUBT if mentioned else Verdict.COUNTS


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text)) or [text]


def _leading(words: list[str], keys: set[str]) -> int:
    """The most words at the start that spell one of the keys."""
    return max((count for count, start in enumerate(accumulate(words), 1) if start in keys), default=0)


def _not_negated(words: list[str]) -> list[int]:
    return [place for place, (before, _) in enumerate(pairwise(["", *words])) if before not in _NEGATIONS]


def _is_bare_no(words: list[str]) -> bool:
    """As in "Rejected: no"."""
    return len(words) == 1 and words[0] in _NEGATIONS


def _named(statuses: list[str]) -> str:
    return listed(map(quoted, statuses), _MOST_LISTED) or "none"
