"""How likely it is that counts which keep rising are running totals."""

from enum import IntEnum
from itertools import pairwise

import numpy as np
from scipy.special import chdtr, gammaln, log_ndtr, logsumexp, xlogy

from warrantycast.readers.cells import Figures, Positions

_RISES_TO_A_CORRECTION = 20
_FEWEST_RISES = 4
# To rise for so many months by chance is rare: for two counts together, and for one.
_FEWEST_MONTHS_TOGETHER, _FEWEST_MONTHS = 7, 12
_SUSPICIOUS, _UNLIKELY, _BEYOND_CHANCE = 0.1, 0.01, 0.001
# Sales swing by more than counting does: by at least this share from month to month.
_SALES_SWING = 0.1
# Odds of running totals: those that rule them out, that outweigh a fall, and that justify a question.
_SLIGHT_ODDS, _GOOD_ODDS, _STRONG_ODDS = 0.1, 30, 100
# What is expected of a chart's log rates: the spread of their level, and of their power of age.
_LEVEL_SD, _POWER_SD = 3.0, 0.8
# Ages stray from that power, and lots from their size, by a little or by much.
_STRAYS = ((0.15, 0.05), (0.5, 0.05), (0.15, 0.4), (0.5, 0.4))
_MOST_LOTS = 40
_NEWTON_STEPS = 30
# Neighbouring third differences share counts, so it takes this many to say as much as one.
_OVERLAP = 2.31


class Verdict(IntEnum):
    NO = 0
    FAINT = 1
    """Worth a word only beside another sign."""
    POSSIBLE = 2
    LIKELY = 3


def hardly_fall(runs: list[Figures], corrections: int = 0) -> bool:
    """A running total falls only when claims are taken back."""
    steps = np.concatenate([np.diff(run) for run in runs])
    return bool((steps < 0).sum() <= max(corrections, (steps > 0).sum() / _RISES_TO_A_CORRECTION))


def judge_chart(cells: Figures, units: Figures | None) -> Verdict:
    """`cells` has a row for each lot and a column for each age, with NaN where the chart says nothing."""
    rows = [row[~np.isnan(row)] for row in cells]
    reads_alike = not any(row[:-1].any() for row in rows)
    if reads_alike or np.nanmin(cells) == np.nanmax(cells) or not hardly_fall(rows, corrections=1):
        return Verdict.NO
    odds = _odds_of_running(cells, units)
    if not hardly_fall(rows):
        return Verdict.POSSIBLE if odds > _GOOD_ODDS else Verdict.NO
    # The month of sale is only half a month, so a rise from it says nothing.
    in_order = _chance_of_order([row[1:] for row in rows]) < _UNLIKELY
    if odds > _STRONG_ODDS and in_order and not _is_a_levelling_curve(cells, units):
        return Verdict.LIKELY
    return Verdict.POSSIBLE if odds > _SLIGHT_ODDS else Verdict.FAINT


def judge_units(runs: list[Figures]) -> Verdict:
    """Each run is one product's months. Sales may grow for years, but not from nothing without a setback."""
    if (verdict := _judge_rise(runs)) is not Verdict.POSSIBLE:
        return verdict
    longest = max(runs, key=len)
    from_nothing = longest[0] <= 2 * np.median(np.diff(longest[:_FEWEST_MONTHS_TOGETHER]))
    restarts = len(runs) > 1 and all(later[0] < earlier[-1] / 3 for earlier, later in pairwise(runs))
    unlikely = restarts or _chance_of_no_fall(runs, _SALES_SWING) < _UNLIKELY
    # Growth by a formula has no setbacks either. A straight line from 0 is likelier steady sales, added up.
    by_formula = _is_noiseless(longest) and np.ptp(np.diff(longest, prepend=0)) > 1
    return Verdict.LIKELY if from_nothing and unlikely and not by_formula else verdict


