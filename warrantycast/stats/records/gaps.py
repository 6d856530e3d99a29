"""Months in which a record falls silent, or starts at the wrong time."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.records.record import MANY_CLAIMS, Measure, Record

BASELINE_MONTHS = 6
SILENT_SHARE = 0.05
"""A few stray claims do not show that a month's file has come."""
LONG_SILENCE_MONTHS = 3
BURST = 3
"""Claims at this many times their earlier rate are a defect, which may end as fast as it came."""
SLOWEST_FALL = 0.7
STEADY_UNITS = 30
"""Below this many units a month, a month without sales is no surprise."""
THIN_SALES_SHARE = 1 / 3
THIN_SALES_MONTHS = 3
"""Sales that stay low for longer have really fallen."""


def silences(record: Record, claims: Floats) -> Iterator[Measure]:
    """Each run of months with next to no claims. Its score is the least that it should have had."""
    start = 1
    while start < len(claims):
        # Most months are ruled out by their neighbours, before any arithmetic on arrays.
        if claims[start] > SILENT_SHARE * max(claims[max(0, start - BASELINE_MONTHS) : start].tolist()):
            start += 1
            continue
        expected = _least_expected(record, claims, start)
        silent = (claims[start:] <= SILENT_SHARE * expected) & (expected > 0)
        length = len(silent) if silent.all() else int(silent.argmin())
        if length and not _is_back_to_normal(record, claims, range(start, start + length)):
            total = float(expected[:length].sum())
            yield Measure(
                range(start, start + length), float(claims[start : start + length].sum()), total, total
            )
        start += max(length, 1)


def is_made_up(record: Record, silence: Measure) -> bool:
    """Whether the next months bring the claims that a silence held back, as after a holiday or in batches."""
    start, end = silence.months.start, silence.months.stop
    before = _baseline(start)
    usual = record.claims[before].sum() / record.in_warranty[before].sum() * record.in_warranty
    surplus = np.cumsum((record.claims - usual)[end : end + 2]).max(initial=0)
    # Later reports that date their failure in the silence are evidence too, so less is asked of the surplus.
    dated_inside = record.by_failure[start:end].sum() > SILENT_SHARE * silence.expected
    return bool(surplus >= (0.5 if dated_inside else 0.8) * usual[start:end].sum())


def leaves_a_hole(record: Record, own: Floats, silence: Measure) -> bool:
    """Whether the total falls with a steady source's own claims. It does not if another takes over."""
    start = silence.months.start
    before = slice(max(0, start - 2), start)
    growth = record.in_warranty[start] / (record.in_warranty[before].mean() or np.inf)
    shortfall = growth * record.claims[before].mean() - record.claims[start]
    noise = 2 * np.sqrt(record.claims[before].mean())
    return bool(own[before].all() and shortfall > max(growth * own[before].mean() / 2, noise))


def late_start(record: Record, youngest_age: int) -> Iterator[Measure]:
    """A long silence that ends abruptly. The score is what the first month's rate would have given in it."""
    covered = record.in_warranty > 0
    claims = np.where(covered, record.by_failure, 0)
    start, first = int(covered.argmax()), int((claims > 0).argmax())
    # No claim is to be expected before units reach the youngest age at which any has failed.
    months = range(start + youngest_age, first)
    if len(months) >= LONG_SILENCE_MONTHS and claims[first] >= MANY_CLAIMS / 2:
        expected = (
            claims[first] * record.in_warranty[start : start + len(months)].sum() / record.in_warranty[first]
        )
        yield Measure(range(start, first), 0, expected, expected)


def early_claims(record: Record) -> Iterator[Measure]:
    """Untraced claims in the first month, as a multiple of all that its units should ever have."""
    first = int((record.units > 0).argmax())
    claims, later_claims = record.untraced[first], record.claims[first + 1 :].sum()
    if (
        claims >= MANY_CLAIMS
        and record.in_warranty[first]
        and (record.units > 0).sum() >= LONG_SILENCE_MONTHS
    ):
        expected = record.units[first] * (later_claims + claims) / record.units.sum()
        yield Measure(range(first, first + 1), claims, expected, claims / expected)


