"""The claims still to come on one product: what the model hands to the forecast of cost."""

from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.lengths import Lengths


@dataclass(frozen=True)
class Outlook:
    """Means by cell, and draws of the counts for their ranges.

    Lots run from the first month of sales through the as-of month (`sold_lots` of them), then on
    through the horizon. Months ahead are months of report, from the one after the as-of month.
    """

    sold_lots: int
    units: Floats
    """By lot: sold, then expected to be sold."""
    warranty: Ints
    """By lot, in months."""
    per_unit: Floats
    """By lot, age and failure mode: mean claims per unit, reported or not."""
    pending: Floats
    """By lot, age and failure mode: mean claims not reported yet."""
    lag: Floats
    """Share of claims reported 0, 1, 2, ... months after the month of failure."""
    sold_draws: Floats
    """By draw and month ahead: claims on the units sold, until the last can be reported."""
    unsold_draws: Floats
    """By draw and month ahead, over the same months: claims on the units not sold yet."""
    lengths: Lengths | None = None
    """Of the lots sold, where they mix several. `warranty` is then the longest."""

    @property
    def months_ahead(self) -> int:
        return int(self.sold_draws.shape[1])

    def failure_month(self) -> Ints:
        """By lot and age: months from the as-of month to the failure; 0 or less has already happened."""
        lots, ages, _ = self.pending.shape
        return np.add.outer(np.arange(lots), np.arange(ages)) - (self.sold_lots - 1)

    def by_report_month(self, pending: Floats) -> Floats:
        """Spread anything pending by lot and age, claims or their cost, over the months ahead."""
        failure = self.failure_month()
        months = np.arange(failure.min(), failure.max() + 1)
        by_failure = np.bincount((failure - months[0]).ravel(), pending.ravel())
        return np.asarray(by_failure @ report_shares(months, self.lag, self.months_ahead))


def report_shares(failure_month: Ints, lag: Floats, months_ahead: int) -> Floats:
    """By month of failure, counted from the as-of month: its unreported claims' share in each month ahead."""
    delay = np.arange(1, months_ahead + 1) - failure_month[:, None]
    possible = (delay >= 0) & (delay < len(lag))
    share = np.where(possible, lag[np.clip(delay, 0, len(lag) - 1)], 0)
    still_out = np.append(np.cumsum(lag[::-1])[::-1], 0)[np.clip(delay[:, 0], 0, len(lag))]
    share[still_out == 0, 0] = 1  # overdue claims are expected next month
    return np.asarray(share / np.where(still_out == 0, 1, still_out)[:, None])
