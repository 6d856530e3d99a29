"""Notices a count under an unknown header, without which each row would be one claim or unit."""

import re

import numpy as np

from warrantycast.readers.kinds.candidates import could_hold
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.groups import count_groups, groups_of
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import UnsettledError, column_choice, quoted
from warrantycast.readers.values.dates import months_of
from warrantycast.readers.values.numbers import Numbers
from warrantycast.readers.words import spaced
from warrantycast.schemas.kinds import CLAIMS, RETIREMENTS, SALES, Holds

_HOW_MANY = r"n|no|nr|nb|num|number|numero|count|cnt|qty|quantity|qt|qtde?|quantidade|cant|cantidad|total|sum"
_THINGS = (
    r"claims|repairs|failures|returns|tickets|cases|incidents|complaints|rmas|units|pcs|pieces|anzahl|menge"
    r"|freq|frequency|reclamacoes|reclamos|falhas|fallas|chamados|casos|ocorrencias|unidades"
)
_ONE_THING = r"claim|repair|failure|return|ticket|case|incident|complaint|rma|unit|sale"
# A pivot table counts the values of any column, as in "Count of Claim ID".
_PIVOT = r"(distinct )?(count|contagem|cuenta|recuento) (of|de) "
_COUNT_HEADER = re.compile(
    rf"\b({_THINGS})\b|^({_HOW_MANY}) (of |de )?({_ONE_THING}|\w+ed)$|^\w+ (count|cnt)$"
    rf"|^({_ONE_THING}|\w+ed) (qty|quantity)$|^(n|cnt|qt)$|^{_PIVOT}"
)
_OTHER_FIGURE_HEADER = re.compile(
    r"\b(id|code|cd|zip|cep|year|ano|week|age|idade|edad|days|dias|months|mis|hours|horas|km|miles|mileage"
    r"|odometer|meter|cycles|cost|custo|costo|amount|price|valor|parts?|pecas|prior|previous|index|row|line"
    r"|open|backlog|sold|rate)\b"
)
# Rows that fall at random would share their key so often that none doing so has a chance under 5%.
_MEETINGS_BEYOND_CHANCE = 3


def refuse_unread_counts(reading: Reading, draft: Draft) -> Draft:
    name = {CLAIMS: "quantity", RETIREMENTS: "quantity", SALES: "units"}.get(draft.kind)
    if not name or reading.is_settled(name) or (name in draft.fields and draft.fields[name].indices):
        return draft
    if _has_a_code_each(draft):
        return draft
    counts = [index for index in reading.unread(draft) if _could_count(reading, draft, index)]
    headed = [index for index in counts if _COUNT_HEADER.search(_header(reading, index))]
    if found := headed or (counts if counts and _is_summed_up(reading, draft, counts) else []):
        labels = [reading.grid.labels[index] for index in found]
        one = "claim" if draft.kind is CLAIMS else "unit"
        raise UnsettledError(
            f"No header stands for {name}, so each row would be one {one}, but {quoted(labels[0])} "
            "may count them.",
            [
                *(column_choice(name, label) for label in labels),
                column_choice(name, "", f"each row is one {one}"),
            ],
        )
    return draft


def _has_a_code_each(draft: Draft) -> bool:
    """A row with an id or a serial is one claim or unit, whatever else it counts."""
    codes = [draft.fields[name].parts[0] for name in ("claim_id", "serial") if name in draft.fields]
    return any(not cells.is_blank().any() for cells in codes)


def _could_count(reading: Reading, draft: Draft, index: int) -> bool:
    grid, header = reading.grid, _header(reading, index)
    is_other_figure = _OTHER_FIGURE_HEADER.search(header) and not re.match(_PIVOT, header)
    if is_other_figure or not could_hold(grid, index, Holds.COUNT):
        return False
    cells = reading.cells(draft, index)
    figures = Numbers.of(cells).as_thousands()[cells.positions]
    numbers_rows = (
        len(figures) > 3 and (np.abs(np.diff(figures)) == 1).all() and len(set(figures)) == len(figures)
    )
    return bool((figures > 1).any() and not numbers_rows and not could_hold(grid, index, Holds.DATE))


def _is_summed_up(reading: Reading, draft: Draft, counts: list[int]) -> bool:
    """Whether it has one row for each date and product, where single claims would often share them."""
    rows = len(draft.source_rows)
    dates = [
        reading.values(draft, name).figures
        for name in (draft.kind.key.name, "sale_date")
        if name in draft.fields
    ]
    names = [
        draft.fields[name].parts[0] for name in ("product", "failure_mode", "status") if name in draft.fields
    ]
    others = (index for index in reading.categories(draft) if index not in counts)
    needed = reading.telling_apart(draft, groups_of(rows, [*dates, *names]), others)
    names += [reading.cells(draft, index) for index in needed]
    if count_groups(groups_of(rows, [*dates, *names])) < rows:
        return False
    keys = count_groups(groups_of(rows, names)) / len(dates)
    for days in (days[~np.isnan(days)] for days in dates):
        steps = months_of(days) if len(set(days)) == len(set(months_of(days))) else days
        keys *= np.ptp(steps) + 1 if steps.size else 1
    return bool(rows * (rows - 1) / 2 / keys >= _MEETINGS_BEYOND_CHANCE)


def _header(reading: Reading, index: int) -> str:
    return spaced(reading.grid.headers[index])
