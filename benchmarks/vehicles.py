"""Vehicles under a warranty of months and kilometres, simulated one by one without the product's code."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

DAYS_A_MONTH = 365.25 / 12


@dataclass(frozen=True)
class Vehicles:
    months: int = 42
    """Of sales, up to `last_month`, which is the one closed."""
    last_month: str = "2024-12"
    sold_a_month: int = 400
    warranty: int = 36
    limit: float = 60_000
    km_a_year: float = 22_000
    """The median."""
    spread: float = 0.55
    """Of its log."""
    gamma: bool = False
    """Use follows a gamma distribution with that spread, and not a lognormal."""
    by_age: float = 0.15
    """Failures in the warranty's months that use has no part in."""
    age_shape: float = 0.9
    by_use: float = 0.15
    """Those that go with the distance, on a vehicle of median use."""
    use_shape: float = 1.3
    lot_sd: float = 0
    paid_past_limit: float = 0
    """The share of failures past the limit that are in the claims all the same."""

    def drive(self, rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The sales, and every failure in the warranty's months: past or to come, covered or not."""
        units = rng.poisson(self.sold_a_month, self.months)
        starts = pd.date_range(end=self.last_month, periods=self.months, freq="MS")
        lot = np.repeat(np.arange(self.months), units)
        sold = starts[lot] + pd.to_timedelta(rng.integers(starts.days_in_month[lot]), "D")
        quality, pace = rng.lognormal(0, self.lot_sd, self.months)[lot], self._paces(len(lot), rng)

        unit, age, mode = [], [], []
        for name, mean, shape in (
            ("Electrics", self.by_age, self.age_shape),
            ("Engine", self.by_use * pace**self.use_shape, self.use_shape),
        ):
            unit.append(np.repeat(np.arange(len(lot)), rng.poisson(mean * quality)))
            age.append(self.warranty * rng.random(len(unit[-1])) ** (1 / shape))
            mode += [name] * len(unit[-1])
        failing, months = np.concatenate(unit), np.concatenate(age)
        trips = 30 * months + 1  # a vehicle's days differ, which evens out
        km = pace[failing] * self.km_a_year / 12 * months * rng.gamma(trips, 1 / trips) + 10
        failed = sold[failing] + pd.to_timedelta(np.floor(months * DAYS_A_MONTH), "D")
        failures = pd.DataFrame(
            {
                "product": "Van",
                "sale_date": sold[failing],
                "claim_date": failed,
                "report_date": failed + pd.to_timedelta(rng.geometric(1 / 8, len(km)) - 1, "D"),
                "failure_mode": mode,
                "cost": rng.gamma(2, 200, len(km)).round(2),
                "odometer": km.round(),
            }
        )
        return pd.DataFrame({"product": "Van", "month": starts, "units": units}), failures

    @property
    def last_day(self) -> pd.Timestamp:
        return pd.Timestamp(self.last_month) + pd.offsets.MonthEnd()

    def claims(self, failures: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
        """Those in the files at the month closed."""
        claimed = (failures.odometer <= self.limit) | (rng.random(len(failures)) < self.paid_past_limit)
        return failures[claimed & (failures.report_date <= self.last_day)].reset_index(drop=True)

    def to_come(self, failures: pd.DataFrame) -> pd.DataFrame:
        return failures[(failures.odometer <= self.limit) & (failures.report_date > self.last_day)]

    def _paces(self, units: int, rng: np.random.Generator) -> np.ndarray:
        """As multiples of the median."""
        if not self.gamma:
            return rng.lognormal(0, self.spread, units)
        paces = rng.gamma(1 / self.spread**2 + 0.5, size=units)
        return np.asarray(paces / np.median(paces))


def badly_typed(claims: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """With nearly half of the odometers blank, zero, filled with nines, a digit out, or anything at all."""
    km = claims.odometer.to_numpy()
    wrong = [np.nan, 0, 99_999, km * 10, km // 10, km // 1000, np.exp(rng.uniform(0, 16, len(km))).round()]
    shares = np.array([0.25, 0.08, 0.02, 0.04, 0.03, 0.01, 0.01])
    fault = np.searchsorted(shares.cumsum(), rng.random(len(km)))
    return claims.assign(odometer=np.select([fault == kind for kind in range(len(wrong))], wrong, km))
