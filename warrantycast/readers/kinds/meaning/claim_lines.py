"""Holds the claim id and the cost against the lines that share an id."""

import re
from dataclasses import dataclass, replace

import numpy as np

from warrantycast.readers.cells import Cells, Figures, Mask, Positions
from warrantycast.readers.kinds.candidates import could_hold
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.groups import count_groups, groups_of, places_in_groups, varieties
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.vocabulary import keys_of
from warrantycast.readers.problems import UnsettledError, column_choice, quoted
from warrantycast.readers.values.numbers import Numbers
from warrantycast.readers.words import header_keys
from warrantycast.schemas.kinds import CLAIMS, Holds
from warrantycast.schemas.settings.questions import choice
from warrantycast.wording import counted

# Fewer ids than this, or a smaller share of those with several lines, may be slips of the pen.
_BEYOND_CHANCE, _STRAY_SHARE = 5, 0.1
_MOST_LINES_A_CLAIM = 30
_ROWS_SEARCHED = 5000


@dataclass(frozen=True)
class _Claims:
    """The rows of a table, grouped by one column of ids."""

    ids: Cells
    of_row: Positions
    """A row without an id is a claim of its own."""

    @classmethod
    def by(cls, ids: Cells) -> "_Claims":
        rows = np.arange(len(ids.positions))
        if ids.ascends() or np.bincount(codes := ids.codes()).max(initial=0) <= 1:
            return cls(ids, rows)
        return cls(ids, groups_of(len(rows), [np.where(ids.is_blank(), -1 - rows, codes)]))

    @property
    def lines(self) -> Positions:
        return np.bincount(self.of_row)

    def example(self, claims: Mask) -> str:
        return self.ids.text(int(claims[self.of_row].argmax()))


def with_claim_lines(reading: Reading, draft: Draft) -> Draft:
    if draft.kind is not CLAIMS:
        return draft
    if "claim_id" not in draft.fields:
        _refuse_unread_id(reading, draft)
        return draft
    claims = _Claims.by(draft.fields["claim_id"].parts[0])
    if count_groups(claims.of_row) == len(draft.source_rows):
        return draft
    if not reading.is_settled("claim_id") and (doubt := _doubt(reading, draft, claims)):
        _refuse_doubtful_id(reading, draft, doubt)
    return _with_cost_once(reading, draft, claims) if "cost" in draft.fields else draft


def _refuse_unread_id(reading: Reading, draft: Draft) -> None:
    """An id under an unknown header shows itself: the rows that share one have one unit and one date."""
    if reading.is_settled("claim_id") or not {"sale_date", "serial"} & {*draft.fields}:
        return
    top = draft.take(np.arange(min(len(draft.source_rows), _ROWS_SEARCHED)))
    facts = [
        top.fields[name].parts[0] for name in ("claim_date", "sale_date", "serial") if name in top.fields
    ]
    repairs = groups_of(len(top.source_rows), facts).astype(float)
    if len(repairs) - len(set(repairs)) < _BEYOND_CHANCE:
        return
    for index in reading.unread(draft):
        claims = _Claims.by(reading.cells(top, index))
        several = claims.lines > 1
        if several.sum() < _BEYOND_CHANCE or not _could_be_an_id(reading, index):
            continue
        if (varieties(claims.of_row, repairs)[several] > 1).mean() <= _STRAY_SHARE:
            label = reading.grid.labels[index]
            raise UnsettledError(
                f"No header stands for claim_id, so each row would be one claim, but rows that share a "
                f"{quoted(label)}, such as {claims.example(several)}, have the same unit and dates. They may "
                "be the lines of one claim.",
                [column_choice("claim_id", label), column_choice("claim_id", "", "each row is a claim")],
            )


def _could_be_an_id(reading: Reading, index: int) -> bool:
    """Ids have digits, and are neither dates nor amounts."""
    texts = reading.grid.sample(index)
    numbered = all(re.search(r"\d", text) and not re.fullmatch(r"\d+[.,]\d\d?", text) for text in texts)
    return numbered and not could_hold(reading.grid, index, Holds.DATE)


def _doubt(reading: Reading, draft: Draft, claims: _Claims) -> str:
    """Why the ids may not be those of claims, or ""."""
    several = claims.lines > 1
    if len(claims.of_row) > _MOST_LINES_A_CLAIM * len(several):
        return f"has only {counted(len(several), 'value')} on {len(claims.of_row):,} rows"
    marks: dict[str, Cells | Figures] = {
        f"{name}s": draft.fields[name].parts[0] for name in ("serial", "product") if name in draft.fields
    }
    if "sale_date" in draft.fields:
        marks["sale dates"] = reading.values(draft, "sale_date").figures
    for what, mark in marks.items():
        spanning = varieties(claims.of_row, mark) > 1
        lines_lost = (claims.lines[spanning] - 1).sum()
        if lines_lost >= _BEYOND_CHANCE and spanning.sum() > _STRAY_SHARE * several.sum():
            return f"has different {what} under one id, as under {claims.example(spanning)}"
    return ""


