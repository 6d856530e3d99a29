"""Fits the model to one product: a normal (Laplace) approximation to the posterior.

With parameters b, their prior N(b0, P^-1), and the likelihood's score s and expected information J:

    step = (J + P)^-1 (s - P (b - b0))            covariance = (J + P)^-1

Each round takes that Fisher scoring step, then estimates the variance components in P again (`noise`), as in
the penalised quasi-likelihood of Breslow and Clayton (1993). The likelihood is taken at each cell's posterior
mean rate, exp(x'b + x'(J + P)^-1 x / 2), and not at its median, so that few claims do not inflate the means.
That mean is capped as in `noise.mean_factor`.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import linalg

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import History
from warrantycast.stats.model import noise
from warrantycast.stats.model.attrition import in_field
from warrantycast.stats.model.belief import Evidence
from warrantycast.stats.model.comovement import Movements, movements
from warrantycast.stats.model.conflict import Conflict, conflict
from warrantycast.stats.model.curve import SHAPES
from warrantycast.stats.model.design import Design, design
from warrantycast.stats.model.lag import Lag, reporting_lag
from warrantycast.stats.model.likelihood import Derivatives, Likelihood, likelihood_of
from warrantycast.stats.model.modes import ModeShares, mode_shares
from warrantycast.stats.model.prior import Prior

MOST_ROUNDS = 100
SETTLED = 0.15
"""The change in the log of any standard deviation below which another round is not worth its time."""

DAMPING = 0.7
"""The share of its step that a log variance takes. All move at once, and undamped they oscillate."""

FAR = 20
"""A Newton step that promises this much starts too far from the mode to say anything of the noise."""

LONGEST_STEP = 3.0
"""In any cell's log rate."""

STATED_PRECEDENTS = 3
"""A level stated for the whole warranty says as much of unseen ages as so many products. By judgement."""


@dataclass(frozen=True)
class State:
    """One iterate: the parameters, and all that is held fixed during a Newton step on them."""

    parameters: Floats
    variances: Floats
    """By source of noise."""
    jump_variances: Floats | float = 0.0
    """By parameter: variance on top of its source's, for a bad lot or a sudden step (`noise`)."""
    dispersion: float = 1.0
    mean_factor: Floats | float = 1.0
    """By cell: posterior mean rate over median rate."""


@dataclass(frozen=True)
class Fit:
    state: State
    evidence: Evidence
    """What the product's own claims say of its curve, with the prior taken out again."""
    noise_evidence: Floats
    """By source and size: the log likelihood."""
    movements: Movements


