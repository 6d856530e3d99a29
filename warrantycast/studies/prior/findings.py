"""The sentences, tables and charts of `warrantycast prior`."""

import math
from collections.abc import Callable, Mapping
from functools import partial

from warrantycast.reports.charts import Axis, Chart, Series
from warrantycast.reports.study import Findings, Table
from warrantycast.studies.prior.study import Range, RateStudy, Stage, SystemStudy
from warrantycast.wording import significant

HOURS_A_YEAR = 8760
FAILING = Axis("Chance of failing in the mission", "percent")


def system_findings(study: SystemStudy) -> Findings:
    last = study.stages[-1]
    system, mtbf, weakest = last.system.reliability, last.system.mtbf_hours, last.components[last.weakest]
    percent = partial(_percent, best=max(part.reliability.mean for part in last.components.values()))
    answer = (
        f"The product has a {percent(system.mean)} chance of lasting {significant(study.mission_hours)} hours"
    )
    summary = [
        f"{answer} (90% range {_span(system, percent)}).",
        f"Its MTBF is {significant(mtbf.mean)} hours ({_span(mtbf, significant)}), "
        f"or {significant(mtbf.mean / HOURS_A_YEAR)} years of running day and night.",
        f"The weakest component is {last.weakest}, at {percent(weakest.reliability.mean)}.",
    ]
    weakest_first = sorted(last.components.items(), key=lambda item: item[1].reliability.mean)
    by_component = {name: _failing(part.reliability) for name, part in weakest_first}
    by_stage = {stage.stage: _failing(stage.system.reliability) for stage in study.stages}
    charts = [
        _bars(f"{last.weakest} is the component most likely to fail", "Component", FAILING, by_component),
        _bars(f"{percent(1 - system.mean)} of units are expected to fail", "After", FAILING, by_stage),
    ]
    tables = [_system_table(study, percent), _component_table(study, percent)]
    return Findings("Reliability from components", summary, tables, charts)


def rate_findings(study: RateStudy) -> Findings:
    rate, mtbf = study.stages[-1].failure_rate, study.stages[-1].mtbf_hours
    answer = f"Expect {significant(rate.mean)} failures per million hours"
    summary = [
        f"{answer} (90% range {_span(rate, significant)}).",
        f"That is an MTBF of {significant(mtbf.mean)} hours ({_span(mtbf, significant)}).",
    ]
    rows = [
        [
            stage.stage,
            *_cells(stage.failure_rate, significant),
            *_cells(stage.mtbf_hours, significant),
            f"{stage.shape:.2f}",
            significant(stage.hours),
        ]
        for stage in study.stages
    ]
    headers = ["After", "Rate", "90% range", "MTBF, hours", "90% range", "As if failures", "in hours"]
    rates = {stage.stage: stage.failure_rate for stage in study.stages}
    chart = _bars(answer, "After", Axis("Failures per million hours"), rates)
    return Findings(
        "A constant failure rate", summary, [Table("Failures per million hours", headers, rows)], [chart]
    )


def _system_table(study: SystemStudy, percent: Callable[[float], str]) -> Table:
    rows = [
        [
            stage.stage,
            *_cells(stage.system.reliability, percent),
            _span(stage.simulated, percent),
            significant(stage.system.mtbf_hours.mean),
            f"{stage.system.alpha:.2f}, {stage.system.beta:.2f}",
            stage.weakest,
        ]
        for stage in study.stages
    ]
    headers = ["After", "Reliability", "90% range", "By Monte Carlo", "MTBF, hours", "Beta", "Weakest"]
    return Table("The product", headers, rows)


def _component_table(study: SystemStudy, percent: Callable[[float], str]) -> Table:
    def row(name: str, stage: Stage) -> list[str]:
        part = stage.components[name]
        mtbf, beta = significant(part.mtbf_hours.mean), f"{part.alpha:.2f}, {part.beta:.2f}"
        return [name, stage.stage, *_cells(part.reliability, percent), mtbf, beta]

    rows = [row(name, stage) for name in study.stages[0].components for stage in study.stages]
    return Table(
        "Its components", ["Component", "After", "Reliability", "90% range", "MTBF, hours", "Beta"], rows
    )


def _bars(title: str, names: str, axis: Axis, ranges: Mapping[str, Range]) -> Chart:
    means, lows, highs = zip(*((each.mean, each.p05, each.p95) for each in ranges.values()), strict=True)
    return Chart(title, Axis(names, "name"), axis, [Series("Mean", "bars", list(ranges), means, lows, highs)])


def _failing(reliability: Range) -> Range:
    """Bars of reliabilities near 100% would all look alike."""
    return Range(1 - reliability.mean, 1 - reliability.p95, 1 - reliability.p05)


def _percent(share: float, best: float) -> str:
    """With enough decimals to tell the `best` reliability from 100%."""
    return f"{share:.{max(1, math.ceil(-math.log10(1 - best)) - 1)}%}"


def _cells(figures: Range, text: Callable[[float], str]) -> tuple[str, str]:
    return text(figures.mean), _span(figures, text)


def _span(figures: Range, text: Callable[[float], str]) -> str:
    return f"{text(figures.p05)} to {text(figures.p95)}"
