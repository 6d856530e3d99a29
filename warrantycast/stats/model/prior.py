"""All that is believed of a product before its own claims.

The curve's weights are w ~ N(m, S + B), with B the variances of the product's own bends. A stated level, that
the log claims over the warranty have a given median and standard deviation s, enters as a pseudo-observation.
The level in w is freed, and g g' / s^2 is added to the precision, with g the gradient of those log claims in
w. The variance that doubt about the shape adds to them is first taken off s^2, down to a quarter of it.
"""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Floats, seeded
from warrantycast.stats.model import curve
from warrantycast.stats.model.belief import Belief
from warrantycast.stats.model.comovement import USUAL
from warrantycast.stats.model.lag import Delays
from warrantycast.stats.model.modes import ModeAges
from warrantycast.stats.model.noise import NoisePrior, default_noise, factors

Source = Literal["stated", "components", "predecessor", "family", "portfolio", "default"]

PRIOR_DRAWS = 1000

ANY_LEVEL = 100.0
"""A variance of the log level so large that a stated level has nothing to compete with."""


@dataclass(frozen=True)
class Prior:
    """With no arguments, the weak default."""

    source: Source = "default"
    lenders: int = 0
    """How many other products it was learned from."""
    belief: Belief = field(default_factory=curve.default_belief)
    noise: NoisePrior = field(default_factory=default_noise)
    delays: Delays = field(default_factory=Delays)
    mode_ages: ModeAges = field(default_factory=dict)
    """The claims of the family or the predecessor."""
    precedents: Floats = field(default_factory=lambda: np.zeros(0))
    """By age: how many other products have been seen there, each weighted by its relevance."""
    pool: str = ""
    """Names the products whose priors have the same centre."""
    centre_covariance: Floats = field(default_factory=lambda: np.zeros((curve.SHAPES, curve.SHAPES)))
    """The part of the belief's covariance that is doubt about that centre."""
    comovement: float = USUAL
    """The correlation of any two products' months and drift."""
    anchor: Floats = field(default_factory=lambda: np.zeros((curve.SHAPES, curve.SHAPES)))
    """Added to the belief's precision: it holds the whole warranty's claims near a stated level."""

    def precision(self, variances: Floats) -> Floats:
        """Of the shapes' weights, once the product's own bends are allowed for; without the anchor."""
        return np.asarray(np.linalg.inv(self.belief.covariance + np.diag(curve.bend_variances(variances))))

    def claims_per_unit(self, warranty: int, longest: int) -> Floats:
        """Draws of the claims per unit over the whole warranty."""
        shapes = curve.shapes(warranty, longest)
        normals = seeded("prior").standard_normal((curve.SHAPES, PRIOR_DRAWS // 2))
        covariance = np.linalg.inv(self.precision(self.noise.variances()) + self.anchor)
        deviation = shapes @ np.linalg.cholesky(covariance) @ normals
        return self.median_curve(warranty, longest) @ factors(np.hstack([deviation, -deviation]))

    def stating(self, source: Source, median: float, log_sd: float, warranty: int, longest: int) -> "Prior":
        """The same shape of curve, with lognormal claims per unit over the warranty."""
        level = curve.GROUPS == "level"
        slopes = special.softmax(np.log(self.median_curve(warranty, longest))) @ curve.shapes(
            warranty, longest
        )

        def anchored(shift: float, variance: float) -> "Prior":
            belief = Belief(
                self.belief.mean + shift * level, self.belief.covariance + np.diag(ANY_LEVEL * level)
            )
            return replace(self, source=source, belief=belief, anchor=np.outer(slopes, slopes) / variance)

        # The total is not linear in the weights, so doubt about the shape both lifts it and widens it.
        from_shape = np.log(anchored(0, 1e-6).claims_per_unit(warranty, longest))
        variance = max(log_sd**2 - from_shape.var(), log_sd**2 / 4)
        return anchored(np.log(median) - from_shape.mean(), variance)

    def shifted(self, log_level: float) -> "Prior":
        mean = self.belief.mean + log_level * (curve.GROUPS == "level")
        return replace(self, belief=Belief(mean, self.belief.covariance))

    def loosened(self, variance: float) -> "Prior":
        """The same shape of curve, with this much more doubt about its log level."""
        belief = self.belief.widened(np.diag(variance * (curve.GROUPS == "level")))
        return replace(self, belief=belief, anchor=self.anchor / (1 + variance * self.anchor[0, 0]))

    def median_curve(self, warranty: int, longest: int) -> Floats:
        """Claims per unit, by age."""
        rates = np.exp(curve.shapes(warranty, longest) @ self.belief.mean)
        return np.asarray(rates * curve.months_at_risk(np.arange(warranty + 1), warranty))
