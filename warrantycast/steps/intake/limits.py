"""The usage limit of each lot."""

from collections.abc import Mapping

import numpy as np

from warrantycast.months import Month
from warrantycast.schemas.settings.covers import STANDARD_COVER
from warrantycast.stats.arrays import Floats
from warrantycast.steps.intake.lots import Lots
from warrantycast.steps.intake.terms import Terms


def usage_limits(lots: Lots, terms: Terms) -> dict[str, Floats]:
    """By cover and lot. A cover has the product's, unless it has its own."""

    def changed(before: Floats, changes: Mapping[Month, float]) -> Floats:
        for start, limit in sorted(changes.items()):
            before = np.where(lots.months >= start, limit or np.inf, before)
        return before

    first = np.full(len(lots.units), terms.first_usage_limit or np.inf, float)
    standard = changed(first, terms.usage_limit_changes)
    return {STANDARD_COVER: standard} | {
        one.name: changed(standard, one.usage_limit_from) for one in lots.covers
    }
