"""One sample of lives, fitted by every distribution and method that suits it, tested and ranked."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from warrantycast.stats.arrays import seeded
from warrantycast.stats.life import estimators
from warrantycast.stats.life.chi_square import chi_square_test
from warrantycast.stats.life.distances import FitTest, distance_tests
from warrantycast.stats.life.distributions import (
    DISTRIBUTIONS,
    EXPONENTIAL,
    WEIBULL_3P,
    Distribution,
    Figure,
    Life,
    NotEstimable,
)
from warrantycast.stats.life.likelihood import Maximum
from warrantycast.stats.life.lives import Lives
from warrantycast.stats.life.positions import Positions, plotting_positions
from warrantycast.stats.life.ranges import LEVEL, Range, boundary
from warrantycast.stats.life.ranking import aic, fails_before_zero, in_rank_order, mttf_extrapolated

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Fit:
    """One distribution by one method."""

    distribution: str
    method: str
    parameters: dict[str, float]
    b10: float
    mttf: float
    correlation: float | None
    """Of the points on the probability plot, for rank regression."""
    life: Life = field(repr=False)


@dataclass(frozen=True)
class Reliability:
    time: float
    reliability: float
    range: Range
    extrapolated: bool


@dataclass(frozen=True)
class Candidate:
    """A distribution's maximum likelihood fit, judged."""

    fit: Fit
    log_likelihood: float
    aic: float
    tests: dict[str, FitTest]
    rejected: bool | None
    """By Anderson-Darling, the most powerful of the tests, or else by chi-square. None without either."""
    ranges: dict[str, Range]
    """Of each parameter, "b10" and "mttf"."""
    reliability: tuple[Reliability, ...]
    b10_extrapolated: bool
    mttf_extrapolated: bool
    boundary: Life = field(repr=False)


@dataclass(frozen=True)
class Omission:
    """A method or test that the data do not allow."""

    distribution: str
    what: str
    reason: str


@dataclass(frozen=True)
class Analysis:
    positions: Positions
    ranking: tuple[Candidate, ...]
    """The recommended distribution first."""
    fits: tuple[Fit, ...]
    omissions: tuple[Omission, ...]


def analyse(lives: Lives, at: Sequence[float] = ()) -> Analysis:
    """`at` are times to give the reliability at. Raises ValueError when no distribution can be fitted."""
    _check_informative(lives)
    work = _Work(lives, plotting_positions(lives), at)
    for distribution in DISTRIBUTIONS:
        with work.attempt(distribution, "any"):
            estimators.check_estimable(lives, distribution)
            work.fit(distribution)
    found = work.candidates
    if not found:
        raise ValueError(f"No distribution can be fitted: {work.omissions[-1].reason}.")
    order = in_rank_order(
        [each.fit.life for each in found],
        [each.aic for each in found],
        [bool(each.rejected) or fails_before_zero(each.fit.life, lives.oldest) for each in found],
    )
    ranking = tuple(found[index] for index in order)
    return Analysis(work.positions, ranking, tuple(work.fits), tuple(work.omissions))


def _check_informative(lives: Lives) -> None:
    if not lives.units:
        raise ValueError("There are no lives to fit: no row has a unit that ran for any time.")
    if not lives.failures:
        running = lives.running_time
        raise ValueError(
            f"None of the {lives.units:,} units failed, so no distribution can be fitted. If the failure "
            f"rate is constant, their total running time of {running:,.6g} shows an MTTF of at least "
            f"{running / -np.log1p(-LEVEL):,.6g}, with {LEVEL:.0%} confidence."
        )
    if lives.running_time <= 0:
        raise ValueError(
            "Every unit had failed by its first inspection, so its life could be any shorter time. "
            "Add the units that were still working, or a time at which each was last seen working."
        )
    if lives.units > 1 and len(lives.count) == 1:
        start, end = lives.start[0], lives.end[0]
        when = f"at {end:g}" if start == end else f"between {start:g} and {end:g}"
        raise ValueError(
            f"All {lives.units:,} units failed {when}: with all times tied, their spread is unknown. "
            "Give the times more precisely, or mark the units that were still working then as survivors."
        )


@dataclass
class _Work:
    lives: Lives
    positions: Positions
    at: Sequence[float]
    fits: list[Fit] = field(default_factory=list)
    candidates: list[Candidate] = field(default_factory=list)
    omissions: list[Omission] = field(default_factory=list)

    @contextmanager
    def attempt(self, distribution: Distribution, what: str) -> Iterator[None]:
        try:
            yield
        except NotEstimable as reason:
            self.omissions.append(Omission(distribution.name, what, str(reason)))

    def fit(self, distribution: Distribution) -> None:
        lives = self.lives
        with self.attempt(distribution, "mle"):
            maximum = estimators.maximum_likelihood(lives, distribution)
            self.candidates.append(self._judged(maximum))
            self.fits.append(self.candidates[-1].fit)
            if distribution not in (EXPONENTIAL, WEIBULL_3P):
                self._add(distribution, "mle_corrected", lambda: estimators.corrected(lives, maximum.life))
        with self.attempt(distribution, "rank_regression"):
            self.fits.append(
                _fit("rank_regression", *estimators.rank_regression(self.positions, distribution))
            )
        self._add(distribution, "moments", lambda: estimators.moments(lives, distribution))
        if distribution is WEIBULL_3P:
            self._add(distribution, "modified_moments", lambda: estimators.modified_moments(lives))

    def _add(self, distribution: Distribution, method: str, estimate: Callable[[], Life]) -> None:
        with self.attempt(distribution, method):
            self.fits.append(_fit(method, estimate()))

    def _judged(self, maximum: Maximum) -> Candidate:
        lives, life, log_likelihood = self.lives, maximum.life, float(maximum.log_likelihood)
        tests, edge = self._tests(life), boundary(lives, life)
        deciding = tests.get("anderson_darling") or tests.get("chi_square")
        figures: dict[str, Figure] = edge.parameters | {"b10": edge.b10, "mttf": edge.mttf}
        running = not lives.failed.all()
        # Every figure is of all units, those that failed before any was watched included.
        mostly_unseen = bool(lives.first_entry and life.b10 < lives.first_entry)

        def extrapolated(time: float) -> bool:
            return mostly_unseen or time > lives.oldest or 0 < time < lives.youngest

        return Candidate(
            _fit("mle", life),
            log_likelihood,
            aic(life, log_likelihood),
            tests,
            rejected=deciding.p_value < SIGNIFICANCE if deciding else None,
            ranges={name: Range.of(figure) for name, figure in figures.items()},
            reliability=tuple(
                Reliability(
                    time, float(life.reliability(time)), Range.of(edge.reliability(time)), extrapolated(time)
                )
                for time in self.at
            ),
            b10_extrapolated=extrapolated(float(life.b10)),
            mttf_extrapolated=mostly_unseen or (running and mttf_extrapolated(life, lives.oldest)),
            boundary=edge,
        )

    def _tests(self, life: Life) -> dict[str, FitTest]:
        lives, distribution, tests = self.lives, life.distribution, {}
        if lives.complete:
            life = estimators.with_sample_sigma(life, lives.units)
        with self.attempt(distribution, "chi_square"):
            tests["chi_square"] = chi_square_test(lives, life)
        with self.attempt(distribution, "distance_tests"):
            tests |= distance_tests(lives, life, seeded("life", distribution.name))
        return tests


def _fit(method: str, life: Life, correlation: float | None = None) -> Fit:
    parameters = {name: float(value) for name, value in life.parameters.items()}
    return Fit(
        life.distribution.name, method, parameters, float(life.b10), float(life.mttf), correlation, life
    )
