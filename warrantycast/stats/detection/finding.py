"""What detection has to say about one cause at one close."""

from dataclasses import astuple, dataclass
from typing import Literal

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Bools, Floats
from warrantycast.stats.detection.shift import Axis, Shift, Value

RANGE = np.array([0.05, 0.95])


@dataclass(frozen=True)
class Series:
    """Claims so far against those expected, by lot or by month of failure."""

    axis: str
    """What the months are months of: "sale", "production" or "failure"."""
    first_month: int
    observed: Floats
    expected: Floats
    affected: Bools
    noise: float
    """Variance of the log rate between ordinary lots or months."""
    dispersion: float

    @property
    def variance(self) -> Floats:
        """Of an overdispersed Poisson count whose mean is lognormal."""
        return np.asarray(self.dispersion * self.expected + np.expm1(self.noise) * self.expected**2)

    def ordinary_range(self) -> Floats:
        """The low and the high ends for each lot or month, from a negative binomial."""
        mean = np.maximum(self.expected, 1e-6)
        excess = np.maximum(self.variance - mean, 1e-4 * mean)
        ends: Floats = special.nbdtrik(RANGE[:, None], mean**2 / excess, mean / (mean + excess))
        return np.abs(np.ceil(ends - 1e-9))


@dataclass(frozen=True)
class Ratio:
    """A claim rate over the rate expected, with its 90% range."""

    value: float
    low: float
    high: float

    @classmethod
    def lognormal(cls, value: float, log_sd: float) -> "Ratio":
        return cls(value, *(value * np.exp(log_sd * special.ndtri(RANGE))).tolist())


@dataclass(frozen=True)
class Scope:
    """The cells of a chart that a finding is about."""

    extent: Shift
    usual: Floats
    """By lot and age: the rate had nothing changed."""


@dataclass(frozen=True)
class Group:
    """Some of a finding's claims, against those expected."""

    values: tuple[Value, ...]
    """What they all have. Empty for the claims that no driver holds."""
    observed: float
    expected: float
    ratio: Ratio
    basis: Literal["rate", "share", "timing"] = "rate"
    """Whether units carry the values, or only claims do, or the values came in just when the shift did."""


@dataclass(frozen=True)
class Cause:
    """What the attributes say of a finding."""

    attributes: tuple[str, ...]
    """Those that were looked at."""
    drivers: tuple[Group, ...] = ()
    """Those of units first. One that only claims give lies within them."""
    others: Group | None = None
    """The claims outside the leading drivers."""
    compared: tuple[Group, ...] = ()
    """The groups most like the first driver, to show beside it."""
    rivals: tuple[Value, ...] = ()
    """Values that go with the first driver so closely that they would explain it about as well."""
    confined: bool = False
    """Whether other units show no clear change. The finding's figures are then of the drivers' units."""
    suspects: tuple[Value, ...] = ()
    """Values that lean the same way, but would not be named on this product's claims alone."""
    common: tuple[Value, ...] = ()
    """Values that nearly all its claims have."""
    best_lead: Group | None = None
    """Where there is no driver: the value to look at first, which may well be chance."""

    @property
    def leading(self) -> tuple[Group, ...]:
        """The drivers that are alternatives to each other."""
        return tuple(each for each in self.drivers if each.basis == self.drivers[0].basis)

    @property
    def within(self) -> tuple[Group, ...]:
        """The driver that only claims give, within those."""
        return self.drivers[len(self.leading) :]


@dataclass(frozen=True)
class Finding:
    kind: str
    worse: bool
    mode: str
    first: int
    last: int | None
    """None while it goes on."""
    ratio: Ratio
    extra_claims: float
    """Still to come on the units sold."""
    series: Series
    may_raise: bool = True
    """Whether it is enough for a new alert. If not, it can only keep one standing."""
    ages: tuple[int, int | None] | None = None
    """The first and last age affected: for an `age` shift, and for a `calendar` shift that may be one."""
    peers: tuple[str, ...] = ()
    """Other products whose claims rose at the same time."""
    scope: Scope | None = None
    cause: Cause | None = None
    """None for a product without attributes."""

    def __post_init__(self) -> None:
        if not np.isfinite([self.observed, self.expected, self.extra_claims, *astuple(self.ratio)]).all():
            raise ValueError("the size of a shift could not be worked out")

    @property
    def axis(self) -> Axis:
        return {"calendar": Axis.MONTH, "age": Axis.AGE}.get(self.kind, Axis.LOT)

    @property
    def observed(self) -> float:
        return float(self.series.observed[self.series.affected].sum())

    @property
    def expected(self) -> float:
        return float(self.series.expected[self.series.affected].sum())
