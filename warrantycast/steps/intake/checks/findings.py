"""Measures each product, each source and the whole workspace for the delivery checks."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Bools
from warrantycast.stats.records import gaps, jumps
from warrantycast.stats.records.record import MANY_CLAIMS, Measure, Record
from warrantycast.steps.intake.checks.records import Records

NOTABLE_SHARE = 0.05
"""A source that brings less of a product's claims than this does not make its months unobserved."""


@dataclass(frozen=True)
class Finding:
    """One measure of one check. It matters only if the suite fails it."""

    check: str
    measure: Measure
    products: Collection[str]
    product: str | None = None
    source: str | None = None


def measure_all(records: Records, unchecked_sales: Collection[str]) -> Iterator[Finding]:
    """The widest first. `unchecked_sales` are products whose units are no record of steady sales."""
    products = records.products
    alone = len(products) == 1
    if not alone:
        whole = Record.total(list(products.values()))
        youngest = max(records.youngest_ages.values(), default=0)
        for check, measure in _measures(whole, youngest, check_sales=not unchecked_sales, is_whole=True):
            yield Finding(check, measure, products)
    yield from _silent_sources(records)
    for name, record in products.items():
        youngest = records.youngest_ages.get(name, 0)
        for check, measure in _measures(record, youngest, name not in unchecked_sales, is_whole=alone):
            yield Finding(check, measure, [name], product=name)


def _measures(
    record: Record, youngest_age: int, check_sales: bool, is_whole: bool
) -> Iterator[tuple[str, Measure]]:
    # Among many products some are quiet by chance while their file keeps coming: ask for more evidence.
    silences = [
        silence
        for silence in gaps.silences(record, record.claims)
        if silence.expected > MANY_CLAIMS * (1 if is_whole else min(len(silence.months), 3))
    ]
    measures: dict[str, Iterable[Measure]] = {
        "claims_missing": silences,
        "claims_start_late": gaps.late_start(record, youngest_age),
        "claims_before_sales": gaps.early_claims(record),
        "claims_volume": jumps.claims_volume(record, _outside(silences, record)),
        "cost_level": jumps.cost_level(record),
        "cost_outlier": jumps.dearest_claim(record),
        "untraced_share": jumps.untraced_share(record),
    }
    if check_sales:
        measures["sales_missing"] = missing = list(gaps.missing_sales(record.units))
        measures["sales_volume"] = jumps.sales_volume(record, _outside(missing, record))
    return ((check, measure) for check, found in measures.items() for measure in found)


def _silent_sources(records: Records) -> Iterator[Finding]:
    for source, claims in records.sources.items():
        names = [
            name
            for name, own in claims.items()
            if own.sum() >= NOTABLE_SHARE * records.products[name].claims.sum()
        ]
        if not names:
            continue
        record = Record.total([records.products[name] for name in names])
        own = np.sum([claims[name] for name in names], axis=0)
        for silence in gaps.silences(record, own):
            if gaps.leaves_a_hole(record, own, silence):
                yield Finding("claims_missing", silence, names, source=source)


def _outside(measures: Iterable[Measure], record: Record) -> Bools:
    return ~np.isin(np.arange(len(record.units)), [month for measure in measures for month in measure.months])
