"""A table of exchange rates, as a rate for each month and code of a currency."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from warrantycast.readers.cells import NOT_APPLICABLE
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.groups import places_in_groups
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import UnreadableError, quoted
from warrantycast.readers.values.currencies import code_of, is_currency, is_foreign
from warrantycast.readers.values.dates import days_of, months_of
from warrantycast.readers.words import spaced
from warrantycast.schemas.kinds import EXCHANGE_RATES
from warrantycast.wording import listed

_UNITS_HEADER = re.compile(r"(per |from )?(units?|ratio|factor|multiplier|unidades?|fator)( from)?")


def with_monthly_rates(reading: Reading, draft: Draft) -> Draft:
    if draft.kind is not EXCHANGE_RATES:
        return draft
    _refuse_other_quotes(reading, draft)
    source = draft.fields["currency"]
    texts = [
        text if text in NOT_APPLICABLE else code_of(text) for text in source.parts[0].distinct.to_pylist()
    ]
    codes = replace(source.parts[0], distinct=pa.array(texts, pa.string()))
    return _by_month(reading, draft.with_fields(currency=replace(source, parts=(codes,))))


def _refuse_other_quotes(reading: Reading, draft: Draft) -> None:
    """A further column may say that the rates are in another currency, or for a hundred of this one."""
    own = reading.rules.currency
    for index in reading.categories(draft):
        texts, label = set(reading.grid.sample(index)), quoted(reading.grid.labels[index])
        if all(map(is_currency, texts)) and (others := sorted(one for one in texts if is_foreign(one, own))):
            raise UnreadableError(
                f"By the column {label}, it has rates in {listed(others)}. Give each rate as the {own} for "
                "one of the currency."
            )
        if _UNITS_HEADER.fullmatch(spaced(label)) and texts & {"10", "100", "1000"}:
            raise UnreadableError(
                f"By the column {label}, some rates are for several units of their currency. Give each rate "
                "for one."
            )


def _by_month(reading: Reading, draft: Draft) -> Draft:
    """The rate of a quarter or a week holds for each month that it reaches."""
    days = reading.values(draft, "month")
    if days.last_days is None:
        return draft
    reached = np.nan_to_num(months_of(days.last_days) - months_of(days.figures)).astype(int) + 1
    rows = np.repeat(np.arange(len(reached)), reached)
    months = days_of(months_of(days.figures[rows]) + places_in_groups(rows))
    return draft.take(rows).with_values(month=replace(days.take(rows), figures=months, last_days=None))
