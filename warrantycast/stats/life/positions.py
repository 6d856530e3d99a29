"""Plotting positions: the share failed by each failure, with no distribution assumed."""

from dataclasses import dataclass, field

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.life.distributions import Life
from warrantycast.stats.life.lives import Lives

MOST_POINTS_A_TIME = 100
"""More tied failures than this are stood for by as many evenly spaced ranks."""

TURNBULL_STEPS = 2000
TURNBULL_TOLERANCE = 1e-7
"""The largest change in a share failed, over that share, at which the steps stop."""

FEWEST_AT_RISK = 10
"""While units are still entering, one failure among fewer than this would shift every later point."""


@dataclass(frozen=True)
class Positions:
    time: Floats
    share_failed: Floats
    failures: Floats
    """How many each point stands for."""
    late_entry: bool = False
    unseen: Floats = field(default_factory=lambda: np.empty((2, 0)))
    """The starts and ends of the ages at which too few units had entered. `share_failed` skips them."""

    def share_failed_under(self, life: Life) -> Floats:
        """With the failures that `life` puts in the unseen ages (Meeker and Escobar 1998, section 11.6)."""
        starts, ends = self.unseen
        hazard = life.cumulative_hazard(ends) - np.where(starts > 0, life.cumulative_hazard(starts), 0)
        skipped = np.append(0, hazard.cumsum())[np.searchsorted(ends, self.time, "right")]
        return np.asarray(self.share_failed - (1 - self.share_failed) * np.expm1(-skipped))


def plotting_positions(lives: Lives) -> Positions:
    if lives.truncated:
        return _product_limit(lives)
    return _turnbull(lives) if lives.has_intervals else _median_ranks(lives)


def _median_ranks(lives: Lives) -> Positions:
    """Benard's (rank - 0.3) / (n + 0.4), with Johnson's adjustment of the ranks for survivors."""
    at_risk = (lives.units - lives.count.cumsum() + lives.count)[lives.failed]
    times, count = lives.end[lives.failed], lives.count[lives.failed]
    ranks_left = (lives.units + 1) * np.cumprod(np.append(1, 1 - count / (at_risk + 1)))[:-1]
    points = np.minimum(count, MOST_POINTS_A_TIME).astype(int)
    row = np.repeat(np.arange(len(times)), points)
    failures = (count / points)[row]
    within = (np.arange(len(row)) - (points.cumsum() - points)[row] + 0.5) * failures + 0.5
    rank = lives.units + 1 - ranks_left[row] * (1 - within / (at_risk[row] + 1))
    return Positions(times[row], (rank - 0.3) / (lives.units + 0.4), failures)


def _turnbull(lives: Lives) -> Positions:
    """Turnbull's (1976) estimate: share each row among the times it allows, until the shares settle."""
    opens = np.where(lives.exact, np.nextafter(lives.start, 0), lives.start)
    ends = np.unique(lives.end)
    times = ends[np.unique(np.searchsorted(ends, opens, "right"))]
    first, last = np.searchsorted(times, opens, "right"), np.searchsorted(times, lives.end, "right")
    size = len(times)
    mass = np.full(size, 1 / size)
    for _ in range(TURNBULL_STEPS):
        before = np.append(0, mass.cumsum())
        weight = lives.count / (before[last] - before[first]) / lives.units
        mass *= (np.bincount(first, weight, size + 1) - np.bincount(last, weight, size + 1)).cumsum()[:-1]
        if np.abs(mass.cumsum() / before[1:] - 1).max() < TURNBULL_TOLERANCE:
            break
    # The last time takes the share to 1, which no probability paper can show.
    shown = (mass * lives.units > 0.01) & (np.arange(size) < size - 1)
    return Positions(times[shown], mass.cumsum()[shown], mass[shown] * lives.units)


def _product_limit(lives: Lives) -> Positions:
    """The product of 1 - failures / (at risk + 1), Herd and Johnson's, over the units that have entered.

    A failure in an interval is shared among the ages in it, as in Turnbull's estimate.
    """
    failed = lives.failed
    opens = np.where(lives.exact, np.nextafter(lives.start, 0), lives.start)
    edges = np.unique(np.concatenate([[0], lives.entry, opens, lives.end[failed]]))
    first, last = np.searchsorted(edges, opens[failed]), np.searchsorted(edges, lives.end[failed])
    size = len(edges)
    withdrawn = np.bincount(np.searchsorted(edges, opens[~failed]), lives.count[~failed], size).cumsum()[:-1]
    present = lives.entered_before(edges[1:]) - withdrawn
    hazard = np.full(size - 1, 1 / size)
    for _ in range(TURNBULL_STEPS):
        surviving = np.append(1, np.cumprod(1 - hazard))
        weight = lives.count[failed] / (surviving[first] - surviving[last])
        covering = (np.bincount(first, weight, size) - np.bincount(last, weight, size)).cumsum()[:-1]
        failures = surviving[:-1] * hazard * covering.clip(0)
        at_risk = present - (failures.cumsum() - failures)
        before, hazard = hazard, failures / (at_risk + 1)
        if np.abs(hazard - before).max() < TURNBULL_TOLERANCE:
            break
    unseen = (at_risk < min(FEWEST_AT_RISK, at_risk.max() / 2)) & (edges[:-1] < lives.entry[-1])
    share_failed = 1 - np.cumprod(np.where(unseen, 1, 1 - hazard))
    cells = np.unique(last) - 1
    amounts = np.diff(np.where(unseen, 0, failures).cumsum()[cells], prepend=0)
    shown = (amounts > 0.01) & ~unseen[cells]
    gaps = np.array([edges[:-1][unseen], edges[1:][unseen]])
    return Positions(edges[cells[shown] + 1], share_failed[cells[shown]], amounts[shown], True, gaps)
