"""Claims and units by attribute on a chart, and the parts of them that are held against each other.

Where units carry an attribute, a group's share of each lot's units says what share of the claims to expect.
Units that are known only by month of sale are moved to months of production by the usual wait between the
two, and the other way round. The constants are set by judgement.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.detection.baseline import Baseline, Counts
from warrantycast.stats.detection.causes.breakdown import MISSING, Breakdown, Rows
from warrantycast.stats.detection.chart import Chart, volume_variance
from warrantycast.stats.detection.production import production_lots, shelf_shares
from warrantycast.stats.detection.shift import Value
from warrantycast.stats.detection.terms import Likeness
from warrantycast.stats.history import ALL_MODES, UNKNOWN, History

Segment = tuple[Value, ...]
"""The claims and units that have all of these values."""

MATCHED_SHARE = 0.9
"""With fewer claims on values that units have too, the two files mean different things by the attribute."""

LEAST_SHARE = 0.001
"""Of a lot's units, so that the logit is finite."""

FIRST_LOTS = 3
"""A value that none of the first so many lots have is new, and has no usual rate of its own."""

NEW, ESTABLISHED = (0.2, 0.15), (1.0, 0.5)
"""`Likeness.level_sd` and `age_scale`. A new value is expected to do much as the other units do."""


@dataclass(frozen=True)
class Source:
    """Units by month."""

    rows: Rows
    to_lots: Floats
    """By month and lot: where those units belong on the chart."""


@dataclass(frozen=True)
class Pool:
    unchanged: Baseline
    """Of all the product's claims."""
    names: Mapping[str, Sequence[str]]
    claims: Rows
    """A traced claim's place is its cell. Untraced claims follow the cells, by month."""
    modes: Ints
    sources: tuple[Source, ...]
    """The most direct first. A lot takes its units from the first that has any."""
    of_units: frozenset[str]
    """The attributes that units carry."""

    @property
    def chart(self) -> Chart:
        return self.unchanged.chart

    @property
    def places(self) -> int:
        return self.chart.exposure.size + self.chart.months

    def of_mode(self, mode: str) -> Self:
        return self if mode == ALL_MODES else self.with_claims(self.modes == self.chart.modes.index(mode))

    def only(self, attributes: Collection[str]) -> Self:
        """Without the other attributes, which every part of it would have to copy."""
        sources = tuple(replace(each, rows=each.rows.only(attributes)) for each in self.sources)
        of_units = self.of_units.intersection(attributes)
        return replace(self, claims=self.claims.only(attributes), sources=sources, of_units=of_units)

    def with_claims(self, keep: Bools) -> Self:
        return self if keep.all() else replace(self, claims=self.claims.where(keep), modes=self.modes[keep])

    def knowing(self, attributes: Collection[str]) -> Self:
        """Without the rows that lack a value of any of them."""

        def is_known(rows: Rows, among: Collection[str]) -> Bools:
            known = np.ones(len(rows.count), bool)
            for attribute in among:
                known &= rows.codes[attribute] != MISSING
            return known

        return self._where(is_known, attributes)

    def among(self, *segments: Segment) -> Self:
        return self._where(lambda rows, among: self._match(rows, segments, among), attributes_of(segments))

    def outside(self, *segments: Segment) -> Self:
        attributes = attributes_of(segments)
        return self.knowing(attributes)._where(
            lambda rows, among: ~self._match(rows, segments, among), attributes
        )

    def has_units(self, attributes: Collection[str]) -> bool:
        """Whether some units carry all of them, so that a group of their values has a rate."""
        return self.of_units.issuperset(attributes) and any(
            np.all([source.rows.codes[each] != MISSING for each in attributes], axis=0).any()
            for source in self.sources
        )

    def cells(self, by_place: Floats | None = None) -> Floats:
        """Its claims by lot and age, with the untraced ones shared out; or any tallies of places."""
        traced, untraced = self._split(self._tally() if by_place is None else by_place)
        return traced + self._shared_out(untraced) if untraced.any() else traced

    def traced(self) -> Floats:
        """By lot and age."""
        return self._split(self._tally())[0]

    def claims_by_value(self, attribute: str, codes: Ints) -> Floats:
        """By value, lot and age. The last value stands for all others that are known."""
        return self.cells(self._by_value(self.claims, attribute, codes, self.places))

    def units_by_value(self, attribute: str, codes: Ints) -> Floats:
        """By value and lot, likewise."""
        return _first_with_units(
            [
                self._by_value(source.rows, attribute, codes, len(source.to_lots)) @ source.to_lots
                for source in self.sources
            ]
        )

    def counts(self, part: Self, by_rate: bool, has_past: bool = True) -> Counts:
        """The claims of a part against the pool's. For a rate, only lots with units of both count."""
        (own, own_untraced), (traced, untraced) = self._split(part._tally()), self._split(self._tally())
        likeness = None
        if by_rate:
            pairs = zip(part._units(), self._units(), strict=True)
            units = _first_with_units([np.stack([own, every - own]) for own, every in pairs])
            has_both = units.min(axis=0)[:, None] > 0
            own, traced = own * has_both, traced * has_both
            prior = ESTABLISHED if has_past and is_established(units).all() else NEW
            likeness = Likeness(special.logit(unit_shares(units)[0]), volume_variance(units[0]), *prior)
        return Counts(own, own_untraced, traced, self._shared_out(untraced), True, likeness)

    def _where(self, test: Callable[[Rows, Collection[str]], Bools], attributes: Collection[str]) -> Self:
        """An attribute that only claims have picks claims, as a failure mode does, and leaves the units."""
        keep, sources = test(self.claims, attributes), self.sources
        if of_units := self.of_units.intersection(attributes):
            sources = tuple(
                replace(each, rows=each.rows.where(test(each.rows, of_units))) for each in sources
            )
        return replace(self.with_claims(keep), sources=sources)

    def _match(self, rows: Rows, segments: Sequence[Segment], attributes: Collection[str]) -> Bools:
        matches = np.zeros(len(rows.count), bool)
        for segment in segments:
            has_all = np.ones(len(rows.count), bool)
            for attribute, name in segment:
                if attribute in attributes:
                    has_all &= rows.codes[attribute] == bisect_left(self.names[attribute], name)
            matches |= has_all
        return matches

    def _by_value(self, rows: Rows, attribute: str, codes: Ints, places: int) -> Floats:
        # MISSING takes the last slot, whose tally is dropped.
        slots = np.full(len(self.names[attribute]) + 1, len(codes))
        slots[codes], slots[MISSING] = np.arange(len(codes)), len(codes) + 1
        index = slots[rows.codes[attribute]] * places + rows.place
        return (
            np.bincount(index, rows.count, (len(codes) + 2) * places).reshape(-1, places)[:-1].astype(float)
        )

    def _tally(self) -> Floats:
        return np.bincount(self.claims.place, self.claims.count, self.places).astype(float)

    def _units(self) -> list[Floats]:
        return [
            np.bincount(each.rows.place, each.rows.count, len(each.to_lots)) @ each.to_lots
            for each in self.sources
        ]

    def _split(self, by_place: Floats) -> tuple[Floats, Floats]:
        cells = self.chart.exposure
        return by_place[..., : cells.size].reshape(*by_place.shape[:-1], *cells.shape), by_place[
            ..., cells.size :
        ]

    def _shared_out(self, by_month: Floats) -> Floats:
        month = np.add.outer(*map(np.arange, self.chart.exposure.shape))
        return np.asarray(by_month.take(month, axis=-1, mode="clip") * self.unchanged.untraced_shares)


