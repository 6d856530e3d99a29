"""One product's claims and units, counted by the values of their attributes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.history import Claims

MISSING = -1
"""The code of a value that is not known."""

Codes = Mapping[str, Ints]
"""By attribute and row: the place of the row's value in `Breakdown.names`."""


@dataclass(frozen=True)
class Rows:
    """Counts that each have a place, such as a month, and a value of each attribute."""

    place: Ints
    count: Floats
    codes: Codes

    def where(self, keep: Bools) -> Self:
        kept = np.flatnonzero(keep)
        codes = {attribute: own[kept] for attribute, own in self.codes.items()}
        return type(self)(self.place[kept], self.count[kept], codes)

    def only(self, attributes: Collection[str]) -> Self:
        return replace(self, codes={attribute: self.codes[attribute] for attribute in attributes})


@dataclass(frozen=True)
class Breakdown:
    """Months are offsets from the history's first, and modes are the history's."""

    names: Mapping[str, Sequence[str]]
    """By attribute: its values, in alphabetical order."""
    claims: Claims
    claim_codes: Codes
    sold: Rows
    """Units sold, by month of sale."""
    sold_by_production: Rows
    """Those of them whose month of production is known, by that month."""
    made: Rows
    """Units made, by month of production."""
    of_units_alone: Sequence[str] = ()
    """The attributes with several values that no claim gives. They are left out of all the above."""