def missing_sales(units: Floats) -> Iterator[Measure]:
    """Empty months between steady sales, and last months far below them. The score is the share missing."""
    selling = np.flatnonzero(units > 0).tolist()
    for before, after in pairwise(selling):
        if after > before + 1 and (usual := _usual_sales(units, before + 1)) and units[after] >= STEADY_UNITS:
            yield from _unless_seasonal(units, range(before + 1, after), usual)
    for start in range(max(1, len(units) - THIN_SALES_MONTHS), len(units)):
        usual = _usual_sales(units, start)
        if units[start:].max() < THIN_SALES_SHARE * usual <= units[start - 1]:
            yield from _unless_seasonal(units, range(start, len(units)), usual)
            return


def _baseline(month: int) -> slice:
    return slice(max(0, month - BASELINE_MONTHS), month)


def _least_expected(record: Record, claims: Floats, start: int) -> Floats:
    """A cautious forecast from `start` on. Claims may fade as the units age, but not while sales go on."""
    before = _baseline(start)
    in_warranty, level = record.in_warranty[before].mean(), claims[before].mean()
    if not (in_warranty and level):
        return np.zeros(len(claims) - start)
    decay = min(1, claims[start - 1] / level) ** np.arange(1, len(claims) - start + 1)
    left = np.minimum(record.staying[start:] / in_warranty, 1)
    if (fall := _burning_out(record, claims, start)) is not None:
        fading = claims[start - 1] * fall ** np.arange(1, len(left) + 1) * left
        return np.asarray(np.maximum(fading, _earlier_rate(record, claims, start) * record.staying[start:]))
    fading = decay * record.staying[start:] / in_warranty
    selling = record.units[start:] / (record.units[before].mean() or np.inf)
    return np.asarray(level * np.minimum(np.maximum(fading, selling), left))


def _burning_out(record: Record, claims: Floats, start: int) -> float | None:
    """After a burst that is past its peak, the share of a month's claims that the next will at least have."""
    recent = claims[_baseline(start)]
    normal = _earlier_rate(record, claims, start) * record.in_warranty[start - 1]
    if start <= BASELINE_MONTHS or recent.max() < BURST * normal or recent[-1] >= recent.max() / 2:
        return None
    # The fall steepens as the last faulty units go.
    return float(min(recent[-1] / max(recent[-2], 1), SLOWEST_FALL) ** 2)


def _is_back_to_normal(record: Record, claims: Floats, months: range) -> bool:
    """Whether the few claims that keep coming are as many as before a burst."""
    normal = _earlier_rate(record, claims, months.start) * record.staying[months].sum()
    return bool(np.count_nonzero(claims[months]) > 1 and claims[months].sum() >= normal / 2 > 0)


def _earlier_rate(record: Record, claims: Floats, start: int) -> float:
    """Claims per unit in the quietest half year of the two years before: the rate without the burst."""
    earlier = slice(max(0, start - 24), start)
    counts, units = (
        np.convolve(by_month[earlier], np.ones(BASELINE_MONTHS), "valid")
        for by_month in (claims, record.in_warranty)
    )
    return float(np.min(counts[units > 0] / units[units > 0]))


def _usual_sales(units: Floats, month: int) -> float:
    """0 unless the months before sold steadily, which a fleet that is bought in lots does not."""
    before = np.trim_zeros(units[_baseline(month)], "f")
    if len(before) < 2 or (usual := float(np.median(before))) < STEADY_UNITS:
        return 0.0
    return usual if (before > THIN_SALES_SHARE * usual).mean() > 2 / 3 else 0.0


def _unless_seasonal(units: Floats, months: range, usual: float) -> Iterator[Measure]:
    year_ago = months.start - 12
    if year_ago > 0 and units[year_ago] < THIN_SALES_SHARE * _usual_sales(units, year_ago):
        return
    sold, expected = float(units[months].sum()), usual * len(months)
    yield Measure(months, sold, expected, 1 - sold / expected)
