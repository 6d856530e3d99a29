"""The claim rate of any lot at any age, past or future, from the posterior.

The log rate of a cell is x'e, with x the cell's row in `cells` and e the effects:

    e = mean + posterior z1 + unseen z2 + drift z3            z1, z2, z3 standard normal

z1 is what the record leaves in doubt, z2 the ages that nobody has seen (`extrapolation`), and z3 the lots
and months to come, which vary as past ones did. The mean rate is exp(x'mean) times the lognormal factor of z1
alone. The other two are taken to leave the mean as it is, so ignorance widens the range and does not raise
the reserve.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.model import noise
from warrantycast.stats.model.cells import Cells
from warrantycast.stats.model.combination import recency
from warrantycast.stats.model.curve import SHAPES
from warrantycast.stats.model.design import LEVEL_STEP, Design
from warrantycast.stats.model.extrapolation import AGES_A_STEP, extrapolation, reach
from warrantycast.stats.model.fit import Posterior


@dataclass(frozen=True)
class Effects:
    """Each matrix is by effect and standard normal variable."""

    layout: Design
    mean: Floats
    posterior: Floats
    unseen: Floats
    drift: Floats
    withheld: Floats
    """By effect: the rise in the log rate that `mean` leaves out."""

    @cached_property
    def spread(self) -> Floats:
        """The effects' covariance is spread @ spread.T."""
        return np.hstack([self.posterior, self.unseen, self.drift])

    @property
    def drift_sources(self) -> Ints:
        return self.layout.source[~self.layout.past]

    def mean_rates(self, cells: Cells) -> Floats:
        """By cell, per unit-month."""
        return np.asarray(
            np.exp(cells.matrix @ self.mean) * noise.mean_factor(cells.variance(self.posterior))
        )


def effects(posterior: Posterior, layout: Design) -> Effects:
    model, parameters = posterior.model, posterior.state.parameters
    past, future = layout.loadings[:, layout.past], layout.loadings[:, ~layout.past]
    mean, spread, withheld = past @ parameters, past @ posterior.root, np.zeros(len(past))
    steps = int(layout.warranty.max()) // AGES_A_STEP + 1
    unseen, reached = np.zeros((len(past), 1 + steps)), reach(model.history)
    for ages in layout.age_effects():
        curve = past[ages, :SHAPES] @ parameters[:SHAPES]
        carried = extrapolation(curve, reached, model.precedents, posterior.state.variances[noise.AGE])
        withheld[ages], unseen[ages] = carried.withheld, carried.added_spread(steps)
        # An unseen age will have an effect of its own too, whose variance `spread_of` takes out.
        mean[ages] += carried.unseen * posterior.state.variances[noise.AGE] / 2
        spread[ages] = carried.spread_of(spread[ages])
    drift = future * np.sqrt(_variances_ahead(posterior)[layout.source[~layout.past]])
    return Effects(layout, mean - withheld, spread, unseen[:, unseen.any(axis=0)], drift, withheld)


def _variances_ahead(posterior: Posterior) -> Floats:
    """By source. Jumps come in runs, so the calendar's walk stays at least as lively as of late."""
    variances, walk = posterior.state.variances.copy(), posterior.calendar_drift
    lately = LEVEL_STEP * np.average(np.diff(walk, prepend=walk[0]) ** 2, weights=recency(len(walk)))
    variances[noise.CALENDAR_DRIFT] = max(variances[noise.CALENDAR_DRIFT], lately)
    return variances
