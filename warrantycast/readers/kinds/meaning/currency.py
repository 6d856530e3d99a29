"""Finds the currency of each amount, and stops those that could not be converted from being added up."""

import re
from dataclasses import dataclass

import numpy as np

from warrantycast.readers.cells import NOT_APPLICABLE, Cells
from warrantycast.readers.kinds.batch import Topic
from warrantycast.readers.kinds.candidates import could_hold
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.groups import first_rows, groups_of
from warrantycast.readers.kinds.late_columns import late_cells
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.meaning.statuses import refused_rows
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import UnsettledError, column_choice, quoted
from warrantycast.readers.values.currencies import (
    code_of,
    could_be_one,
    is_currency,
    is_foreign,
    names_money,
    sign_in,
    signs_of,
)
from warrantycast.readers.values.scales import without_scale
from warrantycast.readers.words import spaced, words_of
from warrantycast.schemas.kinds import CLAIMS, Holds
from warrantycast.schemas.settings.questions import Choice, ToFill
from warrantycast.wording import counted, listed

_CURRENCY_HEADER = re.compile(r"\b(currency|curr|ccy|crcy|moeda|moneda|divisa|waers|wahrung)\b")
_CONVERTED_HEADER = re.compile(r"\b(lc|local|home|base|group|reporting|converted|convertido)\b")
_FIGURE_HEADER = re.compile(r"\b(rate|taxa|tasa|cambio|amount|amt|valor|importe)\b")

NAME_THE_CURRENCY = Choice(
    {"currency": ToFill("The code of the currency that the books are kept in", "USD")},
    "convert to it, by a file of exchange rates with the columns month, currency and rate",
    ("cost",),
)


@dataclass(frozen=True)
class _Sign:
    """Something that shows the currency of each row, or is blank there."""

    evidence: str
    cells: Cells
    indices: tuple[int, ...] = ()


def with_currencies(reading: Reading, draft: Draft) -> Draft:
    if reading.settings.columns.get("currency") in ("", []):
        return draft
    found = {}
    for name in ("cost", "unit_cost", "recovery"):
        column = "recovery_currency" if (draft.kind, name) == (CLAIMS, "recovery") else "currency"
        if name in draft.fields and (field := _currencies(reading, draft, name, column)):
            found[column] = field
    return draft.with_fields(**found)


def _currencies(reading: Reading, draft: Draft, name: str, column: str) -> Field | None:
    """Those of the amounts under `name`, if there is anything to store in `column`."""
    if not (signs := _signs(reading, draft, name, column)):
        return None
    own, evidence = reading.rules.currency, signs[-1].evidence
    is_stored = column in draft.kind.names and column not in draft.kind.watched
    # The sign beside a zero, or on a claim that does not count, changes nothing.
    paid = (np.nan_to_num(reading.values(draft, name).figures) != 0) & ~refused_rows(reading, draft)
    groups = groups_of(len(paid), [sign.cells for sign in signs])
    shown = [
        sorted({code_of(text) for sign in signs if (text := sign.cells.text(row)) not in NOT_APPLICABLE})
        for row in first_rows(groups)
    ]
    in_use = [shown[group] for group in np.unique(groups[paid])]
    found = sorted({currency for texts in in_use for currency in texts})
    is_mixed = not could_be_one(found)
    foreign = [one for one in found if is_foreign(one, own) and (is_mixed or names_money(one))]
    home = [one for one in found if one not in foreign]
    if not (all(map(could_be_one, in_use)) and could_be_one(home)) or (foreign and not is_stored):
        raise _cannot_convert(reading, draft, name, found, evidence, could_convert=is_stored)
    # The most telling of those that could be one: USD rather than $.
    if names_money(at_home := max(home, key=len, default="")):
        reading.assume(Topic.CURRENCY, at_home)
    if foreign:
        for label in _converted_columns(reading, draft):
            reading.assume(Topic.CONVERTED_COLUMN, label)
    cells = Cells.chosen([max(texts, key=len, default="") for texts in shown], groups)
    if foreign and (unnamed := paid & cells.is_blank()).any():
        reading.say(
            f"by {evidence}, its amounts are in {listed(found)}, but nothing shows the currency of "
            f"{counted(int(unnamed.sum()), 'row')}, such as row {draft.source_rows[unnamed][0]}. It is taken "
            f"to be {own}."
        )
    if not is_stored or not (foreign or names_money(at_home)):
        # An unknown name for the only currency, such as 840, is no reason to ask for its rates.
        return Field(evidence, (Cells.constant("", len(paid)),)) if column in draft.fields else None
    indices = tuple(index for sign in signs for index in sign.indices)
    source = " + ".join(reading.grid.labels[index] for index in indices) or evidence
    return Field(source, (cells,), indices)


