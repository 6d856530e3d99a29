"""How long claims take to be reported.

Recent failures show only their short delays, so plain shares would be too short. Lawless (1994) estimates
instead the reverse-time hazard g(d): the chance that a claim reported within d months took exactly d.

    g(d) = (exactly(d) + k * usual(d)) / (at_most(d) + k)         F(d) = product over j > d of (1 - g(j))

The counts are over the months of failure old enough to show a delay of d. usual is the other products' g, and
k its weight in claims. F(d) is the share reported within d months. The variance of one month's log F(d) sums,
over j > d, the variance of g(j) over (1 - g(j))^2, as in Greenwood's formula, with g's scatter between months
added.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.history import History

DELAYS = 37
"""Delays of 0 to 36 months. A longer one counts as the longest."""

HALF_LIFE_MONTHS = 12
"""Offices change their habits, so older reports count for less. All the constants here are by judgement."""

BACKFILL_WEIGHT = 0.1
"""For months before the first late report, which may have been loaded without their report dates."""

PRIOR_STRENGTHS = np.array([2.0, 20.0, 200.0, 2000.0])
"""In claims. The product's own delays decide which of these the other products deserve."""

TAIL_DECAY = 0.4
"""Delays longer than any record could show are taken to thin out by this factor a month."""

NEGLIGIBLE = 1e-4
"""A chance of a delay that is not worth a month more of forecast."""

AWAITED_MONTHS = 12
"""So long are the reports of a gap in the record still expected. Older ones are taken as paid."""

USUAL_SHARE = 0.1
"""The delivery checks widen a gap backwards by the longest delay that this share of the claims have."""

NEAR_MONTHS = 2
FEW_STRAYS = 3
STRAY_SHARE = 0.02
"""A delay is a stray when those near it come so few times, and are so few claims or so small a share."""


@dataclass(frozen=True)
class Delays:
    """By delay: the claims that took `exactly` that long, of those that could and took `at_most` that."""

    exactly: Floats = field(default_factory=lambda: np.zeros(DELAYS))
    at_most: Floats = field(default_factory=lambda: np.zeros(DELAYS))


@dataclass(frozen=True)
class Lag:
    shares: Floats
    """Share of claims reported 0, 1, 2, ... months after the month of failure."""
    variance: Floats
    """By delay: variance of the log of one month's share reported by then. Batches make it large."""

    def reported_share(self, history: History) -> Floats:
        """By month of failure: the share of its claims that the record should hold by now."""
        return np.asarray(np.cumsum(self.shares)[self._waited(history)] * history.observed)

    def reported_variance(self, history: History) -> Floats:
        return self.variance[self._waited(history)]

    def unreported_share(self, history: History) -> Floats:
        """By month of failure. Months before the record are past; those after it are all still to come."""
        months_ago = np.arange(history.months)[::-1]
        late = 1 - np.cumsum(self.shares)[self._waited(history)]
        late += self.share_reported_in(self.months_missed(history) & (months_ago < AWAITED_MONTHS))
        late[late < NEGLIGIBLE / 2] = 0
        return np.where(_after_record(history) & history.observed.any(), 1.0, late)

    def months_missed(self, history: History) -> Bools:
        """By month of report: whether it is missing from the middle of the record."""
        gap = ~history.observed & (np.cumsum(history.observed) > 0) & ~_after_record(history)
        usual_delay = int(np.flatnonzero(self.shares >= USUAL_SHARE).max(initial=0))
        missed = np.zeros(history.months, bool)
        for start, stop in np.flatnonzero(np.diff(gap, prepend=False)).reshape(-1, 2):
            missed[min(start + usual_delay, stop - 1) : stop] = True
        return missed

    def share_reported_in(self, months: Bools) -> Floats:
        """By month of failure: the share of its claims that falls to these months of report."""
        return np.convolve(months[::-1], self.shares)[: len(months)][::-1]

    def _waited(self, history: History) -> Ints:
        return np.clip(_end_of_record(history) - np.arange(history.months), 0, len(self.shares) - 1)


