"""Gives a column that is found late the values that continuing lines leave to the row above."""

import numpy as np

from warrantycast.readers.cells import Cells
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.reading import Reading


def filled_down(reading: Reading, draft: Draft, cells: Cells) -> Cells:
    """`cells` are of all the grid's rows. A line without a date that was not set aside continues another."""
    key = draft.fields.get(draft.kind.key.name)
    if key is None or not key.indices or not (blank := cells.is_one_of(("",))).any():
        return cells
    continues = blank & reading.grid.labelling(key.indices).is_one_of(("", " "))
    return cells.take(np.maximum.accumulate(np.where(continues, 0, np.arange(len(blank)))))
