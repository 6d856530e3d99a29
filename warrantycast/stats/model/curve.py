"""The log claim rate by age, f(a) = sum of w(j) * shape(j, a), over fixed shapes that all products share.

For age a, a lot's warranty W, the product's longest warranty L, and the stage s = a / L:

    level   1                       length  log(L / 24), so that products of any warranty can be pooled
    slope   log(a / CENTRE_AGE)     with the level, a Weibull hazard of shape 1 + w
    first   1 at age 0              early   ramps down between EARLY_AGES, in log(1 + a)
    wear    s^2 - 1/3               late    ramps up between LATE_AGES
    stage   ramps between STAGES    end     1 at a = W, and exp(-(W - a) / 1.5): a last-minute rush

Independent normal weights on ramps make a random walk through their knots, as in a first-order P-spline
(Eilers and Marx 1996). A weight's prior variance is DEFAULT_SD squared, or the pool's, plus that of its
"bend": a variance component that `noise` estimates.
"""

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.model.belief import Belief
from warrantycast.stats.model.noise import SOURCES

EARLY_AGES = np.array([0, 1, 2, 3, 5, 8, 12])
LATE_AGES = np.array([12, 18, 24, 36, 60, 120])
STAGES = np.linspace(0, 1, 7)
"""Shares of the warranty. Some things happen at an age, and others at a stage of the warranty."""

EARLY_DECAY = 0.6
"""Each early step is this share of the last, so a wild start says little of later ages. By judgement."""

CENTRE_AGE = 8
"""The age whose rate is the level."""

GROUPS = np.repeat(
    ["level", "length", "slope", "first", "early", "wear", "late", "stage", "end"],
    [1, 1, 1, 1, len(EARLY_AGES) - 1, 1, len(LATE_AGES) - 1, len(STAGES) - 1, 2],
)
"""What each shape describes."""

SHAPES = len(GROUPS)

BENDS = {
    "slope": "slope", "first": "early bend", "early": "early bend",
    "wear": "late bend", "late": "late bend", "stage": "late bend", "end": "late bend",
}  # fmt: skip
"""The source of noise that says how far a product may bend each group of shapes its own way."""

NO_SOURCE = -1
BEND_SOURCE = np.array([SOURCES.index(BENDS[group]) if group in BENDS else NO_SOURCE for group in GROUPS])
BEND_SOURCES = [SOURCES.index(source) for source in dict.fromkeys(BENDS.values())]

DEFAULT_SD = {
    "level": 1.3, "length": 0.3, "slope": 0.05, "first": 0.5, "early": 0.1,
    "wear": 0.5, "late": 0.03, "stage": 0.03, "end": 0.1,
}  # fmt: skip
"""Of the weights, before the bends. The level's spans some 0.2% to 17% a year. Simulation and notebooks."""

DEFAULT_YEARLY_RATE = 0.02


def default_belief() -> Belief:
    mean = np.where(GROUPS == "level", np.log(DEFAULT_YEARLY_RATE / 12), 0)
    return Belief(mean, np.diag([DEFAULT_SD[group] ** 2 for group in GROUPS]))


def bend_variances(variances: Floats) -> Floats:
    """By shape, from the variances by source of noise."""
    return np.where(BEND_SOURCE == NO_SOURCE, 0, variances[BEND_SOURCE])


def shapes(warranty: int, longest: int) -> Floats:
    """By age and shape, for a lot of a product whose longest warranty so far is `longest`."""
    age = np.arange(warranty + 1)
    log_age = np.log(np.maximum(age, 0.25) / CENTRE_AGE)
    stage = np.minimum(age / longest, 1)
    left = warranty - age
    return np.column_stack(
        [
            np.ones(len(age)),
            np.full(len(age), np.log(longest / 24)),
            log_age,
            age == 0,
            (1 - ramps(np.log1p(age), np.log1p(EARLY_AGES))) * EARLY_DECAY ** np.arange(len(EARLY_AGES) - 1),
            stage**2 - 1 / 3,
            ramps(age, LATE_AGES),
            ramps(stage, STAGES) - (STAGES[1:] <= 0.5),
            left == 0,
            np.exp(-left / 1.5),
        ]
    )


def months_at_risk(age: Ints, warranty: Ints | int) -> Floats:
    """Sales are spread over their month, so the first and the last age each get half a month."""
    return np.where((age == 0) | (age == warranty), 0.5, 1.0)


def months_covered(warranty: Ints) -> Floats:
    """By lot and age: the months at risk, and 0 past the lot's warranty."""
    age, last = np.arange(warranty.max() + 1), warranty[:, None]
    return np.asarray(months_at_risk(age, last) * (age <= last))


def ramps(at: Floats | Ints, knots: Floats | Ints) -> Floats:
    """One column for each pair of neighbouring knots, rising from 0 to 1 between them."""
    return np.asarray(np.clip((at[:, None] - knots[:-1]) / np.diff(knots), 0, 1))