def judge_claims(runs: list[Figures], units: Figures | None) -> Verdict:
    """The claims of a growing fleet rise too, but not without noise. `units` go with the longest run."""
    verdict, longest = _judge_rise(runs), max(runs, key=len)
    if not hardly_fall(runs, corrections=1) or (np.diff(longest) > 0).sum() < _FEWEST_RISES:
        return verdict
    # Expected claims, as textbooks print them, are smooth too.
    expected = _is_noiseless(longest) and not _outgrow(longest, units)
    unbroken = verdict is Verdict.POSSIBLE and _chance_of_no_fall(runs) < _UNLIKELY
    if unbroken and (units is None or not expected):
        return Verdict.LIKELY
    if expected:
        return verdict
    smoothness = _chance_of_smoothness(runs)
    if smoothness < (_UNLIKELY if verdict is Verdict.POSSIBLE else _BEYOND_CHANCE):
        return Verdict.LIKELY
    return Verdict.POSSIBLE if smoothness < _SUSPICIOUS and hardly_fall(runs) else verdict


def judge_costs(runs: list[Figures], claims: Figures) -> Verdict:
    """Beside claims that are no running totals, which go with the longest run."""
    longest, early = max(runs, key=len), len(claims) // 4
    dearer = longest[-1] * np.nansum(claims[:early]) > 3 * longest[:early].sum() * claims[-1]
    return Verdict.LIKELY if dearer and _judge_rise(runs) is Verdict.POSSIBLE else Verdict.NO