def pool_of(
    breakdown: Breakdown, unchanged: Baseline, history: History, volumes: Mapping[int, float]
) -> Pool:
    chart = unchanged.chart
    lead = history.first_month - chart.first_month
    claims = replace(breakdown.claims, failed=breakdown.claims.failed + lead)
    lot = claims.lot if chart.axis == "sale" else production_lots(claims, lead, chart.exposure)
    cell = lot * chart.axes.ages + claims.failed - lot
    place = np.where(lot == UNKNOWN, chart.exposure.size + claims.failed, cell)
    watched = chart.watched[claims.failed]
    rows = Rows(place, claims.count, breakdown.claim_codes).where(watched)
    sources = _sources(breakdown, chart, lead, lambda: shelf_shares(history, volumes))
    of_units = frozenset(
        attribute
        for attribute, names in breakdown.names.items()
        if _agree(rows, sources, attribute, len(names))
    )
    return Pool(unchanged, breakdown.names, rows, claims.mode[watched], sources, of_units)


def attributes_of(segments: Sequence[Segment]) -> list[str]:
    return list(dict.fromkeys(value.attribute for segment in segments for value in segment))


def unit_shares(units: Floats) -> Floats:
    """By group and lot. A lot without units takes each group's share of all lots."""
    units = np.where(units.sum(axis=0) > 0, units, units.sum(axis=1, keepdims=True) + 1e-9)
    return np.asarray(np.clip(units / units.sum(axis=0), LEAST_SHARE, 1 - LEAST_SHARE))


def is_established(units: Floats) -> Bools:
    """By group, from its units by lot."""
    return np.asarray(units[:, np.flatnonzero(units.sum(axis=0))[:FIRST_LOTS]].any(axis=1))


def _first_with_units(by_source: Sequence[Floats]) -> Floats:
    """By group and lot. Returns can leave a group with less than no units."""
    units = np.maximum(by_source, 0)
    first = (units.sum(axis=1) > 0).argmax(axis=0)
    return np.asarray(units[first, :, np.arange(len(first))].T)


def _sources(
    breakdown: Breakdown, chart: Chart, lead: int, shelf: Callable[[], Floats]
) -> tuple[Source, ...]:
    def source(rows: Rows, later: int = 0) -> Source:
        """`later` is 1 to go from production to sale, and -1 to go back."""
        first = min(int(rows.place.min()), 0)
        month = np.arange(first, chart.months - lead)
        wait = np.arange(chart.months) - (month[:, None] + lead)
        shares = np.append(shelf(), 0) if later else np.array([1.0, 0])
        wait *= later or 1
        to_lots = np.where(wait >= 0, shares.take(wait, mode="clip"), 0)
        rows = rows.where(rows.place <= month[-1])
        return Source(replace(rows, place=rows.place - first), to_lots)

    choices = [(breakdown.sold, 0), (breakdown.made, 1)]
    if chart.axis == "production":
        choices = [(breakdown.sold_by_production, 0), (breakdown.made, 0), (breakdown.sold, -1)]
    return tuple(source(rows, later) for rows, later in choices if len(rows.count))


def _agree(claims: Rows, sources: Sequence[Source], attribute: str, values: int) -> bool:
    has_units = np.zeros(values + 1, bool)
    for source in sources:
        has_units[source.rows.codes[attribute]] = True
    has_units[MISSING] = False
    codes = claims.codes[attribute]
    matched, known = claims.count @ has_units[codes], claims.count @ (codes != MISSING)
    return bool(has_units.any() and matched >= MATCHED_SHARE * known)
