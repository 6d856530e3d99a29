"""The design matrix: from the model's parameters to the log claim rate of lot l at age a.

    log rate(l, a) = f(a) + u(l, a) + c(l + a)

    f  `curve`'s shapes, plus an independent effect for each age
    u  an independent effect for each lot, a linear trend over lots, and random walks over lots: one for all
       ages, and one each for the start, the second half and the end of the warranty
    c  a random walk over calendar months, and yearly and half-yearly waves

This is an age-period-cohort model with random-walk priors (Berzuini and Clayton 1994). Age, lot and month are
collinear, and only those priors tell them apart. Each walk is linear between knots and forgets a step as
exp(-months / memory). Its steps are N(-v / 2, v) with v = months * sd^2, and it is centred on the units sold.

The matrix is kept as two factors. Parameters load onto *effects*: one for each age, one for each month, and
one for each lot at the start, the middle and the end of its warranty. A cell is a sum of four of those.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import linalg

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.history import History
from warrantycast.stats.model import curve
from warrantycast.stats.model.cells import Cells
from warrantycast.stats.model.noise import SOURCES

STAGES = 3
THROUGHOUT, EARLY, FROM_THE_MIDDLE, AT_THE_END = (1, 1, 1), (1, 0, 0), (0, 1, 1), (0, 0, 0.6)
"""How a difference between lots shows at the start, the middle and the end of the warranty. Notebooks."""

LEVEL_MEMORY, SHAPE_MEMORY = 120, 18
"""Months over which a drift's step fades. A new level lasts; a run of odd lots passes. Set on notebooks."""

LEVEL_STEP, MIDDLE_STEP, END_STEP = 2, 1, 3
"""Months between the knots of a drift near the as-of month. Far from it they are a sixth of the distance."""

OWN_EFFECTS = 60
"""So many ages, and so many of the newest lots, each have a parameter. Older lots share one a year."""


@dataclass(frozen=True)
class Term:
    """Some parameters, and how they load onto the effects of one kind."""

    loadings: Floats
    source: Ints
    """By parameter: the source of noise that sizes it."""
    past: Bools
    """By parameter: whether it bears on the months up to the as-of month."""
    mean_per_variance: Floats
    """By parameter: its prior mean over its prior variance, which makes exp(walk) a martingale."""
    jump_months: Floats
    """By parameter: how many months' chances of a jump it holds; 0 if it cannot jump."""

    def showing(self, profile: tuple[float, float, float]) -> "Term":
        """From one effect a lot to one for each stage. Only a change of level can come as a jump."""
        loadings = np.vstack([weight * self.loadings for weight in profile])
        return replace(self, loadings=loadings, jump_months=self.jump_months * (profile == THROUGHOUT))


@dataclass(frozen=True)
class Design(Term):
    """All the parameters, of which the weights of the curve's shapes come first."""

    warranty: Ints
    longest: int

    def age_effects(self) -> list[slice]:
        """The effects by age: one run for each length of warranty."""
        ends = np.cumsum(np.unique(self.warranty) + 1).tolist()
        return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]

    def cells(self, chosen: Bools) -> Cells:
        """The cells marked in an array by lot and age."""
        lot, age = np.nonzero(chosen)
        lots = len(self.warranty)
        lengths, length_of_lot = np.unique(self.warranty, return_inverse=True)
        starts = np.concatenate([[0], np.cumsum(lengths + 1)])
        stage = np.minimum(age / self.longest, 1) * (STAGES - 1)
        before = np.minimum(stage.astype(np.int64), STAGES - 2)
        lot_effect = starts[-1] + before * lots + lot
        month_effect = starts[-1] + STAGES * lots + lot + age
        effects = np.column_stack(
            [starts[length_of_lot[lot]] + age, month_effect, lot_effect, lot_effect + lots]
        )
        weights = np.column_stack([np.ones((len(lot), 2)), before + 1 - stage, stage - before])
        return Cells(lot, age, effects, weights, len(self.loadings))


