"""One product's reserve beside its yardsticks, and when the gap is worth a warning."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warrantycast.months import Month
from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History
from warrantycast.stats.little_data import FEW_CLAIMS
from warrantycast.stats.model.plain_weibull import PlainWeibull
from warrantycast.stats.model.recent_rate import RecentRate, exposure_left
from warrantycast.steps.estimate.one_product import Estimate

FAR = 2
"""The factor, either way, from which a reserve stands out. By judgement."""


@dataclass(frozen=True)
class Reserve:
    claims: float
    ibnr_claims: float
    cost: float | None


@dataclass(frozen=True)
class PreviousReserve(Reserve):
    as_of: Month
    expected: float
    """Claims that it forecast for the months since."""
    expected_on_sold: float
    """Their part on the units sold by then."""
    units_sold: float | None
    """This and the next two are None if that close made no cross-check."""
    claims_so_far: float | None
    mean_warranty: float | None
    by_another_release: bool = False
    release_effect: float | None = None
    """What today's release adds to its cost."""


@dataclass(frozen=True)
class Comparison:
    estimate: Estimate
    reserve: Reserve
    weibull: PlainWeibull | None
    previous: PreviousReserve | None
    covers: tuple["Comparison", ...] = ()
    """Each is held against its own yardsticks, and the product's are their sum."""

    @property
    def parts(self) -> tuple["Comparison", ...]:
        return self.covers or (self,)

    @property
    def history(self) -> History:
        return self.estimate.product.history

    @cached_property
    def recent(self) -> RecentRate:
        return RecentRate.of(self.history)

    @cached_property
    def months_left(self) -> Floats:
        """Unit-months, by lot and age."""
        return exposure_left(self.history, self.history.units, self.history.warranty)

    @property
    def units_in_warranty(self) -> float:
        history, lots = self.history, np.flatnonzero(self.months_left.any(axis=1))
        return float(history.units_left[lots, -1] @ history.still_covered()[lots, history.months - lots])

    @cached_property
    def pending(self) -> Floats:
        """The reserve's claims by lot and age. It redraws the outlook, so only a warning asks for it."""
        by_mode = self.estimate.outlook().pending[: self.history.months, : self.history.ages]
        return np.asarray(by_mode.sum(axis=2))

    @cached_property
    def by_recent_rate(self) -> float | None:
        if self.covers:
            return _sum_of_known(cover.by_recent_rate for cover in self.covers)
        return self._claims_by(self.recent) if self.recent.unit_months else None

    @cached_property
    def by_weibull(self) -> float | None:
        if self.covers:
            return _sum_of_known(cover.by_weibull for cover in self.covers)
        return self._claims_by(self.weibull) if self.weibull else None

    @cached_property
    def side(self) -> int:
        """1 far above both yardsticks, -1 far below both, else 0. The recent rate's count noise is no gap."""
        if self.by_recent_rate is None:
            return 0
        claims, yardsticks = self.reserve.claims, [self.by_recent_rate, self.by_weibull]
        known = [each for each in yardsticks if each is not None]
        low, high = (rate * self.months_left.sum() for rate in self.recent.limits())
        if _far_above(claims, max(known)) and claims > high:
            return 1
        return -1 if _far_above(min(known), claims) and claims < low else 0

    @property
    def claims_jumped(self) -> bool:
        if not self.previous:
            return False
        both = self.reserve.claims, self.previous.claims
        return _far_above(max(both), min(both))

    @property
    def cost_jumped(self) -> bool:
        now, before = self.reserve, self.previous
        if not before or now.cost is None or before.cost is None:
            return False
        many = min(now.claims, before.claims) >= FEW_CLAIMS
        return many and max(now.cost, before.cost) > FAR * min(now.cost, before.cost)

    def _claims_by(self, method: RecentRate | PlainWeibull) -> float:
        return float(method.to_come(self.history, self.history.units, self.history.warranty).sum())


def mean_warranty(history: History) -> float:
    return float(history.units @ history.warranty / max(history.units.sum(), 1e-9))


def _sum_of_known(figures: Iterable[float | None]) -> float | None:
    known = [each for each in figures if each is not None]
    return sum(known) if known else None


def _far_above(larger: float, smaller: float) -> bool:
    return larger > FAR * smaller and larger - smaller >= FEW_CLAIMS
