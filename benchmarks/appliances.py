"""Fridges with a longer cover on the compressor, simulated one by one without the product's code."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

FIRST_SALE = pd.Timestamp("2021-01-01")
DAYS_A_MONTH = 365.25 / 12


@dataclass(frozen=True)
class Fault:
    name: str
    in_a_year: float
    """Failures of a unit in its first year."""
    shape: float
    cost: float
    cover: int = 0
    """Months of a cover of its own."""


@dataclass(frozen=True)
class Fridges:
    months: int = 48
    """Of sales, up to the month closed."""
    sold_a_month: int = 600
    faults: tuple[Fault, ...] = (
        Fault("Door seal", 0.015, 0.7, 60),
        Fault("Thermostat", 0.01, 1.0, 110),
        Fault("Compressor", 0.004, 1.2, 380, cover=60),
    )
    markets: Mapping[str, int] = field(default_factory=lambda: {"US": 12})
    """Months of warranty, by country."""
    first_share: tuple[float, float] = (0.6, 0.6)
    """Of the first country in the sales, in the first and the last month. The others share the rest."""
    lot_sd: float = 0
    drift_sd: float = 0
    """Of the step in log quality from one lot to the next."""

    def sell(self, rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Every unit, and every failure under its warranty, past or to come."""
        starts = pd.date_range(FIRST_SALE, periods=self.months, freq="MS")
        lot = np.repeat(np.arange(self.months), rng.poisson(self.sold_a_month, self.months))
        at_home = rng.random(len(lot)) < np.linspace(*self.first_share, self.months)[lot]
        market = np.where(at_home, 0, rng.integers(1, max(len(self.markets), 2), len(lot))) % len(
            self.markets
        )
        units = pd.DataFrame(
            {
                "serial": np.arange(len(lot)) + 100_000,
                "sale_date": starts[lot] + pd.to_timedelta(rng.integers(starts.days_in_month[lot]), "D"),
                "month": starts[lot],
                "country": np.array(list(self.markets))[market],
                "warranty_months": np.array(list(self.markets.values()))[market],
            }
        )
        quality = (self._quality(rng)[lot] for _ in self.faults)
        return units, pd.concat(
            _failures(units, *each, rng) for each in zip(self.faults, quality, strict=True)
        )

    def _quality(self, rng: np.random.Generator) -> np.ndarray:
        quality = rng.lognormal(0, self.lot_sd, self.months)
        return quality * rng.lognormal(0, self.drift_sd, self.months).cumprod() if self.drift_sd else quality

    @property
    def last_day(self) -> pd.Timestamp:
        return FIRST_SALE + pd.offsets.MonthEnd(self.months)


def _failures(
    units: pd.DataFrame, fault: Fault, quality: np.ndarray, rng: np.random.Generator
) -> pd.DataFrame:
    length = np.maximum(units.warranty_months.to_numpy(), fault.cover)
    unit = np.repeat(
        np.arange(len(units)), rng.poisson(fault.in_a_year * quality * (length / 12) ** fault.shape)
    )
    age = length[unit] * rng.random(len(unit)) ** (1 / fault.shape)
    failed = units.iloc[unit][["serial", "sale_date", "country"]].reset_index(drop=True)
    day = failed.sale_date + pd.to_timedelta(np.floor(age * DAYS_A_MONTH), "D")
    return failed.assign(
        claim_date=day,
        report_date=day + pd.to_timedelta(rng.geometric(1 / 8, len(unit)) - 1, "D"),
        failure_mode=fault.name,
        cost=rng.gamma(3, fault.cost / 3, len(unit)).round(2),
    )
