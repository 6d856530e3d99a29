"""Fits the model to every product, each under a prior that the others teach it."""

from collections.abc import Sequence
from functools import partial

from warrantycast.stats.model.pooling import Member, pooled_priors
from warrantycast.stats.model.prior import Prior
from warrantycast.steps.estimate.notes import notes_on
from warrantycast.steps.estimate.one_product import Estimate, fit_alone, fit_with_prior
from warrantycast.steps.estimate.rows import rows_of
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close, Note
from warrantycast.warehouse.database import Rows
from warrantycast.workers import Workers

__all__ = ["Estimate", "estimate", "fit_products"]


def estimate(close: Close, products: Sequence[Product]) -> list[Estimate]:
    estimates = fit_products(products, close.settings.forecast.horizon_months, close.workers)
    described = close.workers.map(_describe, estimates, "Drawing up the curves")
    for table in {table: None for rows, _ in described for table in rows}:
        close.save(table, [block for rows, _ in described for block in rows[table]])
    close.save_notes(note for _, notes in described for note in notes)
    return estimates


def fit_products(products: Sequence[Product], horizon: int, workers: Workers) -> list[Estimate]:
    """Priors are learned afresh from fits that used none, so that no claim counts twice."""
    members = workers.map(fit_alone, products, "Fitting each product")
    priors = pooled_priors(members)
    work = [(product, priors[member.name], member) for product, member in zip(products, members, strict=True)]
    return workers.map(partial(_refit, horizon), work, "Learning from the other products")


def _refit(horizon: int, work: tuple[Product, Prior, Member]) -> Estimate:
    return fit_with_prior(*work, horizon)


def _describe(estimate: Estimate) -> tuple[dict[str, list[Rows]], list[Note]]:
    return rows_of(estimate), list(notes_on(estimate))
