"""Whether alerts name the planted cause among correlated attributes, invent none, and come any sooner."""

import sys
from dataclasses import dataclass

import numpy as np

from benchmarks.alerts import CLOSES, DEFAULT, HEALTHY, MISSED, SHIFTS, START, USUAL, WATCHED
from benchmarks.cause_worlds import NAMES, Planted, World, draw_world
from benchmarks.watching import Followed, follow
from warrantycast.cli.terminal import say, show_table
from warrantycast.stats.arrays import seeded
from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.simulation import Shift, Truth
from warrantycast.workers import Workers, on_local_cores

SHIFTED_PRODUCTS, HEALTHY_PRODUCTS = 20, 100
"""In each world."""
LEAST_NAMED, MOST_INVENTED = 0.9, 0.1

DEFECTS = {
    "a plant's later lots x 2.5": (("plant",), Shift("batches", START, 2.5)),
    "a supplier's later lots, one mode x 4": (("supplier",), Shift("batches", START, 4, "electronics")),
    "a supplier at a plant, later lots x 5": (("supplier", "plant"), Shift("batches", START, 5)),
    "one lot of a supplier x 5": (("supplier",), Shift("lot", START, 5)),
    "a region, all ages x 2.5": (("region",), Shift("calendar", START, 2.5)),
    "a part, later lots x 5": (("part",), Shift("batches", START, 5)),
}
UNCHANGED = ("usual", "middling", "first year")


@dataclass(frozen=True)
class Case:
    truth: Truth
    labels: tuple[object, ...]
    defect: tuple[tuple[str, ...], Shift] | None = None

    def draw(self) -> tuple[World, Planted | None]:
        rng = seeded(*self.labels)
        if not self.defect:
            return draw_world(self.truth, rng), None
        attributes, shift = self.defect
        planted = Planted({each: str(rng.choice(NAMES[each])) for each in attributes}, shift)
        return draw_world(self.truth, rng, planted), planted


def main(seed: int = 1) -> bool:
    workers = Workers(on_local_cores())
    named, invented = show_defects(workers, seed), show_even_shifts(workers, seed)
    show_false_alarms(workers, seed)
    met = named >= LEAST_NAMED and invented <= MOST_INVENTED
    say(
        f"Targets of {LEAST_NAMED:.0%} named and at most {MOST_INVENTED:.0%} invented: "
        f"{'met' if met else 'missed'}"
    )
    return met


def show_defects(workers: Workers, seed: int, products: int = SHIFTED_PRODUCTS) -> float:
    results = {
        name: np.array(
            workers.map(
                _defect_outcome, [Case(USUAL, (seed, name, each), defect) for each in range(products)], name
            )
        )
        for name, defect in DEFECTS.items()
    }
    results["all"] = np.concatenate(list(results.values()))
    means = {name: np.nanmean(outcomes, axis=0) for name, outcomes in results.items()}
    columns = [
        "Defect",
        "First, when raised",
        "First, in the end",
        "Exactly",
        "Right month",
        "Right month without",
        "Found",
        "Found without",
        "Months",
        "Months without",
    ]
    rows = [
        [name, *(f"{share:.0%}" for share in row[:-2]), *(f"{months:.1f}" for months in row[-2:])]
        for name, row in means.items()
    ]
    show_table(columns, rows, f"Planted causes, on {products} products each, with attributes and without")
    return float(means["all"][:2].min())


def show_even_shifts(workers: Workers, seed: int, products: int = SHIFTED_PRODUCTS) -> float:
    results = {
        name: np.array(
            workers.map(_even_outcome, [Case(truth, (seed, name, each)) for each in range(products)], name)
        )
        for name, truth in SHIFTS.items()
    }
    results["all"] = np.concatenate(list(results.values()))
    means = {name: np.nanmean(outcomes, axis=0) for name, outcomes in results.items()}
    columns = ["Shift", "Invented when raised", "Invented in the end", "Months", "Months without"]
    rows = [
        [name, *(f"{share:.0%}" for share in row[:2]), *(f"{months:.1f}" for months in row[2:])]
        for name, row in means.items()
    ]
    show_table(columns, rows, f"Shifts in all units alike, on {products} products each")
    return float(means["all"][:2].max())


def show_false_alarms(workers: Workers, seed: int, products: int = HEALTHY_PRODUCTS) -> None:
    rates = {
        name: np.mean(
            workers.map(
                _false_alarms, [Case(HEALTHY[name], (seed, name, each)) for each in range(products)], name
            ),
            axis=0,
        )
        for name in UNCHANGED
    }
    rates["all"] = np.mean(list(rates.values()), axis=0)
    rows = [[name, *(f"{rate:.3f}" for rate in row)] for name, row in rates.items()]
    show_table(
        ["World", "With attributes", "Without"],
        rows,
        f"False alarms a product-year, on {products} products a world",
    )


def _with_and_without(world: World) -> list[list[Followed]]:
    return [follow(world.history, DEFAULT, CLOSES, breakdown=each) for each in (world.breakdown, None)]


def _first_alerts(world: World) -> list[Followed | None]:
    """With attributes and without: the first rise from the start of the shift until it is missed."""
    start = world.history.first_month + START
    return [
        next((alert for alert in alerts if alert.worse and 0 <= alert.first_as_of - start < MISSED), None)
        for alerts in _with_and_without(world)
    ]


def _delays(world: World, alerts: list[Followed | None]) -> list[int]:
    return [alert.first_as_of - world.history.first_month - START if alert else MISSED for alert in alerts]


def _defect_outcome(case: Case) -> list[float]:
    """NaN where there is no alert to judge."""
    world, planted = case.draw()
    alerts = _first_alerts(world)
    truth, named = set(planted.values.items()), [np.nan] * 3
    if alert := alerts[0]:
        first, last = (_named(finding) for finding in (alert.as_raised, alert.finding))
        leading = {value for value in last if value[0] != "part" or "part" in planted.values}
        named = [bool(set(first[:1]) & truth), bool(set(last[:1]) & truth), leading == truth]
    start = world.history.first_month + START
    months = [each.first == start if each else np.nan for each in alerts]
    return [*named, *months, *(each is not None for each in alerts), *_delays(world, alerts)]


def _even_outcome(case: Case) -> list[float]:
    """The parts of a failure mode that has risen are no invention."""
    world, _ = case.draw()
    alerts, invented = _first_alerts(world), [np.nan] * 2
    if alert := alerts[0]:
        true = {("part", name) for name in NAMES["part"][2:4]} if case.truth.shift.mode else set()
        invented = [bool(set(_named(finding)) - true) for finding in (alert.as_raised, alert.finding)]
    return [*invented, *_delays(world, alerts)]


def _false_alarms(case: Case) -> list[int]:
    world, _ = case.draw()
    since = world.history.as_of - WATCHED
    return [sum(alert.first_as_of > since for alert in alerts) for alerts in _with_and_without(world)]


def _named(finding: Finding) -> list[tuple[str, str]]:
    return [value for driver in finding.cause.drivers for value in driver.values]


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
