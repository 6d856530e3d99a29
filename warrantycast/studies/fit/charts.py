"""The charts of a life study: reliability, and a probability plot for each distribution."""

import numpy as np

from warrantycast.reports.charts import Axis, Chart, Series
from warrantycast.stats.arrays import Floats
from warrantycast.stats.life.analysis import Candidate
from warrantycast.stats.life.distributions import GAUSSIAN
from warrantycast.studies.fit.notes import TITLES, VERDICTS, figure
from warrantycast.studies.fit.study import LifeStudy

CURVE_POINTS = 50

MOST_POINTS = 200
"""More failures than this overlap on a chart."""

_ADJUSTED = " At ages when too few units were being watched, the points take the line's failures on trust."


def life_charts(study: LifeStudy) -> list[Chart]:
    best, *others = (_probability_plot(study, candidate) for candidate in study.ranking)
    return [best, _reliability_chart(study), *others]


def _probability_plot(study: LifeStudy, candidate: Candidate) -> Chart:
    distribution, lives = candidate.fit.life.distribution, study.lives
    first = lives.first_failure if lives.first_failure < lives.oldest else lives.oldest / 2
    times = (np.geomspace if distribution.logarithmic else np.linspace)(first, lives.oldest, CURVE_POINTS)
    edge = _on_paper(candidate.boundary.share_failed(times[:, None]), lives.units)
    fitted = _on_paper(candidate.fit.life.share_failed(times), lives.units)
    return Chart(
        f"Probability plot: the {TITLES[distribution.name]} is {VERDICTS[candidate.rejected]}",
        x=Axis(study.time_label, scale="log" if distribution.logarithmic else "linear"),
        y=Axis("Share failed", "percent", "normal" if distribution.standard is GAUSSIAN else "weibull"),
        series=[
            Series("Fitted", "line", times, fitted, edge.min(axis=1), edge.max(axis=1)),
            Series("Failures", "points", *_points(study, candidate)),
        ],
        note="If the distribution suits them, the failures follow the line. The band is its 90% range."
        + (_ADJUSTED if study.positions.late_entry else ""),
    )


def _reliability_chart(study: LifeStudy) -> Chart:
    best = study.recommended
    times = np.linspace(0, max(study.lives.oldest, best.fit.b10), CURVE_POINTS)
    edge = best.boundary.reliability(times[:, None])
    failure_times, share_failed = _points(study, best)
    fitted = best.fit.life.reliability(times)
    caveat = ", by extrapolation" if best.b10_extrapolated else ""
    return Chart(
        f"Nine units in ten last to {figure(best.fit.b10)}{caveat}",
        x=Axis(study.time_label),
        y=Axis("Share still working", "percent"),
        series=[
            Series(
                f"Fitted {TITLES[best.fit.distribution]}",
                "line",
                times,
                fitted,
                edge.min(axis=1),
                edge.max(axis=1),
            ),
            Series("Observed", "points", failure_times, 1 - share_failed),
        ],
        marker=(best.fit.b10, "B10"),
    )


def _points(study: LifeStudy, candidate: Candidate) -> tuple[Floats, Floats]:
    """The plotting positions, thinned in the middle, as the tails tell most."""
    times, share_failed = study.positions.time, study.positions.share_failed_under(candidate.fit.life)
    count = len(times)
    if count <= MOST_POINTS:
        return times, share_failed
    from_end = np.geomspace(1, count / 2, MOST_POINTS // 2).astype(int)
    shown = np.unique([from_end - 1, count - from_end])
    return times[shown], share_failed[shown]


def _on_paper(share_failed: Floats, units: int) -> Floats:
    """Probability paper stretches without end towards 0 and 1, so stop a little past any plotted failure."""
    margin = 0.02 / units
    return np.clip(share_failed, margin, 1 - margin)
