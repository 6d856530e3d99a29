"""Why a reserve lies far from the recent rate and the Weibull."""

from collections.abc import Iterator

import numpy as np

from warrantycast.stats.cost.mode_mix import oldest_age_seen
from warrantycast.stats.little_data import has_little_data
from warrantycast.stats.model.recent_rate import RECENT_MONTHS, RecentRate, exposure
from warrantycast.steps.reserve.cross_check.comparison import Comparison
from warrantycast.wording import counted, expected, percent

NAMED_FROM = 0.25
"""The share of a gap that a cause must explain to be named. By judgement."""

MARKED = 1.4
"""The ratio of two rates from which they are said to differ. By judgement."""

LATEST_MONTHS = 2

NO_CAUSE = "No one cause shows in the data; `warrantycast backtest` tells which method has done best."


def gap_warning(check: Comparison) -> str:
    weibull = "" if check.by_weibull is None else f" and a Weibull ({expected(check.by_weibull)})"
    side = "above" if check.side > 0 else "below"
    finding = (
        f"The reserve of {expected(check.reserve.claims)} claims is far {side} "
        f"the recent rate ({expected(check.by_recent_rate)}){weibull}."
    )
    causes = [*_from_what_is_ahead(check), *_from_the_record(check)]
    return " ".join([finding, *(causes or [NO_CAUSE])])


def _from_what_is_ahead(check: Comparison) -> Iterator[str]:
    history, estimate = check.history, check.estimate
    gap = check.reserve.claims - (check.by_recent_rate or 0)
    if check.reserve.ibnr_claims / gap > NAMED_FROM:
        late = expected(check.reserve.ibnr_claims)
        yield f"It holds {late} for late reports, which the simple methods leave out."
    recent = history.cell_months() >= history.months - RECENT_MONTHS
    retiring = (history.retired() * history.seen())[recent].sum() / check.recent.unit_months
    if gap < 0 and retiring * check.months_left.sum() > NAMED_FROM * check.units_in_warranty:
        yield f"About {percent(retiring)} of the units retire each month; the simple methods keep them all."
        return
    oldest = oldest_age_seen(history)
    unseen = float(check.pending[:, oldest + 1 :].sum())
    if (unseen - check.recent.rate * check.months_left[:, oldest + 1 :].sum()) / gap > NAMED_FROM:
        source = (
            "the trend of its own claims" if estimate.prior.source == "default" else estimate.prior_in_words
        )
        yield (
            f"It expects {'more' if gap > 0 else 'fewer'} failures past age {oldest}, which no unit has "
            f"reached: {expected(unseen)} claims, going by {source}."
        )


def _from_the_record(check: Comparison) -> Iterator[str]:
    history, rate, summary = check.history, check.recent.rate, check.estimate.summary

    def explains(ratio: float) -> bool:
        return ratio > MARKED if check.side > 0 else ratio < 1 / MARKED

    if rate and explains(ratio := RecentRate.of(history, LATEST_MONTHS).rate / rate):
        yield f"Claims in the last {LATEST_MONTHS} months ran at {ratio:.1f} times the recent rate."
    elif explains(ratio := RecentRate.of(history, history.months).rate / rate if rate else 1):
        yield f"Over its whole record, claims ran at {ratio:.1f} times the recent rate."
    if explains(ratio := _age_effect(check)):
        yield f"Its claim rate at the ages still ahead has been {ratio:.1f} times that at the recent ages."
    if has_little_data(summary.claims, summary.prior_weight):
        claims = counted(summary.claims, "claim")
        yield f"With {claims} of its own, it leans on {check.estimate.prior_in_words}."


def _age_effect(check: Comparison) -> float:
    """The observed rates by age, weighted by the exposure to come over the same by the recent exposure."""
    history, served = check.history, exposure(check.history)
    seen = served.any(axis=0)
    rates = history.chart().sum(axis=0)[seen] / served.sum(axis=0)[seen]
    ahead = check.months_left.sum(axis=0)[seen]
    lately = (served * (history.cell_months() >= history.months - RECENT_MONTHS)).sum(axis=0)[seen]
    if not (ahead.any() and rates @ lately):
        return 1
    return float(np.average(rates, weights=ahead) / np.average(rates, weights=lately))
