"""The lengths of warranty that sales rows give, and the length of each claim's unit."""

from collections.abc import Mapping

import numpy as np

from warrantycast.months import Month
from warrantycast.stats.arrays import Ints
from warrantycast.stats.lengths import Lengths
from warrantycast.warehouse.database import Database

BLANK = 0
"""Stands for the product's own length, on a row that gives none."""

SoldLengths = Mapping[Month, Mapping[int, float]]
"""Net units by month of sale and length."""


def load_sold_lengths(db: Database) -> dict[str, SoldLengths]:
    """By product, for those with a length on any sales row."""
    units: dict[str, dict[Month, dict[int, float]]] = {}
    if db.value("lengths.any_sold"):
        for product, month, length, count in db.execute("lengths.units").fetchall():
            units.setdefault(product, {}).setdefault(month, {})[length or BLANK] = count
    return dict(units)


def lengths_of_lots(lots: Ints, stated: Ints, sold: SoldLengths) -> Lengths:
    """`stated` is the product's own length for each lot. A month without sales is mixed as the one before."""
    lengths = sorted({length for by_length in sold.values() for length in by_length})
    units = np.array(
        [[max(sold.get(lot, {}).get(length, 0), 0) for length in lengths] for lot in lots], float
    )
    if not units.any():
        return Lengths.alike(stated)
    units = units[np.maximum.accumulate(np.arange(len(lots)) * units.any(axis=1))]
    months = np.where(np.equal(lengths, BLANK), stated[:, None], lengths)
    return Lengths(months, units / units.sum(axis=1, keepdims=True))


def find_claims_lengths(db: Database) -> None:
    """Needs the lots as the inbox stands."""
    db.execute("lengths.forget_found")
    if db.value("lengths.any_sold"):
        db.execute("lengths.find")
