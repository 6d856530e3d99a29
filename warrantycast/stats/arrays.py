"""Array types and seeding shared by all the statistics."""

import hashlib

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def seeded(*labels: object) -> np.random.Generator:
    """A generator that depends on its labels alone, so figures survive any order of work."""
    digest = hashlib.sha256("\x1f".join(map(str, labels)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16]))


def summed_into(length: int, places: Ints, rows: Floats) -> Floats:
    """Each row added to its place among `length` rows. `np.add.at` takes several times as long on rows."""
    width = rows.shape[1]
    cells = (places[:, None] * width + np.arange(width)).ravel()
    return np.bincount(cells, rows.ravel(), length * width).reshape(length, width).astype(float)
