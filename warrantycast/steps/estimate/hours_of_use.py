"""Life in hours and true failures, for the products with a use profile or a reported share."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from warrantycast.names import name_key
from warrantycast.schemas.settings.usage import Usage
from warrantycast.stats.arrays import seeded
from warrantycast.stats.model.lag import reporting_lag
from warrantycast.stats.usage.calendar import Group, Market
from warrantycast.stats.usage.inverse import Figure, InferredLife, life_from_history
from warrantycast.stats.usage.own_claims import without_earlier_sales
from warrantycast.stats.usage.variables import parse_variable
from warrantycast.steps.estimate.model import Estimate
from warrantycast.steps.run import Close, Note
from warrantycast.warehouse.database import Rows

TOPIC = "hours of use"
COLUMNS = ("estimate", "estimate_p05", "estimate_p95", "extrapolated")
"""Where the fields of a Figure are stored."""


def estimate_life_in_hours(close: Close, estimates: Sequence[Estimate]) -> None:
    usages = [(each, close.settings.usage.overridden_by(each.product.terms.usage)) for each in estimates]
    wanted = [(each.parts[0], usage) for each, usage in usages if usage.hours_a_day or usage.reported_share]
    if not wanted:
        return
    results = close.workers.map(_describe, wanted, "Estimating life in hours")
    close.save("lives_in_hours", (row for rows, _ in results for row in rows))
    close.save_notes(note for _, notes in results for note in notes)


def _describe(work: tuple[Estimate, Usage]) -> tuple[list[Rows], list[Note]]:
    estimate, usage = work
    name, notes = estimate.product.name, []
    figures = _true_failures(estimate, usage.reported_share) if usage.reported_share else {}
    if usage.hours_a_day:
        try:
            life = _life(estimate, usage.hours_a_day, usage.reported_share or 1)
        except ValueError as error:
            notes = [Note(name, TOPIC, f"There is no life in hours: {error}.", "warning")]
        else:
            figures |= life.figures()
            notes = [Note(name, TOPIC, caution) for caution in life.cautions()]
    rows: list[Rows] = [
        {"product": name, "quantity": quantity, **dict(zip(COLUMNS, astuple(figure), strict=True))}
        for quantity, figure in figures.items()
    ]
    return rows, notes


def _life(estimate: Estimate, hours_a_day: str, reported_share: float) -> InferredLife:
    history = estimate.product.history
    return life_from_history(
        without_earlier_sales(history),
        reporting_lag(history, estimate.prior.delays).reported_share(history),
        Market((Group(1, parse_variable(hours_a_day)),), reported_share=reported_share),
        seeded(name_key(history.product), history.as_of, "life in hours"),
    )


def _true_failures(estimate: Estimate, reported_share: float) -> dict[str, Figure]:
    history, outlook, level = estimate.product.history, estimate.outlook(), estimate.summary.posterior
    claims = history.claims.count.sum() + outlook.pending[outlook.failure_month() <= 0].sum()
    mean, low, high = np.array([level.mean, level.low, level.high]) / reported_share
    served_whole = history.seen()[history.units > 0, history.warranty[-1]].any()
    return {
        "failures_to_date": Figure(claims / reported_share, np.nan, np.nan, extrapolated=False),
        "failures_per_unit": Figure(mean, low, high, extrapolated=not served_whole),
    }
