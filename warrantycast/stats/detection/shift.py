"""A change in a product's claim rate: where it is, not how large.

Claims are counted in cells, by lot and age, and a cell's month of failure is lot + age. A shift multiplies
the rate of all cells in a run of consecutive lots, months or ages.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from warrantycast.stats.history import ALL_MODES


class Axis(IntEnum):
    LOT = 0
    MONTH = 1
    AGE = 2


class Value(NamedTuple):
    """A value of an attribute, such as the plant East."""

    attribute: str
    name: str


@dataclass(frozen=True)
class Shift:
    """The run from `first` through `last`, as year * 12 + month.

    An age goes by the month in which the first units reached it, so that shifts on any axes can be compared.
    """

    axis: Axis
    first: int
    last: int | None
    """None while the shift goes on."""
    worse: bool
    mode: str = ALL_MODES
    within: Value | None = None
    """For a shift that only the units with this value have."""

    @property
    def kind(self) -> str:
        if self.axis is Axis.LOT:
            return "lot" if self.first == self.last else "batches"
        return "calendar" if self.axis is Axis.MONTH else "age"


def share_claims(mode: str, other: str) -> bool:
    return mode == other or ALL_MODES in (mode, other)