def _signs(reading: Reading, draft: Draft, name: str, column: str) -> list[_Sign]:
    """The surest last."""
    source, rows = draft.fields[name], len(draft.source_rows)
    headed = {_sign_over(reading, index) for index in source.indices} - {""}
    signs = [_Sign(f"the header of {quoted(source.source)}", Cells.constant(one, rows)) for one in headed]
    signs += [_Sign(f"the signs in {quoted(source.source)}", signs_of(part)) for part in source.parts]
    setting = column if reading.is_settled(column) else "currency"
    if setting in reading.settings.constants:
        signs.append(_Sign("the settings", Cells.constant(str(reading.settings.constants[setting]), rows)))
    # Beside "Amount (EUR)", a column of currencies is about the amounts before they were converted.
    elif reading.is_settled(setting) or not headed - {"$"}:
        columns = reading.named(setting) or [
            index for index in reading.categories(draft) if _holds_currencies(reading, index)
        ]
        signs += [
            _Sign(f"the column {quoted(reading.consult(index))}", late_cells(reading, draft, index), (index,))
            for index in _nearest_in_name(reading, columns, source.source)
        ]
    return [sign for sign in signs if not sign.cells.is_blank().all()]


def _sign_over(reading: Reading, index: int) -> str:
    return sign_in(without_scale(reading.grid.headers[index]).replace("_", " "))


def _holds_currencies(reading: Reading, index: int) -> bool:
    header, texts = spaced(reading.grid.headers[index]), set(reading.grid.sample(index))
    if _CURRENCY_HEADER.search(header) and not _FIGURE_HEADER.search(header):
        return could_hold(reading.grid, index, Holds.COUNT) or not could_hold(
            reading.grid, index, Holds.MONEY
        )
    # Countries and airports have such codes too, such as KR and MAD, but then not most of them.
    return sum(map(is_currency, texts)) > len(texts) / 2 and not texts <= {"KR", "MAD", "PEN", "Pen"}


def _nearest_in_name(reading: Reading, columns: list[int], amounts: str) -> list[int]:
    """An amount headed "Local amount" goes with "Local currency", not with "Document currency"."""
    words = set(words_of(amounts))
    named = {index: set(words_of(reading.grid.headers[index])) - {"currency"} for index in columns}
    alike = [index for index in columns if words & named[index]]
    return alike or [index for index in columns if "recovery" not in named[index]]


def _cannot_convert(
    reading: Reading, draft: Draft, name: str, found: list[str], evidence: str, could_convert: bool
) -> UnsettledError:
    own = reading.rules.currency
    ways_out = [
        *(
            Choice({f"columns.{name}": label, "columns.currency": ""}, "this column has them converted")
            for label in _converted_columns(reading, draft)
        ),
        *([NAME_THE_CURRENCY] if could_convert and not re.fullmatch("[A-Z]{3}", own) else []),
        column_choice(name, "", "leave the amounts unread"),
        column_choice("currency", "", "the amounts are converted already"),
    ]
    if not could_be_one(found):
        return UnsettledError(
            f"By {evidence}, its amounts are in {listed(found, most=12)}, which cannot be added up.", ways_out
        )
    currency = max(found, key=len)
    return UnsettledError(
        f"By {evidence}, its amounts are in {currency}, but the settings' currency is {own}. Export them "
        f"in {own}.",
        [Choice({"currency": currency}, f"the books are kept in {currency}", ("cost",)), *ways_out],
    )


def _converted_columns(reading: Reading, draft: Draft) -> list[str]:
    return [
        reading.grid.labels[index]
        for index in reading.unread(draft)
        if _sign_over(reading, index) or _CONVERTED_HEADER.search(spaced(reading.grid.headers[index]))
        if could_hold(reading.grid, index, Holds.MONEY)
    ]
