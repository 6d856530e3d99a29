"""Products whose plants, suppliers, regions and dealers go together, with a defect planted in some of them.

Each plant leans on one supplier and ships mostly to one region, and the mix changes from lot to lot. Every
value has an ordinary rate of its own, suppliers have their own age curves, plants and suppliers their own
good and bad lots, and regions their own busy months. Only claims give the part, which follows the mode.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.detection.causes.breakdown import MISSING, Breakdown, Rows
from warrantycast.stats.history import UNKNOWN, Claims, History
from warrantycast.stats.simulation import Shift, Truth, simulate

NAMES = {
    "plant": ("East", "North", "West"),
    "supplier": ("Alpha", "Beta", "Gamma"),
    "region": ("Centre", "Coast", "Hills", "Plains"),
    "dealer": tuple(f"D{number:02}" for number in range(40)),
    "part": ("Board", "Fan", "Hose", "Pump", "Seal", "Valve"),
}
OF_UNITS = ("plant", "supplier", "region", "dealer")
DEALERS_A_REGION = 10
LEANING = 0.4
"""A plant takes this share from its own supplier and sends it to its own region, and spreads the rest."""
OWN_PART = 0.8
"""This share of a mode's claims is on one of its two parts, and the rest on any."""

_PLANT, _SUPPLIER, _DEALER = np.indices(
    [len(NAMES[each]) for each in ("plant", "supplier", "dealer")]
).reshape(3, -1)
KINDS = {"plant": _PLANT, "supplier": _SUPPLIER, "region": _DEALER // DEALERS_A_REGION, "dealer": _DEALER}
"""By attribute and kind of unit."""

LEVEL_SD = {"plant": 0.15, "supplier": 0.15, "region": 0.15, "dealer": 0.25}
NOISE_SD, MIX_SD, SHAPE_SD = 0.1, 0.2, 0.1


@dataclass(frozen=True)
class Planted:
    """A shift in the claims that have all of these values."""

    values: Mapping[str, str]
    shift: Shift


@dataclass(frozen=True)
class World:
    history: History
    claim_codes: Mapping[str, Ints]
    sold: Rows
    means: Floats
    """By lot, age, kind of unit and mode: the claims expected without what was planted."""

    def breakdown(self, as_of: int) -> Breakdown:
        months, claims = as_of - self.history.first_month + 1, self.history.claims
        known = claims.reported < months
        codes = {attribute: own[known] for attribute, own in self.claim_codes.items()}
        none = self.sold.where(self.sold.place < 0)
        return Breakdown(
            NAMES, claims.where(known), codes, self.sold.where(self.sold.place < months), none, none
        )


def draw_world(truth: Truth, rng: np.random.Generator, *planted: Planted) -> World:
    """`truth` is of the whole product, and may have a shift of its own."""
    whole = simulate(truth, rng)
    units = rng.multinomial(whole.units, _mix(KINDS, truth.months, rng))
    rates = whole.expected / np.maximum(whole.units, 1)[:, None, None]
    by_kind = units[:, None, :] * _ordinary(KINDS, *rates.shape[:2], rng)

    # Claims are drawn at the highest rate that is planted, and then thinned.
    most = max((each.shift.ratio for each in planted), default=1)
    counts = rng.poisson(most * by_kind[..., None] * rates[:, :, None, :])
    lot, age, kind, mode = np.unravel_index(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape)
    codes = {attribute: own[kind] for attribute, own in KINDS.items()}
    codes["part"] = np.where(
        rng.random(len(lot)) < OWN_PART, 2 * mode + rng.integers(0, 2, len(lot)), rng.integers(0, 6, len(lot))
    )
    modes = np.array([each.name for each in truth.modes])
    ratio = np.ones(len(lot))
    for each in planted:
        struck = is_struck(each.shift, lot, age, modes[mode])
        for attribute, name in each.values.items():
            struck &= codes[attribute] == NAMES[attribute].index(name)
        ratio[struck] = each.shift.ratio
    reported = (lot + age + rng.random(len(lot)) + rng.exponential(truth.lag, len(lot))).astype(np.int64)
    kept = (rng.random(len(lot)) < ratio / most) & (reported < truth.months)

    traced_lot = np.where(rng.random(len(lot)) < truth.untraced, UNKNOWN, lot)
    position = np.argsort(np.argsort(modes))
    claims = Claims(
        traced_lot, lot + age, reported, np.full(len(lot), UNKNOWN), position[mode], np.ones(len(lot))
    )
    history = History(
        "simulated",
        truth.first_month,
        whole.units.astype(float),
        warranty=np.full(truth.months, truth.warranty),
        observed=np.ones(truth.months, bool),
        modes=tuple(sorted(modes.tolist())),
        claims=claims.where(kept),
    )
    month, kind = np.nonzero(units)
    unit_codes = {attribute: own[kind] for attribute, own in KINDS.items()} | {
        "part": np.full(len(kind), MISSING)
    }
    sold = Rows(month, units[month, kind].astype(float), unit_codes)
    means = by_kind[..., None] * rates[:, :, None, :]
    return World(history, {attribute: own[kept] for attribute, own in codes.items()}, sold, means)


def is_struck(shift: Shift, lot: Ints, age: Ints, mode: NDArray[np.str_]) -> Bools:
    month = lot + age * (shift.kind == "calendar")
    last = shift.month if shift.kind == "lot" else shift.through or np.inf
    return np.asarray((month >= shift.month) & (month <= last) & (mode == (shift.mode or mode)))


def _mix(kinds: Mapping[str, Ints], lots: int, rng: np.random.Generator) -> Floats:
    """By lot and kind of unit."""
    mix = rng.lognormal(0, 0.5, len(NAMES["dealer"]))[kinds["dealer"]] * np.ones((lots, 1))
    for attribute in ("supplier", "region"):
        mix *= LEANING * (kinds[attribute] == kinds["plant"]) + (1 - LEANING) / len(NAMES[attribute])
    for attribute in ("plant", "supplier"):
        mix *= rng.lognormal(0, MIX_SD, (lots, len(NAMES[attribute])))[:, kinds[attribute]]
    return np.asarray(mix / mix.sum(axis=1, keepdims=True))


def _ordinary(kinds: Mapping[str, Ints], lots: int, ages: int, rng: np.random.Generator) -> Floats:
    """By lot, age and kind of unit: its rate over the product's."""

    def drawn(attribute: str, sd: float, *shape: int) -> Floats:
        return rng.normal(0, sd, (*shape, len(NAMES[attribute])))[..., kinds[attribute]]

    level = sum(drawn(attribute, sd) for attribute, sd in LEVEL_SD.items())
    by_lot = drawn("plant", NOISE_SD, lots) + drawn("supplier", NOISE_SD, lots)
    by_age = np.log((np.arange(ages)[:, None] + 0.5) / (ages / 2)) * drawn("supplier", SHAPE_SD)
    by_month = drawn("region", NOISE_SD, lots + ages)[np.add.outer(np.arange(lots), np.arange(ages))]
    return np.asarray(np.exp(level + by_lot[:, None] + by_age + by_month))