def _refuse_doubtful_id(reading: Reading, draft: Draft, doubt: str) -> None:
    grid, chosen = reading.grid, draft.fields["claim_id"].source
    unread = reading.unread(draft)
    others = {
        index: cells
        for index in grid.find(keys_of("claim_id maybe_claim_id"))
        if index in unread
        and not (cells := reading.cells(draft, index)).is_blank().any()
        and not _doubt(reading, draft, _Claims.by(cells))
    }
    # Under a header such as "RMA", several units to an id are usual, and are told apart once stored.
    if not others and header_keys(chosen) & keys_of("claim_id"):
        return
    raise UnsettledError(
        f"The column {quoted(chosen)} is headed like a claim id, but {doubt}. Lines that share a claim id "
        "are taken for one claim.",
        [
            *(column_choice("claim_id", grid.labels[index]) for index in others),
            column_choice("claim_id", "", "each row is a claim"),
            column_choice("claim_id", chosen, "it is the claim id"),
        ],
    )


def _with_cost_once(reading: Reading, draft: Draft, claims: _Claims) -> Draft:
    """A claim's total may stand on each of its lines, and summing those would multiply it."""
    if reading.settings.cost_per == "line":
        return draft
    cost, label = reading.values(draft, "cost"), quoted(draft.fields["cost"].source)
    charged = np.where(cost.figures > 0, cost.figures, np.nan)
    several = np.bincount(claims.of_row, weights=charged > 0) > 1
    # A claim that was reversed and booked again has its amount twice.
    several &= np.bincount(claims.of_row, weights=cost.figures < 0) == 0
    repeating = several & (varieties(claims.of_row, charged) == 1)
    if reading.settings.cost_per == "claim":
        again = places_in_groups(groups_of(len(charged), [claims.of_row, cost.figures])) > 0
        once = np.where(again & ~np.isnan(cost.figures), 0, cost.figures)
        return draft.with_values(cost=replace(cost, figures=once, how="once for each claim"))
    if not repeating.any() or repeating.sum() < (1 - _STRAY_SHARE) * several.sum():
        return draft
    totals = np.zeros(len(several))
    np.fmax.at(totals, claims.of_row, charged)
    if lines := _line_amounts(reading, draft, claims, np.where(repeating, totals, np.nan)):
        if not reading.is_settled("cost"):
            reading.say(
                f"{label} repeats each claim's total on all its lines, so the cost is read from "
                f"{quoted(lines.source)}, which adds up to it."
            )
            reading.consulted.add(draft.fields["cost"].source)
            return draft.with_fields(cost=lines)
    elif repeating.sum() < _BEYOND_CHANCE or _is_a_fee_per_unit(draft, claims, totals, repeating):
        return draft
    raise UnsettledError(
        f"In {counted(int(repeating.sum()), 'claim')} of several lines, such as {claims.example(repeating)}, "
        f"all lines have the same {label}, so it may be the total of the claim.",
        [
            choice("cost_per", "claim", "count it once for each claim"),
            choice("cost_per", "line", "add up the lines"),
        ],
    )


def _is_a_fee_per_unit(draft: Draft, claims: _Claims, totals: Figures, repeating: Mask) -> bool:
    """Each line is another unit, and a few amounts serve all the claims."""
    if "serial" not in draft.fields:
        return False
    units = varieties(claims.of_row, draft.fields["serial"].parts[0])
    return bool(
        (units == claims.lines)[repeating].all() and 2 * len(set(totals[repeating])) <= repeating.sum()
    )


def _line_amounts(reading: Reading, draft: Draft, claims: _Claims, totals: Figures) -> Field | None:
    """The unread column that adds up to the `totals` of the claims that have one."""
    known = ~np.isnan(totals)
    for index in reading.unread(draft):
        if not could_hold(reading.grid, index, Holds.MONEY):
            continue
        cells = reading.cells(draft, index)
        for figures in Numbers.of(cells).under.values():
            sums = np.bincount(claims.of_row, weights=np.nan_to_num(figures[cells.positions]))
            if np.allclose(sums[known], totals[known], rtol=0, atol=0.02) and not cells.is_blank().any():
                return Field(reading.grid.labels[index], (cells,), (index,))
    return None
