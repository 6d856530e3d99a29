"""One fix at one close: the evidence, the verdict, and what the forecast takes from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from warrantycast.stats.arrays import Floats, Ints
from warrantycast.stats.detection.baseline import fit_baseline, rate_counts
from warrantycast.stats.detection.chart import sales_chart
from warrantycast.stats.detection.production import production_chart, shelf_shares
from warrantycast.stats.fixes.comparison import Comparison, Noise, compare, excess_ratio, rates
from warrantycast.stats.fixes.credit import credited_rise
from warrantycast.stats.fixes.record import Change, Groups, Record, known_share
from warrantycast.stats.fixes.timing import exposure_ahead, months_to_verdict
from warrantycast.stats.fixes.verdict import Evidence, Verdict
from warrantycast.stats.history import History
from warrantycast.stats.rises import Rise

DROPPED = 0.25
"""A driver with less than this of the share that it had in the bad units is absent from a group."""

FINAL_AFTER = 36
"""Months after the fix. Later claims do not count, as the bad units' would by then leave the chart."""

Obstacle = Literal["no lots", "no bad units"]


@dataclass(frozen=True)
class Driver:
    """The units that an alert is confined to. Lots and months are absolute."""

    shares: Mapping[int, float]
    """By lot, of its units that have the attributes."""
    lot: Ints
    failed: Ints
    own: Floats
    """With `lot` and `failed`: the claims on its units."""
    unknown: Floats
    """And those that lack the attributes."""


@dataclass(frozen=True)
class Case:
    history: History
    modes: tuple[str, ...]
    change: Change
    volumes: Mapping[int, float] | None = None
    """Where lots are months of production: the units made in each, as far as known."""
    driver: Driver | None = None
    goes_on: bool = True
    """Whether more units will be sold."""
    before: Verdict = "too early"


@dataclass(frozen=True)
class Progress:
    """By lot, or by month of failure for a fix in the field: claims so far, and those of the other groups."""

    month: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    observed: Floats = field(default_factory=lambda: np.zeros(0))
    expected_unfixed: Floats = field(default_factory=lambda: np.zeros(0))
    expected_usual: Floats = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True)
class Assessment:
    verdict: Verdict = "too early"
    chance_worked: float = 0.5
    comparison: Comparison | None = None
    wait: int | None = None
    """Months until a verdict should come; None when it has, or when none is in sight."""
    within_driver: bool = False
    rise: Rise | None = None
    credit: float = 0
    progress: Progress = field(default_factory=Progress)
    obstacle: Obstacle | None = None


def assess(case: Case) -> Assessment:
    change = case.change
    history = case.history.until(min(case.history.as_of, change.fixed_from + FINAL_AFTER))
    chart, shelf = sales_chart(history), np.ones(1)
    if case.volumes is not None:
        chart = production_chart(fit_baseline(chart, rate_counts(chart)), history, case.volumes)
        shelf = shelf_shares(history, case.volumes)
    if chart.is_totals:
        return Assessment(obstacle="no lots")
    record = whole = Record.of(chart, case.modes)
    if not whole.groups(change).bad.any():
        return Assessment(obstacle="no bad units")
    if case.driver and _is_in_every_group(own := _confined(whole, case.driver), whole, change):
        record = own

    groups = record.groups(change)
    noise = Noise.of(record, groups)
    comparison = compare(record, groups, change, noise)
    evidence = Evidence.of(comparison)
    verdict, wait, rise = evidence.verdict(case.before), None, None
    if verdict == "too early" and history.as_of == case.history.as_of:
        ahead = exposure_ahead(record.exposure, len(shelf) - 1, case.goes_on)
        wait = months_to_verdict(record, change, noise, ahead, evidence.chance_worked)
    if evidence.credit:
        ratio = excess_ratio(whole, whole.groups(change), change)
        rise = credited_rise(case.history, case.modes, change, ratio, evidence, shelf)
    return Assessment(
        verdict,
        evidence.chance_worked,
        comparison,
        wait,
        record is not whole,
        rise,
        evidence.credit,
        _progress(record, groups, change) if comparison else Progress(),
    )


def _confined(record: Record, driver: Driver) -> Record:
    lot, age = driver.lot - record.first_month, driver.failed - driver.lot
    lots, ages = record.exposure.shape
    inside = (lot >= 0) & (lot < lots) & (age >= 0) & (age < ages)
    own, unknown = np.zeros((2, lots, ages))
    np.add.at(own, (lot[inside], age[inside]), driver.own[inside])
    np.add.at(unknown, (lot[inside], age[inside]), driver.unknown[inside])
    every, lacking = (
        np.bincount(record.month.ravel(), (claims * (record.seen > 0)).ravel())[: record.months].astype(float)
        for claims in (record.claims, unknown)
    )
    shares = np.array([driver.shares.get(record.first_month + each, 0) for each in range(lots)])
    return record.confined(shares, own, known_share(every - lacking, lacking))


def _is_in_every_group(own: Record, whole: Record, change: Change) -> bool:
    """Not if the driver came in with the defect, or if the fix was to drop it: all units then tell more."""
    groups = whole.groups(change)
    if not own.groups(change).bad.any():
        return False
    usual, bad, fixed = (
        own.exposure[group].sum() / whole.exposure[group].sum() if group.any() else 1
        for group in (groups.usual, groups.bad, groups.fixed)
    )
    return bool(min(usual, fixed) >= DROPPED * bad)


def _progress(record: Record, groups: Groups, change: Change) -> Progress:
    lot, age = record.cells()
    cells = groups.fixed & (record.seen > 0) & groups.comparable_ages
    months, place = np.unique((lot + age * change.in_field)[cells], return_inverse=True)
    bad = rates(record, groups.bad)
    usual = rates(record, groups.usual) if groups.usual.any() else bad / change.ratio
    sums = (record.claims, record.seen * bad, record.seen * usual)
    return Progress(months, *(np.bincount(place, each[cells]).astype(float) for each in sums))