@dataclass(frozen=True)
class Model:
    history: History
    prior: Prior

    @cached_property
    def lag(self) -> Lag:
        return reporting_lag(self.history, self.prior.delays)

    @cached_property
    def modes(self) -> ModeShares:
        return mode_shares(self.history, self.prior.mode_ages)

    @cached_property
    def layout(self) -> Design:
        return design(self.history)

    @cached_property
    def in_field(self) -> Floats:
        return in_field(self.history, self.lag.reported_share(self.history))

    @cached_property
    def data(self) -> Likelihood:
        return likelihood_of(self.history, self.in_field, self.lag, self.layout, self.modes.mix_factor)

    @cached_property
    def centre(self) -> Floats:
        return np.concatenate([self.prior.belief.mean, np.zeros(len(self.layout.source) - SHAPES)])

    @cached_property
    def robust_prior(self) -> Prior:
        return self.prior.loosened(self.conflict.variance)

    @cached_property
    def conflict(self) -> Conflict:
        own, longest = 1 - self.data.earlier, self.history.ages - 1
        expected = self._expected_by_prior * own[self.data.cells.month]
        by_age = self.prior.median_curve(longest, longest)
        unseen = 1 - by_age[np.unique(self.data.cells.age)].sum() / by_age.sum()
        return conflict(
            float(self.data.totals @ own), expected.sum(), self._prior_variance_of(expected), unseen
        )

    @cached_property
    def precedents(self) -> Floats:
        """By age, for `extrapolation`."""
        if self.prior.anchor.any() and not self.conflict.overruled:
            return np.full(
                self.history.ages, max(STATED_PRECEDENTS, self.prior.precedents.max(initial=0)), float
            )
        return self.prior.precedents

    def _prior_variance_of(self, expected: Floats) -> float:
        """Of the log of the cells' sum, by the delta method. Own bends stay out, as the rival explanation."""
        shares, variances = expected / max(expected.sum(), 1e-300), self.prior.noise.variances()
        gradient = self.data.cells.total(shares) @ self.layout.loadings
        shapes, others = gradient[:SHAPES], gradient[SHAPES:]
        return float(
            shapes @ np.linalg.solve(self.prior.precision(0 * variances) + self.prior.anchor, shapes)
            + others**2 @ variances[self.layout.source[SHAPES:]]
            + self.data.by_month(shares) ** 2 @ (self.data.month_variance + variances[noise.MONTH])
        )

    @cached_property
    def _expected_by_prior(self) -> Floats:
        """By cell."""
        return self.data.expected(self.layout.loadings @ self.centre)

    def fit(self, start: Fit | None = None) -> Fit:
        """`start`, a fit of the same history under another prior, saves rounds."""
        state = self._first_guess(start)
        for done in range(MOST_ROUNDS):
            posterior = Posterior(self, state)
            step_length = posterior.step_length()
            state = replace(state, parameters=state.parameters + step_length * posterior.step)
            if posterior.gain > FAR and (0 < step_length < 1 or (done == 0 and not start)):
                continue
            target = posterior.fixed_point(state.parameters)
            if _distance(state, target) < SETTLED and (posterior.gain < 1 or step_length == 0):
                break
            state = _towards(state, target, DAMPING / (1 + done // 12))
        else:
            if posterior.gain > len(state.parameters):
                raise ValueError("the search for the best curve did not settle")
        return Fit(state, posterior.evidence(), posterior.noise_evidence, posterior.movements())

    def _first_guess(self, start: Fit | None) -> State:
        if start:
            return replace(start.state, variances=self.prior.noise.variances(start.noise_evidence))
        parameters = self.centre.copy()
        parameters[0] += np.log((self.data.totals.sum() + 1) / (self._expected_by_prior.sum() + 1))
        return State(parameters, self.prior.noise.variances())


class Posterior:
    """The normal approximation at one state. The parameters' covariance is `root @ root.T`.

    `step` is Newton's step from that state, and `gain` twice the rise in log density that it promises.
    """

    def __init__(self, model: Model, state: State) -> None:
        self.model, self.state = model, state
        self.loadings = model.layout.loadings
        self.data = replace(
            model.data,
            known_factor=model.data.known_factor * state.mean_factor,
            month_variance=model.data.month_variance + state.variances[noise.MONTH],
            dispersion=state.dispersion,
        )
        self.free_precision = np.diag(1 / (state.variances[model.layout.source] + state.jump_variances))
        self.free_precision[:SHAPES, :SHAPES] = model.robust_prior.precision(state.variances)
        self.precision = self.free_precision.copy()
        self.precision[:SHAPES, :SHAPES] += model.robust_prior.anchor

        self.centre = model.centre + model.layout.mean_per_variance * state.variances[model.layout.source]

        self.derivatives: Derivatives = self.data.derivatives(self.loadings @ state.parameters)
        information = self.loadings.T @ self.derivatives.information @ self.loadings + self.precision
        gradient = self.derivatives.score @ self.loadings - self.precision @ (state.parameters - self.centre)
        self.root: Floats = linalg.lapack.dtrtri(
            linalg.cholesky(information, overwrite_a=True), overwrite_c=True
        )[0]
        self.step: Floats = self.root @ (gradient @ self.root)
        self.gain = float(gradient @ self.step)

    def step_length(self) -> float:
        """The share of the Newton step to take, by Armijo's backtracking; 0 when no share of it helps."""
        change = np.abs(self.data.cells.matrix @ (self.loadings @ self.step)).max(initial=0)
        here = self._log_density(0)
        for step_length in LONGEST_STEP / max(change, LONGEST_STEP) * 0.5 ** np.arange(12):
            if self._log_density(step_length) >= here + 0.1 * step_length * self.gain:
                return float(step_length)
        return 0.0

    def fixed_point(self, parameters: Floats) -> State:
        """The variances, dispersion and mean factors that this approximation implies."""
        variance = self.data.cells.variance(self._spread)
        return State(
            parameters,
            self.model.prior.noise.variances(self.noise_evidence),
            self._jump_variances(),
            self.data.dispersion_at(self.loadings @ parameters, variance),
            noise.mean_factor(variance),
        )

    @cached_property
    def noise_evidence(self) -> Floats:
        score, explained = self._marginals
        profiles = np.zeros(noise.GRID.shape)
        for source, variance in enumerate(self.state.variances):
            if source == noise.MONTH:
                profiles[source] = noise.profile(source, variance, *self._month_marginals())
            else:
                own = np.flatnonzero(self.model.layout.source == source)
                lost = explained[own]
                information = self.free_precision[own[:, None], own] - lost @ lost.T
                profiles[source] = noise.profile(source, variance, information, score[own])
        return profiles

    @cached_property
    def calendar_drift(self) -> Floats:
        """By month: the walk's posterior mean."""
        is_drift = self.model.layout.source == noise.CALENDAR_DRIFT
        return np.asarray(self.loadings[-self.model.history.months :] @ (self.state.parameters * is_drift))

    def movements(self) -> Movements:
        expected = self.data.by_month(self.data.expected(self.loadings @ self.state.parameters))
        return movements(self.calendar_drift, self.data.totals, expected, self.state.variances[noise.MONTH])

    def evidence(self) -> Evidence:
        """The posterior of the shapes' weights, divided by their prior."""
        posterior = np.linalg.inv(self.root[:SHAPES] @ self.root[:SHAPES].T)
        prior = self.precision[:SHAPES, :SHAPES]
        mean = (self.state.parameters + self.step)[:SHAPES]
        return Evidence(posterior - prior, posterior @ mean - prior @ self.model.prior.belief.mean)

    @cached_property
    def _spread(self) -> Floats:
        return self.loadings @ self.root

    @cached_property
    def _marginals(self) -> tuple[Floats, Floats]:
        """With the parameters integrated out: their score, and the root of the information that they lose."""
        away = self.state.parameters + self.step - self.centre
        explained = np.diag(self.free_precision)[:, None] * self.root
        explained[:SHAPES] = self.free_precision[:SHAPES, :SHAPES] @ self.root[:SHAPES]
        return self.free_precision @ away, explained

    def _jump_variances(self) -> Floats:
        score, explained = self._marginals
        information = np.maximum(np.diag(self.free_precision) - (explained**2).sum(axis=1), 0)
        without = np.maximum(1 - self.state.jump_variances * information, 1e-9)
        return noise.jump_variances(information / without, score / without, self.model.layout.jump_months)

    def _month_marginals(self) -> tuple[Floats, Floats]:
        weighted = self.derivatives.month_information[:, None] * self.derivatives.month_rows
        explained = weighted @ self._spread
        information = np.diag(self.derivatives.month_information) - explained @ explained.T
        return information, self.derivatives.month_score - weighted @ (self.loadings @ self.step)

    def _log_density(self, step_length: float) -> float:
        parameters = self.state.parameters + step_length * self.step
        away = parameters - self.centre
        return self.data.value(self.loadings @ parameters) - float(away @ self.precision @ away) / 2


def _distance(state: State, target: State) -> float:
    return float(
        max(
            np.abs(np.log(target.variances / state.variances)).max() / 2,
            np.abs(target.jump_variances - state.jump_variances).max() * 3,
            abs(np.log(target.dispersion / state.dispersion)),
            3 * np.abs(np.log(target.mean_factor / state.mean_factor)).max(initial=0),
        )
    )


def _towards(state: State, target: State, share: float) -> State:
    return State(
        state.parameters,
        state.variances * np.clip(target.variances / state.variances, 1 / 16, 16) ** share,
        state.jump_variances + (target.jump_variances - state.jump_variances) * share,
        state.dispersion * (target.dispersion / state.dispersion) ** share,
        state.mean_factor * (target.mean_factor / state.mean_factor) ** (share / DAMPING),
    )
