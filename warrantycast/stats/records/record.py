"""The monthly sums of a product or a group of products, and what a check measures on them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Floats

MANY_CLAIMS = 12
"""Where this many are expected, chance gives none about once in 160,000 times."""


@dataclass(frozen=True)
class Record:
    """Every array runs over the same months. Claims are by month of report, except `by_failure`."""

    units: Floats
    in_warranty: Floats
    """Units in warranty, in the months that the claims record is said to cover; else 0. One that leaves
    the field counts for half of its last month."""
    staying: Floats
    """Those of them that are still in the field at the month's end."""
    claims: Floats
    by_failure: Floats
    untraced: Floats
    priced: Floats
    """Claims with a cost above zero."""
    log_cost: Floats
    """The sum of the logarithms of those costs."""
    dearest: Floats

    @classmethod
    def total(cls, records: Sequence[Self]) -> Self:
        columns = {field.name: [getattr(record, field.name) for record in records] for field in fields(cls)}
        dearest = np.max(columns.pop("dearest"), axis=0)
        return cls(dearest=dearest, **{name: np.sum(rows, axis=0) for name, rows in columns.items()})


@dataclass(frozen=True)
class Measure:
    """What some months hold against what was expected, and how far apart the two are."""

    months: range
    observed: float
    expected: float
    score: float
