"""Signs: figures that all have the opposite one, and credits that have a mark in place of one."""

import re
from dataclasses import replace

import numpy as np

from warrantycast.readers.cells import Mask
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.meaning.running_totals import summed_columns
from warrantycast.readers.kinds.meaning.statuses import refused_rows
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.problems import UnsettledError, column_choice, quoted, quoted_list
from warrantycast.readers.values.columns import read_flags
from warrantycast.readers.words import spaced
from warrantycast.schemas.kinds import SALES
from warrantycast.schemas.settings.questions import choice
from warrantycast.wording import counted

_REVERSAL = r"reversal|storno|estorno|reversion"
# A claim is often settled by a return or a credit note, so these undo only a sale.
_RETURN = r"returns?|refund|credit (memo|note)|nota de credito|devolucao|devolucion|(factura )?rectificativa"
_LEDGER_HEADER = re.compile(r"d c( ind\w*)?|dr cr|debito? credito?( ind\w*)?|debe haber|shkzg")
_LEDGER_CREDIT = r"h|c|cr|credito?|haber"


def with_signs_flipped(reading: Reading, draft: Draft) -> Draft:
    """A ledger may write costs, or units that leave the stock, as negative."""
    names = reading.settings.flip_signs
    if not names or not (summed := summed_columns(reading, draft)):
        return draft
    if unknown := [name for name in names if name not in summed]:
        raise UnsettledError(
            f"The settings flip the signs of {', '.join(unknown)}, but its figures are {', '.join(summed)}.",
            [*(choice("flip_signs", [name]) for name in summed), choice("flip_signs", [], "flip none")],
        )
    values = {name: reading.values(draft, name) for name in names}
    return draft.with_values(
        **{name: replace(one, figures=0 - one.figures, how="signs flipped") for name, one in values.items()}
    )


def with_credits(reading: Reading, draft: Draft) -> Draft:
    """The marked rows become negative, which is how the warehouse knows a credit."""
    name = "units" if draft.kind is SALES else "cost" if "cost" in draft.fields else "quantity"
    if "credit" not in draft.kind.watched or name not in draft.fields:
        return draft
    if not reading.is_settled("credit"):
        _refuse_unsigned_credits(reading, draft, name)
    if not (columns := reading.named("credit")):
        return draft
    values = reading.values(draft, name)
    marked = np.any(
        [_marked(reading, draft, index) | _flagged(reading, draft, index) for index in columns], axis=0
    )
    figures = np.where(marked, -np.abs(values.figures), values.figures)
    return draft.with_values(**{name: replace(values, figures=figures, how="negative for a credit")})


def _refuse_unsigned_credits(reading: Reading, draft: Draft, name: str) -> None:
    for index in reading.categories(draft):
        # Where all rows are marked, the mark is only the side of the ledger that they are on.
        if not (marked := _marked(reading, draft, index)).any() or marked.all():
            continue
        unsigned = marked & (reading.values(draft, name).figures > 0) & ~refused_rows(reading, draft)
        if draft.kind is not SALES and "quantity" in draft.fields:
            unsigned &= ~(reading.values(draft, "quantity").figures < 0)
        if unsigned.any():
            label, marks = reading.grid.labels[index], reading.cells(draft, index).take(unsigned).counted()
            raise UnsettledError(
                f"The column {quoted(label)} is not read, but with {quoted_list(list(marks))} on "
                f"{counted(int(unsigned.sum()), 'row')}, it may mark credits that have no minus sign.",
                [
                    column_choice("credit", label, f"those rows take {draft.kind.name} back"),
                    column_choice("credit", "", "all rows count as they are written"),
                ],
            )


def _marked(reading: Reading, draft: Draft, index: int) -> Mask:
    if _LEDGER_HEADER.fullmatch(spaced(reading.grid.headers[index])):
        # In a ledger, sales are themselves the credits.
        words = r"s|d|dr|debito?|debe" if draft.kind is SALES else _LEDGER_CREDIT
    else:
        words = f"{_REVERSAL}|{_RETURN}" if draft.kind is SALES else _REVERSAL
    return reading.cells(draft, index).where(lambda text: bool(re.fullmatch(words, spaced(text))))


def _flagged(reading: Reading, draft: Draft, index: int) -> Mask:
    cells = reading.cells(draft, index)
    flags = read_flags(cells)[cells.positions]
    return np.asarray((flags == 1) & (~np.isnan(flags) | cells.is_blank()).all())
