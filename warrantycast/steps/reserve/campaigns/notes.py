"""What a reader should know of the declared campaigns, and of claims that changed their type."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from warrantycast.stats.cost.rollforward import Position, cents
from warrantycast.stats.history import History
from warrantycast.steps.intake.changes import spans
from warrantycast.steps.reserve.campaigns.accounts import Account, Reported
from warrantycast.steps.reserve.campaigns.declared import Campaign
from warrantycast.steps.run import Close, Note
from warrantycast.wording import counted, long_month, percent

TOPIC = "campaigns"

LATE_START_MONTHS = 4
"""A campaign that has not begun after so many months may have claims that are not known for its own."""
FAR_BELOW, STALLED_MONTHS = 0.5, 12
"""Under this share of the take-up expected, and so soon after it began, the work may only be held up."""


def campaign_notes(
    close: Close, campaigns: Sequence[Campaign], histories: Sequence[History]
) -> Iterator[Note]:
    sold = {history.product: history.units.sum() for history in histories}
    for campaign in campaigns:
        product = campaign.product if campaign.product in sold else None
        for doubt in _doubts(close, campaign, campaigns, sold.get(campaign.product)):
            yield Note(product, TOPIC, f'The campaign "{campaign.name}" {doubt}', "warning")
        if campaign.progress.begun is None and campaign.settings.take_up is None and campaign.reserve.claims:
            yield Note(
                product,
                TOPIC,
                f'The campaign "{campaign.name}" has too few claims to learn from yet, so its reserve takes '
                f"{percent(campaign.expected_take_up)} of the units to come in. If you expect otherwise, as "
                "for a cheap product whose owners are not known, set its take_up.",
            )


def change_notes(
    close: Close,
    starts: Mapping[Account, Position],
    ends: Mapping[Account, Position],
    reported: Mapping[Account, Reported],
) -> Iterator[Note]:
    if not close.previous:
        return
    for account, start in starts.items():
        if start.closing and account not in ends:
            text = (
                f'The campaign "{account.campaign}" on {account.product} is no longer in the settings for '
                f"this month, so its reserve of {start.closing:,} is released. To end a campaign, keep its "
                "table and set `through`."
            )
            yield Note(None, TOPIC, text, "warning")
    yield from _taken_back(close, starts)
    earlier = {account: own.through(close.previous.as_of).cost for account, own in reported.items()}
    if any(
        cents(earlier.get(account, 0)) != starts.get(account, Position()).recorded_cost
        for account in {*earlier, *starts}
    ):
        yield Note(
            None,
            TOPIC,
            "Some claims of months already closed have changed their type, campaign or cost. The difference "
            "is in this month's cost paid, so a line that lost claims can be negative.",
        )


def _taken_back(close: Close, starts: Mapping[Account, Position]) -> Iterator[Note]:
    """Unlike its ordinary claims, these lines follow a product out of the files."""
    if not starts:
        return
    with_claims = set(close.db.arrays("campaigns.products_with_claims")["product"].tolist())
    for product in sorted({account.product for account in starts} - with_claims):
        if cost := sum(
            start.recorded_cost for account, start in starts.items() if account.product == product
        ):
            text = (
                f"The claims of {product} have left the files, so the {cost:,} booked for its campaign, "
                "goodwill and pre-delivery claims is taken back in this month's cost paid. If it was "
                "renamed, the new name takes that up. If not, put its claims back before booking."
            )
            yield Note(None, TOPIC, text, "warning")


def _doubts(
    close: Close, campaign: Campaign, others: Sequence[Campaign], sold: float | None
) -> Iterator[str]:
    settings, progress, done = campaign.settings, campaign.progress, campaign.reported.claims
    if not campaign.is_known_product:
        yield f"is for {campaign.product}, but no file names that product. Check the spelling."
        return
    if done > settings.units:
        yield (
            f"has {counted(done, 'claim')} for its {counted(settings.units, 'unit')}, so it has no reserve. "
            "Raise its units, or say with claim_types or failure_modes which claims are its own."
        )
    if not campaign.reserve.claims:
        return
    take_up = (done + campaign.reserve.claims) / settings.units
    is_young = progress.begun is not None and len(progress.claims) - progress.begun <= STALLED_MONTHS
    if is_young and settings.through is None and take_up < FAR_BELOW * campaign.expected_take_up:
        yield (
            f"has claims that point to a take-up of {percent(take_up)}, where "
            f"{percent(campaign.expected_take_up)} was expected, and its reserve goes by them. If the work "
            "is only held up, as for parts, the reserve is too low until it resumes. If not, set its take_up."
        )
    if sold is not None and settings.units > sold:
        yield (
            f"calls in {counted(settings.units, 'unit')}, and the files show only {sold:,.0f} sold. That is "
            "right only if the rest are in stock, or older than the sales record."
        )
    if progress.begun is None and len(progress.claims) > LATE_START_MONTHS:
        yield (
            f"has {counted(done, 'claim')} since {long_month(settings.first_month)}, so its reserve is not "
            "running down. If the work has begun, its claims may be counting as failures: say with "
            "claim_types or failure_modes which they are. If few owners will answer, set its take_up."
        )
    if (unseen := np.flatnonzero(~progress.observed)).size:
        yield (
            f"was open in {spans((settings.first_month + unseen).tolist())}, which the claims record does "
            "not cover. Units done then count as still to do, so its reserve may be too high: take them off "
            "its units."
        )
    for later in others:
        if _takes_over(later, campaign):
            yield (
                f'has had no claim since "{later.name}" began, which takes every campaign claim of the '
                "product that names neither. Tell them apart with claim_types or failure_modes, or end it "
                "with `through`."
            )


def _takes_over(later: Campaign, earlier: Campaign) -> bool:
    since = later.settings.first_month
    return (
        later.product == earlier.product
        and since >= earlier.settings.first_month
        and not (later.settings.is_marked or earlier.settings.is_marked)
        and later.reported.claims > 0
        and earlier.reported.since(since).claims == 0
        and earlier.reserve.claims >= 1
    )
