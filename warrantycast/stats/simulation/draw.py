"""Draws sales, claims and retirements from a truth."""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Bools, Floats, Ints, seeded
from warrantycast.stats.history import UNKNOWN, Claims, History, Retirements
from warrantycast.stats.simulation.leaving import fates
from warrantycast.stats.simulation.truth import DAYS_OF_SALE, Life, Truth


@dataclass(frozen=True)
class Simulation:
    """Every claim that the units sold will ever make. Times are months from the first, with fractions."""

    truth: Truth
    units: Ints
    expected: Floats
    """By lot, age and mode: the true mean of the claims."""
    sold: Floats
    failed: Floats
    reported: Floats
    mode: Ints
    traced: Bools
    cost: Floats
    retirements: Retirements
    """Through the last month."""

    @property
    def known(self) -> Bools:
        """The claims reported by the end of the last month of sales. The rest are the true reserve."""
        return self.reported < self.truth.months

    def history(self, product: str = "simulated") -> History:
        truth = self.truth
        names = sorted(mode.name for mode in truth.modes)
        position = np.array([names.index(mode.name) for mode in truth.modes])
        lot = np.where(self.traced, self.sold.astype(np.int64), UNKNOWN)
        columns = np.stack([lot, self.failed, self.reported, position[self.mode]]).astype(np.int64)
        (lot, failed, reported, mode), count = np.unique(columns[:, self.known], axis=1, return_counts=True)
        return History(
            product,
            truth.first_month,
            self.units.astype(float),
            warranty=np.full(truth.months, truth.warranty),
            observed=np.ones(truth.months, bool),
            modes=tuple(names),
            claims=Claims(lot, failed, reported, np.full(len(lot), UNKNOWN), mode, count.astype(float)),
            retirements=self.retirements,
            repeat_claims=truth.repeat_claims,
        )


def simulate(truth: Truth, rng: np.random.Generator) -> Simulation:
    units = _sales(truth, rng)
    expected, counts, retirements = _counts(truth, units, rng)
    lot, age, mode = np.unravel_index(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape)
    sale_moment, failure_moment = _moments(age, truth.warranty, rng)
    failed = lot + age + failure_moment
    mean_cost = np.array([each.mean_cost for each in truth.modes])[mode]
    return Simulation(
        truth,
        units,
        expected,
        sold=lot + sale_moment,
        failed=failed,
        reported=failed + rng.exponential(truth.lag, len(lot)),
        mode=mode,
        traced=rng.random(len(lot)) >= truth.untraced,
        cost=np.round(mean_cost * _noise(truth.cost_spread, len(lot), rng), 2),
        retirements=retirements,
    )


def true_curve(life: Life, warranty: int) -> Floats:
    """Probability of failing in warranty at each age, for sales spread evenly over their month."""
    months_in_use = np.minimum(np.arange(1, warranty + 2)[:, None] - DAYS_OF_SALE, warranty)
    return np.asarray(np.diff(life.cdf(months_in_use).mean(axis=1), prepend=0))


def _counts(truth: Truth, units: Ints, rng: np.random.Generator) -> tuple[Floats, Ints, Retirements]:
    """The mean claims and those drawn, by lot, age and mode, and the units retired."""
    by_age = 1 + rng.uniform(-truth.curve_noise, truth.curve_noise, (truth.warranty + 1, len(truth.modes)))
    disturbance, shift = _disturbance(truth, rng), shift_factors(truth)
    if truth.units_leave:
        if truth.rounded:
            raise ValueError("rounded counts are only for units that stay in the field")
        chances = fates(truth, truth.level * by_age * disturbance * shift)
        return units[:, None, None] * chances.claims, *chances.draw(units, rng)
    expected = units[:, None, None] * (truth.level * _curves(truth) * by_age) * disturbance * shift
    counts = np.floor(expected + 0.5).astype(np.int64) if truth.rounded else rng.poisson(expected)
    return expected, counts, Retirements()


def _sales(truth: Truth, rng: np.random.Generator) -> Ints:
    selling = np.arange(0, truth.months, truth.lots_apart)[: truth.lots]
    units = np.zeros(truth.months, np.int64)
    units[selling] = _lot_sizes(truth, len(selling), rng)
    return units


def _lot_sizes(truth: Truth, lots: int, rng: np.random.Generator) -> Ints:
    if truth.sales == "random":
        return rng.integers(min(truth.units), max(truth.units), lots, endpoint=True)
    start, end = truth.units if truth.sales == "ramp" else (np.mean(truth.units),) * 2
    return np.round(np.linspace(start, end, lots)).astype(np.int64)


def _curves(truth: Truth) -> Floats:
    """By age and mode."""
    midpoints = np.arange(0.5, truth.warranty + 1, dtype=np.float64)
    return np.column_stack(
        [
            mode.life.pdf(midpoints) if truth.rounded else true_curve(mode.life, truth.warranty)
            for mode in truth.modes
        ]
    )


def _disturbance(truth: Truth, rng: np.random.Generator) -> Floats:
    """By lot and age: ordinary variation between lots and between months."""
    calendar = np.arange(truth.months + truth.warranty)
    lots = _noise(truth.lot_noise, truth.months, rng) * np.cumprod(_noise(truth.drift, truth.months, rng))
    cycle = np.exp(truth.season * np.cos(2 * np.pi * (calendar / 12 - rng.random())))
    months = _noise(truth.month_noise, len(calendar), rng) * cycle * _shared(truth, calendar)
    return np.asarray(lots[:, None] * months[_calendar(truth)])[:, :, None]


def _shared(truth: Truth, calendar: Ints) -> Floats | float:
    """By month. Each is seeded by its date, so that products of any age meet the same ones."""
    if not (truth.shared_noise or truth.shared_drift):
        return 1
    deviations = np.array([truth.shared_noise, truth.shared_drift])
    normal = [
        seeded(truth.shared_seed, "month", month).normal(size=2) for month in truth.first_month + calendar
    ]
    noise, steps = np.exp(deviations * normal - deviations**2 / 2).T
    return np.asarray(noise * np.cumprod(steps))


def shift_factors(truth: Truth) -> Floats:
    """By lot, age and mode."""
    if (shift := truth.shift) is None:
        return np.ones(1)
    month = _calendar(truth) if shift.kind == "calendar" else np.arange(truth.months)[:, None]
    last = shift.month if shift.kind == "lot" else shift.through
    cells = (month >= shift.month) & (month <= (np.inf if last is None else last))
    modes = np.array([shift.mode in (None, mode.name) for mode in truth.modes])
    return np.where(cells[:, :, None] & modes, shift.ratio, 1.0)


def _calendar(truth: Truth) -> Ints:
    return np.add.outer(np.arange(truth.months), np.arange(truth.warranty + 1))


def _moments(age: Ints, warranty: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """When in their months the sale and the failure fall: never before the sale, nor past the warranty."""
    sale, failure = rng.random((2, len(age)))
    impossible = ((age == 0) & (failure < sale)) | ((age == warranty) & (failure > sale))
    return np.where(impossible, failure, sale), np.where(impossible, sale, failure)


def _noise(log_deviation: float, size: int, rng: np.random.Generator) -> Floats:
    """Lognormal factors with a mean of 1."""
    return rng.lognormal(-(log_deviation**2) / 2, log_deviation, size)
