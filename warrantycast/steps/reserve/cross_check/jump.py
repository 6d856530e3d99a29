"""Why a reserve has more than doubled or halved since the previous close."""

from collections.abc import Iterator

import numpy as np

from warrantycast.steps.reserve.cross_check.comparison import Comparison, PreviousReserve, mean_warranty
from warrantycast.steps.reserve.cross_check.gap import MARKED, NAMED_FROM
from warrantycast.wording import about, counted, expected, long_month, money, price, whole

CORRECTED = 0.05
"""The change in a figure of the previous close from which its correction is named."""

MOSTLY = 0.5


def jump_warning(check: Comparison, before: PreviousReserve, currency: str) -> str:
    now = check.reserve
    if check.claims_jumped:
        rose, figures = (
            now.claims > before.claims,
            f"{expected(before.claims)} to {expected(now.claims)} claims",
        )
    else:
        rose = (now.cost or 0) > (before.cost or 0)
        figures = " to ".join(money(about(each.cost), currency) for each in (before, now))
    moved = "doubled" if rose else "halved"
    finding = f"The reserve has more than {moved} since {long_month(before.as_of)}, from {figures}."
    change, effect = (now.cost or 0) - (before.cost or 0), before.release_effect or 0
    causes = [*_from_release(before, change, currency)]
    if change and effect / change > MOSTLY:
        return " ".join([finding, *causes])  # the rest would be held against the old model's figures
    causes += _from_prices(check, before, currency)
    if abs(now.claims - before.claims) > NAMED_FROM * before.claims:
        causes += _from_claims(check, before)
    return " ".join([finding, *causes])


def _from_release(before: PreviousReserve, change: float, currency: str) -> Iterator[str]:
    if before.release_effect and change and before.release_effect / change > NAMED_FROM:
        amount = money(about(abs(before.release_effect)), currency)
        yield f"A new release of the model accounts for {amount}, which is no news about the product."
    elif before.by_another_release and before.cost is None:
        yield "That close was made by another release of the model, which may account for it."


def _from_prices(check: Comparison, before: PreviousReserve, currency: str) -> Iterator[str]:
    costs = [
        each.cost / each.claims for each in (before, check.reserve) if each.cost is not None and each.claims
    ]
    if len(costs) == 2 and max(costs) > MARKED * min(costs):
        then, now = (money(price(cost), currency) for cost in costs)
        yield f"The mean cost of a claim to come went from {then} to {now}."


def _from_claims(check: Comparison, before: PreviousReserve) -> Iterator[str]:
    """The change is the new lots' claims, less those that fell due, plus a re-estimate."""
    history, change = check.history, check.reserve.claims - before.claims
    since = max(before.as_of + 1 - history.first_month, 0)
    on_new_lots = float(check.pending[since:].sum())
    if on_new_lots / change > NAMED_FROM:
        units = counted(history.units[since:].sum(), "unit")
        yield f"Sales of {units} since then add {expected(on_new_lots)} claims."
    if -before.expected_on_sold / change > NAMED_FROM:
        yield f"Warranties are running out: {expected(before.expected_on_sold)} claims were due by now."
    re_estimate = change - on_new_lots + before.expected_on_sold
    if re_estimate / change > NAMED_FROM:
        causes = [*_corrections(check, before), *_news(check, before, since, re_estimate)]
        yield from causes or [_unexplained(check, before, since)]


def _corrections(check: Comparison, before: PreviousReserve) -> Iterator[str]:
    if before.as_of < check.history.first_month:
        return
    known = check.history.until(before.as_of)
    for subject, then, now, unit in [
        ("The warranty on the units sold by then", before.mean_warranty, mean_warranty(known), "months"),
        ("The record of sales up to then", before.units_sold, known.units.sum(), "units"),
        ("The record of claims up to then", before.claims_so_far, known.claims.count.sum(), "claims"),
    ]:
        if then is not None and abs(now - then) > max(CORRECTED * then, 0.5):
            yield f"{subject} has changed from {whole(then)} to {whole(now)} {unit}."


def _news(check: Comparison, before: PreviousReserve, since: int, re_estimate: float) -> Iterator[str]:
    history, came = check.history, _reported(check, since)
    surprise = (came - before.expected) * np.sign(re_estimate)
    if surprise > max(2 * np.sqrt(before.expected + 1), (MARKED - 1) * min(came, before.expected)):
        yield f"{_against_forecast(came, before)}."
    late = check.reserve.ibnr_claims - before.ibnr_claims
    if late / re_estimate > NAMED_FROM:
        then, now = expected(before.ibnr_claims), expected(check.reserve.ibnr_claims)
        yield f"The part for late reports went from {then} to {now}."
    retired = history.retirements.count[history.retirements.month >= since].sum()
    if re_estimate < 0 and retired > NAMED_FROM * (retired + check.units_in_warranty):
        yield f"{counted(retired, 'unit')} left the field."


def _unexplained(check: Comparison, before: PreviousReserve, since: int) -> str:
    estimate = check.estimate
    source = (
        "" if estimate.prior.source == "default" else f", which also learns from {estimate.prior_in_words}"
    )
    return (
        f"{_against_forecast(_reported(check, since), before)}, which does not explain it: the change is in "
        f"the model's view of later ages{source}. Check it before booking."
    )


def _reported(check: Comparison, since: int) -> float:
    claims = check.history.claims
    return float(claims.count[claims.reported >= since].sum())


def _against_forecast(came: float, before: PreviousReserve) -> str:
    return f"Since then {counted(came, 'claim')} came against a forecast of {expected(before.expected)}"
