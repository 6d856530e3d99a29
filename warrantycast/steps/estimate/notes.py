"""What a reader should know about an estimate, above all where it rests on the prior and not on claims."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from warrantycast.stats.arrays import Bools
from warrantycast.stats.history import History
from warrantycast.stats.little_data import FEW_CLAIMS, has_little_data
from warrantycast.stats.model.earlier_sales import earlier_share
from warrantycast.stats.model.lag import AWAITED_MONTHS, reporting_lag
from warrantycast.steps.estimate.one_product import Estimate
from warrantycast.steps.run import Note
from warrantycast.wording import counted, listed, long_month, percent

FAR_ABOVE = 5
"""A curve that gives this many times the claims on record, and more than a few, is worth a warning."""

NOTABLE_RISE = 0.25
"""A rise that would add this share to a unit's claims, and that the forecast leaves out, is worth a note."""

QUIET_AGES = 6
"""Claims that stop this many months short of the oldest units are worth a note."""


def notes_on(estimate: Estimate) -> Iterator[Note]:
    return (replace(note, note=estimate.product.about(note.note)) for note in _notes(estimate))


def _notes(estimate: Estimate) -> Iterator[Note]:
    name, predecessor = estimate.product.name, estimate.product.terms.predecessor
    source = estimate.prior_in_words
    if estimate.failure:
        reason = f"The model could not be fitted to this product's claims ({estimate.failure})."
        yield Note(name, "model", f"{reason} Its figures rest on the prior alone, from {source}.", "warning")
        return
    if (
        predecessor
        and estimate.product.is_standard
        and estimate.prior.source in ("family", "portfolio", "default")
    ):
        reason = f"The predecessor {predecessor} has no sales with a claims record yet; check its name."
        yield Note(name, "prior", f"{reason} The prior comes from {source} instead.", "warning")
    if gap := _gap_in_the_data(estimate):
        yield Note(name, "prior", f"{gap} rests on the prior, from {source}.")
    if (withheld := estimate.summary.withheld_share) > NOTABLE_RISE:
        yield Note(name, "model", _rise_withheld(withheld), "warning" if withheld > 1 else "info")
    yield from (Note(name, "model", note) for note in _about_the_record(estimate.product.history))
    yield from (Note(name, "model", note, "warning") for note in (*_doubts(estimate), *_gaps(estimate)))


def _rise_withheld(share: float) -> str:
    more = "more than twice as many" if share > 1 else f"{share:.0%} more"
    return (
        "The claim rate seems to rise at ages that few units have reached. Such a rise mostly levels off, so "
        f"it is not carried on in full. If it went on, a unit would have {more} claims over its warranty."
    )


def _doubts(estimate: Estimate) -> Iterator[str]:
    summary, history = estimate.summary, estimate.product.history
    if disagreement := _disagreement_with_prior(estimate):
        yield disagreement
    if earlier := round(float(earlier_share(history) @ history.totals())):
        yield (
            f"The first months have more claims than their units can explain. About {earlier:,} are put "
            f"down to units sold before {long_month(history.first_month)}, which are in neither the rates "
            "nor the reserve. Add the earlier sales if you have them. If there were none, give the claims of "
            "the first three months their sale dates, and they count as early failures."
        )
    if summary.claims_at_current_rate > max(FAR_ABOVE * summary.claims, FEW_CLAIMS):
        yield (
            f"The forecast rate is far above the rate seen so far: it would have given about "
            f"{summary.claims_at_current_rate:,.0f} claims where the record has {summary.claims:,.0f}. "
            "Unless the newest lots are that much worse, the reserve is too high. Check the prior, from "
            f"{estimate.prior_in_words}, and that no claims are missing."
        )


