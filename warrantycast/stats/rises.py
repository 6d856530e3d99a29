"""Rises in the claim rate whose place and size are known, which the model takes as an offset."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats


@dataclass(frozen=True)
class Rise:
    modes: tuple[str, ...]
    factor: Floats
    """By lot and age: the rate of those modes over the usual, at least 1. Later lots keep the last row."""


def rise_factors(rises: Sequence[Rise], lots: int, ages: int, modes: Sequence[str]) -> Floats:
    """By lot, age and mode, for `lots` or as many more as it takes the factors to settle.

    Two rises in one cell are most often the same defect seen twice, so the larger counts.
    """
    lots = max([lots, *(len(rise.factor) for rise in rises)])
    factors = np.ones((lots, ages, len(modes)))
    for rise in rises:
        own = rise.factor.take(range(lots), axis=0, mode="clip").take(range(ages), axis=1, mode="clip")
        factors = np.maximum(factors, own[..., None] * np.isin(modes, rise.modes))
    return factors
