"""Pearson's chi-square on Sturges's classes, merged until each holds five failures.

The parameters are fitted to the lives, not to the classes, so the plain statistic runs larger than the
chi-square distribution allows. The p-value is of what is left after the part that a refit to the classes
would remove (Dzhaparidze and Nikulin 1974).
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import chdtrc

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.life.distances import FitTest
from warrantycast.stats.life.distributions import Life, NotEstimable
from warrantycast.stats.life.lives import Lives

FEWEST_IN_CLASS = 5
"""The usual rule for the chi-square approximation."""

NUDGE = 1e-5
"""The relative step of numerical derivatives."""

Expectation = Callable[[Life], tuple[Floats, Floats]]
"""The failures that a life expects in each cell, and the divisor of their squared error."""


def chi_square_test(lives: Lives, life: Life) -> FitTest:
    """With survivors or late entry, a class expects failures only of the units at risk in it."""
    ends, observed = _cells(lives)
    expect: Expectation
    if lives.failed.all() and not lives.truncated:
        expect, constraints = partial(_of_all_units, lives.units, ends), 1
    else:
        expect, constraints = partial(_of_units_at_risk, lives, ends), 0
    expected, variance = expect(life)
    cell_class = np.arange(len(ends)) if lives.has_intervals else _sturges_class(lives, ends)
    classes = merged_classes(np.bincount(cell_class, observed).astype(float))[cell_class]
    degrees_of_freedom = int(classes[-1]) + 1 - constraints - life.distribution.parameter_count
    if degrees_of_freedom < 1:
        raise NotEstimable(f"too few classes hold {FEWEST_IN_CLASS} failures")
    sd = np.sqrt(np.maximum(np.bincount(classes, variance), np.finfo(float).eps))
    errors = np.bincount(classes, observed - expected) / sd
    moves = np.column_stack([np.bincount(classes, expect(near)[0] - expected) / sd for near in _nudged(life)])
    left = errors - moves @ np.linalg.lstsq(moves, errors)[0]
    return FitTest(float(errors @ errors), float(chdtrc(degrees_of_freedom, left @ left)), degrees_of_freedom)


def merged_classes(failures: Floats) -> Ints:
    """Each cell's class, with neighbours joined until they hold enough. A short end joins the last."""
    classes, current, gathered = [], 0, 0.0
    for amount in failures.tolist():
        classes.append(current)
        gathered += amount
        if gathered >= FEWEST_IN_CLASS:
            current, gathered = current + 1, 0.0
    return np.minimum(np.array(classes, np.int64), max(current - 1, 0))


def _cells(lives: Lives) -> tuple[Floats, Floats]:
    """The ends of stretches of time in which the units at risk stay the same, and the failures in each."""
    if lives.complete:
        ends = np.append(_sturges_edges(lives), lives.oldest)
    else:
        edges = np.empty(0) if lives.has_intervals else _sturges_edges(lives)
        changes = lives.start[lives.start > 0], lives.end[lives.failed], lives.entry
        ends = np.unique(np.concatenate([*changes, edges]))
    cell = np.searchsorted(ends, lives.end[lives.failed])
    if lives.has_intervals and (np.append(0, ends)[cell] != lives.start[lives.failed]).any():
        raise NotEstimable("it needs intervals that do not overlap, with no other times inside them")
    return ends, np.bincount(cell, lives.count[lives.failed], len(ends)).astype(float)


def _sturges_edges(lives: Lives) -> Floats:
    """Equal classes over the failures' range, with edges kept between the values that can be recorded."""
    times = lives.end[lives.failed]
    classes = round(1 + np.log2(lives.failures))
    start, width = times[0], (times[-1] - times[0]) / classes
    if (times % 1 == 0).all():
        start, width = start - 0.5, np.ceil(width)
    edges = start + width * np.arange(1, classes)
    edges = edges[(edges > times[0]) & (edges < times[-1])]
    if lives.rounded:
        above, step = times[np.searchsorted(times, edges)], np.diff(times).min(initial=np.inf)
        edges = above - step / 2
    return np.unique(edges)


def _sturges_class(lives: Lives, ends: Floats) -> Ints:
    return np.searchsorted(_sturges_edges(lives), ends)


def _of_all_units(units: int, ends: Floats, life: Life) -> tuple[Floats, Floats]:
    """The first and last cells reach to the ends of the distribution."""
    expected = units * np.diff(life.share_failed(ends[:-1]), prepend=0, append=1)
    return expected, expected


def _of_units_at_risk(lives: Lives, ends: Floats, life: Life) -> tuple[Floats, Floats]:
    last_cell = np.searchsorted(ends, np.where(lives.failed, lives.end, lives.start))
    leaving = np.bincount(last_cell, lives.count, len(ends))
    at_risk = lives.entered_before(ends) - (leaving.cumsum() - leaving)
    hazard = np.diff(life.cumulative_hazard(ends), prepend=0)
    if not lives.has_intervals:
        return at_risk * hazard, at_risk * hazard
    chance = -np.expm1(-hazard)
    return at_risk * chance, at_risk * chance * (1 - chance)


def _nudged(life: Life) -> list[Life]:
    """The life with each parameter moved a little in turn."""
    step = NUDGE * life.sigma
    nudged = [replace(life, mu=life.mu + step), replace(life, sigma=life.sigma + step)]
    nudged.append(replace(life, location=life.location - NUDGE * (life.b10 - life.location)))
    return nudged[: life.distribution.parameter_count]