def reporting_lag(history: History, others: Delays | None = None) -> Lag:
    """The lag that the product's report dates show, leaning on the `others` where they are few."""
    exactly, at_most, weight = _triangle(history)
    own, others = _summed(exactly, at_most, weight), others or Delays()
    usual = others.exactly / (others.at_most + 1)
    strength = np.minimum(_prior_strength(own, usual), others.at_most) + 1
    chance = (own.exactly + strength * usual) / (own.at_most + strength)
    for delay in np.flatnonzero(own.at_most + others.at_most == 0):
        chance[delay] = TAIL_DECAY * chance[delay - 1] if delay > 1 else 0
    chance[chance < NEGLIGIBLE] = 0

    binomial = chance * (1 - chance)
    scatter = (weight * ((exactly - at_most * chance) ** 2 - at_most * binomial)).sum(axis=0)
    batches = np.maximum(scatter, 0) / ((weight * at_most**2).sum(axis=0) + 1)
    log_variance = (batches + binomial / (own.at_most + strength)) / (1 - chance) ** 2

    longest = int(np.flatnonzero(chance).max(initial=0))
    reported = np.exp(_sum_of_later(np.log1p(-chance)))[: longest + 1]
    return Lag(np.diff(reported, prepend=0), np.minimum(_sum_of_later(log_variance), 1)[: longest + 1])


def count_delays(history: History) -> Delays:
    return _summed(*_triangle(history))


def _summed(exactly: Floats, at_most: Floats, weight: Floats) -> Delays:
    return Delays((weight * exactly).sum(axis=0), (weight * at_most).sum(axis=0))


def _triangle(history: History) -> tuple[Floats, Floats, Floats]:
    """By month of failure and delay: claims with exactly and at most that delay, and their weight."""
    claims = history.claims
    delay = np.clip(claims.reported - claims.failed, 0, DELAYS - 1)
    exactly = np.zeros((history.months, DELAYS))
    np.add.at(exactly, (claims.failed, delay), claims.count)
    stray = _strays(exactly)
    # Only the first months can show a long delay. Among their few claims, a stray would pass for a habit.
    exactly[:, stray & _seen_by_few(exactly, _end_of_record(history))] = 0
    report_month = np.add.outer(np.arange(history.months), np.arange(DELAYS))
    months_ago = _end_of_record(history) - report_month
    weight = np.where(months_ago >= 0, 0.5 ** (months_ago / HALF_LIFE_MONTHS), 0)
    if (late := (delay > 0) & ~stray[delay] & (claims.count > 0)).any():
        weight[report_month < claims.reported[late].min()] *= BACKFILL_WEIGHT
    weight[:, 0] = 0  # every claim reported within no months took exactly none
    return exactly, exactly.cumsum(axis=1), weight


def _strays(exactly: Floats) -> Bools:
    """By delay: whether it stands apart from the rest, as a straggler's or a mistyped year's does."""
    near = np.abs(np.subtract.outer(np.arange(DELAYS), np.arange(DELAYS))) <= NEAR_MONTHS
    times, claims = np.count_nonzero(exactly, axis=0) @ near, exactly.sum(axis=0) @ near
    return np.asarray((times <= FEW_STRAYS) & (claims <= max(FEW_STRAYS, STRAY_SHARE * exactly.sum())))


def _seen_by_few(exactly: Floats, end: int) -> Bools:
    """By delay: whether most claims are too recent to have taken that long."""
    old_enough = np.add.outer(np.arange(len(exactly)), np.arange(DELAYS)) <= end
    return np.asarray(exactly.sum(axis=1) @ old_enough < exactly.sum() / 2)


def _after_record(history: History) -> Bools:
    return np.asarray(np.cumsum(history.observed[::-1])[::-1] == 0)


def _end_of_record(history: History) -> int:
    if not history.observed.any():
        return history.months - 1
    return int(max(np.flatnonzero(history.observed)[-1], history.claims.reported.max(initial=0)))


def _prior_strength(own: Delays, usual: Floats) -> float:
    """The strengths averaged on a log scale by their beta-binomial evidence."""
    hits = PRIOR_STRENGTHS[:, None] * np.maximum(usual, NEGLIGIBLE)
    misses = PRIOR_STRENGTHS[:, None] * (1 - usual)
    evidence = special.betaln(hits + own.exactly, misses + own.at_most - own.exactly)
    weights = special.softmax((evidence - special.betaln(hits, misses)).sum(axis=1))
    return float(np.exp(weights @ np.log(PRIOR_STRENGTHS)))


def _sum_of_later(by_delay: Floats) -> Floats:
    return np.append(np.cumsum(by_delay[:0:-1])[::-1], 0)
