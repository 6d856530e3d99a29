"""Stores Dillenburg's estimates for every product and failure mode."""

from collections.abc import Mapping, Sequence

import numpy as np

from warrantycast.stats.classical.kaplan_meier import Bounded
from warrantycast.stats.classical.method import Curve, classical_curves
from warrantycast.stats.history import ALL_MODES, History
from warrantycast.stats.leaving import unretired_units
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close
from warrantycast.warehouse.database import Rows

LARGEST_LOG_SCALE = 700
"""Beyond it, a scale overflows a float."""


def estimate_classical(close: Close, products: Sequence[Product]) -> None:
    results = close.workers.map(_rows_of_product, products, "Estimating failure probabilities")
    close.save("failure_curves", (curve for rows in results for curve, _ in rows))
    close.save("classical_fits", (fit for rows in results for _, fit in rows))


def _rows_of_product(product: Product) -> list[tuple[Rows, Rows]]:
    product = product.with_rare_pooled()
    if not product.covers:
        return _rows_by_mode(product.history)
    by_cover = (rows for cover in product.covers for rows in _rows_by_mode(cover.history))
    return [
        *_rows_of_all_covers(product.history),
        *(row for row in by_cover if row[0]["failure_mode"] != ALL_MODES),
    ]


def _rows_of_all_covers(history: History) -> list[tuple[Rows, Rows]]:
    """Claims drop where a cover ends, which no life distribution follows, so the curve is not smoothed."""
    if (oldest_age := _oldest_age(history)) is None:
        return []
    curves = [curve for curve in classical_curves(history) if not curve.smoothing]
    return _rows(history, {ALL_MODES: curves}, oldest_age)


def _oldest_age(history: History) -> int | None:
    seen_ages = np.flatnonzero((unretired_units(history) * history.seen()).any(axis=0))
    return int(seen_ages[-1]) if len(seen_ages) else None


def _rows_by_mode(history: History) -> list[tuple[Rows, Rows]]:
    if (oldest_age := _oldest_age(history)) is None:
        return []
    by_mode = {ALL_MODES: classical_curves(history)}
    for index, mode in enumerate(history.modes):
        only_mode = len(history.modes) == 1
        by_mode.setdefault(
            mode, by_mode[ALL_MODES] if only_mode else classical_curves(history.of_mode(index))
        )
    return _rows(history, by_mode, oldest_age)


def _rows(history: History, by_mode: Mapping[str, list[Curve]], oldest_age: int) -> list[tuple[Rows, Rows]]:
    rows: list[tuple[Rows, Rows]] = []
    for mode, curves in by_mode.items():
        chosen = next((curve for curve in curves if curve.smoothing), None)
        for curve in curves:
            key = {"product": history.product, "failure_mode": mode, "method": curve.method}
            fit = {**_summary(curve, oldest_age), "chosen": curve is chosen if curve.smoothing else None}
            rows.append((key | _by_age(curve, oldest_age), key | fit))
    return rows


def _by_age(curve: Curve, oldest_age: int) -> dict[str, object]:
    age = np.flatnonzero(np.isfinite(curve.probability))
    none = Bounded(*np.full((3, len(curve.probability)), np.nan))
    failed, hazard = curve.failed or none, curve.cumulative_hazard or none
    return {
        "age": age,
        "probability": curve.probability[age],
        "cumulative": np.cumsum(curve.probability)[age],
        "cumulative_p05": failed.low[age],
        "cumulative_p95": failed.high[age],
        "extrapolated": age > oldest_age,
        "cumulative_hazard": hazard.value[age],
        "cumulative_hazard_p05": hazard.low[age],
        "cumulative_hazard_p95": hazard.high[age],
    }


def _summary(curve: Curve, oldest_age: int) -> dict[str, object]:
    summary: dict[str, object] = {
        **dict.fromkeys(["shape", "scale", "mu", "sigma", "location", "squared_error"]),
        "share_in_warranty": curve.probability.sum(),
        "share_by_oldest_age": curve.probability[: oldest_age + 1].sum(),
        "oldest_age": oldest_age,
        "wilcoxon_w": curve.check.statistic,
        "wilcoxon_z": curve.check.z,
        "wilcoxon_p": curve.check.p_value,
    }
    if smoothing := curve.smoothing:
        summary |= {"location": smoothing.location, "squared_error": smoothing.squared_error}
        if smoothing.distribution == "weibull":
            summary |= {
                "shape": 1 / smoothing.spread,
                "scale": np.exp(min(smoothing.centre, LARGEST_LOG_SCALE)),
            }
        else:
            summary |= {"mu": smoothing.centre, "sigma": smoothing.spread}
    return summary