def _judge_rise(runs: list[Figures]) -> Verdict:
    """By whether they rise to the end, and from little, as running totals do."""
    longest = max(runs, key=len)
    if len(longest) < _FEWEST_MONTHS_TOGETHER or not hardly_fall(runs):
        return Verdict.NO
    late = np.diff(longest[len(longest) // 2 :])
    if (late > 0).mean() <= 0.6 or longest[-1] <= longest[0] * len(longest) / 3:
        return Verdict.NO
    return Verdict.POSSIBLE if len(longest) >= _FEWEST_MONTHS else Verdict.FAINT


def _outgrow(claims: Figures, units: Figures | None) -> bool:
    """Whether the claims for each unit sold so far go on rising by half."""
    if units is None:
        return False
    sold, early = np.nancumsum(units), len(claims) // 3
    return bool(claims[-1] * sold[early] > 1.5 * claims[early] * sold[-1] and claims[-1] > claims[-early - 1])


def _odds_of_running(cells: Figures, units: Figures | None) -> float:
    """The Bayes factor: a chart's steps as Poisson counts, against its cells as such.

    Wear-out makes cells rise as well, but each then has noise of its own, which a running total hands on.
    """
    sizes = np.ones(len(cells)) if units is None or not (units > 0).all() else units / units.mean()
    fullest = np.argsort(-np.nansum(cells, axis=1), kind="stable")[:_MOST_LOTS]
    cells, sizes = cells[fullest], sizes[fullest]
    steps = np.clip(np.diff(cells, axis=1, prepend=0), 0, None)
    lots, ages = np.nonzero(~np.isnan(steps) & (cells >= 0))
    if not len(lots):
        return 1.0
    running, plain = (
        logsumexp([_log_evidence(one[lots, ages], lots, ages, sizes[lots], *sds) for sds in _STRAYS])
        for one in (steps, cells)
    )
    return float(np.exp(min(running - plain, 50)))


def _log_evidence(
    counts: Figures, lots: Positions, ages: Positions, sizes: Figures, age_sd: float, lot_sd: float
) -> float:
    """Of a log-linear Poisson model whose effects are standard normal, by Laplace's approximation."""
    design = np.column_stack(
        [
            np.full(len(counts), _LEVEL_SD),
            _POWER_SD * (np.log(ages + 0.5) - np.log(ages + 0.5).mean()),
            age_sd * np.eye(ages.max() + 1)[ages],
            lot_sd * np.eye(lots.max() + 1)[lots],
        ]
    )
    offset, prior = np.log(sizes * (counts.mean() + 0.1)), np.eye(design.shape[1])
    effects, expected = np.zeros(len(prior)), counts + 0.5
    for _ in range(_NEWTON_STEPS):
        information = design.T * expected @ design + prior
        working = expected * (np.log(expected) - offset - 1) + counts
        before, effects = effects, np.linalg.solve(information, design.T @ working)
        expected = np.exp(offset + design @ effects)
        if np.abs(effects - before).max() < 1e-4:
            break
    fit = (xlogy(counts, expected) - expected - gammaln(counts + 1)).sum()
    return float(fit - effects @ effects / 2 - np.linalg.slogdet(information)[1] / 2)


def _chance_of_order(rows: list[Figures]) -> float:
    """That the rows which never fall would be so if their cells were shuffled."""
    rising = (row for row in rows if (np.diff(row) >= 0).all())
    orders = (
        gammaln(np.unique(row, return_counts=True)[1] + 1).sum() - gammaln(len(row) + 1) for row in rising
    )
    return float(np.exp(sum(orders)))


def _is_a_levelling_curve(cells: Figures, units: Figures | None) -> bool:
    """Textbooks print expected claims, which have no noise to make them fall, and rise ever more slowly."""
    expected = _fitted(cells, None if units is None or np.isnan(units).any() else units)
    curve = expected.sum(axis=0)[~np.isnan(cells).all(axis=0)]
    # Running totals stand still once the warranty is over.
    if len(rises := np.flatnonzero(np.diff(curve).round(6))) > _FEWEST_RISES and (np.diff(rises) == 1).all():
        curve = curve[: rises[-1] + 2]
    middle = len(curve) // 2
    early, late = curve[middle] / (middle + 0.5), (curve[-1] - curve[middle]) / (len(curve) - 1 - middle)
    return bool(np.nanmax(np.abs(cells - expected)) <= 1 and late < 0.8 * early)


def _fitted(cells: Figures, lots: Figures | None) -> Figures:
    """A factor for each lot times one for each age, by iterative proportional fitting."""
    known, counts = ~np.isnan(cells), np.nan_to_num(cells)
    by_lot = np.ones(len(cells)) if lots is None else lots
    for _ in range(50):
        by_age = counts.sum(axis=0) / np.maximum(by_lot @ known, 1e-12)
        by_lot = counts.sum(axis=1) / np.maximum(known @ by_age, 1e-12) if lots is None else lots
    return np.outer(by_lot, by_age)


def _chance_of_no_fall(runs: list[Figures], swing: float = 0.0) -> float:
    """For Poisson counts around the trend that the runs have, which also swing by this share."""
    chance = 0.0
    for run in (run for run in runs if len(run) > 2):
        trend, variance = np.gradient(run), run + (swing * run) ** 2
        noise = np.sqrt(np.maximum(variance[1:] + variance[:-1], 1))
        chance += log_ndtr(((trend[1:] + trend[:-1]) / 2 + 0.5) / noise).sum()
    return float(np.exp(chance))


def _chance_of_smoothness(runs: list[Figures]) -> float:
    """That Poisson counts would have such small third differences, in which little of a trend is left."""
    jolts = np.concatenate([np.diff(run, 3) for run in runs])
    variances = np.concatenate([run[:-3] + 9 * (run[1:-2] + run[2:-1]) + run[3:] for run in runs])
    scores = jolts[variances > 0] ** 2 / variances[variances > 0]
    return float(chdtr(len(scores) / _OVERLAP, scores.sum() / _OVERLAP)) if len(scores) else 1.0


def _is_noiseless(run: Figures) -> bool:
    """Whether it mostly follows a formula, but for rounding."""
    return bool(np.median(np.abs(np.diff(run, 3)) - 0.01 * np.diff(run)[2:]) <= 2)
