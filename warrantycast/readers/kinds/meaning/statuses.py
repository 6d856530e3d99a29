"""Finds the column that says which claims or sales were refused, under whatever header."""

import re
from collections.abc import Sequence

import numpy as np

from warrantycast.readers.cells import Cells, Mask
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import UnsettledError, column_choice, quoted, quoted_list
from warrantycast.readers.values.columns import read_flags
from warrantycast.readers.words import spaced, words_of
from warrantycast.schemas.kinds import CLAIMS, MONTHLY_TOTALS, NEVADA, SALES
from warrantycast.schemas.settings.deliveries import NOT_WON
from warrantycast.wording import counted

_SURELY = r"status|estatus|situacao|situacion|decision|decisao|parecer|dictamen|approval|aprovacao|aprobacion"
_PERHAPS = r"state|stat|sts|estado|disposition|outcome|result|resultado|resolution|verdict|stage|etapa|fase"
_BESIDE = (
    r"claim|ticket|case|rma|order|sales?|invoice|doc|document|line|item|request|repair|current|final|overall"
    r"|system|user|c|deal|opportunity|oportunidade?"
    r"|text|txt|name|label|desc|description|code|cd|id|of|the|d[aeo]|del|la|os|nf|nota|pedido|venda|venta"
    r"|factura|reclamacao|reclamacion|reclamo|chamado|atual|actual|descricao|descripcion|codigo"
)
_SURE_HEADER = re.compile(rf"({_BESIDE})*({_SURELY})({_BESIDE}|{_SURELY})*")
_STATUS_HEADER = re.compile(rf"({_BESIDE})*({_SURELY}|{_PERHAPS})({_BESIDE}|{_SURELY})*")
_CANCELS = r"cancel|void|anul|storn|estorn|delet|eliminad|excluid"
_REFUSAL_HEADER = re.compile(rf"\b({_CANCELS}|reject|rejei|rechaz|deni(ed|al)|declin|refus|recus|duplica)")
_APPROVAL_HEADER = re.compile(r"\b(approved|accepted|covered|aprovad|aprobad|aceptad|aceit|procedente)")
# A sale that is not under warranty is no less a sale, so these speak only of claims.
_COVER_HEADER = re.compile(
    r"(is )?((under|in|em|en|na) )?(warranty|garantia|cobertura|coverage|warrantable|valid[ao]?|eligible)"
    r"( c| flag)?"
)
_REASON_HEADER = re.compile(r"\b(code|cd|reason|codigo|cod|motivo)\b")
USUAL_STATUS = re.compile(
    r"\b(approved|accepted|paid|settled|open|closed|pending|completed?|done|shipped|delivered|invoiced|billed"
    r"|posted|confirmed|active|won|(ganh|ganad|aprovad|aprobad|aceptad|aceit|pag|pagad|abert|abiert|fechad|cerrad|faturad"
    r"|facturad|entregad|concluid|finalizad)[ao]|entregue|pendi?ente|procedente)\b"
)
# These also name faults, as in "Void" or "Invalid checksum", or other things.
_WEAK_REFUSALS = ("void", "invalid", "duplicate", "reversed", "reject", "failed", *map(spaced, NOT_WON))
_NEGATION = r"(?<!\bnot )(?<!\bno )(?<!\bnao )"


def with_status(reading: Reading, draft: Draft) -> Draft:
    """Uses a column that is plainly the status, and asks about any other that refuses rows."""
    if "status" not in draft.kind.names:
        _note_refusals_among_counts(reading, draft)
        return draft
    if "status" in draft.fields and (indices := draft.fields["status"].indices):
        draft = _reading_from(reading, draft, indices)
    if reading.is_settled("status"):
        return draft
    found = [index for index in reading.unread(draft) if _refuses_more(reading, draft, index)]
    if "status" not in draft.fields:
        pending = reading.grid.sheet.uncalculated.keys() & reading.unread(draft)
        sure = [
            index
            for index in (*reading.categories(draft), *pending)
            if _is_headed(reading, index, _SURE_HEADER)
        ]
        if len(found) == 1 and _is_plainly_status(reading, draft, found[0]):
            return _reading_from(reading, draft, found)
        if sure and not found:
            # Of a code and its text, the text is the one that can be judged.
            return _reading_from(
                reading, draft, [max(sure, key=lambda one: len("".join(reading.grid.sample(one))))]
            )
    if found:
        raise _which_status(reading, draft, found)
    return draft


