"""Normal distributions of the curve's weights w, and normal likelihoods that update them.

A likelihood is kept in canonical form, log L(w) = b'w - w'Jw / 2, with score b and information J, so
that independent ones add. With a prior w ~ N(m, S), the posterior is N(m + S*(b - Jm), S*), where
S* = (I + SJ)^-1 S. That form needs neither S nor J to have an inverse.

Source: the normal linear model, as in Gelman and others, Bayesian Data Analysis (2013), chapter 3.
"""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Bools, Floats


@dataclass(frozen=True)
class Evidence:
    """The information J and the score b of one likelihood, or of a stack of them."""

    information: Floats
    score: Floats

    def __getitem__(self, index: int | Bools) -> "Evidence":
        return Evidence(self.information[index], self.score[index])

    def __add__(self, other: "Evidence") -> "Evidence":
        return Evidence(self.information + other.information, self.score + other.score)

    def __sub__(self, other: "Evidence") -> "Evidence":
        return Evidence(self.information - other.information, self.score - other.score)

    def summed(self, membership: Bools) -> "Evidence":
        """A stack added up by the rows of `membership`."""
        return Evidence(np.tensordot(membership, self.information, 1), membership @ self.score)

    def marginalised(self, covariance: Floats) -> "Evidence":
        """The likelihood of v when w = v + e and e ~ N(0, C) is integrated out: (I + JC)^-1 times J and b."""
        both = np.concatenate([self.information, self.score[..., None]], axis=-1)
        solved = np.linalg.solve(np.eye(len(covariance)) + self.information @ covariance, both)
        return Evidence(solved[..., :-1], solved[..., -1])


@dataclass(frozen=True)
class Belief:
    """N(m, S)."""

    mean: Floats
    covariance: Floats

    def widened(self, covariance: Floats) -> "Belief":
        return Belief(self.mean, self.covariance + covariance)

    def updated(self, evidence: Evidence) -> "Belief":
        covariance = np.linalg.solve(
            np.eye(len(self.mean)) + self.covariance @ evidence.information, self.covariance
        )
        mean = self.mean + covariance @ (evidence.score - evidence.information @ self.mean)
        return Belief(mean, (covariance + covariance.T) / 2)
