"""What the meter readings on a product's claims, and its settings, say of its use."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from warrantycast.errors import InputError
from warrantycast.schemas.settings.covers import STANDARD_COVER
from warrantycast.schemas.settings.usage import Usage
from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.history import UNKNOWN
from warrantycast.stats.usage.limit import with_limit, without_unread_past_limit
from warrantycast.stats.usage.pace import Fleet, Pace, far_off, fit_pace
from warrantycast.stats.usage.readings import Readings, chance_past_limit, growth_with_age, past_limit
from warrantycast.stats.usage.variables import DAYS_A_MONTH, parse_variable
from warrantycast.steps.intake.lots import Lots
from warrantycast.steps.product import Product
from warrantycast.wording import whole

FEWEST_READINGS = 5
"""Below this, the pace would be little more than a guess."""

ANY_PACE = 1000
"""Stands in where neither readings nor a limit suggest one."""

MOST_ABOVE_LIMIT = 0.8
"""A larger share of the readings above the limit means that the two are in different units."""


@dataclass(frozen=True)
class MeteredClaims:
    """One entry for each row that the estimates would count but for a limit, or that is reported later."""

    line_id: Ints
    readings: Readings
    age: Ints
    """As in a Nevada chart; UNKNOWN without a date of sale."""
    count: Floats
    is_known: Bools
    """Reported by the month closed."""
    cover: NDArray[np.str_]


@dataclass(frozen=True)
class Use:
    settings: Usage
    by_cover: Mapping[str, Floats]
    """The limit of each lot; infinite for none."""
    claims: MeteredClaims
    stated: Fleet | None
    pace: Pace
    oldest_age: int

    @classmethod
    def learn(cls, lots: Lots, settings: Usage, limits: Mapping[str, Floats], claims: MeteredClaims) -> Self:
        known, stated = claims.readings.where(claims.is_known), _stated_fleet(settings)
        _refuse_other_units(lots.product, known)
        pace = fit_pace(
            known.age, known.usage, known.limit, stated, _rough_pace(known, limits[STANDARD_COVER], lots)
        )
        return cls(settings, limits, claims, stated, pace, min(len(lots.units), int(lots.warranty.max())))

    @property
    def limits(self) -> Floats:
        """Those of the standard cover."""
        return self.by_cover[STANDARD_COVER]

    @property
    def widest(self) -> Floats:
        return np.asarray(np.max([*self.by_cover.values()], axis=0))

    @property
    def lowest(self) -> float:
        return float(np.min([*self.by_cover.values()]))

    @property
    def has_limit(self) -> bool:
        return self.lowest < np.inf

    @property
    def has_readings(self) -> bool:
        return self.pace.readings >= FEWEST_READINGS

    @property
    def is_known(self) -> bool:
        """Where nothing in the settings asks for it, the column must show itself to be a meter."""
        return self.stated is not None or (self.has_readings and (self.has_limit or self.growth[0] > 0))

    @property
    def fleet(self) -> Fleet:
        """Without a stated one, all units are taken to be used like those that fail."""
        return self.stated or self.pace.of_failures

    @cached_property
    def growth(self) -> tuple[float, float]:
        return growth_with_age(self.claims.readings.where(self.claims.is_known))

    @cached_property
    def past(self) -> Bools:
        return past_limit(self.pace, self.claims.readings, self.claims.is_known, self.oldest_age)

    @property
    def counted(self) -> Bools:
        return self.claims.is_known & ~self.past

    @cached_property
    def believed(self) -> Readings:
        """Without the mistyped readings."""
        given = self.claims.readings
        mistyped = ~self.past & ((given.usage > given.limit) | far_off(self.pace, given.age, given.usage))
        return replace(given, usage=np.where(mistyped, np.nan, given.usage))

    @property
    def mistyped(self) -> Bools:
        return self.counted & self.claims.readings.read & ~self.believed.read

    @cached_property
    def unread_past_limit(self) -> Floats:
        """By row: the claims expected to be past the limit, of those without a reading to show it."""
        known, chance = self.claims.is_known, np.zeros(len(self.past))
        chance[known] = chance_past_limit(
            self.pace, self.believed.where(known), self.past[known], self.oldest_age
        )
        return chance * self.claims.count

    def counted_under(self, cover: str | None) -> Bools:
        """None stands for all covers."""
        return np.asarray(self.counted & (cover is None or self.claims.cover == cover))

    def pace_under(self, cover: str | None) -> Pace:
        """Engines fail for heavier users than radios do, so a cover's pace only starts from the whole's."""
        own = self.claims.readings.where(self.claims.is_known & (self.claims.cover == cover))
        if len(self.by_cover) == 1 or own.read.sum() < FEWEST_READINGS:
            return self.pace
        return fit_pace(own.age, own.usage, own.limit, self.pace.implied_fleet(), ANY_PACE)

    def applied_to(self, product: Product) -> Product:
        """Each cover is cut at its own limit, and the whole at the widest."""
        if not (self.has_limit and self.is_known):
            return product
        rows, limits = self.counted_under(product.cover), self.by_cover.get(product.cover or "", self.widest)
        history = without_unread_past_limit(
            product.history, self.claims.age[rows], self.unread_past_limit[rows]
        )
        if limits.min() < np.inf:
            history = with_limit(history, self.pace_under(product.cover), limits)
        return replace(product, history=history, covers=tuple(map(self.applied_to, product.covers)))

    def in_units(self, usage: float) -> str:
        return f"{whole(usage)} {self.settings.unit or ''}".strip()


def chart_age(lot: Ints, failed: Ints) -> Ints:
    """From months, with -1 for no lot."""
    return np.where(lot < 0, UNKNOWN, failed - lot).astype(np.int64)


def _stated_fleet(settings: Usage) -> Fleet | None:
    if settings.per_year:
        return Fleet.stated(parse_variable(settings.per_year), 12)
    if settings.hours_a_day and settings.meter_counts_hours:
        return Fleet.stated(parse_variable(settings.hours_a_day), 1 / DAYS_A_MONTH)
    return None


def _rough_pace(known: Readings, limits: Floats, lots: Lots) -> float:
    """Without readings, that which ends both limits together, as makers tend to choose them."""
    usable = known.where(known.read & (known.age >= 1))
    if len(usable.age) >= FEWEST_READINGS:
        return float(np.median(usable.usage / usable.age))
    return float(limits.min() / lots.lengths.shortest[-1]) if np.isfinite(limits).any() else ANY_PACE


def _refuse_other_units(product: str, known: Readings) -> None:
    above = known.usage > known.limit
    if above.sum() > max(2 * FEWEST_READINGS, MOST_ABOVE_LIMIT * known.read.sum()):
        raise InputError(
            f"{product} has a usage_limit of {whole(known.limit[above].max())}, but {above.sum():,} of the "
            f"{known.read.sum():,} readings on its claims are above it, around "
            f"{whole(float(np.median(known.usage[above])))}. Give the limit in the unit of the readings or, "
            "if the wrong column is read, set columns.usage for the claims file in warrantycast.toml."
        )
