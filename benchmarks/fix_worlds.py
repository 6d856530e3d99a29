"""Products with a defect and a fix, drawn without the package's simulator."""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import UNKNOWN, Claims, History

FIRST_MONTH, WARRANTY = 2022 * 12, 18
DEFECT, FIX, MONTHS = 20, 26, 39
"""The first bad lot, the first fixed one, and all lots."""

MODES, COSTS = ("Board", "Motor", "Seal"), np.array([60.0, 90.0, 200.0])
DELAYS = np.array([0.55, 0.3, 0.15])

_AGE = np.arange(WARRANTY + 1)
_AT_RISK = np.where((_AGE == 0) | (_AGE == WARRANTY), 0.5, 1)
_CURVES = 1e-3 * _AT_RISK[:, None] * ((_AGE[:, None] + 0.5) / 6) ** np.array([-0.4, 0, 0.4])


@dataclass(frozen=True)
class World:
    """Noise is the standard deviation of the log rate."""

    units: int = 2000
    ratio: float = 3
    modes: tuple[str, ...] = ("Seal",)
    """Those with the defect."""
    lot_noise: float = 0.1
    month_noise: float = 0.08
    season: float = 0.1
    from_age: int = 0
    """The defect shows only from this age."""
    in_field: bool = False
    """The defect and the fix reach all units at once."""
    shelf: tuple[float, ...] = (1,)
    """The share of a month's sales made 0, 1, 2, ... months before. With several, lots are of production."""


@dataclass(frozen=True)
class Product:
    history: History
    """With every month's sales, and every claim that they will bring."""
    rates: Floats
    """By lot of sale, age and mode: the true claims per unit."""
    volumes: dict[int, float]

    def at(self, month: int) -> History:
        return self.history.until(FIRST_MONTH + month)

    def cost_to_come(self, month: int) -> float:
        claims = self.history.claims
        to_come = claims.where((claims.lot <= month) & (claims.reported > month))
        return float(to_come.count @ COSTS[to_come.mode])


def draw(world: World, left: float, rng: np.random.Generator) -> Product:
    """`left` is the share of the excess that the fix leaves."""
    waits, lead = np.arange(len(world.shelf)), len(world.shelf) - 1
    sold, wait, age = np.ix_(np.arange(MONTHS), waits, _AGE)
    made, month = sold - wait, sold + age
    units = rng.uniform(0.8, 1.2, MONTHS + lead)[made + lead] * world.units * np.array(world.shelf)[wait]
    units = units.round()

    place = (month if world.in_field else made) + 0 * wait
    excess = np.select([place >= FIX, place >= DEFECT], [left, 1]) * (age >= world.from_age)
    calendar = np.arange(MONTHS + WARRANTY)
    cycle = world.season * np.sin(2 * np.pi * (calendar / 12 + rng.random()))
    noise = rng.normal(0, world.lot_noise, MONTHS + lead)[made + lead]
    noise = noise + rng.normal(cycle, world.month_noise)[month]
    defect = 1 + (world.ratio - 1) * excess[..., None] * np.isin(MODES, world.modes)
    means = (units * np.exp(noise))[..., None] * _CURVES * defect

    counts = rng.poisson(means[..., None] * DELAYS)
    lot, waited, aged, mode, delay = cells = np.nonzero(counts)
    produced = lot - waited if lead else np.full(len(lot), UNKNOWN)
    claims = Claims(lot, lot + aged, lot + aged + delay, produced, mode, counts[cells].astype(float))
    sales = units.sum(axis=(1, 2))
    history = History(
        "P", FIRST_MONTH, sales, np.full(MONTHS, WARRANTY), np.ones(MONTHS, bool), MODES, claims
    )
    volumes = np.bincount(made.ravel() + lead, units.ravel()) if lead else np.zeros(0)
    by_month = {FIRST_MONTH + index - lead: float(each) for index, each in enumerate(volumes)}
    return Product(history, means.sum(axis=1) / sales[:, None, None], dict(list(by_month.items())[lead:]))
