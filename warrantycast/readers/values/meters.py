"""Odometers and hour meters. They are typed by hand, so they say nothing of how a file writes its numbers."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from warrantycast.readers.cells import Cells, Figures, matching
from warrantycast.readers.values.numbers import OTHER_MARK, Numbers

_UNIT = r"(?i)(\d)\s*(kms?|mi|miles?|milhas|millas|h|hrs?|hours?|horas?|cycles|ciclos)\.?\s*$"
_NO_LIMIT = r"(?i)^\s*(unlimited|no limit|none|ilimitad[oa]|sem limite|sin l[ií]mite|livre|libre)\s*$"
_STRAY_SHARE = 0.1


def read_meters(cells: Cells) -> Figures:
    """For each distinct text. 45.000 is in thousands, unless more than a stray few others have decimals."""
    bare = pc.replace_substring_regex(cells.distinct, _UNIT, r"\1")
    numbers = Numbers.of(replace(cells, distinct=bare))
    mark = max(OTHER_MARK, key=lambda mark: numbers.shows(mark).sum())
    has_decimals = numbers.shows(mark).sum() > _STRAY_SHARE * numbers.two_way.sum()
    figures = numbers.preferring(mark) if has_decimals else numbers.as_thousands()
    return np.where(matching(cells.distinct, _NO_LIMIT), 0, figures)
