"""Stops amounts in different currencies from being added up."""

import re

import numpy as np

from warrantycast.readers.kinds.batch import Topic
from warrantycast.readers.kinds.candidates import could_hold
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.meaning.statuses import refused_rows
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import UnsettledError, column_choice, quoted
from warrantycast.readers.values.currencies import could_be_one, is_currency, sign_in, signs_among
from warrantycast.readers.words import spaced, words_of
from warrantycast.schemas.kinds import Holds
from warrantycast.schemas.settings.questions import Choice
from warrantycast.wording import listed

_CURRENCY_HEADER = re.compile(r"\b(currency|curr|ccy|crcy|moeda|moneda|divisa|waers|wahrung)\b")
_CONVERTED_HEADER = re.compile(r"\b(lc|local|home|base|group|reporting|converted|convertido)\b")
_FIGURE_HEADER = re.compile(r"\b(rate|taxa|tasa|cambio|amount|amt|valor|importe)\b")


def refuse_other_currencies(reading: Reading, draft: Draft) -> Draft:
    name = next((name for name in ("cost", "unit_cost") if name in draft.fields), None)
    if name is None or reading.settings.columns.get("currency") in ("", []):
        return draft
    # The sign beside a zero, or on a claim that does not count, changes nothing.
    paid = draft.take(
        (np.nan_to_num(reading.values(draft, name).figures) != 0) & ~refused_rows(reading, draft)
    )
    found, evidence = _currencies(reading, paid, name)
    own = reading.rules.currency
    if not could_be_one(found):
        raise UnsettledError(
            f"By {evidence}, its amounts are in {listed(found, most=12)}, which cannot be added up. Export "
            "them in one currency.",
            _ways_out(reading, draft, name),
        )
    # The most telling of those that could be one: USD rather than $.
    currency = max(found, key=len, default="")
    if is_currency(currency) and is_currency(own) and not could_be_one([*found, own]):
        relabel = Choice({"currency": currency}, f"the books are kept in {currency}", ("cost",))
        raise UnsettledError(
            f"By {evidence}, its amounts are in {currency}, but the settings' currency is {own}. Export them "
            f"in {own}.",
            [relabel, *_ways_out(reading, draft, name)],
        )
    if is_currency(currency):
        reading.assume(Topic.CURRENCY, currency)
    return draft


def _currencies(reading: Reading, draft: Draft, name: str) -> tuple[list[str], str]:
    """Those of the amounts, and what shows them."""
    source = draft.fields[name]
    signs = set().union(*map(signs_among, source.parts))
    headed = {sign_in(reading.grid.headers[index].replace("_", " ")) for index in source.indices} - {""}
    found, evidence = signs | headed, f"the {'signs in' if signs else 'header of'} {quoted(source.source)}"
    # Beside "Amount (EUR)", a column of currencies is about the amounts before they were converted.
    if (headed - {"$"} and not reading.is_settled("currency")) or not could_be_one(found):
        return sorted(found), evidence
    columns = reading.named("currency") or [
        index for index in reading.categories(draft) if _holds_currencies(reading, index)
    ]
    for index in _nearest_in_name(reading, columns, source.source):
        if stated := {text.upper() for text in reading.cells(draft, index).counted()}:
            found, evidence = found | stated, f"the column {quoted(reading.consult(index))}"
    return sorted(found), evidence


def _holds_currencies(reading: Reading, index: int) -> bool:
    header = spaced(reading.grid.headers[index])
    if _CURRENCY_HEADER.search(header) and not _FIGURE_HEADER.search(header):
        return not could_hold(reading.grid, index, Holds.MONEY) or could_hold(
            reading.grid, index, Holds.COUNT
        )
    texts = set(reading.grid.sample(index))
    # Countries and airports have such codes too, such as KR and MAD, but then not most of them.
    return sum(map(is_currency, texts)) > len(texts) / 2 and not texts <= {"KR", "MAD", "PEN", "Pen"}


def _nearest_in_name(reading: Reading, columns: list[int], amounts: str) -> list[int]:
    """An amount headed "Local amount" goes with "Local currency", not with "Document currency"."""
    words = set(words_of(amounts))
    alike = [index for index in columns if words & set(words_of(reading.grid.headers[index])) - {"currency"}]
    return alike or columns


def _ways_out(reading: Reading, draft: Draft, name: str) -> list[Choice]:
    headers = reading.grid.headers
    converted = [
        reading.grid.labels[index]
        for index in reading.unread(draft)
        if sign_in(headers[index].replace("_", " ")) or _CONVERTED_HEADER.search(spaced(headers[index]))
        if could_hold(reading.grid, index, Holds.MONEY)
    ]
    return [
        *(
            Choice({f"columns.{name}": label, "columns.currency": ""}, "this column has them converted")
            for label in converted
        ),
        column_choice(name, "", "leave the amounts unread"),
        column_choice("currency", "", "the amounts are converted already"),
    ]
