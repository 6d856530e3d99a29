"""The units that left the field, placed among a product's lots."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from warrantycast.months import Month
from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import UNKNOWN, Claims, History, Retirements
from warrantycast.stats.leaving import gone_in_warranty
from warrantycast.steps.intake.lots import Lots
from warrantycast.warehouse.database import Database


def load_retirements(
    db: Database, lots: Collection[Lots], through: Month, with_failures: bool = False
) -> dict[str, Retirements]:
    """By product, for those with any. `with_failures` adds the claims of products without repeat claims."""
    found = db.records("retirements.by_cell", through=through, with_failures=with_failures)
    rows = {row["product"]: row for row in found}
    return {own.product: _placed(rows[own.product], own) for own in lots if own.product in rows}


def units_gone(db: Database, lots: Collection[Lots], through: Month) -> dict[str, Floats]:
    """By product, for the start and the end of each month: the units in warranty that have left."""
    leavers = load_retirements(db, lots, through, with_failures=True)
    return {
        own.product: gone_in_warranty(_without_claims(own, leavers[own.product]))
        for own in lots
        if own.product in leavers
    }


def _placed(row: Mapping[str, Any], own: Lots) -> Retirements:
    """Units that the sales record does not hold were never counted, and so cannot leave."""
    sold, month = np.array(row["lot"]), np.array(row["month"]) - own.first_month
    lot = np.where(sold < 0, UNKNOWN, sold - own.first_month)
    held = (month >= 0) & ((lot == UNKNOWN) | np.isin(lot, np.flatnonzero(own.units)))
    return Retirements(lot, month, np.array(row["units"], float)).where(held)


def _without_claims(own: Lots, leavers: Retirements) -> History:
    none = np.zeros(0, np.int64)
    claims = Claims(none, none, none, none, none, np.zeros(0))
    return History(own.product, own.first_month, own.units, own.warranty, own.observed, (), claims, leavers)
