"""Lines that continue the row above, and leave blank what they share with it."""

from dataclasses import replace

import numpy as np

from warrantycast.readers.cells import Mask, Positions
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import UnsettledError
from warrantycast.schemas.kinds import CLAIMS
from warrantycast.schemas.settings.questions import choice
from warrantycast.wording import counted

# Fewer such rows, or a smaller share, are more likely slips than the way that the file is laid out.
_FEWEST_ROWS, _LEAST_SHARE = 3, 0.02


def with_continuations(reading: Reading, draft: Draft) -> Draft:
    if reading.settings.fill_down is False or not draft.kind.key.holds.is_time:
        return draft
    undated, unnamed = _blank(draft, draft.kind.key.name), _blank(draft, "product")
    unnamed &= not unnamed.all()
    lacking = undated | unnamed
    if not lacking.any():
        return draft
    rows = np.arange(len(lacking))
    above = np.maximum.accumulate(np.where(lacking, 0, rows))
    lines = lacking & ~lacking[above] & ~_names_another_claim(draft, above)
    if not reading.settings.fill_down:
        sure = lines & undated & _is_plainly_a_line(reading, draft, lines & undated)
        _refuse_possible_lines(reading, draft, lines & ~sure, undated)
        lines = sure
    if not lines.any():
        return draft
    reading.say(
        f"the blank date or product of {counted(int(lines.sum()), 'row')}, from row "
        f"{draft.source_rows[lines][0]} on, is taken from the row above. If they do not continue it, set "
        "fill_down = false."
    )
    filled = _filled(draft, lines, undated)
    if draft.kind is not CLAIMS:
        return filled
    # Without an id to merge them by, such lines would count as claims.
    loose = lines & undated & _blank(filled, "claim_id") & _blank(draft, "serial") & _blank(draft, "product")
    return _folded(reading, filled, loose, np.maximum.accumulate(np.where(loose, 0, rows)))


def _blank(draft: Draft, name: str) -> Mask:
    if name not in draft.fields:
        return np.ones(len(draft.source_rows), dtype=bool)
    return draft.fields[name].parts[0].is_one_of(("", " "))


def _names_another_claim(draft: Draft, above: Positions) -> Mask:
    if "claim_id" not in draft.fields or (blank := _blank(draft, "claim_id")).all():
        return np.zeros(len(above), dtype=bool)
    ids = draft.fields["claim_id"].parts[0].codes()
    return np.asarray(~blank & (ids != ids[above]) & _blank(draft, "claim_date"))


def _is_plainly_a_line(reading: Reading, draft: Draft, lines: Mask) -> Mask:
    """It has no date at all, and says what it is of, which a subtotal does not. Its order has a number."""
    grid, places = reading.grid, draft.source_rows - reading.grid.header_row - 1
    times = [name for name in draft.fields if draft.kind.column(name).holds.is_time]
    dateless = np.all([_blank(draft, name) for name in times], axis=0)
    figures = {
        index
        for name, one in draft.fields.items()
        if draft.kind.column(name).holds.is_figure
        for index in one.indices
    }
    words = [index for index in range(len(grid.headers)) if index not in figures]
    described = np.any([grid.cells(index).take(places).matches(r"\pL") for index in words], axis=0)
    if draft.kind is CLAIMS:
        numbered = not _blank(draft, "claim_id")[~_blank(draft, "claim_date")].any()
    else:
        orders = (reading.cells(draft, index).is_blank() for index in reading.unread(draft))
        numbered = any(np.array_equal(blank, lines) for blank in orders)
    return np.asarray(dateless & described & numbered)


def _refuse_possible_lines(reading: Reading, draft: Draft, lines: Mask, undated: Mask) -> None:
    """An export that leaves out what repeats never repeats it, and leaves a row's first cell blank."""
    grid = reading.grid
    first = next(index for index in range(len(grid.headers)) if grid.sample(index))
    lines = lines & reading.cells(draft, first).is_blank()
    if "product" in draft.fields and not (lines & undated).any():
        named = draft.fields["product"].parts[0].codes()[~_blank(draft, "product")]
        lines &= not (named[1:] == named[:-1]).any()
    if lines.sum() >= max(_FEWEST_ROWS, _LEAST_SHARE * len(lines)):
        raise UnsettledError(
            f"{counted(int(lines.sum()), 'row')}, from row {draft.source_rows[lines][0]} on, have no date "
            "or no product, and may continue the row above.",
            [
                choice("fill_down", True, "they take what they lack from there"),
                choice("fill_down", False, "set them aside"),
            ],
        )


def _filled(draft: Draft, lines: Mask, undated: Mask) -> Draft:
    """A line with its own date takes only the product. Figures, and a sale's serial, are not shared."""
    rows, fields = np.arange(len(lines)), {}
    for name, source in draft.fields.items():
        if draft.kind.column(name).holds.is_figure or (name == "serial" and draft.kind is not CLAIMS):
            continue
        takes = lines & _blank(draft, name) & (undated | (name == "product"))
        fields[name] = source.take(np.maximum.accumulate(np.where(takes, 0, rows)))
    return draft.with_fields(**fields)


def _folded(reading: Reading, draft: Draft, lines: Mask, heads: Positions) -> Draft:
    """The lines' costs go to the rows at their head."""
    if lines.any() and "cost" in draft.fields:
        cost = reading.values(draft, "cost")
        lines = lines & ~cost.unreadable
        added = np.bincount(heads[lines], np.nan_to_num(cost.figures[lines]), minlength=len(lines))
        figures = np.where(added != 0, np.round(np.nan_to_num(cost.figures) + added, 6), cost.figures)
        draft = draft.with_values(cost=replace(cost, figures=figures, how="with its further lines"))
    return draft.take(~lines)
