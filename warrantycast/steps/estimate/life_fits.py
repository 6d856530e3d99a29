"""Rank the life distributions on each product's field data."""

from collections.abc import Sequence

import numpy as np

from warrantycast.stats.history import History
from warrantycast.stats.life.field import FieldData
from warrantycast.stats.life.field_fits import FieldFit, rank_field_fits
from warrantycast.stats.life.ranking import mttf_extrapolated
from warrantycast.stats.model.lag import reporting_lag
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close, Note
from warrantycast.warehouse.database import Rows

TOPIC = "life fits"
NO_PARAMETERS = dict.fromkeys(("shape", "scale", "location", "mu", "sigma", "rate"))


def rank_life_fits(close: Close, products: Sequence[Product]) -> None:
    """With covers, of the standard one: the claims of all together follow no one life."""
    histories = [product.parts[0].history for product in products]
    results = close.workers.map(_fit, histories, "Fitting life distributions")
    close.save("life_fits", (row for rows, _ in results for row in rows))
    close.save_notes(note for _, notes in results for note in notes)


def _fit(history: History) -> tuple[list[Rows], list[Note]]:
    try:
        data = FieldData.of(history, reporting_lag(history).reported_share(history))
        fits = rank_field_fits(data)
    except (ValueError, ArithmeticError) as error:
        return [], [Note(history.product, TOPIC, f"No life distribution could be fitted: {error}", "warning")]
    if not fits:
        return [], [Note(history.product, TOPIC, "There are no claims to fit a life distribution to.")]
    return [_row(history.product, data, fit, rank) for rank, fit in enumerate(fits, 1)], []


def _row(product: str, data: FieldData, fit: FieldFit, rank: int) -> Rows:
    life = fit.life
    figures = life.parameters | {"b10_months": life.b10, "mttf_months": life.mttf}
    return {
        "product": product,
        "distribution": life.distribution.name,
        "rank": rank,
        **NO_PARAMETERS,
        **{name: figure if np.isfinite(figure) else None for name, figure in figures.items()},
        "aic": fit.aic,
        "p_value": fit.p_value,
        "poor_fit": fit.poor_fit,
        "b10_extrapolated": life.b10 > data.months_seen,
        "mttf_extrapolated": mttf_extrapolated(life, data.months_seen),
        "months_seen": data.months_seen,
        "claims": data.claims.sum(),
        "repeats": fit.repeats,
    }
