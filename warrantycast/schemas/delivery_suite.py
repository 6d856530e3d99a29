"""The Great Expectations suite for a close's monthly sums: each check, and the scores that it allows."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from typing import Any

from warrantycast.stats.records.record import MANY_CLAIMS

FAR = 5.0
"""Standard deviations. Wide, as these checks look for faults in the files; real shifts raise alerts."""


@dataclass(frozen=True)
class Check:
    name: str
    expectation: str
    finding: str
    """A sentence about {months}, with the {observed} and the {expected} value."""
    highest: float
    lowest: float | None = None

    def refuses(self, score: float) -> bool:
        """A NaN is no score, and passes."""
        return score > self.highest or (self.lowest is not None and score < self.lowest)


CHECKS = {
    check.name: check
    for check in (
        Check(
            "claims_file",
            "The inbox holds a claims file.",
            "The inbox holds no claims file, so all months count as unobserved and the figures rest on the "
            "prior alone. If there are truly no claims, add a file with only the header claim_date.",
            highest=0,
        ),
        Check(
            "claims_missing",
            "No month lacks claims where many were expected.",
            "There are {observed:,.0f} claims in {months}, where at least {expected:,.0f} were expected.",
            highest=MANY_CLAIMS,
        ),
        Check(
            "claims_stop_early",
            "The last month's claims run to its end.",
            "The claims of {months} stop well before its end: there are {observed:,.0f}, where the whole "
            "month would have about {expected:,.0f}.",
            highest=MANY_CLAIMS,
        ),
        Check(
            "claims_start_late",
            "The claims record starts with the sales.",
            "There are no claims in {months}, where about {expected:,.0f} would be expected.",
            highest=MANY_CLAIMS,
        ),
        Check(
            "claims_before_sales",
            "The first month's claims fit its sales.",
            "There are {observed:,.0f} claims in {months}, the first month of sales, though its units "
            "would give about {expected:,.0f} in all. They are probably on units sold earlier: add those "
            "sales, or set claims_from to a later month.",
            highest=3,
        ),
        Check(
            "sales_missing",
            "No month lacks its sales.",
            "The sales of {months} look incomplete: {observed:,.0f} units, where about {expected:,.0f} are "
            "usual. Units that are missing get no reserve.",
            highest=0.5,
        ),
        Check(
            "sales_volume",
            "Recent sales are near their history.",
            "{observed:,.0f} units were sold in {months}, where about {expected:,.0f} are usual. Look for a "
            "doubled, partial or mistyped delivery.",
            highest=FAR,
            lowest=-FAR,
        ),
        Check(
            "claims_volume",
            "Recent claims are near their history.",
            "There are {observed:,.0f} claims in {months}, where about {expected:,.0f} are usual. Look for a "
            "doubled or partial delivery.",
            highest=FAR,
            lowest=-FAR,
        ),
        Check(
            "cost_level",
            "The recent cost of a claim is near its history.",
            "A typical claim cost {observed:,.2f} in {months}, against {expected:,.2f} before. Look "
            "for another currency or decimal mark.",
            highest=FAR,
            lowest=-FAR,
        ),
        Check(
            "cost_outlier",
            "No recent claim costs many times more than any before it.",
            "A claim in {months} cost {observed:,.2f}; the dearest before cost {expected:,.2f}. Look "
            "for a typing error.",
            highest=20,
        ),
        Check(
            "untraced_share",
            "The share of claims without a sale date has not jumped.",
            "{observed:.0%} of the claims in {months} have no sale date, against {expected:.0%} before.",
            highest=FAR,
        ),
    )
}


_by_comparison = ContextVar("by_comparison", default=False)


@contextmanager
def without_great_expectations() -> Iterator[None]:
    """The same limits and verdicts, for one who would otherwise wait seconds for its import."""
    token = _by_comparison.set(True)
    try:
        yield
    finally:
        _by_comparison.reset(token)


def failing_rows(checks: Sequence[str], scores: Sequence[float]) -> list[int]:
    """The places of the scores that their check does not allow, from one validation."""
    if _by_comparison.get():
        return [row for row, check in enumerate(checks) if CHECKS[check].refuses(scores[row])]

    import pandas as pd

    limits = [(CHECKS[check].lowest, CHECKS[check].highest) for check in checks]
    frame = pd.DataFrame(limits, columns=["lowest", "highest"], dtype=float).assign(score=scores)
    definition, suite = _validator()
    batch = definition.get_batch({"dataframe": frame.astype(float)})
    results = batch.validate(suite, result_format="COMPLETE").results
    return sorted(row for result in results for row in result.result["unexpected_index_list"])


@cache
def _validator() -> tuple[Any, Any]:
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    import great_expectations as gx
    from great_expectations.data_context.types import base
    from great_expectations.expectations.core.expect_column_pair_values_a_to_be_greater_than_b import (
        ExpectColumnPairValuesAToBeGreaterThanB,
    )

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=base.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("close").add_dataframe_asset("scores")
    # Each row brings its check's limits, as every expectation costs more than all the rows together.
    expectations = [
        ExpectColumnPairValuesAToBeGreaterThanB(
            column_A=upper, column_B=lower, or_equal=True, ignore_row_if="either_value_is_missing"
        )
        for upper, lower in (("highest", "score"), ("score", "lowest"))
    ]
    return asset.add_batch_definition_whole_dataframe("all"), gx.ExpectationSuite(
        "deliveries", expectations=expectations
    )
