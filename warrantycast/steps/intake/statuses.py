"""Which statuses of a claim or a sale count."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import accumulate, dropwhile, pairwise

from warrantycast.readers.problems import quoted
from warrantycast.readers.words import words_of
from warrantycast.steps.intake.changes import Change
from warrantycast.steps.run import Run
from warrantycast.wording import listed

_MOST_LISTED = 20
_MOST_CODES = 8
"""A column with more values than this that mean nothing to us holds something else, such as regions."""
# Words that may come before the status itself, as in "3 - Claim rejected" or "Closed: denied".
_PREAMBLE = re.compile(
    r"\d+|[a-z]|claim|warranty|garantia|reclamacao|reclamacion|reclamo|solicitacao|solicitud|request|rma|os"
    r"|deal|opportunity|oportunidade?|negocio|stage"
    r"|order|invoice|sale|pedido|venda|venta|nota|nf|factura|status|final|auto|as|como|por"
    r"|closed|completed?|resolved|(fechad|encerrad|finalizad|concluid|cerrad|resuelt)[ao]"
)
# Words that show a status to be that of a real claim or sale, whether or not it is settled.
_GOES_AHEAD = re.compile(
    r"(approv|accept|authori|complet|clos|open|pend|process|progres|review|repair|replac|resolv|settl|submit"
    r"|receiv|credit|refund|return|ship|deliver|invoic|bill|confirm|fulfil|post|activ|valid|cover|wait|await"
    r"|aprov|aprob|aceit|acept|autoriz|deferid|proced|pag|abert|abiert|fech|cerr|encerr|finaliz|conclu|resuelt"
    r"|anali|andament|revis|repar|consert|troc|substitu|reempla|atend|aguard|espera|receb|recib|envia|entreg"
    r"|fatur|factur|emiti|vendid|liquid|ativ|vigent|discontinu|install|instal|tramit|reembols)[a-z]*"
    r"|won|ganh[ao]|ganad[ao]"
    r"|paid|unpaid|sold|new|done|fixed|ok|hold|goodwill|cortesia|normal|nov[ao]|nuev[ao]|curso|not|nao"
)
# Words that may take a refusal back, as in "Denied, then approved" or "Duplicate check passed".
_SECOND_THOUGHT = re.compile(
    r"approved|accepted|paid|passed|ok|overturned|reversed|reopened|appeal(ed)?|check|pending|yet|goodwill"
    r"|part(ly|ial|ially)|parcial(mente)?|(aprov|aprob|acept|pag|revert|reabiert|reabert)(ad|id)?[ao]"
    r"|aceit[ao]|procedente|recurso|pendi?ente|ainda|aun|cortesia"
)
# As a whole status, these say that it is one: "Sales Order" is what a quotation becomes.
_ITSELF = re.compile(r"sales?( order)?|pedido de ven[dt]a|((under|in|em|en) )?(warranty|garantia)")
_NEGATIONS = ("not", "no", "non", "never", "nao", "nicht")


class Verdict(Enum):
    COUNTS = auto()
    IGNORED = auto()
    IN_DOUBT = auto()
    """It counts, with a warning: a reserve had better be too high than too low."""


def apply_statuses(run: Run) -> list[Change]:
    """Set aside the rows that do not count. The words change only with the statuses or their verdicts."""
    changes = [*_apply(run, "claims", "ignored_statuses"), *_apply(run, "sales", "ignored_sales_statuses")]
    run.db.execute("statuses.keep_cancellations")
    return changes


def _apply(run: Run, kind: str, setting: str) -> Iterator[Change]:
    listed_as_ignored = getattr(run.settings.deliveries, setting)
    statuses: dict[Verdict, list[str]] = {verdict: [] for verdict in Verdict}
    spellings = [status for (status,) in run.db.execute("statuses.spellings", kind=kind).fetchall()]
    for status in spellings:
        statuses[judge(status, listed_as_ignored)].append(status)
    counting, ignored, in_doubt = statuses.values()
    run.db.execute("statuses.ignore", kind=kind, statuses=ignored)
    if spellings:
        yield Change(
            f"Statuses that count as {kind}: {_named(counting + in_doubt)}. "
            f"Statuses that do not (deliveries.{setting}): {_named(ignored)}."
        )
    unknown = [status for status in counting if not _goes_ahead(_words(status))]
    is_own_list = setting in run.settings.deliveries.model_fields_set
    if (
        not is_own_list
        and len(spellings) > 1
        and (len(unknown) <= _MOST_CODES or len(unknown) < len(spellings))
    ):
        in_doubt += unknown
    if in_doubt:
        yield Change(
            f"{kind.capitalize()} with the status {_named(in_doubt)} count, but may have been "
            f"{'refused' if kind == 'claims' else 'cancelled'}. "
            f"If so, add the whole status to deliveries.{setting}.",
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


def _goes_ahead(words: list[str]) -> bool:
    return any(map(_GOES_AHEAD.fullmatch, words)) or bool(_ITSELF.fullmatch(" ".join(words)))


def _words(text: str) -> list[str]:
    return list(words_of(text)) or [text]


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
