"""The evidence for a rise that is confined to the units with one value, such as one plant's.

Like a shift in one failure mode, it has to show twice: in the group's share of the claims, and in their
total. These shifts take CONFINED_WEIGHT of the prior from those in all units, shared evenly among the
attributes and then among each one's values. The priors still add up to 1, so the same limit holds the same
false alarms however many values there are. `python -m benchmarks.causes` measures that, and the gain.

Only attributes that units carry are tested. Where claims alone give one, a larger share may be more units.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from warrantycast.stats.arrays import Ints
from warrantycast.stats.detection.baseline import Baseline, fit_baseline, rate_counts
from warrantycast.stats.detection.causes.breakdown import MISSING
from warrantycast.stats.detection.causes.pool import Pool, Segment, attributes_of
from warrantycast.stats.detection.causes.screen import best_rises, table_of
from warrantycast.stats.detection.scan import MODE_WEIGHT, Scan, weigh
from warrantycast.stats.detection.shift import Shift, Value
from warrantycast.stats.history import ALL_MODES, UNSPECIFIED_MODE
from warrantycast.stats.rare_modes import RARE_MODES

CONFINED_WEIGHT = 0.25

NOT_WATCHED = {"dealer"}
"""A dealer who claims more is a standout, and no defect of the product."""

MOST_VALUES, MOST_MODES = 20, 4
"""The largest of each are tested."""
LEAST_UNITS = 0.02
"""The share of some lot that a value must hold."""
MOST_FITS = 3


@dataclass(frozen=True)
class Candidate:
    value: Value
    mode: str
    weight: float
    merit: float
    """Its log evidence by the screen, which overstates it."""


def with_confined(scan: Scan, pool: Pool, found: Sequence[Shift]) -> Scan:
    """The units of a rise that is already found are left out, so that it does not hide another."""
    pool = pool.only(pool.of_units - NOT_WATCHED)
    if taken := [(shift.within,) for shift in found if shift.within]:
        pool = pool.outside(*taken)
    candidates = list(_candidates(pool))
    if not candidates and not taken:
        return scan
    evidence = {shift: value + np.log1p(-CONFINED_WEIGHT) for shift, value in scan.evidence.items()}
    for each in sorted(candidates, key=lambda each: -each.merit)[:MOST_FITS]:
        if each.merit > 0:
            total = scan.whole if each.mode == ALL_MODES else total_of(pool, each.mode, found)
            rises = weigh_rises(pool, [(each.value,)], each.mode, each.weight, total, found)
            evidence |= {replace(shift, within=each.value): value for shift, value in rises.items()}
    return Scan(scan.whole, evidence)


def total_of(pool: Pool, mode: str, found: Sequence[Shift]) -> Baseline:
    chart = pool.chart
    return fit_baseline(
        chart, rate_counts(chart, None if mode == ALL_MODES else chart.modes.index(mode)), found
    )


def weigh_rises(
    pool: Pool, segments: Sequence[Segment], mode: str, weight: float, total: Baseline, found: Sequence[Shift]
) -> dict[Shift, float]:
    """The log evidence for each rise in those segments alone. `total` is of that mode's claims."""
    attributes = attributes_of(segments)
    known = pool.of_mode(mode).knowing(attributes)
    share = fit_baseline(pool.chart, known.counts(known.among(*segments), pool.has_units(attributes)), found)
    return {shift: value for shift, value in weigh(share, total, mode, weight).items() if shift.worse}


def mode_weights(pool: Pool) -> dict[str, float]:
    """The prior that a rise is in all modes, or in each of the commonest."""
    modes = pool.chart.modes
    claims = np.bincount(pool.modes, pool.claims.count, len(modes))
    named = [modes[each] for each in np.argsort(-claims, kind="stable") if claims[each]]
    named = [mode for mode in named if mode not in (UNSPECIFIED_MODE, RARE_MODES)][:MOST_MODES]
    if len(named) < 2:
        return {ALL_MODES: 1}
    return {ALL_MODES: 1 - MODE_WEIGHT} | dict.fromkeys(named, MODE_WEIGHT / len(named))


def _candidates(pool: Pool) -> Iterator[Candidate]:
    watched = {attribute: _watched(pool, attribute) for attribute in sorted(pool.of_units)}
    watched = {attribute: codes for attribute, codes in watched.items() if len(codes)}
    units = {attribute: pool.units_by_value(attribute, codes) for attribute, codes in watched.items()}
    for mode, mode_weight in mode_weights(pool).items() if watched else ():
        of_mode = pool.of_mode(mode)
        for attribute, codes in watched.items():
            weight = CONFINED_WEIGHT * mode_weight / len(watched) / len(codes)
            merits = best_rises(table_of(of_mode, attribute, codes, units[attribute]), pool.unchanged)
            for code, merit in zip(codes.tolist(), (merits + np.log(weight)).tolist(), strict=True):
                yield Candidate(Value(attribute, pool.names[attribute][code]), mode, weight, merit)


def _watched(pool: Pool, attribute: str) -> Ints:
    """The values with the most units, counting those of recent lots alone where they are too many."""
    values, chart = len(pool.names[attribute]), pool.chart
    if not (pool.claims.codes[attribute] != MISSING).any():
        return np.zeros(0, np.int64)
    in_warranty = (chart.pending.sum(axis=1) > 0).astype(float)
    size = np.zeros(values + 1)
    for source in pool.sources:
        weight = source.rows.count * (source.to_lots @ in_warranty)[source.rows.place]
        size += np.bincount(source.rows.codes[attribute] % (values + 1), weight, values + 1)
    codes = np.argsort(-size[:values], kind="stable")[:MOST_VALUES]
    units = pool.units_by_value(attribute, codes)
    share = units[:-1] / np.maximum(units.sum(axis=0), 1e-9)
    has_others = (share >= LEAST_UNITS) & (share <= 1 - LEAST_UNITS)
    return np.asarray(codes[has_others.any(axis=1)])
