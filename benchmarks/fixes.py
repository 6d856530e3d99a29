"""How often a fix's verdict is wrong, how soon it comes, and what the forecast makes of it."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.fix_worlds import COSTS, FIRST_MONTH, FIX, MODES, MONTHS, Product, World, draw
from warrantycast.cli.terminal import say, show_table
from warrantycast.stats.arrays import seeded
from warrantycast.stats.detection.shift import Axis
from warrantycast.stats.detection.watch import watch
from warrantycast.stats.fixes.assessment import Assessment, Case, assess
from warrantycast.stats.fixes.record import Change
from warrantycast.stats.fixes.verdict import Verdict
from warrantycast.stats.history import ALL_MODES, History
from warrantycast.stats.model.predict import forecast_history

PRODUCTS = 30
MOST_WRONG = 0.025
MONTHS_AFTER = (0, 3, 6, 10)

WORLDS = {
    "One mode, 3 times": World(),
    "All modes, 2 times": World(ratio=2, modes=MODES),
    "Few claims: 400 units a month, 5 times": World(units=400, ratio=5),
    "Many claims: 20,000 units a month, 2 times": World(units=20_000, ratio=2),
    "Lots differ by 30%, 5 times": World(lot_noise=0.3, ratio=5),
    "Shows from three months of age, 6 times": World(from_age=3, ratio=6),
    "Lots of production, 4 times": World(shelf=(0.3, 0.4, 0.2, 0.1), ratio=4),
    "All units at once, mended in the field, 2 times": World(in_field=True, ratio=2, modes=MODES),
}


@dataclass(frozen=True)
class Trial:
    product: Product
    case: Case

    def closes(self) -> Iterator[Assessment]:
        before: Verdict = "too early"
        for month in range(FIX, MONTHS - 1):
            found = assess(replace(self.case, history=self.product.at(month), before=before))
            before = found.verdict
            yield found

    def with_fix(self, month: int) -> History:
        history = self.product.at(month)
        rise = assess(replace(self.case, history=history)).rise
        return replace(history, rises=(rise,) if rise else ())


def trials(name: str, left: float, count: int, seed: int) -> Iterator[Trial]:
    """Those of `count` products that have an alert on the eve of the fix, with the scope that it names."""
    world = WORLDS[name]
    for index in range(count):
        product = draw(world, left, seeded("fixes", name, left, seed, index))
        history = product.at(FIX - 1)
        volumes = {month: units for month, units in product.volumes.items() if month <= history.as_of}
        for alert in [each for each in watch(history, volumes, 0.05) if each.worse and each.may_raise][:1]:
            of_ages = alert.kind == "age" and alert.ages
            change = Change(
                FIRST_MONTH + FIX,
                first=None if of_ages else alert.first,
                of_months=alert.axis is Axis.MONTH,
                in_field=world.in_field,
                ages=of_ages or (0, None),
                ratio=alert.ratio.value,
            )
            modes = MODES if alert.mode == ALL_MODES else (alert.mode,)
            yield Trial(product, Case(history, modes, change, product.volumes or None))


def verdicts(name: str, left: float, count: int, seed: int) -> list[float]:
    """Products, those ever judged wrongly, those right in the end, and the months taken and foretold."""
    right, wrong = ("worked", "failed") if left < 0.5 else ("failed", "worked")
    rows = []
    for trial in trials(name, left, count, seed):
        closes = list(trial.closes())
        said = [each.verdict for each in closes]
        taken = said.index(right) if right in said else len(said)
        rows.append((wrong in said, said[-1] == right, taken, closes[0].wait or 0))
    errors, found, taken_by_each, foretold = np.array(rows).T
    return [len(rows), errors.sum(), found.sum(), np.median(taken_by_each), np.median(foretold)]


def forecasts(name: str, left: float, count: int, seed: int) -> Iterator[list[object]]:
    """Summed over products: reserve and accrual rate over the truth, without the fix and with it."""
    chosen = list(trials(name, left, count, seed))
    for after in MONTHS_AFTER:
        month = FIX + after
        figures = np.array(
            [
                [
                    _figures(trial.product, history)
                    for history in (trial.product.at(month), trial.with_fix(month))
                ]
                for trial in chosen
            ]
        )
        reserve, true_reserve, accrual, true_accrual, held = figures.sum(axis=0).T
        ratios = [*reserve / true_reserve, *accrual / true_accrual, *held / len(chosen)]
        yield [f"{left:.0%}", after, *(f"{each:.2f}" for each in ratios)]


def _figures(product: Product, history: History) -> list[float]:
    outlook, month, claims = forecast_history(history, horizon=1), history.months - 1, product.history.claims
    low, high = np.quantile(outlook.sold_draws.sum(axis=1), [0.05, 0.95])
    return [
        (outlook.pending[: month + 1] @ COSTS).sum(),
        product.cost_to_come(month),
        (outlook.per_unit[month + 1] @ COSTS).sum(),
        (product.rates[month + 1] @ COSTS).sum(),
        low <= claims.count[(claims.lot <= month) & (claims.reported > month)].sum() <= high,
    ]


def main(count: int = PRODUCTS, seed: int = 2) -> bool:
    rows = {(name, left): verdicts(name, left, count, seed) for name in WORLDS for left in (0, 1)}
    show_table(
        ["Defect", "Fix", "Alerts", "Ever wrong", "Right after a year", "Months", "Foretold"],
        [
            [name, "fails" if left else "works", *(f"{each:g}" for each in row)]
            for (name, left), row in rows.items()
        ],
    )
    alerts, errors, *_ = np.sum(list(rows.values()), axis=0)
    say(f"Ever wrong: {errors:g} of {alerts:g}. The target is at most {MOST_WRONG:.1%}.\n")
    headers = [
        f"{figure}, {how}" for figure in ("Reserve", "Accrual", "Range held") for how in ("unsaid", "said")
    ]
    show_table(
        ["Excess left", "Months after", *headers],
        [row for left in (0, 0.5, 1) for row in forecasts(next(iter(WORLDS)), left, count, seed)],
    )
    return bool(errors <= MOST_WRONG * alerts)


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
