"""What to expect of a product before it is sold, from its components and their tests."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from warrantycast.errors import InputError
from warrantycast.schemas.components import MILLION_HOURS, Row, after_tests, components_of
from warrantycast.stats.arrays import seeded
from warrantycast.stats.components import Component, draw_in_series, in_series, mtbf
from warrantycast.stats.conjugate import Beta, Gamma
from warrantycast.stats.usage.variables import HOURS_A_DAY
from warrantycast.studies.prior.component_files import read_design

DRAWS = 100_000
"""Of the Monte Carlo check: its percentiles are then good to about a hundredth of a standard deviation."""

PRIOR_STAGE = "prior"


@dataclass(frozen=True)
class Range:
    """A mean with the ends of its 90% range."""

    mean: float
    p05: float
    p95: float


@dataclass(frozen=True)
class Belief:
    """The chance of lasting the mission, which follows Beta(alpha, beta)."""

    alpha: float
    beta: float
    reliability: Range
    mtbf_hours: Range
    """At the constant failure rate that gives each of the reliability's figures."""


@dataclass(frozen=True)
class Stage:
    """What is believed after one stage of tests and all those before it."""

    stage: str
    components: dict[str, Belief]
    system: Belief
    simulated: Range
    """The system's reliability by Monte Carlo, as a check on `system`."""
    weakest: str


@dataclass(frozen=True)
class SystemStudy:
    mission_hours: float
    stages: list[Stage]
    """The prior first."""


@dataclass(frozen=True)
class RateStage:
    """A failure rate that follows a Gamma, as if `shape` failures had been seen in `hours`."""

    stage: str
    shape: float
    hours: float
    failure_rate: Range
    """Per million hours."""
    mtbf_hours: Range
    """The inverses of the rate's figures."""


@dataclass(frozen=True)
class RateStudy:
    stages: list[RateStage]
    """The prior first."""


def assess_components(
    components: Path | str,
    tests: Path | str | None = None,
    *,
    mission_hours: float | None = None,
    product: str | None = None,
) -> SystemStudy:
    """The reliability of a product that fails when any component does, stage by stage of its tests.

    `components` and `tests` are files with the columns that the inbox takes. Results are for a mission of
    `mission_hours`, by default the longest in the file; a mission in months counts 24 hours a day.
    `product` picks one where the files hold several. Raises InputError for input that cannot be right.
    """
    if mission_hours is not None and not 0 < mission_hours < math.inf:
        raise InputError(f"The mission must be above 0 hours, not {mission_hours:g}.")
    component_rows, test_rows = read_design(components, tests, product)
    stated = components_of(component_rows, HOURS_A_DAY)
    mission = mission_hours or max(component.mission_hours for component in stated)
    try:
        stages = [_stage(PRIOR_STAGE, stated, mission)]
        so_far: list[Row] = []
        for name, rows in test_rows.items():
            so_far += rows
            stages.append(_stage(name, after_tests(stated, so_far), mission))
    except ValueError as error:
        raise InputError(f"Over a mission of {mission:,.0f} hours, {error}.") from None
    return SystemStudy(mission, stages)


def update_failure_rate(
    mean: float,
    *,
    p05: float | None = None,
    p95: float | None = None,
    tests: Sequence[tuple[float, int]] = (),
) -> RateStudy:
    """A belief about a constant failure rate, and the same after each test.

    `mean` and one of its percentiles are in failures per million hours. Each test is its total hours of
    running and its failures. Raises InputError for figures that cannot be right.
    """
    given = [(level, value) for level, value in ((0.05, p05), (0.95, p95)) if value is not None]
    if len(given) != 1:
        raise InputError(
            "Give the failure rate one percentile, its 5th or its 95th, to say how sure you are."
        )
    if not all(0 < rate < math.inf for rate in (mean, given[0][1])):
        raise InputError("A failure rate and its percentile must be above 0.")
    try:
        per_million = Gamma.from_percentile(mean, *given[0])
    except ValueError as error:
        raise InputError(f"The failure rate is impossible: {error}.") from None
    rate = Gamma(per_million.shape, per_million.exposure * MILLION_HOURS)
    stages = [_rate_stage(PRIOR_STAGE, rate)]
    for number, (hours, failures) in enumerate(tests, 1):
        if not (0 < hours < math.inf and failures >= 0):
            raise InputError(f"Test {number} needs hours above 0, and 0 failures or more.")
        rate = rate.updated(failures, hours)
        stages.append(_rate_stage(f"test {number}", rate))
    return RateStudy(stages)


def _stage(name: str, components: Sequence[Component], mission_hours: float) -> Stage:
    parts = {component.name: component.over(mission_hours).reliability for component in components}
    draws = draw_in_series((parts[part] for part in sorted(parts)), DRAWS, seeded("series system"))
    return Stage(
        name,
        components={part: _belief(reliability, mission_hours) for part, reliability in parts.items()},
        system=_belief(in_series(parts.values()), mission_hours),
        simulated=Range(float(draws.mean()), *map(float, np.quantile(draws, [0.05, 0.95]))),
        weakest=min(parts, key=lambda part: parts[part].mean),
    )


def _belief(reliability: Beta, mission_hours: float) -> Belief:
    figures = (reliability.mean, reliability.quantile(0.05), reliability.quantile(0.95))
    mtbf_hours = Range(*(mtbf(figure, mission_hours) for figure in figures))
    return Belief(reliability.alpha, reliability.beta, Range(*figures), mtbf_hours)


def _rate_stage(name: str, rate: Gamma) -> RateStage:
    mean, low, high = rate.mean, rate.quantile(0.05), rate.quantile(0.95)
    per_million = Range(*(MILLION_HOURS * figure for figure in (mean, low, high)))
    return RateStage(name, rate.shape, rate.exposure, per_million, Range(1 / mean, 1 / high, 1 / low))
