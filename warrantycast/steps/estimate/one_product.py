"""The model's work on one product, as plain functions that can run on a worker."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from warrantycast.names import name_key
from warrantycast.stats.arrays import seeded
from warrantycast.stats.covers import joined_outlook, joined_summary, with_modes
from warrantycast.stats.history import History
from warrantycast.stats.model.fit import Fit, Model, Posterior, State
from warrantycast.stats.model.lag import count_delays
from warrantycast.stats.model.modes import mode_ages, with_modes_of
from warrantycast.stats.model.pooling import Member, as_precedent
from warrantycast.stats.model.predict import outlook
from warrantycast.stats.model.prior import Prior
from warrantycast.stats.model.sales import FutureSales, future_sales, no_sales
from warrantycast.stats.model.summaries import Summary, summarise
from warrantycast.stats.outlook import Outlook
from warrantycast.stats.shocks import DRAWS
from warrantycast.steps.product import Product
from warrantycast.wording import counted

CANNOT_FIT = (ValueError, ArithmeticError)
"""What numerical trouble raises. A singular matrix is a ValueError."""

ANCHOR_ROUNDS, OVERCORRECTION = 3, 1.5
"""Of moving a stated level back, a little further than needed so that the rounds end."""


@dataclass(frozen=True)
class Estimate:
    """A fitted product. It keeps no draws: `outlook` makes the same ones each time."""

    product: Product
    prior: Prior
    state: State
    summary: Summary
    horizon: int
    failure: str | None = None
    """Why the product's claims could not be used, so that the figures are the prior's."""
    covers: tuple["Estimate", ...] = ()
    """With these, the summary and the outlook are their sum, and the prior and state the standard cover's."""

    @classmethod
    def joining(cls, product: Product, parts: Sequence["Estimate"]) -> "Estimate":
        if not product.covers:
            return parts[0]
        covers = tuple(part.product for part in parts)
        history = with_modes(product.history, [mode for cover in covers for mode in cover.history.modes])
        return replace(
            parts[0],
            product=replace(product, history=history, covers=covers),
            summary=joined_summary([part.summary for part in parts]),
            failure=next((part.failure for part in parts if part.failure), None),
            covers=tuple(parts),
        )

    @property
    def parts(self) -> tuple["Estimate", ...]:
        return self.covers or (self,)

    @property
    def prior_in_words(self) -> str:
        terms, lenders = self.product.terms, self.prior.lenders
        others = counted(lenders, "other product")
        if stated := terms.prior:
            about, limit = stated.about_percent, stated.surely_under_percent
            return f"the settings (about {about:g}%, surely under {limit:g}%)"
        return {
            "components": "the component tests",
            "predecessor": f"its predecessor {terms.predecessor}",
            "family": f"{others} of family {terms.family}",
            "portfolio": f"{others} of the portfolio",
            "default": "a weak default",
        }[self.prior.source]

    def sales(self) -> FutureSales:
        product = self.product
        if product.terms.discontinued:
            return no_sales(self.horizon, DRAWS)
        plan = {month - product.history.as_of - 1: units for month, units in product.sales_plan.items()}
        rng = seeded(name_key(product.name), product.history.as_of, "sales")  # the same for all its covers
        return future_sales(product.history.units, plan, self.horizon, DRAWS, rng)

    def outlook(self) -> Outlook:
        if self.covers:
            modes = [cover.product.history.modes for cover in self.covers]
            return joined_outlook([cover.outlook() for cover in self.covers], modes)
        history = self.product.history
        warranty = np.full(self.horizon, history.warranty[-1])
        for month, length in sorted(self.product.warranty_changes.items()):
            warranty[max(month - history.as_of - 1, 0) :] = length
        model = Model(_unobserved(history) if self.failure else history, self.prior)
        ahead = outlook(
            Posterior(model, self.state), self.sales().draws, warranty, _seeded(self.product, "outlook")
        )
        return replace(ahead, lengths=self.product.lengths)


def fit_alone(product: Product) -> Member:
    """What the product has to tell the others. One that cannot be fitted tells them nothing."""
    history, terms = product.history, product.terms
    try:
        fit = Model(history, Prior()).fit()
    except CANNOT_FIT:
        history = _unobserved(history)
        fit = Model(history, Prior()).fit()
    family, predecessor = (name_key(name) if name else None for name in (terms.family, terms.predecessor))
    return Member(
        name_key(product.name),
        family,
        predecessor,
        fit,
        count_delays(history),
        mode_ages(history),
        as_precedent(history),
    )


def fit_with_prior(product: Product, pooled: Prior, alone: Member, horizon: int) -> Estimate:
    prior = _with_own_knowledge(product, pooled)
    product = replace(product, history=with_modes_of(product.history, prior.mode_ages))

    def fitted(history: History, prior: Prior, start: Fit | None, failure: str | None) -> Estimate:
        model = Model(history, prior)
        fit = start if start and prior.source == "default" else model.fit(start)
        summary = summarise(Posterior(model, fit.state), _seeded(product, "curve"))
        return Estimate(product, prior, fit.state, summary, horizon, failure)

    try:
        start = alone.fit if alone.has_experience else None
        estimate = fitted(product.history, prior, start, None)
        first = estimate.summary
        for _ in range(ANCHOR_ROUNDS if prior.anchor.any() else 0):
            if not (overshoot := _overshoot(estimate.summary)):
                break
            estimate = fitted(
                product.history, estimate.prior.shifted(-OVERCORRECTION * overshoot), start, None
            )
            summary = replace(estimate.summary, prior=first.prior, conflict=first.conflict)
            estimate = replace(estimate, summary=summary)
        return estimate
    except CANNOT_FIT as error:
        return fitted(_unobserved(product.history), prior, None, str(error))


def _overshoot(summary: Summary) -> float:
    """How far too few claims have raised the log level above a stated one; mostly 0.

    The statement is linearised about the prior's shape. Claims that steepen the curve break that, upwards.
    """
    too_few = summary.conflict.far_apart and summary.conflict.claims < summary.conflict.expected
    return max(float(np.log(summary.posterior.mean / summary.prior.mean)), 0) if too_few else 0


def _with_own_knowledge(product: Product, pooled: Prior) -> Prior:
    """What engineers state, or tests show, sets the level. The shape still comes from the other products."""
    lengths = int(product.history.warranty[-1]), product.history.ages - 1
    if stated := product.terms.prior:
        median, limit = np.array([stated.about_percent, stated.surely_under_percent]) / 100
        if not product.history.repeat_claims and limit < 1:
            median, limit = -np.log1p([-median, -limit])  # from shares failing to cumulative hazards
        return pooled.stating("stated", median, float(np.log(limit / median) / special.ndtri(0.95)), *lengths)
    if tests := product.component_prior:
        # A share of units with a claim is a little less than the claims per unit.
        mean = -np.log1p(-tests.mean)
        log_variance = np.log1p(tests.variance / ((1 - tests.mean) * mean) ** 2)
        return pooled.stating("components", mean * np.exp(-log_variance / 2), np.sqrt(log_variance), *lengths)
    return pooled


def _unobserved(history: History) -> History:
    nothing = np.zeros(len(history.claims.count), bool)
    return replace(history, observed=np.zeros(history.months, bool), claims=history.claims.where(nothing))


def _seeded(product: Product, purpose: str) -> np.random.Generator:
    return seeded(product.key, product.history.as_of, purpose)