def refused_rows(reading: Reading, draft: Draft) -> Mask:
    if "status" not in draft.fields:
        return np.zeros(len(draft.source_rows), dtype=bool)
    return _refused(reading, draft.fields["status"].parts[0])


def status_labels(reading: Reading, draft: Draft) -> list[str]:
    indices = draft.fields["status"].indices if "status" in draft.fields else ()
    return [reading.grid.labels[index] for index in indices]


def _reading_from(reading: Reading, draft: Draft, indices: Sequence[int]) -> Draft:
    """Of several columns, one that refuses a row speaks for it."""
    parts = [_as_statuses(reading, draft, index) for index in indices]
    cells = parts[0]
    if len(parts) > 1:
        cells = draft.fields["status"].parts[0]
        for part in reversed(parts):
            cells = cells.overlaid(part, _refused(reading, part))
    source = " + ".join(reading.grid.labels[index] for index in indices)
    return draft.with_fields(status=Field(source, (cells,), tuple(indices)))


def _as_statuses(reading: Reading, draft: Draft, index: int) -> Cells:
    """A column such as "Cancelled" or "Rejection reason" has its meaning in the header."""
    cells, header = reading.cells(draft, index), spaced(reading.grid.headers[index])
    refusing, approving = _REFUSAL_HEADER.search(header), _approves(reading, header)
    if not (refusing or approving) or _says_it_itself(reading, cells):
        return cells
    flags = read_flags(cells)[cells.positions]
    is_flag = (~np.isnan(flags) | cells.is_blank()).all()
    is_amount = cells.matches(r"^[\d.,]+$").any() and not _REASON_HEADER.search(header)
    if refusing and (is_flag or not is_amount):
        word = "cancelled" if re.search(_CANCELS, header) else "rejected"
        return Cells.chosen(("", word), ~cells.is_blank() & (flags != 0))
    if approving and is_flag:
        return Cells.chosen(("not approved", "approved", ""), np.nan_to_num(flags, nan=2))
    return cells


def _approves(reading: Reading, header: str) -> bool:
    return bool(
        _APPROVAL_HEADER.search(header) or (reading.layout is not SALES and _COVER_HEADER.fullmatch(header))
    )


def _ignored(reading: Reading) -> tuple[str, ...]:
    return reading.rules.ignored_sales_statuses if reading.layout is SALES else reading.rules.ignored_statuses


def _says_it_itself(reading: Reading, cells: Cells) -> bool:
    """Whether the list of ignored statuses has one of its values as it stands, such as "Y"."""
    listed = {spaced(status) for status in _ignored(reading)}
    return bool(cells.where(lambda text: spaced(text) in listed).any())


def _refuses_more(reading: Reading, draft: Draft, index: int) -> bool:
    """Whether an unread column refuses rows that would count."""
    header = spaced(reading.grid.headers[index])
    by_header = _REFUSAL_HEADER.search(header) or _approves(reading, header)
    if not (by_header or index in reading.categories(draft)):
        return False
    if not by_header and not _is_headed(reading, index, _STATUS_HEADER) and reading.is_prose(index):
        _note_refusals_in_prose(reading, draft, index)
        return False
    cells = _as_statuses(reading, draft, index)
    refused = _refused(reading, cells)
    if not refused.any() or not (refused & ~refused_rows(reading, draft)).any():
        return False
    # A header alone cannot mean that no row counts: "Rejected part" names the part of each claim.
    if refused.all() and not _refused(reading, reading.cells(draft, index)).any():
        return False
    if by_header or re.search(rf"\b({_SURELY}|{_PERHAPS})\b", header):
        return True
    outright = {spaced(status) for status in _ignored(reading)}.difference(_WEAK_REFUSALS)
    return any(text in outright or USUAL_STATUS.search(text) for text in map(spaced, cells.counted()))


