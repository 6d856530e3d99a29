"""A sample of lives: exact, still running, or known only to have ended within an interval.

Units may have come under observation only after some use, which is left truncation.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from warrantycast.stats.arrays import Bools, Floats

TUKEY_FENCE = 1.5
"""Interquartile ranges beyond a quartile at which a box plot marks an outlier."""

MOST_TIES = 0.35
"""Units tied with the commonest time, over the root of the sample size. Up to here, rounding adds less
than a fifth of its critical value to the Kolmogorov-Smirnov distance."""

MOST_POOLS = 1000
"""Pooling down to this many moves a range in its fifth digit."""


@dataclass(frozen=True)
class Lives:
    """`count` units failed after `start` and by `end`. Rows are distinct, and sorted by start.

    An exact failure has its time as both. A survivor, which was still working at `start`, ends at infinity.
    A left-censored unit, which was found failed at `end`, starts at 0 or at its entry.
    """

    start: Floats
    end: Floats
    count: Floats
    entry: Floats
    """The ages above 0 at which units came under observation. No figure needs to know which units."""
    entry_count: Floats

    @classmethod
    def of(cls, start: ArrayLike, end: ArrayLike, count: ArrayLike = 1, entry: ArrayLike = 0) -> Self:
        """Rows in any order and grouping. Those that say nothing, like survivors at time 0, are dropped."""
        starts, ends, counts, entries = (
            np.asarray(column, float) for column in np.broadcast_arrays(start, end, count, entry)
        )
        starts = np.maximum(starts, entries)
        keep = (counts > 0) & ((starts > entries) | np.isfinite(ends))
        rows, row_count = _tally(np.column_stack([starts, ends])[keep], counts[keep])
        late = keep & (entries > 0)
        return cls(rows[:, 0], rows[:, 1], row_count, *_tally(entries[late], counts[late]))

    def pooled(self) -> Self:
        """With neighbouring survivors, and neighbouring entries, taken together when they are very many."""
        failed = self.failed
        survivors, survivor_count = _pooled(self.start[~failed], self.count[~failed])
        rows, count = _tally(
            np.column_stack(
                [
                    np.append(self.start[failed], survivors),
                    np.append(self.end[failed], np.full(len(survivors), np.inf)),
                ]
            ),
            np.append(self.count[failed], survivor_count),
        )
        return type(self)(rows[:, 0], rows[:, 1], count, *_pooled(self.entry, self.entry_count))

    def entered_before(self, ages: Floats) -> Floats:
        """How many units came under observation younger than each age."""
        to_come = np.append(self.entry_count[::-1].cumsum()[::-1], 0)
        return np.asarray(self.units - to_come[np.searchsorted(self.entry, ages)])

    @property
    def exact(self) -> Bools:
        return np.asarray(self.start == self.end)

    @property
    def failed(self) -> Bools:
        return np.isfinite(self.end)

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def complete(self) -> bool:
        """Whether every unit was watched from new and failed, at a known time."""
        return bool(self.exact.all()) and not self.truncated

    @property
    def truncated(self) -> bool:
        return len(self.entry) > 0

    @property
    def first_entry(self) -> float:
        """0 when any unit was watched from new."""
        return float(self.entry[0]) if self.entry_count.sum() == self.units else 0.0

    @property
    def youngest(self) -> float:
        """The age before which the data cannot say when units fail."""
        if self.first_entry or self.start[0] > 0:
            return self.first_entry
        return float(np.append(self.start[self.start > 0], self.end).min())

    @property
    def running_time(self) -> float:
        """For how long the units are known to have worked under observation, in all."""
        reached, count = _tally(self.start[self.start > 0], self.count[self.start > 0])
        return float(count @ reached - self.entry_count @ self.entry)

    @property
    def has_intervals(self) -> bool:
        return bool((self.failed & ~self.exact).any())

    @property
    def rounded(self) -> bool:
        """Whether so many exact failures share a time that the times must have been rounded."""
        return bool(self.count[self.exact].max(initial=1) - 1 > MOST_TIES * np.sqrt(self.failures))

    @property
    def first_failure(self) -> float:
        """The earliest time by which some unit is known to have failed."""
        return float(self.end.min())

    @property
    def oldest(self) -> float:
        return float(np.where(self.failed, self.end, self.start).max())


def _tally(values: Floats, count: Floats) -> tuple[Floats, Floats]:
    """The distinct values or rows, sorted, and the count of each."""
    distinct, which = np.unique(values, axis=0, return_inverse=True)
    return distinct, np.bincount(which.ravel(), count).astype(float)


def _pooled(times: Floats, count: Floats) -> tuple[Floats, Floats]:
    if len(times) <= MOST_POOLS:
        return times, count
    pool = np.arange(len(times)) * MOST_POOLS // len(times)
    pooled_count = np.bincount(pool, count).astype(float)
    return np.bincount(pool, count * times) / pooled_count, pooled_count


@dataclass(frozen=True)
class Summary:
    """The exact failure times, described. Survivors and intervals are left out."""

    count: int
    mean: float
    sd: float
    """With n - 1, so NaN for one failure."""
    minimum: float
    lower_quartile: float
    median: float
    upper_quartile: float
    maximum: float
    outliers: tuple[float, ...]
    """Times outside the whiskers of a box plot."""


def summarise(lives: Lives) -> Summary | None:
    times, count = lives.start[lives.exact], lives.count[lives.exact]
    if not len(times):
        return None
    size = round(count.sum())
    mean = float(np.average(times, weights=count))
    sd = float(np.sqrt(count @ (times - mean) ** 2 / (size - 1))) if size > 1 else np.nan
    lower, median, upper = (_quantile(times, count, share) for share in (0.25, 0.5, 0.75))
    reach = TUKEY_FENCE * (upper - lower)
    outliers = tuple(times[(times < lower - reach) | (times > upper + reach)].tolist())
    return Summary(size, mean, sd, float(times[0]), lower, median, upper, float(times[-1]), outliers)


def _quantile(times: Floats, count: Floats, share: float) -> float:
    """Between the two ranks around share x (n + 1), as Fernandes and Minitab take it."""
    rank = np.clip(share * (count.sum() + 1), 1, count.sum())
    below, above = times[np.searchsorted(count.cumsum(), [np.floor(rank), np.ceil(rank)])]
    return float(below + (rank % 1) * (above - below))
