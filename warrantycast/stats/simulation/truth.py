"""How a simulated product sells, fails and leaves the field."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from warrantycast.stats.arrays import Floats

SalesPattern = Literal["random", "ramp", "constant"]
ShiftKind = Literal["batches", "lot", "calendar"]

DAYS_OF_SALE = (np.arange(30) + 0.5) / 30
"""Moments in a month over which its sales are spread."""


class Life(Protocol):
    """Months from sale to failure, such as a frozen SciPy distribution."""

    def cdf(self, months: Floats, /) -> Floats: ...
    def pdf(self, months: Floats, /) -> Floats: ...


@dataclass(frozen=True)
class Defect:
    """A life that only a share of the units has, so that its claims take off and burn out.

    This is the limited failure population of Meeker (1987).
    """

    life: Life
    share: float

    def cdf(self, months: Floats, /) -> Floats:
        return self.share * self.life.cdf(months)

    def pdf(self, months: Floats, /) -> Floats:
        return self.share * self.life.pdf(months)


@dataclass(frozen=True)
class Mode:
    name: str
    life: Life
    mean_cost: float = np.nan


@dataclass(frozen=True)
class Shift:
    """From `month` (an offset from the first), claims are `ratio` times as likely."""

    kind: ShiftKind
    month: int
    ratio: float
    mode: str | None = None
    through: int | None = None
    """The last lot or month that it reaches, if it ends."""


@dataclass(frozen=True)
class Truth:
    """How a product sells and fails. Noise levels are standard deviations of the log rate."""

    modes: tuple[Mode, ...]
    first_month: int = 2023 * 12
    months: int = 36
    warranty: int = 12
    sales: SalesPattern = "random"
    units: tuple[int, int] = (500, 2000)
    """Limits of random sales, the two ends of a ramp, or two figures whose mean is the constant."""
    level: float = 1
    """Multiplies every rate."""
    curve_noise: float = 0
    """Each age's probability is off by up to this share of itself, evenly either way."""
    lot_noise: float = 0
    month_noise: float = 0
    drift: float = 0
    """Step of the random walk that the rate takes from lot to lot."""
    season: float = 0
    """Amplitude of a yearly cycle in the log rate."""
    lag: float = 0
    """Mean months from failure to report, exponentially distributed."""
    untraced: float = 0
    cost_spread: float = 1.0
    """Standard deviation of a claim's log cost."""
    shift: Shift | None = None
    rounded: bool = False
    """No count noise: each cell is units times the density at age + 0.5, rounded."""
    lots: int | None = None
    """Only this many months have sales, from the first and `lots_apart` months apart."""
    lots_apart: int = 1
    retirement_rate: float = 0
    """Share of the units in the field that leave it each month without a claim."""
    repeat_claims: bool = True
    """If not, a unit's first failure is its last: modes compete, and noise and shifts scale their hazards."""
    shared_noise: float = 0
    """As `month_noise`, but the same for all products with one `shared_seed`."""
    shared_drift: float = 0
    """Step of a random walk from month to month, shared likewise."""
    shared_seed: int = 0

    @property
    def units_leave(self) -> bool:
        return self.retirement_rate > 0 or not self.repeat_claims
