"""Rises in the claim rate whose place and size are known, which the model takes as an offset."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats, Ints


@dataclass(frozen=True)
class Rise:
    modes: tuple[str, ...]
    factor: Floats
    """By lot and age: the rate of those modes over the usual, at least 1. Later lots keep the last row."""
    doubt: Floats
    """Likewise: the standard deviation of its log, which moves all cells together."""


def rise_factors(rises: Sequence[Rise], lots: int, ages: int, modes: Sequence[str]) -> Floats:
    """By lot, age and mode, for `lots` or as many more as it takes the factors to settle.

    Two rises in one cell are most often the same defect seen twice, so the larger counts.
    """
    lots = max([lots, *(len(rise.factor) for rise in rises)])
    factors = np.ones((lots, ages, len(modes)))
    for rise in rises:
        own = _at(rise.factor, *np.indices((lots, ages)))
        factors = np.maximum(factors, own[..., None] * np.isin(modes, rise.modes))
    return factors


def rise_doubts(rises: Sequence[Rise], lot: Ints, age: Ints, modes: Sequence[str], shares: Floats) -> Floats:
    """By cell and rise: the doubt in the log rate of all modes, whose `shares` are by lot, age and mode."""
    doubts = [
        _at(rise.doubt, lot, age) * _at(shares @ np.isin(modes, rise.modes), lot, age) for rise in rises
    ]
    return np.reshape(doubts, (len(rises), len(lot))).T


def _at(values: Floats, lot: Ints, age: Ints) -> Floats:
    return np.asarray(values[np.minimum(lot, len(values) - 1), np.minimum(age, values.shape[1] - 1)])