def design(history: History, future_warranty: Ints | None = None) -> Design:
    """For the past alone or, given the warranty of each future lot, until the last warranty ends."""
    warranty, months, longest = history.warranty, history.months, history.ages - 1
    if future_warranty is not None:
        warranty = np.concatenate([warranty, future_warranty])
        months = len(warranty) + int(warranty.max())
    kinds = [
        _by_age(np.unique(warranty), longest),
        _by_lot(history, len(warranty)),
        _by_month(history, months),
    ]
    terms = [term for kind in kinds for term in kind]
    return Design(
        linalg.block_diag(*(np.hstack([term.loadings for term in kind]) for kind in kinds)),
        np.concatenate([term.source for term in terms]),
        np.concatenate([term.past for term in terms]),
        np.concatenate([term.mean_per_variance for term in terms]),
        np.concatenate([term.jump_months for term in terms]),
        warranty,
        longest,
    )


def seasons(month: Ints) -> Floats:
    """By month: a yearly wave and a half-yearly one of half its size, each as a sine and a cosine."""
    angle = 2 * np.pi * (month % 12) / 12
    return np.column_stack([np.sin(angle), np.cos(angle), np.sin(2 * angle) / 2, np.cos(2 * angle) / 2])


def _by_age(lengths: Ints, longest: int) -> list[Term]:
    shapes = _term(np.vstack([curve.shapes(length, longest) for length in lengths]), "slope")
    age = np.concatenate([np.arange(length + 1) for length in lengths])
    own = age[:, None] == np.arange(min(longest + 1, OWN_EFFECTS))
    return [replace(shapes, source=curve.BEND_SOURCE), _term(own * 1.0, "age")]


def _by_lot(history: History, lots: int) -> list[Term]:
    since = np.arange(lots) - (history.months - OWN_EFFECTS)
    groups, group, size = np.unique(
        np.where(since < 0, since // 12, since), return_inverse=True, return_counts=True
    )
    own = _term((group[:, None] == np.arange(len(groups))) / np.sqrt(size), "lot")
    recent = np.clip(np.arange(lots) - (history.months - 1), -OWN_EFFECTS, 0)
    drift = partial(_drift, lots, history.units)
    return [
        replace(own, past=groups < OWN_EFFECTS, jump_months=np.ones(len(groups))).showing(THROUGHOUT),
        _term(_centred(recent[:, None].astype(float), history.units), "lot trend").showing(THROUGHOUT),
        drift(LEVEL_STEP, LEVEL_MEMORY, "lot drift").showing(THROUGHOUT),
        drift(END_STEP, SHAPE_MEMORY, "early drift").showing(EARLY),
        drift(MIDDLE_STEP, SHAPE_MEMORY, "late drift").showing(FROM_THE_MIDDLE),
        drift(END_STEP, SHAPE_MEMORY, "late drift").showing(AT_THE_END),
    ]


def _by_month(history: History, months: int) -> list[Term]:
    in_field = np.convolve(history.units, np.ones(history.ages))[: history.months]
    waves = seasons(history.first_month + np.arange(months))
    return [_drift(months, in_field, LEVEL_STEP, LEVEL_MEMORY, "calendar drift"), _term(waves, "season")]


def _term(loadings: Floats, source: str) -> Term:
    size = loadings.shape[1]
    return Term(
        loadings, np.full(size, SOURCES.index(source)), np.ones(size, bool), np.zeros(size), np.zeros(size)
    )


def _drift(length: int, weight: Floats, step: int, memory: int, source: str) -> Term:
    """A walk that slowly forgets its steps, and averages zero over the past by `weight`."""
    now = len(weight) - 1
    knots = np.concatenate([now - _distances(now, step)[:0:-1], now + _distances(length - 1 - now, step)])
    month, height = np.arange(length), np.sqrt(np.diff(knots))
    fading = np.exp(-np.maximum(month[:, None] - knots[1:], 0) / memory)
    walk = _centred(curve.ramps(month, knots) * height * fading, weight)
    return replace(
        _term(walk, source), past=knots[1:] <= now, mean_per_variance=-height / 2, jump_months=height**2
    )


def _centred(loadings: Floats, weight: Floats) -> Floats:
    """So that the curve stands for the typical lot in a typical month."""
    return np.asarray(loadings - weight @ loadings[: len(weight)] / max(weight.sum(), 1e-9))


def _distances(reach: int, step: int) -> Ints:
    """From 0 to `reach` or just past it."""
    distances = [0]
    while distances[-1] < reach:
        distances.append(distances[-1] + max(step, distances[-1] // 6))
    return np.array(distances)
