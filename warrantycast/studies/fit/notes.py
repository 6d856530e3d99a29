"""What the reader of a life study should know, in plain words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from warrantycast.stats.life.analysis import Analysis, Candidate, Omission
from warrantycast.stats.life.distributions import DISTRIBUTIONS, NotEstimable
from warrantycast.stats.life.estimators import maximum_likelihood
from warrantycast.stats.life.lives import Lives, Summary
from warrantycast.stats.life.ranking import AS_GOOD, fails_before_zero
from warrantycast.studies.fit.life_data import LifeData
from warrantycast.wording import listed, significant

TITLES = {distribution.name: distribution.title for distribution in DISTRIBUTIONS} | {
    "mle": "maximum likelihood",
    "mle_corrected": "corrected maximum likelihood",
    "rank_regression": "rank regression",
    "moments": "moments",
    "modified_moments": "modified moments",
    "any": "fit",
    "chi_square": "chi-square",
    "kolmogorov_smirnov": "Kolmogorov-Smirnov",
    "anderson_darling": "Anderson-Darling",
    "cramer_von_mises": "Cramer-von Mises",
    "distance_tests": "Kolmogorov-Smirnov, Anderson-Darling or Cramer-von Mises",
}
VERDICTS = {True: "rejected", False: "not rejected", None: "not tested"}

FEW_FAILURES = 10
"""Below this, Dillenburg (2005) finds maximum likelihood strongly biased."""

MOST_OUTLIERS_LISTED = 5


def figure(value: float) -> str:
    if 0.999 < value < 1:  # a reliability, which must not be rounded to certainty
        return f"{value:.7g}"
    return significant(value, 4)


def notes_on(data: LifeData, analysis: Analysis, summary: Summary | None) -> tuple[str, ...]:
    return (
        *_on_the_data(data, summary),
        *_on_other_modes(data, analysis.ranking[0]),
        *_on_the_choice(data.lives, analysis.ranking),
        *_on_omissions(analysis.omissions),
    )


def _on_the_data(data: LifeData, summary: Summary | None) -> Iterator[str]:
    lives = data.lives
    yield from data.notes
    if lives.truncated:
        yield (
            f"Units that entered after some use: {lives.entry_count.sum():,.0f} of {lives.units:,}. Each "
            "counts only from its entry age, as those that failed earlier are not in the data."
        )
    if lives.failed.sum() == 1:
        yield "One failure time cannot show a shape, so a constant failure rate is assumed, not found."
    elif lives.failures < FEW_FAILURES:
        yield (
            f"{lives.failures} failures can hardly tell the distributions apart, and maximum likelihood "
            "understates the spread of so few: the true ranges are somewhat wider."
        )
    if lives.rounded and lives.failed.sum() > 1:
        yield (
            "Many failures share a time, and are taken to have come exactly then. If they were only found "
            "then, the fit is wrong: give a start (last seen working, or 0) and an end."
        )
    if summary and summary.outliers:
        longest, others = summary.outliers[-MOST_OUTLIERS_LISTED:], summary.outliers[:-MOST_OUTLIERS_LISTED]
        named = listed(map(figure, [*longest, *others]), MOST_OUTLIERS_LISTED)
        yield (
            f"Outliers on a box plot: {named}. They are kept: "
            "check them for errors, but a skewed life has some by nature."
        )


def _on_other_modes(data: LifeData, best: Candidate) -> Iterator[str]:
    if not data.extremes:
        return
    try:
        distribution = best.fit.life.distribution
        low, high = (figure(maximum_likelihood(lives, distribution).life.b10) for lives in data.extremes)
        effect = f"B10 would be {low} with all at the start, and {high} with all at the end"
    except NotEstimable:
        effect = "The fit depends much on that"
    yield f"Units that failed otherwise within an interval are suspended at its middle. {effect}."


def _on_the_choice(lives: Lives, ranking: Sequence[Candidate]) -> Iterator[str]:
    best, *others = ranking
    if best.rejected:
        yield (
            "Even the recommended distribution is rejected by its test. Look at the probability plot: "
            "a bend suggests several failure modes. Name them in a column, and fit each with --mode."
        )
    if not others and lives.failed.sum() > 1:
        yield "These lives cannot show a shape, so a constant failure rate is assumed, not found."
    yield from _on_extrapolation(lives, best, others)
    for candidate in ranking:
        if fails_before_zero(life := candidate.fit.life, lives.oldest):
            yield f"The normal is implausible: it has {life.share_failed(0):.2%} of units fail before time 0."


def _on_extrapolation(lives: Lives, best: Candidate, others: Sequence[Candidate]) -> Iterator[str]:
    early = lives.youngest > 0 and best.fit.b10 < lives.youngest
    if early:
        which = "Every figure is an extrapolation" if lives.first_entry else "B10 is an extrapolation"
        yield f"{which}: over 10% of units would fail before the data begin, at {figure(lives.youngest)}."
    if best.mttf_extrapolated and not (early and lives.first_entry):
        which = (
            "B10 and the MTTF are extrapolations"
            if best.fit.b10 > lives.oldest
            else "The MTTF is an extrapolation"
        )
        yield f"{which}: the data end at {figure(lives.oldest)}, and the rest is the distribution's shape."
    if best.mttf_extrapolated:
        for rival in others:
            if rival.aic <= best.aic + AS_GOOD and not rival.rejected and not _same_life(rival, best):
                title = TITLES[rival.fit.distribution]
                yield f"The {title} fits about as well, and gives an MTTF of {figure(rival.fit.mttf)}."


def _same_life(one: Candidate, other: Candidate) -> bool:
    """As a three-parameter Weibull with a location of 0 is the two-parameter one."""
    return figure(one.fit.mttf) == figure(other.fit.mttf)


def _on_omissions(omissions: Sequence[Omission]) -> Iterator[str]:
    left_out: dict[tuple[str, str], list[str]] = defaultdict(list)
    for omission in omissions:
        left_out[omission.what, omission.reason].append(TITLES[omission.distribution])
    for (what, reason), titles in left_out.items():
        which = "" if len(titles) == len(DISTRIBUTIONS) else f" ({', '.join(titles)})"
        yield f"No {TITLES[what]}{which}: {reason}."
