"""Whether the values of a column could be one of ours."""

import numpy as np
import pyarrow as pa

from warrantycast.readers.cells import Cells, Figures
from warrantycast.readers.tables.grid import Grid
from warrantycast.readers.values.dates import is_likely_date
from warrantycast.readers.values.lengths import length_in
from warrantycast.readers.values.meters import read_meters
from warrantycast.readers.values.numbers import Numbers
from warrantycast.readers.values.periods import parse_label
from warrantycast.schemas.kinds import Holds

_MOST = 0.5


def could_hold(grid: Grid, index: int, holds: Holds) -> bool:
    """An empty column holds nothing, unless the whole table is empty or its formulas are still to be run."""
    if not len(grid.source_rows) or index in grid.sheet.uncalculated:
        return True
    if not (texts := grid.sample(index)):
        return False
    if holds.is_time:
        fitting = [is_likely_date(text) or parse_label(text) is not None for text in texts]
    elif holds is Holds.COUNT:
        fitting = list((_figures(texts) % 1 == 0) | (np.array([length_in(text) for text in texts]) > 0))
    elif holds is Holds.METER:
        return not np.isnan(read_meters(Cells(pa.array(texts), np.arange(len(texts))))).all()
    elif holds.is_figure:
        fitting = list(~np.isnan(_figures(texts)))
    else:
        return True
    return bool(np.mean(fitting) >= _MOST)


def _figures(texts: list[str]) -> Figures:
    return Numbers.of(Cells(pa.array(texts), np.arange(len(texts)))).as_thousands()
