"""Figures whose header says more than what they are: in thousands, or for each claim."""

import re
from dataclasses import replace

import numpy as np

from warrantycast.readers.kinds.candidates import could_hold
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.vocabulary import keys_of, ranked_keys
from warrantycast.readers.problems import quoted, quoted_list
from warrantycast.readers.values.columns import Values
from warrantycast.readers.values.scales import scale_of, without_scale
from warrantycast.readers.words import header_keys, spaced
from warrantycast.schemas.kinds import Holds

_COST_HEADER = re.compile(r"costs?\b|\b(custos?|costos?|costes?|kosten)\b")
_NO_AMOUNT_HEADER = re.compile(r"\b(cent(er|re|ro)|ctr|code|codigo|id|type|tipo|category|share|rate|date)\b")


def with_amounts(reading: Reading, draft: Draft) -> Draft:
    for column in draft.kind.columns:
        if column.holds is Holds.MONEY:
            draft = _with_scaled_header(
                reading, draft, column.name, ranked_keys(draft.kind.name, column.name)
            )
    is_uncosted = "cost" in draft.kind.names and "cost" not in draft.fields and not reading.is_settled("cost")
    if is_uncosted and (found := _headed(reading, draft, keys_of("unit_cost"))):
        draft = draft.with_fields(cost=_field(reading, draft, found[0]))
    draft = _scaled(reading, draft)
    if is_uncosted and "cost" in draft.fields:
        return _for_all_claims(reading, draft)
    _note_unread_costs(reading, draft)
    return draft


def _headed(reading: Reading, draft: Draft, keys: frozenset[str]) -> list[int]:
    """The unread columns of amounts with one of these headers, at any scale."""
    grid = reading.grid
    return [
        index
        for index in reading.unread(draft)
        if header_keys(without_scale(grid.headers[index])) & keys and could_hold(grid, index, Holds.MONEY)
    ]


def _field(reading: Reading, draft: Draft, index: int) -> Field:
    return Field(reading.grid.labels[index], (reading.cells(draft, index),), (index,))


def _with_scaled_header(reading: Reading, draft: Draft, name: str, ranks: list[frozenset[str]]) -> Draft:
    if name in draft.fields or reading.is_settled(name):
        return draft
    headers = reading.grid.headers
    for keys in ranks:
        if found := [index for index in _headed(reading, draft, keys) if scale_of(headers[index]) > 1]:
            return draft.with_fields(**{name: _field(reading, draft, found[0])}) if len(found) == 1 else draft
    return draft


def _scaled(reading: Reading, draft: Draft) -> Draft:
    """Books that are themselves kept in "k€" leave such amounts as they are."""
    for name, source in draft.fields.items():
        column = draft.kind.column(name)
        if not (column.holds is Holds.MONEY or column.holds is Holds.COUNT):
            continue
        own = scale_of(reading.rules.currency) if column.holds is Holds.MONEY else 1
        scales = [scale_of(reading.grid.headers[index]) for index in source.indices]
        if set(scales) <= {1, own}:
            continue
        as_number = replace(column, holds=Holds.NUMBER)
        parts = [reading.conventions.read(as_number, cells) for cells in source.parts]
        figures = np.array([part.figures * scale / own for part, scale in zip(parts, scales, strict=True)])
        total = np.where(np.isnan(figures).all(axis=0), np.nan, np.round(np.nansum(figures, axis=0), 6))
        how = f"times {max(scales) / own:,.10g}"
        unreadable = np.any([part.unreadable for part in parts], axis=0)
        draft = draft.with_values(**{name: Values(total, unreadable, how)})
        reading.say(f"by its header, {quoted(source.source)} is read {how}.")
    return draft


def _for_all_claims(reading: Reading, draft: Draft) -> Draft:
    """From the cost of each to that of the row."""
    count = next((name for name in ("quantity", "claims") if name in draft.fields), None)
    if count is None:
        return draft
    cost, counts = reading.values(draft, "cost"), np.nan_to_num(reading.values(draft, count).figures, nan=1)
    figures = np.round(cost.figures * np.abs(counts), 6)
    return draft.with_values(cost=replace(cost, figures=figures, how=f"times the {count}"))


def _note_unread_costs(reading: Reading, draft: Draft) -> None:
    """Claims are valid without a cost, so one under an unknown header would go unnoticed."""
    if "cost" not in draft.kind.names or reading.is_settled("cost"):
        return
    grid, source = reading.grid, draft.fields.get("cost")
    if source and not header_keys(without_scale(source.source)) & keys_of("part_of_cost"):
        return
    labels = [
        grid.labels[index]
        for index in reading.unread(draft)
        if _COST_HEADER.search(header := spaced(grid.headers[index])) and not _NO_AMOUNT_HEADER.search(header)
        if could_hold(grid, index, Holds.MONEY)
    ]
    if labels:
        read = f"the cost is only {quoted(source.source)}" if source else "its claims have no cost"
        reading.say(
            f"{read}, as {quoted_list(labels)} may be something else. Name the column, or those to add up, "
            'in the settings as columns.cost; for none, set that to "".'
        )
