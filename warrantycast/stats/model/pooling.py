"""Each product's prior, from the other products' claims alone: leave-one-out empirical Bayes.

Every product is first fitted under the default prior. What those fits say of the curve goes into `hierarchy`,
what they say of the variance components into `noise`, and their report delays and failure modes are added up.
The covariances of the hierarchy are cross-fitted: estimated once a fold, on the products outside it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from warrantycast.stats.arrays import Bools, Floats, seeded
from warrantycast.stats.history import History
from warrantycast.stats.model.belief import Evidence
from warrantycast.stats.model.comovement import comovement
from warrantycast.stats.model.curve import BEND_SOURCES
from warrantycast.stats.model.extrapolation import reach
from warrantycast.stats.model.fit import Fit
from warrantycast.stats.model.hierarchy import Hierarchy, learn_spreads
from warrantycast.stats.model.lag import Delays
from warrantycast.stats.model.modes import ModeAges
from warrantycast.stats.model.noise import default_noise
from warrantycast.stats.model.prior import Prior

FOLDS = 4
"""How much products differ is learned once a fold, from the products outside it."""

UNLIKE_THE_REST = 2
"""Among n others, a curve bends its own way with the chance 2 / (2 + n). Set on simulation and field data."""

MOST_SIBLINGS = 30
"""Enough to show at which ages the failure modes come, without a cost that grows as a family's square."""

MOST_CLAIMS_LENT = 500
"""So that one big product does not speak for everybody's reporting lag. By judgement."""

PREDECESSOR, SIBLING, STRANGER = 3, 1, 0.03
"""What another product counts for as a precedent. A sibling is the unit; the others are by judgement."""

MOST_LOTS = 16
"""Further lots of one product make it no better a precedent. By judgement."""

CLAIMS_OF_HALF_A_PRECEDENT = 10
"""A product with few claims shows little of any age. By judgement."""


@dataclass(frozen=True)
class Member:
    """A product as the others see it."""

    name: str
    family: str | None
    predecessor: str | None
    fit: Fit
    """Under the default prior."""
    delays: Delays
    mode_ages: ModeAges
    precedent: Floats
    """By age: what it counts for as a precedent."""

    @property
    def has_experience(self) -> bool:
        """Whether any of its units has been watched, with claims or without."""
        return bool(self.fit.evidence.information[0, 0] > 1e-6)


def as_precedent(history: History) -> Floats:
    """By age. A rise in one lot may be that lot's defect, or a bad year; in lot after lot it is the design.

    So a product counts for the root of its effective number of lots, (sum of units)^2 / sum of units^2.
    """
    units, claims = history.covered_units() * history.seen(), history.claims.count.sum()
    lots = np.minimum(units.sum(axis=0) ** 2 / np.maximum((units**2).sum(axis=0), 1e-9), MOST_LOTS)
    return np.asarray(reach(history) * np.sqrt(lots) * claims / (claims + CLAIMS_OF_HALF_A_PRECEDENT))


def pooled_priors(members: Sequence[Member]) -> dict[str, Prior]:
    """By name: from the predecessor, else the family, else the portfolio, else the default."""
    priors = {member.name: Prior() for member in members}
    if len(members) > 1:
        pool = _Pool(sorted(members, key=lambda member: member.name))
        for fold in np.unique(pool.fold):
            priors.update(pool.priors_of_fold(fold))
    return priors


class _Pool:
    def __init__(self, members: Sequence[Member]) -> None:
        self.members = members
        self.position = {member.name: index for index, member in enumerate(members)}
        labels = [f"family {each.family}" if each.family else f"product {each.name}" for each in members]
        self.family = np.unique(labels, return_inverse=True)[1]
        self.fold = np.array([seeded(member.name, "fold").integers(FOLDS) for member in members])
        self.experienced = np.array([member.has_experience for member in members])
        self.evidence = Evidence(
            np.array([member.fit.evidence.information for member in members]),
            np.array([member.fit.evidence.score for member in members]),
        )
        self.noise_evidence = np.array([member.fit.noise_evidence for member in members])
        delays = np.array([(member.delays.exactly, member.delays.at_most) for member in members])
        self.delays = delays * MOST_CLAIMS_LENT / (MOST_CLAIMS_LENT + delays[:, 1:])
        ages = max(len(member.precedent) for member in members)
        self.precedents = np.array(
            [np.pad(each.precedent, (0, ages - len(each.precedent))) for each in members]
        )
        self.comovement = comovement([member.fit.movements for member in members])

    def priors_of_fold(self, fold: int) -> Iterator[tuple[str, Prior]]:
        training = self.experienced & (self.fold != fold)
        hierarchy = Hierarchy(self.evidence, self.family, learn_spreads(self.evidence, self.family, training))
        # The bends that products share are in the pooled curve, so a product may need no more.
        noise = (
            default_noise()
            .with_empirical_kind(self.noise_evidence[training])
            .spike_and_slab(BEND_SOURCES, UNLIKE_THE_REST / (UNLIKE_THE_REST + training.sum()))
        )
        for index in np.flatnonzero(self.fold == fold).tolist():
            others = self.experienced & (np.arange(len(self.members)) != index)
            if others.any():
                delays = Delays(*np.tensordot(others, self.delays, 1))
                prior = Prior(noise=noise, delays=delays, comovement=self.comovement)
                yield self.members[index].name, self._from_relatives(prior, index, others, hierarchy)

    def _from_relatives(self, prior: Prior, index: int, others: Bools, hierarchy: Hierarchy) -> Prior:
        siblings = others & (self.family == self.family[index])
        relevance = np.where(siblings, SIBLING, STRANGER * others)
        predecessor = self.position.get(self.members[index].predecessor or "", index)
        centre = hierarchy.predecessor(index, predecessor) if others[predecessor] else hierarchy.centre(index)
        if others[predecessor]:
            relevance[predecessor], modes = PREDECESSOR, self.members[predecessor].mode_ages
            pool = str(self.family[predecessor])
            prior = replace(prior, source="predecessor", lenders=1, mode_ages=modes, pool=pool)
        elif siblings.any():
            modes = _added(
                [self.members[each].mode_ages for each in np.flatnonzero(siblings)[:MOST_SIBLINGS]]
            )
            pool = str(self.family[index])
            prior = replace(prior, source="family", lenders=int(siblings.sum()), mode_ages=modes, pool=pool)
        else:
            prior = replace(
                prior, source="portfolio", lenders=int(others.sum()), pool=self.members[index].name
            )
        return replace(
            prior,
            belief=centre.widened(hierarchy.spreads.within),
            centre_covariance=centre.covariance,
            precedents=relevance @ self.precedents,
        )


def _added(tables: Sequence[ModeAges]) -> ModeAges:
    ages = max(len(by_age) for table in tables for by_age in table.values())
    total = {mode: np.zeros(ages) for table in tables for mode in table}
    for table in tables:
        for mode, by_age in table.items():
            total[mode][: len(by_age)] += by_age
    return total
