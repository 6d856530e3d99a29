"""Whether alerts name the planted cause among correlated attributes, invent none, and come any sooner."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from benchmarks.alerts import CLOSES, DEFAULT, HEALTHY, MISSED, SHIFTS, START, USUAL, WATCHED
from benchmarks.cause_oracle import log_likelihoods
from benchmarks.cause_worlds import NAMES, Planted, World, draw_world
from benchmarks.watching import Followed, follow
from warrantycast.cli.terminal import say, show_table
from warrantycast.stats.arrays import Floats, seeded
from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.simulation import Shift, Truth
from warrantycast.workers import Workers, on_local_cores

SHIFTED_PRODUCTS, HEALTHY_PRODUCTS = 40, 60
"""In each world."""
LEAST_NAMED, MOST_INVENTED = 0.9, 0.1


@dataclass(frozen=True)
class Setting:
    """A product, and a shift in one value of each of these attributes, if any."""

    truth: Truth
    attributes: tuple[str, ...] = ()
    shift: Shift | None = None


DEFECTS = {
    "a plant's later lots x 2.5": Setting(USUAL, ("plant",), Shift("batches", START, 2.5)),
    "a supplier's, one mode x 4": Setting(USUAL, ("supplier",), Shift("batches", START, 4, "electronics")),
    "a supplier at a plant x 5": Setting(USUAL, ("supplier", "plant"), Shift("batches", START, 5)),
    "one lot of a supplier x 5": Setting(USUAL, ("supplier",), Shift("lot", START, 5)),
    "a region, all ages x 2.5": Setting(USUAL, ("region",), Shift("calendar", START, 2.5)),
    "a part, later lots x 5": Setting(USUAL, ("part",), Shift("batches", START, 5)),
}
EVEN = {name: Setting(truth) for name, truth in SHIFTS.items()}
UNCHANGED = {name: Setting(HEALTHY[name]) for name in ("usual", "middling", "first year", "few claims")}
ELECTRONIC_PARTS = {("part", "Hose"), ("part", "Pump")}


@dataclass(frozen=True)
class Case:
    setting: Setting
    labels: tuple[object, ...]

    def draw(self) -> tuple[World, dict[str, str]]:
        """With the values that the defect lies in."""
        rng, setting = seeded(*self.labels), self.setting
        values = {each: str(rng.choice(NAMES[each])) for each in setting.attributes}
        planted = [Planted(values, setting.shift)] if setting.shift else []
        return draw_world(setting.truth, rng, *planted), values


def main(seed: int = 2) -> bool:
    workers = Workers(on_local_cores())
    named, invented = show_defects(workers, seed), show_even_shifts(workers, seed)
    show_false_alarms(workers, seed)
    met = named >= LEAST_NAMED and invented <= MOST_INVENTED
    targets = f"{LEAST_NAMED:.0%} named first when raised and at most {MOST_INVENTED:.0%} invented"
    say(f"Targets of {targets}: {'met' if met else 'missed'}")
    return met


def show_defects(workers: Workers, seed: int) -> float:
    """Returns the share named first when the alert is raised, as a driver or as the best lead."""
    means = _means(workers, _defect_outcome, DEFECTS, SHIFTED_PRODUCTS, seed)
    named = [
        "First when raised",
        "As a driver",
        "Driver in the end",
        "Exactly",
        "Oracle",
        "Lead",
        "Right lead",
    ]
    compared = [f"{each}{side}" for each in ("Right month", "Found", "Months") for side in ("", " without")]
    _show(["Defect", *named, *compared], means, "Planted causes, with attributes and without")
    return float(means["all"][0])


def show_even_shifts(workers: Workers, seed: int) -> float:
    means = _means(workers, _even_outcome, EVEN, SHIFTED_PRODUCTS, seed)
    invented = ["Invented when raised", "Invented in the end", "Driver when raised", "Driver in the end"]
    columns = ["Shift", *invented, "Oracle", "Months", "Months without"]
    _show(columns, means, "Shifts in all units alike")
    return float(means["all"][:2].max())


def show_false_alarms(workers: Workers, seed: int) -> None:
    means = _means(workers, _false_alarms, UNCHANGED, HEALTHY_PRODUCTS, seed)
    rows = [[name, *(f"{rate:.3f}" for rate in row)] for name, row in means.items()]
    title = f"False alarms a product-year, on {HEALTHY_PRODUCTS} products a world"
    show_table(["World", "With attributes", "Without"], rows, title)


def _means(
    workers: Workers,
    outcome: Callable[[Case], list[float]],
    settings: dict[str, Setting],
    products: int,
    seed: int,
) -> dict[str, Floats]:
    """An outcome is NaN where there is no alert to judge."""
    results = {
        name: workers.map(outcome, [Case(setting, (seed, name, each)) for each in range(products)], name)
        for name, setting in settings.items()
    }
    results["all"] = np.concatenate(list(results.values()))
    return {name: np.nanmean(outcomes, axis=0) for name, outcomes in results.items()}


def _show(columns: list[str], means: dict[str, Floats], title: str) -> None:
    """Each row is shares, and then two figures of months."""
    rows = [
        [name, *(f"{share:.0%}" for share in row[:-2]), *(f"{months:.1f}" for months in row[-2:])]
        for name, row in means.items()
    ]
    show_table(columns, rows, f"{title}, on {SHIFTED_PRODUCTS} products each")


def _defect_outcome(case: Case) -> list[float]:
    """A part that is named within the planted units is no fault: it is the part of their failure mode."""
    world, values = case.draw()
    alerts, planted, named = _first_alerts(world), set(values.items()), [np.nan] * 7
    if alert := alerts[0]:
        leading = {value for driver in alert.finding.cause.leading for value in driver.values}
        raised, lead = alert.as_raised, _lead(alert.as_raised)
        first = (_named(raised) or lead, _named(raised), _named(alert.finding))
        named = [*(bool(planted.intersection(each[:1])) for each in first), leading == planted]
        named.append(bool(planted.intersection(_oracle(case, world, alert)[:1])))
        named += [bool(lead), bool(planted.intersection(lead))]
    months = [each.first == world.history.first_month + START if each else np.nan for each in alerts]
    return [*named, *months, *(each is not None for each in alerts), *_delays(world, alerts)]


def _even_outcome(case: Case) -> list[float]:
    """The parts of a failure mode that has risen are no invention."""
    world, _ = case.draw()
    alerts, invented = _first_alerts(world), [np.nan] * 5
    if alert := alerts[0]:
        true = ELECTRONIC_PARTS if case.setting.truth.shift.mode else set()
        both = alert.as_raised, alert.finding
        named = [*(_named(each) or _lead(each) for each in both), *map(_named, both)]
        invented = [bool(set(each) - true) for each in [*named, _oracle(case, world, alert)]]
    return [*invented, *_delays(world, alerts)]


def _false_alarms(case: Case) -> list[float]:
    world, _ = case.draw()
    last = world.history.as_of
    return [sum(each.first_as_of > last - WATCHED for each in own) for own in _both(world, last, CLOSES)]


def _both(world: World, last: int, closes: int) -> list[list[Followed]]:
    """The alerts with attributes, and without."""
    history = world.history.until(last)
    return [follow(history, DEFAULT, closes, breakdown=each) for each in (world.breakdown, None)]


def _first_alerts(world: World) -> list[Followed | None]:
    """The first rise from the start of the shift, as it stands when one not found counts as missed."""
    start = world.history.first_month + START
    return [
        next((alert for alert in alerts if alert.worse and alert.first_as_of >= start), None)
        for alerts in _both(world, start + MISSED - 1, MISSED + 1)
    ]


def _delays(world: World, alerts: list[Followed | None]) -> list[int]:
    return [alert.first_as_of - world.history.first_month - START if alert else MISSED for alert in alerts]


def _named(finding: Finding) -> list[tuple[str, str]]:
    return [value for driver in finding.cause.drivers for value in driver.values]


def _lead(finding: Finding) -> list[tuple[str, str]]:
    return list(finding.cause.best_lead.values) if finding.cause.best_lead else []


def _oracle(case: Case, world: World, alert: Followed) -> list[tuple[str, str]]:
    """The values of the likeliest setting, at the close that raised the alert."""
    candidates, priors = [], []
    for setting in [*DEFECTS.values(), *EVEN.values()]:
        choices = list(product(*(NAMES[each] for each in setting.attributes)))
        shift = setting.shift or setting.truth.shift
        candidates += [Planted(dict(zip(setting.attributes, each, strict=True)), shift) for each in choices]
        priors += [1 / len(choices)] * len(choices)
    odds = log_likelihoods(world, case.setting.truth, alert.first_as_of, candidates) + np.log(priors)
    return list(candidates[odds.argmax()].values.items())


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
