"""How curves resemble each other: a three-level normal hierarchy (Lindley and Smith 1972).

    w(product) = m + v(F) + e(product)        v(F) ~ N(0, between) for its family F,  e ~ N(0, within)

The portfolio's mean m has the default prior. Each product enters as a normal likelihood of its w, so every
posterior is exact: likelihoods are passed up the tree with `Evidence.marginalised`, and beliefs down it. The
two covariances are estimated by marginal likelihood (empirical Bayes).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.model import curve, noise
from warrantycast.stats.model.belief import Belief, Evidence
from warrantycast.stats.model.curve import GROUPS, SHAPES

BETWEEN_SHARE = 0.3
WITHIN_SHARE = 0.2
"""Of a lone product's prior variance: how far families, and siblings, differ at first. Set on simulation."""

GROUP_ROUNDS = 10
MATRIX_ROUNDS = 6
"""Of the two stages' fixed points. More would change no forecast noticeably."""

GROUP_PRIOR = 1.0
MATRIX_PRIOR = 3.0
"""In products: the weight of each stage's starting point. By judgement."""


@dataclass(frozen=True)
class Spreads:
    """Covariances of the weights between families, and between the products of one family."""

    between: Floats
    within: Floats


@dataclass(frozen=True)
class Hierarchy:
    evidence: Evidence
    """A stack, by product."""
    family: Ints
    spreads: Spreads

    def centre(self, product: int, also_without: int | None = None) -> Belief:
        """Of m + v(F) for one product's family, from all the other products."""
        left_out = [product] if also_without is None else [product, also_without]
        own_family = self.family[product]
        siblings = {family: self._siblings[family] for family in self.family[left_out]}
        for index in left_out:
            siblings[self.family[index]] -= self._products[index]
        rest = self._portfolio
        for family, remaining in siblings.items():
            rest -= self._families[family]
            if family != own_family:
                rest += remaining.marginalised(self.spreads.between)
        return _any_portfolio().updated(rest).widened(self.spreads.between).updated(siblings[own_family])

    def predecessor(self, product: int, predecessor: int) -> Belief:
        """Of the predecessor's weights, from all but the product itself."""
        before = self.centre(predecessor, also_without=product).widened(self.spreads.within)
        return before.updated(self.evidence[predecessor])

    def marginals(self) -> list[tuple[Floats, Floats]]:
        """For the family parts, then the product parts: each one's score, and their summed information."""
        between, families, products = self.spreads.between, self._families, self._products
        portfolio = _any_portfolio().updated(self._portfolio)
        family_score = families.score - families.information @ portfolio.mean
        centre = portfolio.mean + family_score @ between
        carried = np.eye(SHAPES) - between @ families.information
        doubt = carried @ between + carried @ portfolio.covariance @ carried.mT
        product_score = products.score - np.einsum("pij,pj->pi", products.information, centre[self.family])
        return [
            (family_score, _unexplained(families.information, portfolio.covariance)),
            (product_score, _unexplained(products.information, doubt[self.family])),
        ]

    @cached_property
    def _products(self) -> Evidence:
        """What each product says of its family's centre."""
        return self.evidence.marginalised(self.spreads.within)

    @cached_property
    def _siblings(self) -> Evidence:
        return self._products.summed(np.arange(self.family.max() + 1)[:, None] == self.family)

    @cached_property
    def _families(self) -> Evidence:
        """What each family says of the portfolio's centre."""
        return self._siblings.marginalised(self.spreads.between)

    @cached_property
    def _portfolio(self) -> Evidence:
        return Evidence(self._families.information.sum(axis=0), self._families.score.sum(axis=0))


def learn_spreads(evidence: Evidence, family: Ints, chosen: Bools) -> Spreads:
    """By marginal likelihood from the chosen products: one variance a group of shapes, then full matrices."""
    spreads = start = [share * _any_portfolio().covariance for share in (BETWEEN_SHARE, WITHIN_SHARE)]
    if not chosen.any():
        return Spreads(*spreads)
    evidence, family = evidence[chosen], np.unique(family[chosen], return_inverse=True)[1]
    for update, rounds in ((_by_group, GROUP_ROUNDS), (_as_matrix, MATRIX_ROUNDS)):
        for _ in range(rounds):
            marginals = Hierarchy(evidence, family, Spreads(*spreads)).marginals()
            spreads = [
                update(now, first, *both) for now, first, both in zip(spreads, start, marginals, strict=True)
            ]
        start = spreads
    return Spreads(*spreads)


def _any_portfolio() -> Belief:
    bends = curve.bend_variances(noise.default_noise().variances())
    return curve.default_belief().widened(np.diag(bends))


def _unexplained(information: Floats, covariance: Floats) -> Floats:
    return np.asarray((information - information @ covariance @ information).sum(axis=0))


def _by_group(spread: Floats, start: Floats, scores: Floats, information: Floats) -> Floats:
    """MacKay's (1992) fixed point: the parts' squares over the number of them that the data determine."""
    same_group, variance = GROUPS[:, None] == GROUPS, np.diag(spread)
    squares = same_group @ ((scores * variance) ** 2).sum(axis=0) + GROUP_PRIOR * np.diag(start)
    return np.diag(squares / (same_group @ (np.diag(information) * variance) + GROUP_PRIOR))


def _as_matrix(spread: Floats, start: Floats, scores: Floats, information: Floats) -> Floats:
    """The same for a whole matrix, which solves new @ information @ new = squares."""
    squares = spread @ scores.T @ scores @ spread + MATRIX_PRIOR * start
    lower = np.linalg.cholesky(information + MATRIX_PRIOR * np.linalg.inv(spread))
    values, vectors = np.linalg.eigh(lower.T @ squares @ lower)
    half = np.linalg.solve(lower.T, vectors) * np.maximum(values, 1e-12) ** 0.25
    return np.asarray(half @ half.T)