def _disagreement_with_prior(estimate: Estimate) -> str | None:
    """A product unlike the others is worth a word only while its later ages hang on it."""
    summary, history, source = estimate.summary, estimate.product.history, estimate.prior.source
    conflict, oldest = summary.conflict, _oldest_age_seen(history)
    young, stated = oldest < history.warranty[-1] / 2, source in ("stated", "components")
    if source == "default" or not (conflict.overruled or conflict.far_apart) or not (young or stated):
        return None
    gap = (
        f"The claims up to age {oldest} are far from what the prior, from {estimate.prior_in_words}, "
        f"expects: {conflict.claims:,.0f} against about {conflict.expected:,.0f}."
    )
    outcome = (
        f"Over the whole warranty the prior gave {percent(summary.prior.mean)}, and the forecast is "
        f"{percent(summary.posterior.mean)}."
    )
    doubt = (
        "It is too early to tell whether only the early failures differ or all ages do, so the reserve can "
        "be far off until the units are older."
    )
    advice = "Check the prior, and that no claims are missing or doubled."
    return f"{gap} {outcome} {doubt if young else advice}"


def _gaps(estimate: Estimate) -> Iterator[str]:
    """What the reserve holds for months missing from the middle of the record, and what it lets go."""
    history = estimate.product.history
    if history.observed.all():
        return
    lag = reporting_lag(history, estimate.prior.delays)
    missed, months_ago = lag.months_missed(history), np.arange(history.months)[::-1]

    def claims_of(months: Bools) -> str:
        outlook = estimate.outlook()
        expected = outlook.units[:, None] * outlook.per_unit.sum(axis=2)
        by_failure = np.bincount((outlook.failure_month() + history.months - 1).ravel(), expected.ravel())
        claims = float(by_failure[: history.months] @ lag.share_reported_in(months))
        names = [long_month(history.first_month + int(month)) for month in np.flatnonzero(months)]
        return f"The record lacks the reports of {listed(names)}, about {counted(round(claims), 'claim')}."

    if (awaited := missed & (months_ago < AWAITED_MONTHS)).any():
        yield f"{claims_of(awaited)} They stay in the reserve for up to {AWAITED_MONTHS} months."
    if (given_up := missed & (months_ago == AWAITED_MONTHS)).any():
        yield f"{claims_of(given_up)} They have not come, so this close releases them from the reserve."


def _gap_in_the_data(estimate: Estimate) -> str | None:
    """The start of a sentence that goes on "rests on the prior"."""
    summary, history = estimate.summary, estimate.product.history
    oldest, warranty = _oldest_age_seen(history), int(history.warranty[-1])
    ages = np.flatnonzero(history.chart().sum(axis=0))
    if not history.observed.any():
        return "There is no claims record, so the forecast"
    if summary.claims == 0:
        return "There are no claims yet, so the forecast"
    if has_little_data(summary.claims, summary.prior_weight):
        claims, units = counted(summary.claims, "claim"), counted(round(history.units.sum()), "unit")
        return f"With {claims} on {units} in {counted(history.months, 'month')}, much of the forecast"
    if len(ages) == 1:
        return f"Every traced claim came at age {ages[0]}, so the rate at other ages"
    if len(ages) and ages[-1] + QUIET_AGES <= oldest and not history.untraced().any():
        return f"No claim has come after age {ages[-1]}, so the low rate at later ages"
    if oldest < warranty:
        return f"No unit has been seen past age {oldest}, so the rate from there to age {warranty}"
    return None


def _oldest_age_seen(history: History) -> int:
    return int(np.flatnonzero(history.units_seen() > 0).max(initial=0))


def _about_the_record(history: History) -> Iterator[str]:
    claims, untraced = history.claims, history.untraced()
    total = claims.count.sum()
    if total and not claims.count[claims.reported == claims.failed].any():
        yield (
            "No claim has ever been reported in its month of failure, so the latest month's failures are "
            "unseen and their number rests on the prior and on earlier months."
        )
    if total and untraced.sum() == total:
        yield (
            "No claim has a sale date, so the curve by age is inferred from monthly totals and its shape "
            "rests on the prior in part. Sale dates would narrow the range."
        )
    lot, age = np.nonzero(history.covered() & (history.units > 0)[:, None])
    if stray := untraced[~np.isin(np.arange(history.months), lot + age)].sum():
        yield (
            f"The model leaves out {counted(stray, 'untraced claim')} from months when no unit on record "
            "was in warranty. Check the warranty length and the sales record."
        )