def _note_refusals_in_prose(reading: Reading, draft: Draft, index: int) -> None:
    """A comment may mention anything, so only one that opens with a refusal and a pause is remarked on."""
    outright = {spaced(status) for status in _ignored(reading)}.difference(_WEAK_REFUSALS)
    opening = reading.cells(draft, index).where(
        lambda text: spaced(re.split("[-:;,.(]", text)[0]) in outright
    )
    if (rows := draft.source_rows[opening & ~refused_rows(reading, draft)]).size:
        label = quoted(reading.grid.labels[index])
        reading.say(
            f"by {label}, {counted(len(rows), 'row')}, such as row {rows[0]}, may have been refused, yet all "
            f"count. If it gives the status, add {label} to columns.status for this file."
        )


def _note_refusals_among_counts(reading: Reading, draft: Draft) -> None:
    if draft.kind.name not in (MONTHLY_TOTALS.name, NEVADA.name, SALES.name, CLAIMS.name):
        return
    ignored = (*reading.rules.ignored_statuses, *reading.rules.ignored_sales_statuses)
    for index in reading.categories(draft):
        cells = reading.cells(draft, index)
        if _is_headed(reading, index, _STATUS_HEADER) and (refused := _mentioning(cells, ignored)).any():
            reading.say(
                f"{quoted(reading.grid.labels[index])} has {quoted_list(list(cells.take(refused).counted()))}"
                ", but a table of counts has no status, so those rows count. Take out any that should not."
            )


def _is_plainly_status(reading: Reading, draft: Draft, index: int) -> bool:
    cells = reading.cells(draft, index)
    is_flag = (~np.isnan(read_flags(cells)[cells.positions]) | cells.is_blank()).all()
    if _is_headed(reading, index, _STATUS_HEADER) and not _is_headed(reading, index, _SURE_HEADER):
        # A "Result" may be that of a test.
        return any(USUAL_STATUS.search(spaced(text)) for text in cells.counted())
    return _is_headed(reading, index, _SURE_HEADER) or bool(
        is_flag and _REFUSAL_HEADER.search(spaced(reading.grid.headers[index]))
    )


def _is_headed(reading: Reading, index: int, pattern: re.Pattern[str]) -> bool:
    return bool(pattern.fullmatch("".join(words_of(reading.grid.headers[index]))))


def _refused(reading: Reading, cells: Cells) -> Mask:
    """A rough judgement, enough to find the column. Which rows count is decided once they are stored."""
    return _mentioning(cells, _ignored(reading))


def _mentioning(cells: Cells, statuses: Sequence[str]) -> Mask:
    phrases = [re.escape(spaced(status)) for status in statuses if spaced(status)]
    refusal = re.compile(rf"{_NEGATION}\b({'|'.join(phrases)})\b")
    return cells.where(lambda text: bool(phrases and refusal.search(spaced(text))))


def _which_status(reading: Reading, draft: Draft, found: list[int]) -> UnsettledError:
    labels = [reading.grid.labels[index] for index in found]
    present = status_labels(reading, draft)
    refused = _refused(reading, _as_statuses(reading, draft, found[0]))
    values = list(reading.cells(draft, found[0]).take(refused).counted())
    together = [column_choice("status", [*present, *labels], "a row that any of them refuses does not count")]
    return UnsettledError(
        f"The column {quoted(labels[0])} is not read, but with {quoted_list(values, most=5)} on "
        f"{counted(int(refused.sum()), 'row')}, it may say which {draft.kind.name} do not count.",
        [
            *(together if len(present + labels) > 1 else []),
            *(column_choice("status", label, "it alone says which count") for label in labels + present),
            column_choice("status", "", "all rows count"),
        ],
    )
