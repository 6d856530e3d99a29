"""Finds a workbook's summary sheet, whose rows would add to the very rows that they sum up."""

import re
from collections.abc import Sequence
from itertools import permutations

import pyarrow as pa
import pyarrow.compute as pc

from warrantycast.names import name_key
from warrantycast.readers.kinds.batch import Batch
from warrantycast.readers.words import plain
from warrantycast.schemas.kinds import CLAIMS, MONTHLY_TOTALS, NEVADA, SALES

_SUMMARY_NAME = re.compile(r"summary|totals?\b|overview|pivot|consolida|resum|totais|\ball\b|\bgeral\b")
# Each can be summed from those before it.
_LEAST_SUMMED_FIRST = (SALES.name, CLAIMS.name, NEVADA.name, MONTHLY_TOTALS.name)


def find_summaries(batches: Sequence[Batch]) -> dict[str, str]:
    """Each sheet that looks like the sum of another, with that other."""
    counted = [batch for batch in batches if batch.kind in (SALES.name, CLAIMS.name)]
    return {
        summary.sheet: detail.sheet
        for summary, detail in permutations(counted, 2)
        if summary.kind == detail.kind and _rank(summary) > _rank(detail) and _overlap(summary, detail)
    }


def _rank(batch: Batch) -> tuple[bool, bool, int]:
    return (
        bool(_SUMMARY_NAME.search(plain(batch.sheet))),
        batch.is_spread,
        _LEAST_SUMMED_FIRST.index(batch.layout),
    )


def _overlap(one: Batch, other: Batch) -> bool:
    products, other_products = _products(one), _products(other)
    same_products = not products or not other_products or products & other_products
    return bool(same_products and one.months & other.months)


def _products(batch: Batch) -> set[str]:
    return {name_key(name) for name in pc.unique(batch.rows["product"].cast(pa.string())).to_pylist() if name}
