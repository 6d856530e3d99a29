"""Warns of campaigns that the claims show and the settings do not declare."""

from collections.abc import Iterator, Mapping, Sequence

from warrantycast.months import Month, month_name
from warrantycast.readers.problems import quoted
from warrantycast.readers.values.claim_types import ClaimType
from warrantycast.stats.campaigns.bursts import Burst, find_burst, is_one_repair
from warrantycast.stats.history import History
from warrantycast.steps.reserve.campaigns.accounts import Account, Reported
from warrantycast.steps.reserve.campaigns.notes import TOPIC
from warrantycast.steps.run import Close, Note
from warrantycast.wording import counted, expected, long_month

UNDER_WAY_MONTHS = 3
"""A campaign with a claim in so many last months is taken to be still under way."""


def undeclared_warnings(close: Close, reported: Mapping[Account, Reported]) -> Iterator[Note]:
    for (product, claim_type, campaign), own in reported.items():
        is_under_way = own.since(close.as_of - UNDER_WAY_MONTHS + 1).claims > 0
        if claim_type == ClaimType.CAMPAIGN and campaign is None and is_under_way:
            first = own.months[0].month
            text = (
                f"No declared campaign takes {counted(own.claims, 'campaign claim')} of {product}, from "
                f"{long_month(first)} on. Their cost is paid, but nothing is reserved for units still to be "
                f"done. {_how_to_declare(product, first)}."
            )
            yield Note(product, TOPIC, text, "warning")


def burst_warnings(close: Close, histories: Sequence[History]) -> Iterator[Note]:
    for history in histories:
        burst = find_burst(history)
        if burst and _has_one_cost(close, history.product, burst):
            yield Note(history.product, TOPIC, _describe(history.product, burst), "warning")


def _has_one_cost(close: Close, product: str, burst: Burst) -> bool:
    costs = close.db.arrays(
        "campaigns.costs_of_burst",
        close_id=close.close_id,
        product=product,
        mode=burst.mode,
        first=burst.first,
        last=burst.last,
    )
    return is_one_repair(costs["cost"], costs["quantity"], burst)


def _describe(product: str, burst: Burst) -> str:
    what = "Claims" if burst.mode is None else f"{quoted(burst.mode)} claims"
    marking = (
        "; and mark its claims as recalls in a claim_type column"
        if burst.mode is None
        else f", with failure_modes = {quoted([burst.mode])}"
    )
    return (
        f"{what} of {product} leapt in {long_month(burst.first)}, on {counted(burst.lots, 'month')} of sales "
        f"at once: {burst.claims:,.0f} in a month, where {expected(burst.expected)} would be usual. "
        "That looks like a recall or service campaign. They count as failures, which raises the reserve and "
        f"can raise alerts. {_how_to_declare(product, burst.first)}{marking}."
    )


def _how_to_declare(product: str, first: Month) -> str:
    return (
        f'To declare a campaign, add a table [campaigns."Its name"] to the settings, and give it product = '
        f'{quoted(product)}, from = "{month_name(first)}", its units and its unit_cost'
    )
