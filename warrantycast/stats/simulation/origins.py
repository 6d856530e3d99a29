"""Gives simulated units their attributes, and each claim its unit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.simulation.draw import Simulation, shift_factors
from warrantycast.stats.simulation.truth import Truth


@dataclass(frozen=True)
class Origins:
    attributes: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """By attribute and value: its claim rate against the other values'. All are equally common."""
    struck: Mapping[str, str] = field(default_factory=dict)
    """The values that a unit must have for the shift to reach it."""

    @property
    def struck_share(self) -> float:
        """Of the claims, before the shift."""
        return math.prod(
            self.attributes[name][value] / sum(self.attributes[name].values())
            for name, value in self.struck.items()
        )

    def diluted(self, truth: Truth) -> Truth:
        """From a shift's ratio on the units that it strikes to that on whole lots."""
        if not (truth.shift and self.struck):
            return truth
        return replace(
            truth, shift=replace(truth.shift, ratio=1 + self.struck_share * (truth.shift.ratio - 1))
        )


@dataclass(frozen=True)
class Units:
    """In the order of their lots."""

    lot: Ints
    values: Mapping[str, Ints]
    """By attribute: the place of each unit's value."""
    of_claim: Ints
    """By claim: its unit."""


def draw_units(simulation: Simulation, origins: Origins, rng: np.random.Generator) -> Units:
    """The simulation's truth must be `origins.diluted`."""
    lot = np.repeat(np.arange(len(simulation.units)), simulation.units)
    values = {name: rng.integers(len(own), size=len(lot)) for name, own in origins.attributes.items()}
    rate, is_struck = np.ones(len(lot)), np.ones(len(lot), bool)
    for name, own in origins.attributes.items():
        rate *= np.array(list(own.values()))[values[name]]
        if name in origins.struck:
            is_struck &= values[name] == list(own).index(origins.struck[name])

    sold, ratio = simulation.sold.astype(np.int64), _struck_ratios(simulation, origins.struck_share)
    starts, of_claim = np.append(0, simulation.units.cumsum()), np.zeros(len(sold), np.int64)
    repeats = simulation.truth.repeat_claims
    for month, factor in sorted(set(zip(sold.tolist(), ratio.tolist(), strict=True))):
        units, claims = np.arange(starts[month], starts[month + 1]), (sold == month) & (ratio == factor)
        chance = rate[units] * np.where(is_struck[units], max(factor, 1e-9), 1)
        of_claim[claims] = rng.choice(units, claims.sum(), replace=repeats, p=chance / chance.sum())
        if not repeats:
            rate[of_claim[claims]] = 0
    return Units(lot, values, of_claim)


def _struck_ratios(simulation: Simulation, share: float) -> Floats:
    """By claim: the shift's ratio on the units that it strikes, in that claim's cell."""
    lot = simulation.sold.astype(np.int64)
    factors = np.broadcast_to(shift_factors(simulation.truth), simulation.expected.shape)
    return np.asarray(
        1 + (factors[lot, simulation.failed.astype(np.int64) - lot, simulation.mode] - 1) / share
    )
