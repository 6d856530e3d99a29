"""False alarms on unchanged products, and months until a real shift is found, beside control charts."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import stats

from benchmarks.control_charts import lot_chart, month_chart
from benchmarks.watching import Followed, follow, follow_together
from warrantycast.cli.terminal import say, show_table
from warrantycast.schemas.settings.alerts import AlertSettings
from warrantycast.stats.arrays import Floats, seeded
from warrantycast.stats.history import ALL_MODES, History
from warrantycast.stats.simulation import Defect, Mode, Shift, Truth, simulate
from warrantycast.workers import Workers, on_local_cores

HEALTHY_PRODUCTS, SHIFTED_PRODUCTS = 120, 30
"""In each world."""
WATCHED = 12
"""Months, after one close whose alerts are about the past and do not count."""
CLOSES = WATCHED + 1
MISSED = 9
"""Months charged for a shift that is not found by then."""

DEFAULT = AlertSettings().false_alarms_per_product_year
SETTINGS = (0.2, 0.1, DEFAULT, 0.02)
MOST_FALSE_ALARMS, LEAST_FOUND, LEAST_NAMED = 0.07, 0.95, 0.8

USUAL = Truth(
    modes=(
        Mode("assembly", stats.weibull_min(0.6, scale=15_000)),
        Mode("electronics", stats.weibull_min(1, scale=900)),
        Mode("wear", stats.weibull_min(2.5, scale=80)),
    ),
    months=36,
    warranty=18,
    units=(1000, 2500),
    lot_noise=0.12,
    month_noise=0.1,
    season=0.15,
    lag=1,
)
ONE_MODE = replace(USUAL, modes=(Mode("wear", stats.weibull_min(1.3, scale=180)),))
ONE_LOT = replace(USUAL, warranty=36, lots=1, units=(10_000, 30_000))
FEW_LOTS = replace(ONE_LOT, lots=4, lots_apart=5, units=(3000, 10_000))
HEALTHY = {
    "usual": USUAL,
    "first year": replace(USUAL, months=WATCHED + 2),
    "few claims": replace(ONE_MODE, units=(40, 120)),
    "many claims": replace(ONE_MODE, units=(10_000, 20_000), lot_noise=0.06, month_noise=0.05),
    "noisy": replace(ONE_MODE, lot_noise=0.35, month_noise=0.25, season=0.4),
    "middling": replace(ONE_MODE, units=(300, 800), lot_noise=0.2, month_noise=0.15),
    "totals only": replace(ONE_MODE, untraced=1, lag=0),
    "one lot": ONE_LOT,
    "one young lot": replace(ONE_LOT, months=WATCHED + 6),
    "a few lots": replace(FEW_LOTS, months=30),
    "units leave": replace(FEW_LOTS, modes=ONE_MODE.modes, retirement_rate=0.06, repeat_claims=False),
}
START = USUAL.months - WATCHED + 1
SHIFTS = {
    "later lots x 2": replace(USUAL, shift=Shift("batches", START, 2)),
    "one lot x 3": replace(USUAL, shift=Shift("lot", START, 3)),
    "all units x 1.75": replace(USUAL, shift=Shift("calendar", START, 1.75)),
    "one mode x 3": replace(USUAL, shift=Shift("batches", START, 3, "electronics")),
}
FEW_LOT_SHIFTS = {
    "a single lot x 2": replace(ONE_LOT, shift=Shift("calendar", START, 2)),
    "a few lots, all x 2": replace(FEW_LOTS, shift=Shift("calendar", START, 2)),
    "a few lots, the last x 3": replace(FEW_LOTS, lots=6, shift=Shift("lot", START, 3)),
}

DEFECT = Defect(stats.weibull_min(3, loc=12, scale=6), share=0.08)
BURNING_OUT = Truth(
    modes=(Mode("chance", stats.weibull_min(0.9, scale=1000)), Mode("defect", DEFECT)),
    months=36,
    warranty=48,
    units=(5000, 15_000),
    lot_noise=0.12,
    month_noise=0.1,
    repeat_claims=False,
    lots=1,
)
DEFECTS = {"one lot": BURNING_OUT, "three lots": replace(BURNING_OUT, lots=3, lots_apart=4)}
DOUBLED = 14
"""The age at which the defect has doubled the claims."""

FAMILY_SIZE = 6
SIBLING = replace(ONE_MODE, units=(200, 400), month_noise=0.05, shared_noise=0.1)
TOGETHER = Shift("calendar", START, 1.5)


def main(seed: int = 1) -> bool:
    """Whether false alarms, shifts found and causes named are all on target."""
    workers = Workers(on_local_cores())
    false_alarms = show_false_alarms(workers, seed)
    found, named = show_shifts(workers, seed)
    show_few_lots(workers, seed)
    show_defects(workers, seed)
    show_families(workers, seed)
    met = false_alarms <= MOST_FALSE_ALARMS and found >= LEAST_FOUND and named >= LEAST_NAMED
    say(
        f"Targets of at most {MOST_FALSE_ALARMS} false alarms, {LEAST_FOUND:.0%} found and "
        f"{LEAST_NAMED:.0%} with the right cause: {'met' if met else 'missed'}"
    )
    return met


@dataclass(frozen=True)
class Case:
    truth: Truth
    labels: tuple[object, ...]

    def history(self) -> History:
        return simulate(self.truth, seeded(*self.labels)).history(str(self.labels))


def _cases(truth: Truth, count: int, *labels: object) -> list[Case]:
    return [Case(truth, (*labels, index)) for index in range(count)]


def show_false_alarms(workers: Workers, seed: int) -> float:
    rates = {
        name: np.mean(workers.map(false_alarms, _cases(truth, HEALTHY_PRODUCTS, seed, name), name), axis=0)
        for name, truth in HEALTHY.items()
    }
    rates["all"] = np.mean(list(rates.values()), axis=0)
    show_table(
        ["World", *(f"Set to {setting}" for setting in SETTINGS)],
        [[name, *(f"{rate:.3f}" for rate in row)] for name, row in rates.items()],
        f"False alarms a product-year, improvements included, on {HEALTHY_PRODUCTS} products a world",
    )
    return float(rates["all"][SETTINGS.index(DEFAULT)])


def false_alarms(case: Case) -> list[int]:
    """At each setting. A product with no alert at a looser one has none at a stricter."""
    history, counts, alerts = case.history(), [], None
    for setting in SETTINGS:
        if alerts != []:
            alerts = follow(history, setting, CLOSES)
        counts.append(_count_new(history, alerts))
    return counts


def _count_new(history: History, alerts: Iterable[Followed]) -> int:
    return sum(alert.first_as_of > history.as_of - WATCHED for alert in alerts)


def show_shifts(workers: Workers, seed: int) -> tuple[float, float]:
    healthy = [case.history() for case in _cases(USUAL, HEALTHY_PRODUCTS, seed, "usual")]
    limits = {
        chart: np.quantile([_plotted(chart, history).max() for history in healthy], 1 - DEFAULT)
        for chart in (month_chart, lot_chart)
    }
    results = _means(workers, partial(_outcome, limits), SHIFTS, seed)
    results["all"] = np.mean(list(results.values()), axis=0)
    columns = ["Shift", "Found", "Right cause", "One alert", "Months", "Month chart", "Lot chart"]
    _show(columns, results, f"Shifts at the default setting, on {SHIFTED_PRODUCTS} products each")
    return float(results["all"][0]), float(results["all"][1])


def show_few_lots(workers: Workers, seed: int) -> None:
    results = _means(workers, partial(_outcome, {}), FEW_LOT_SHIFTS, seed)
    _show(["Shift", "Found", "Right cause", "One alert", "Months"], results, "Shifts in one lot or a few")


def show_defects(workers: Workers, seed: int) -> None:
    results = _means(workers, _defect_outcome, DEFECTS, seed)
    _show(["Product", "Found", "One alert", "Resolved", "Months"], results, "A defect that burns out")


def _means(
    workers: Workers, outcome: Callable[[Case], list[float]], truths: dict[str, Truth], seed: int
) -> dict[str, Floats]:
    return {
        name: np.mean(workers.map(outcome, _cases(truth, SHIFTED_PRODUCTS, seed, name), name), axis=0)
        for name, truth in truths.items()
    }


def _show(columns: list[str], results: dict[str, Floats], title: str) -> None:
    """Each result is three shares, and then months."""
    rows = [
        [name, *(f"{share:.0%}" for share in row[:3]), *(f"{months:.1f}" for months in row[3:])]
        for name, row in results.items()
    ]
    show_table(columns, rows, title)


def _outcome(limits: dict[Callable[[History], float], float], case: Case) -> list[float]:
    history, shift = case.history(), case.truth.shift
    start = history.first_month + shift.month
    raised = _raised_since(start, follow(history, DEFAULT, CLOSES))
    delay = _delay(alert.first_as_of - start for alert in raised)
    named = any((alert.kind, alert.mode) == (shift.kind, shift.mode or ALL_MODES) for alert in raised)
    since_start = np.arange(history.months - WATCHED, history.months) - shift.month
    charts = [_delay(since_start[_plotted(chart, history) > limit]) for chart, limit in limits.items()]
    return [delay < MISSED, named, len(raised) == 1, delay, *charts]


def _defect_outcome(case: Case) -> list[float]:
    """The claims name no mode, which would give the defect away. A false improvement counts as an alert."""
    history = case.history()
    claims = replace(history.claims, mode=np.zeros_like(history.claims.mode))
    history = replace(history, modes=history.modes[:1], claims=claims)
    alerts = follow(history, DEFAULT, history.months - DOUBLED + 1)
    doubled = history.first_month + DOUBLED
    delay = _delay(max(alert.first_as_of - doubled, 0) for alert in alerts if alert.worse)
    return [delay < MISSED, len(alerts) == 1, not any(alert.standing for alert in alerts), delay]


def show_families(workers: Workers, seed: int) -> None:
    rows = []
    for rising, size in ((0, HEALTHY_PRODUCTS), (2, HEALTHY_PRODUCTS // 2), (FAMILY_SIZE, SHIFTED_PRODUCTS)):
        families = [(seed, rising, index) for index in range(size // FAMILY_SIZE)]
        results = np.concatenate(workers.map(_family_outcome, families, "Families"), axis=1)
        risen = np.arange(results.shape[1]) % FAMILY_SIZE < rising
        rows.append(
            [
                f"{rising} of {FAMILY_SIZE}",
                *(f"{each[risen].mean():.1f}" if risen.any() else "" for each in results),
                *("" if risen.all() else f"{each[~risen].mean():.3f}" for each in results),
            ]
        )
    columns = ["Rising", "Months alone", "Months together", "False alarms alone", "False alarms together"]
    show_table(columns, rows, f"Families that share their busy months, and rise {TOGETHER.ratio} times")


def _family_outcome(labels: tuple[int, int, int]) -> list[list[int]]:
    """Alone and together: the delay of each product that rises, and the false alarms of each other."""
    _, rising, _ = labels
    healthy = replace(SIBLING, shared_seed=int(seeded(*labels).integers(2**31)))
    truths = [replace(healthy, shift=TOGETHER)] * rising + [healthy] * (FAMILY_SIZE - rising)
    family = [Case(truth, (*labels, index)).history() for index, truth in enumerate(truths)]
    start = healthy.first_month + TOGETHER.month
    alone = [follow(history, DEFAULT, CLOSES) for history in family]
    return [
        [_delay(alert.first_as_of - start for alert in own if alert.worse) for own in alerts[:rising]]
        + [_count_new(family[0], own) for own in alerts[rising:]]
        for alerts in (alone, follow_together(family, DEFAULT, CLOSES))
    ]


def _raised_since(start: int, alerts: Iterable[Followed]) -> list[Followed]:
    return [alert for alert in alerts if alert.worse and alert.first_as_of >= start]


def _delay(months_after_start: Iterable[int]) -> int:
    return min([MISSED, *(months for months in months_after_start if months >= 0)])


def _plotted(chart: Callable[[History], float], history: History) -> Floats:
    return np.array([chart(history.until(history.as_of - back)) for back in reversed(range(WATCHED))])


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
