"""Columns that are found only after continuing lines were filled in, and so must be filled in too."""

import numpy as np

from warrantycast.readers.cells import Cells
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.reading import Reading


def late_cells(reading: Reading, draft: Draft, index: int) -> Cells:
    """A column of names or dates, for the rows of the draft."""
    cells = filled_down(reading, draft, reading.grid.labelling([index]))
    return cells.take(draft.source_rows - reading.grid.header_row - 1)


def filled_down(reading: Reading, draft: Draft, cells: Cells) -> Cells:
    """`cells` are of all the grid's rows. A line without a date that was not set aside continues another."""
    key = draft.fields.get(draft.kind.key.name)
    if key is None or not key.indices or not (blank := cells.is_one_of(("",))).any():
        return cells
    continues = blank & reading.grid.labelling(key.indices).is_one_of(("", " "))
    return cells.take(np.maximum.accumulate(np.where(continues, 0, np.arange(len(blank)))))
