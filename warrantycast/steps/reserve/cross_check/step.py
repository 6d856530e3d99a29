"""Reads what the close has stored so far, and stores the cross-check. The model is not fitted again."""

from collections.abc import Sequence
from typing import Any

from warrantycast.stats.history import History
from warrantycast.stats.life.distributions import weibull
from warrantycast.stats.model.plain_weibull import PlainWeibull
from warrantycast.steps.estimate.one_product import CANNOT_FIT, Estimate
from warrantycast.steps.reserve.cross_check.comparison import (
    Comparison,
    PreviousReserve,
    Reserve,
    mean_warranty,
)
from warrantycast.steps.reserve.cross_check.gap import gap_warning
from warrantycast.steps.reserve.cross_check.jump import jump_warning
from warrantycast.steps.run import Close, Note
from warrantycast.warehouse.database import Rows

TOPIC = "cross-check"


def cross_check(close: Close, estimates: Sequence[Estimate]) -> None:
    rows = [_row(check, close.settings.cost.currency) for check in _comparisons(close, estimates)]
    previous_close_id = close.previous and close.previous.close_id
    close.save("cross_checks", ({**row, "previous_close_id": previous_close_id} for row in rows))
    close.save_notes(Note(row["product"], TOPIC, row["warning"], "warning") for row in rows if row["warning"])


def _comparisons(close: Close, estimates: Sequence[Estimate]) -> list[Comparison]:
    def by_product(query: str, **parameters: object) -> dict[str, dict[str, Any]]:
        return {row.pop("product"): row for row in close.db.records(f"cross_check.{query}", **parameters)}

    reserves = by_product("reserves", close_id=close.close_id)
    weibulls = {
        name: PlainWeibull(weibull(row["shape"], row["scale"]), row["repeats"])
        for name, row in by_product("weibulls", close_id=close.close_id).items()
    }
    previous = {}
    if before := close.previous:
        rows = by_product("previous", close_id=before.close_id, as_of=close.as_of, this=close.close_id)
        previous = {name: PreviousReserve(as_of=before.as_of, **row) for name, row in rows.items()}
    by_cover = {
        (row["product"], row["cover"]): Reserve(row["claims"], row["ibnr_claims"], row["cost"])
        for row in close.db.records("covers.reserves", close_id=close.close_id)
    }

    def of_cover(estimate: Estimate) -> Comparison:
        cover = estimate.product
        weibull = weibulls.get(cover.name) if cover.is_standard else _weibull(cover.history)
        return Comparison(estimate, by_cover[cover.name, cover.cover], weibull, None)

    return [
        Comparison(
            estimate,
            Reserve(**reserves[name]),
            weibulls.get(name),
            previous.get(name),
            tuple(map(of_cover, estimate.covers)),
        )
        for estimate in estimates
        if (name := estimate.product.name) in reserves
    ]


def _weibull(history: History) -> PlainWeibull | None:
    try:
        fitted = PlainWeibull.fitted(history)
    except CANNOT_FIT:
        return None
    return fitted if fitted.life else None


def _row(check: Comparison, currency: str) -> Rows:
    history, jumped = check.history, check.claims_jumped or check.cost_jumped
    warnings = [jump_warning(check, check.previous, currency)] if jumped and check.previous else []
    far_outside = [part for part in check.parts if part.side]
    warnings += [part.estimate.product.about(gap_warning(part)) for part in far_outside]
    return {
        "product": history.product,
        "recent_claims": check.recent.claims,
        "recent_unit_months": check.recent.unit_months,
        "units_in_warranty": check.units_in_warranty,
        "unit_months_left": check.months_left.sum(),
        "recent_rate_claims": check.by_recent_rate,
        "weibull_claims": check.by_weibull,
        "far_outside": bool(far_outside),
        "jumped": jumped,
        "warning": " ".join(warnings) or None,
        "units_sold": history.units.sum(),
        "claims_so_far": history.claims.count.sum(),
        "mean_warranty": mean_warranty(history),
    }
