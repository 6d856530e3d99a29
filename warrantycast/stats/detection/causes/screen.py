"""Quick tests of all values of an attribute at once. They overstate evidence, and only choose what to fit.

    expected[v, l, a] = claims[l, a] * share of lot l's units that have v * v's usual ratio at age a

The usual ratio is observed over expected claims, drawn towards the value's ratio at all ages.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.detection.axes import Axes
from warrantycast.stats.detection.baseline import Baseline
from warrantycast.stats.detection.causes.pool import Pool, is_established, unit_shares
from warrantycast.stats.detection.evidence import TINY
from warrantycast.stats.detection.scan import RUN_PRIORS, exposed, possible_runs
from warrantycast.stats.detection.shift import Axis

AGE_CLAIMS, LEVEL_CLAIMS = 20, 0.5
"""The weights, in claims, of the ratio at all ages and of a ratio of 1. By judgement."""

NOISE_SD = 0.08
"""Of a group's share from one lot or month to the next: on the low side, so that nothing is missed."""


@dataclass(frozen=True)
class Table:
    """Some values of one attribute."""

    observed: Floats
    """By value, lot and age."""
    claims: Floats
    """By lot and age: all claims with a known value."""
    share: Floats
    """By value and lot: of the units, or else of all claims."""
    established: Bools

    def expected(self, usual_cells: Bools | bool = True, has_past: Bools | bool = True) -> Floats:
        """By value, lot and age, at the ratios that `usual_cells` show for the values with a past."""
        even = self.claims * self.share[:, :, None]
        observed, expected = ((each * usual_cells).sum(axis=1) for each in (self.observed, even))
        level = (observed.sum(axis=1) + LEVEL_CLAIMS) / (expected.sum(axis=1) + LEVEL_CLAIMS)
        by_age = (observed + AGE_CLAIMS * level[:, None]) / (expected + AGE_CLAIMS)
        ratio = np.where(np.reshape(has_past, (-1, 1)), by_age, 1)
        return np.asarray(np.minimum(even * ratio[:, None, :], self.claims))


def table_of(pool: Pool, attribute: str, codes: Ints, units: Floats | None) -> Table:
    """`units` are as `Pool.units_by_value` gives them, where the attribute has any."""
    observed = pool.claims_by_value(attribute, codes)
    claims = observed.sum(axis=0)
    if units is None:
        share = observed.sum(axis=(1, 2)) / (observed.sum() + TINY)
        share, established = np.tile(share[:, None], pool.chart.months), np.ones(len(share), bool)
    else:
        share, established = unit_shares(units), is_established(units)
        # A lot that is all of one value, or has none of it, has nothing to compare.
        has_both = (units > 0) & (units < units.sum(axis=0))
        observed = np.where(has_both[:, :, None], observed, claims * share[:, :, None])
    return Table(observed[:-1], claims, share[:-1], established[:-1])


def signed_root(observed: Floats, expected: Floats, claims: Floats | float) -> Floats:
    """The root of the binomial deviance, which is about standard normal, with the sign of the excess."""
    expected = np.clip(expected, TINY, np.maximum(claims - TINY, TINY))
    half = special.rel_entr(observed, expected) + special.rel_entr(
        np.maximum(claims - observed, 0), np.maximum(claims - expected, TINY)
    )
    return np.asarray(np.sign(observed - expected) * np.sqrt(2 * np.maximum(half, 0)))


def best_rises(table: Table, whole: Baseline) -> Floats:
    """By value: the highest z^2 / 2 + log prior of a rise in any run of lots or of months, as in `scan`."""
    expected = table.expected(has_past=table.established)
    by_cell = np.stack([table.observed - expected, expected * (1 - expected / (table.claims + TINY))])
    best = np.full(len(expected), -np.inf)
    for axis, summed in ((Axis.LOT, by_cell.sum(axis=-1)), (Axis.MONTH, _by_month(by_cell, whole.axes))):
        seen = summed[..., exposed(whole, axis)]
        surplus, variance = (seen / (1 + NOISE_SD**2 * seen[1])).cumsum(axis=-1)
        before, last, log_prior = possible_runs(seen.shape[-1], RUN_PRIORS[axis])
        in_run = variance.take(last, axis=1) - variance.take(before, axis=1)
        # A usual ratio that was taken from these same claims has absorbed part of any rise.
        in_run *= 1 - table.established[:, None] * in_run / (variance[:, -1:] + 1)
        rise = np.maximum(surplus.take(last, axis=1) - surplus.take(before, axis=1), 0)
        # The half claims keep one claim where hardly any is expected from counting as a rise.
        merit = rise**2 / (2 * (in_run + 0.5)) + log_prior
        best = np.maximum(best, merit.max(axis=1, initial=-np.inf))
    return best


def _by_month(by_cell: Floats, axes: Axes) -> Floats:
    months, rows = axes.cell_months.ravel(), by_cell.reshape(-1, axes.cell_months.size)
    return np.reshape([np.bincount(months, row)[: axes.length] for row in rows], by_cell.shape[:-1])
