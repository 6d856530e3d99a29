"""Finds the columns that say which claims are recalls, goodwill or pre-delivery repairs."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from warrantycast.readers.cells import Cells, Mask
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.meaning.statuses import refused_rows
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import quoted
from warrantycast.readers.values.claim_types import APART, USUAL_WORDS, ClaimType, type_of, usual_type
from warrantycast.readers.values.columns import read_flags
from warrantycast.readers.words import spaced
from warrantycast.schemas.kinds import CLAIMS
from warrantycast.wording import counted, listed

_OF_CLAIM = r"claim|warranty|transaction|coverage|reclamacao|reclamacion|reclamo|garantia|os|atendimento"
_TYPE = r"type|typ|category|class|kind|tipo|categoria|clase"
_CLAIM_TYPE_HEADER = re.compile(
    rf"(({_OF_CLAIM})({_TYPE})|({_TYPE})(of|d[aeo])?({_OF_CLAIM}))(code|cd|desc|description|text|name)?"
)
_ANY_TYPE_HEADER = re.compile(
    rf"((repair|service|job|order|work) )?({_TYPE})( (of |d[aeo] )?(repair|servic\w+|repar\w+|orde[mnr]))?"
)
_ANY_APART = "|".join(USUAL_WORDS.values())
_MARK_HEADER = re.compile(
    rf"((is|e|es|n|no|numero|codigo|cod|id) (d[aeo] )?)?({_ANY_APART})"
    r"( (flag|ind|indicator|claim|y n|yn|no|nr|nbr|num|number|id|code|cd|ref|name))?"
)
_NO_WARRANTY_WORK = re.compile(
    r"\b(customer pa(y|id)|(out of|non) ?warranty|fora (d[ae] )?garantia|fuera de garantia"
    r"|maintenance|manutencao|mantenimiento)\b"
)
_NOT_ORDINARY = (*APART, ClaimType.IGNORED)


def with_claim_types(reading: Reading, draft: Draft) -> Draft:
    """Uses the columns that plainly give the type, and warns of any other that may."""
    if "claim_type" not in draft.kind.names:
        return draft
    given = draft.fields["claim_type"].indices if "claim_type" in draft.fields else ()
    if reading.is_settled("claim_type"):
        return _reading_from(reading, draft, list(given))
    plain = [index for index in reading.unread(draft) if _is_plainly_type(reading, draft, index)]
    draft = _reading_from(reading, draft, [*given, *plain])
    _warn_of_others(reading, draft)
    return draft


def may_precede_sale(reading: Reading, draft: Draft) -> Mask:
    """The rows that are no error when they are dated before their sale."""
    settings = reading.rules.claim_types
    if draft.kind is CLAIMS and "claim_type" in draft.fields and not settings.before_sale_is_pre_delivery:
        return _not_ordinary(reading, draft.fields["claim_type"].parts[0])
    return np.full(len(draft.source_rows), draft.kind is CLAIMS and settings.before_sale_is_pre_delivery)


def _reading_from(reading: Reading, draft: Draft, indices: list[int]) -> Draft:
    """Of several columns, the first that knows a row for more than ordinary speaks for it."""
    if not indices:
        return draft
    parts = [_as_types(reading, draft, index) for index in indices]
    # Of a code and its text, the text is the one that can be judged.
    cells = min(parts, key=lambda part: sum(_meaning(reading, text) is None for text in part.counted()))
    for part in reversed(parts):
        cells = cells.overlaid(part, _not_ordinary(reading, part))
    source = " + ".join(reading.grid.labels[index] for index in indices)
    return draft.with_fields(claim_type=Field(source, (cells,), tuple(indices)))


def _as_types(reading: Reading, draft: Draft, index: int) -> Cells:
    """A column such as "Goodwill" or "Campaign no." has its meaning in the header."""
    cells, header = reading.cells(draft, index), reading.grid.headers[index]
    texts = cells.distinct.to_pylist()
    if index in _modes(draft):
        return cells.blanked(np.array([_meaning(reading, text) not in _NOT_ORDINARY for text in texts]))
    if usual_type(header) not in APART:
        return cells
    flags = read_flags(cells)
    marks = [header if flag == 1 else f"{header} {text}" for text, flag in zip(texts, flags, strict=True)]
    unmarked = cells.is_blank() | (flags[cells.positions] == 0)
    marked = replace(cells, distinct=pa.array(marks, pa.string()))
    return marked.overlaid(Cells.constant(ClaimType.ORDINARY, len(unmarked)), unmarked)


def _is_plainly_type(reading: Reading, draft: Draft, index: int) -> bool:
    header = spaced(reading.grid.headers[index])
    if _CLAIM_TYPE_HEADER.fullmatch(header.replace(" ", "")):
        return True
    if _ANY_TYPE_HEADER.fullmatch(header):
        return any(_meaning(reading, text) in APART for text in reading.cells(draft, index).counted())
    if not _MARK_HEADER.fullmatch(header):
        return False
    cells = reading.cells(draft, index)
    flags = read_flags(cells)[cells.positions]
    if (cells.is_blank() | (flags == 0)).all():
        return False
    if usual_type(header) is ClaimType.CAMPAIGN:
        return not cells.matches(r"^\d+[.,]\d\d?$").any()
    # Under "Goodwill" a figure is an amount or a share, and a yes under "PDI" may say that it was done.
    return usual_type(header) is ClaimType.GOODWILL and bool((cells.is_blank() | ~np.isnan(flags)).all())


def _warn_of_others(reading: Reading, draft: Draft) -> None:
    settled = refused_rows(reading, draft)
    if "claim_type" in draft.fields:
        settled = settled | _not_ordinary(reading, draft.fields["claim_type"].parts[0])
    ordinary = draft.take(~settled)
    for index in [*reading.categories(draft), *_modes(draft)]:
        if not (types := _suspects(reading, ordinary, index)):
            continue
        label = quoted(reading.consult(index))
        named = listed((f"{quoted(text)} ({counted(rows, 'row')})" for text, rows in types.items()), most=8)
        also = f" and columns.failure_mode = {label}" if index in _modes(draft) else ""
        reading.say(
            f"the column {label} has {named}, and those rows count as ordinary claims. If it gives the type "
            f"of claim, set columns.claim_type = {label}{also} for this file, so that recalls, goodwill and "
            'pre-delivery repairs stay out of the failure rates. If not, set columns.claim_type = "".'
        )


def _suspects(reading: Reading, draft: Draft, index: int) -> dict[str, int]:
    cells = reading.cells(draft, index)
    if index in _modes(draft):
        # A fault may well be "Lack of maintenance", or "Missed at PDI".
        suspect = cells.where(lambda text: bool(re.match(rf"({_ANY_APART})\b", spaced(text))))
    elif _MARK_HEADER.fullmatch(spaced(reading.grid.headers[index])):
        suspect = read_flags(cells)[cells.positions] != 0
    elif reading.is_prose(index):
        # A sentence may mention anything, and may name a customer, so none is quoted.
        suspect = cells.where(lambda text: len(text.split()) <= 2 and usual_type(text) in APART)
    else:
        suspect = cells.where(
            lambda text: usual_type(text) in APART or bool(_NO_WARRANTY_WORK.search(spaced(text)))
        )
    return cells.take(suspect).counted()


def _not_ordinary(reading: Reading, types: Cells) -> Mask:
    return types.where(lambda text: _meaning(reading, text) in _NOT_ORDINARY)


def _meaning(reading: Reading, text: str) -> ClaimType | None:
    return type_of(text, reading.rules.claim_types)


def _modes(draft: Draft) -> tuple[int, ...]:
    return draft.fields["failure_mode"].indices if "failure_mode" in draft.fields else ()
