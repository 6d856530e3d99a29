"""Fits the model to every product, each under a prior that the others teach it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from warrantycast.names import name_key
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
    products = [product.with_rare_pooled() for product in products]
    parts = [(product, part) for product in products for part in product.parts]
    members = workers.map(fit_alone, [part for _, part in parts], "Fitting each product")
    pools = defaultdict(list)
    for (_, part), member in zip(parts, members, strict=True):
        pools[_pool_of(part)].append(member)
    priors = {pool: pooled_priors(own) for pool, own in pools.items()}
    work = [
        (part, _within_cover(priors[_pool_of(part)][member.name], product, part), member)
        for (product, part), member in zip(parts, members, strict=True)
    ]
    fitted = iter(workers.map(partial(_refit, horizon), work, "Learning from the other products"))
    return [Estimate.joining(product, [next(fitted) for _ in product.parts]) for product in products]


def _pool_of(part: Product) -> str | None:
    """Standard covers learn from whole products, and any other from the covers of its name."""
    return None if part.is_standard else name_key(part.cover or "")


def _within_cover(prior: Prior, product: Product, part: Product) -> Prior:
    """A relative's failure mode comes only under the cover that this product has it under."""
    own = {mode: by_age for mode, by_age in prior.mode_ages.items() if product.part_for(mode) is part}
    return replace(prior, mode_ages=own)


def _refit(horizon: int, work: tuple[Product, Prior, Member]) -> Estimate:
    return fit_with_prior(*work, horizon)


def _describe(estimate: Estimate) -> tuple[dict[str, list[Rows]], list[Note]]:
    return rows_of(estimate), [note for part in estimate.parts for note in notes_on(part)]
