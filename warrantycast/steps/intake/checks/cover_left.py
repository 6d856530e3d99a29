"""How much of their claims the units in warranty can still bring, under covers and usage limits.

When a batch's standard cover ends, or a fleet passes its limit, the claims drop though no file is missing.
The checks come before the estimates, so these shares are rough: each cover counts by its claims per unit so
far, and the units are taken to be used like those that have claimed.
"""

import numpy as np

from warrantycast.schemas.settings.covers import STANDARD_COVER
from warrantycast.stats.arrays import Floats
from warrantycast.steps.intake.limits import usage_limits
from warrantycast.steps.intake.lots import Lots
from warrantycast.steps.intake.terms import Terms
from warrantycast.steps.run import Close

LEAST_SHARE = 0.01
"""A month in which units are in warranty stays a month in which claims may come."""


def cover_left(close: Close, lots: Lots, terms: Terms) -> Floats:
    """By month, as a share of what the units in warranty would bring with every cover and no limit."""
    limits = usage_limits(lots, terms)
    if not lots.covers and np.isinf(limits[STANDARD_COVER]).all():
        return np.ones(len(lots.units))
    known = {"product": lots.product, "as_of": close.as_of}
    by_mode = dict(close.db.execute("checks.claims_by_mode", **known).fetchall())
    paces = np.array(close.db.value("checks.paces", **known) or [0.0])
    claims = {one.name: sum(by_mode.pop(mode, 0) for mode in one.failure_modes) for one in lots.covers}
    claims[STANDARD_COVER] = sum(by_mode.values())
    lengths = {one.name: one.lengths(lots.months, lots.lengths) for one in lots.covers}

    age = np.subtract.outer(lots.months, lots.months)
    expected, rates = np.zeros(len(lots.units)), 0.0
    for cover, own in (lengths | {STANDARD_COVER: lots.lengths}).items():
        within = (np.multiply.outer(paces, age + 0.5) <= limits[cover]).mean(axis=0)
        units = ((age >= 0) * own.reaching(age) * within) @ lots.units
        rate = (claims[cover] + 1) / (units.sum() + 1)
        expected, rates = expected + rate * units, rates + rate
    return np.asarray(np.clip(expected / np.maximum(rates * lots.in_warranty(), 1e-300), LEAST_SHARE, 1))
