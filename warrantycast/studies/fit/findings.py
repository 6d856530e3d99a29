"""The sentences and tables of `warrantycast fit`."""

from warrantycast.reports.study import Findings, Table
from warrantycast.stats.life.analysis import Candidate, Fit
from warrantycast.stats.life.distances import DISTANCES, FitTest
from warrantycast.stats.life.ranges import LEVEL, Range
from warrantycast.studies.fit.charts import life_charts
from warrantycast.studies.fit.notes import TITLES, VERDICTS, figure
from warrantycast.studies.fit.study import LifeStudy

RANGE = f"{LEVEL:.0%} range"
SMALLEST_P_VALUE = 0.005
"""The smallest bootstrap cannot show much less."""


def fit_findings(study: LifeStudy, file_name: str) -> Findings:
    every = (_summary(study), _ranking(study), _tests(study), _estimates(study), _methods(study))
    tables = [table for table in every if table.rows]
    return Findings(f"Life data: {file_name}", _answer(study), tables, life_charts(study), study.notes)


def _answer(study: LifeStudy) -> list[str]:
    best, lives = study.recommended, study.lives
    fit, ranges = best.fit, best.ranges
    verdict = "Best, though rejected by its test" if best.rejected else "Recommended"
    alone = f' for "{study.mode}" alone' if study.mode else ""
    return [
        f"{verdict}{alone}: {TITLES[fit.distribution]} "
        f"with {_parameters(fit)} ({lives.failures:,} of {lives.units:,} units failed).",
        f"10% of units fail by {figure(fit.b10)} (B10, {_caveats(ranges['b10'], best.b10_extrapolated)}).",
        f"The mean life is {figure(fit.mttf)} (MTTF, {_caveats(ranges['mttf'], best.mttf_extrapolated)}).",
    ]


def _summary(study: LifeStudy) -> Table:
    headers = ["Count", "Mean", "SD", "Minimum", "Q1", "Median", "Q3", "Maximum"]
    rows = []
    if summary := study.summary:
        spread = figure(summary.sd) if summary.count > 1 else None
        quartiles = (
            summary.minimum,
            summary.lower_quartile,
            summary.median,
            summary.upper_quartile,
            summary.maximum,
        )
        rows.append([f"{summary.count:,}", figure(summary.mean), spread, *map(figure, quartiles)])
    return Table(f"Exact failure times ({study.time_label})", headers, rows)


def _ranking(study: LifeStudy) -> Table:
    rows = [
        [
            rank,
            TITLES[each.fit.distribution],
            f"{each.aic:,.1f}",
            VERDICTS[each.rejected],
            figure(each.fit.b10),
            figure(each.fit.mttf),
        ]
        for rank, each in enumerate(study.ranking, 1)
    ]
    return Table(
        "Ranking, by maximum likelihood", ["Rank", "Distribution", "AIC", "At 5%", "B10", "MTTF"], rows
    )


def _tests(study: LifeStudy) -> Table:
    names = [name for name in ("chi_square", *DISTANCES) if any(name in each.tests for each in study.ranking)]
    rows = [
        [TITLES[each.fit.distribution], *(_result(each.tests.get(name)) for name in names)]
        for each in study.ranking
        if each.tests
    ]
    return Table(
        "Tests of fit: statistic (p-value)", ["Distribution", *(TITLES[name] for name in names)], rows
    )


def _estimates(study: LifeStudy) -> Table:
    rows = [[TITLES[each.fit.distribution], *row] for each in study.ranking for row in _figures(each)]
    return Table(
        "Estimates, by maximum likelihood", ["Distribution", "Figure", "Estimate", RANGE, "Note"], rows
    )


def _figures(candidate: Candidate) -> list[list[str]]:
    fit, ranges = candidate.fit, candidate.ranges
    figures = [
        *((name, value, ranges[name], False) for name, value in fit.parameters.items()),
        ("B10", fit.b10, ranges["b10"], candidate.b10_extrapolated),
        ("MTTF", fit.mttf, ranges["mttf"], candidate.mttf_extrapolated),
        *(
            (f"reliability at {figure(at.time)}", at.reliability, at.range, at.extrapolated)
            for at in candidate.reliability
        ),
    ]
    return [
        [name, figure(value), _span(span), "extrapolated" if beyond else ""]
        for name, value, span, beyond in figures
    ]


def _methods(study: LifeStudy) -> Table:
    rows = [
        [TITLES[fit.distribution], TITLES[fit.method], _parameters(fit), figure(fit.b10), figure(fit.mttf)]
        for fit in study.fits
    ]
    return Table("Every method", ["Distribution", "Method", "Parameters", "B10", "MTTF"], rows)


def _parameters(fit: Fit) -> str:
    return ", ".join(f"{name} {figure(value)}" for name, value in fit.parameters.items())


def _caveats(span: Range, extrapolated: bool) -> str:
    return f"{RANGE} {_span(span)}{', extrapolated' if extrapolated else ''}"


def _span(span: Range) -> str:
    return f"{figure(span.low)} to {figure(span.high)}"


def _result(test: FitTest | None) -> str | None:
    if test is None:
        return None
    p_value = f"<{SMALLEST_P_VALUE}" if test.p_value < SMALLEST_P_VALUE else f"{test.p_value:.3f}"
    return f"{figure(test.statistic)} ({p_value})"
