"""The units that left the field without a claim, placed among a product's lots."""

from collections.abc import Collection

import numpy as np

from warrantycast.months import Month
from warrantycast.stats.history import UNKNOWN, Retirements
from warrantycast.steps.intake.lots import Lots
from warrantycast.warehouse.database import Database


def load_retirements(db: Database, lots: Collection[Lots], through: Month) -> dict[str, Retirements]:
    """By product. Those of units that the sales record does not hold were never counted, so cannot leave."""
    rows = {row["product"]: row for row in db.records("lots.retirements", through=through)}
    placed = {}
    for own in lots:
        if row := rows.get(own.product):
            sold, month = np.array(row["lot"]), np.array(row["month"]) - own.first_month
            lot = np.where(sold < 0, UNKNOWN, sold - own.first_month)
            held = (month >= 0) & ((lot == UNKNOWN) | np.isin(lot, np.flatnonzero(own.units)))
            placed[own.product] = Retirements(lot, month, np.array(row["units"], float)).where(held)
    return placed
