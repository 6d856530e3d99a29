"""Stores Dillenburg's estimates for every product and failure mode."""

from collections.abc import Sequence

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
    histories = [product.history for product in products]
    results = close.workers.map(_rows_of_product, histories, "Estimating failure probabilities")
    close.save("failure_curves", (curve for rows in results for curve, _ in rows))
    close.save("classical_fits", (fit for rows in results for _, fit in rows))


def _rows_of_product(history: History) -> list[tuple[Rows, Rows]]:
    seen_ages = np.flatnonzero((unretired_units(history) * history.seen()).any(axis=0))
    if not len(seen_ages):
        return []
    oldest_age = int(seen_ages[-1])
    by_mode = {ALL_MODES: classical_curves(history)}
    for index, mode in enumerate(history.modes):
        only_mode = len(history.modes) == 1
        by_mode.setdefault(
            mode, by_mode[ALL_MODES] if only_mode else classical_curves(history.of_mode(index))
        )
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
