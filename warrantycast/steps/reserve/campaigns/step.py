"""Writes the cost paid on claims that are not ordinary, and rolls each campaign's reserve forward."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from warrantycast.stats.cost.rollforward import ZERO, Period, Position, roll_forward
from warrantycast.steps.product import Product
from warrantycast.steps.reserve.campaigns.accounts import Account, Reported, load_positions, load_reported
from warrantycast.steps.reserve.campaigns.declared import Campaign, declared_campaigns
from warrantycast.steps.reserve.campaigns.failures_taken import failures_taken_warnings
from warrantycast.steps.reserve.campaigns.notes import campaign_notes, change_notes
from warrantycast.steps.reserve.campaigns.undeclared import burst_warnings, undeclared_warnings
from warrantycast.steps.reserve.claim_costs import previous_month
from warrantycast.steps.reserve.rollforward import interest_of_period
from warrantycast.steps.run import Close
from warrantycast.warehouse.database import Rows


def reserve_campaigns(close: Close, products: Sequence[Product]) -> None:
    """Needs the close's costs per claim, so it follows `forecast`."""
    histories = [product.history for product in products]
    close.save_notes(burst_warnings(close, histories))
    reported = load_reported(close)
    campaigns = list(declared_campaigns(close, reported, histories))
    if close.previous:
        starts = load_positions(close, close.previous.close_id)
    else:
        starts = {account: own.through(previous_month(close)).position() for account, own in reported.items()}
    if not (reported or campaigns or starts):
        return
    ends = _ends(close, reported, campaigns)
    close.save("other_claims", _movements(close, starts, ends, reported))
    close.save("campaigns", map(_estimate, campaigns))
    close.save_notes(
        [
            *undeclared_warnings(close, reported),
            *campaign_notes(close, campaigns, histories),
            *failures_taken_warnings(close, campaigns),
            *change_notes(close, starts, ends, reported),
        ]
    )


def _ends(
    close: Close, reported: Mapping[Account, Reported], campaigns: Sequence[Campaign]
) -> dict[Account, Position]:
    """A claim without a cost counts at the mean of its kind, and failing that as an ordinary claim."""
    rows = close.db.records("cost.positions", close_id=close.close_id)
    ordinary = {row["product"]: row["full_claim_cost"] for row in rows}
    return {
        account: own.position(own.cost / own.costed if own.costed else ordinary.get(account.product))
        for account, own in reported.items()
    } | {one.account: one.reported.position(one.unit_cost, one.reserve.cost) for one in campaigns}


def _movements(
    close: Close,
    starts: Mapping[Account, Position],
    ends: Mapping[Account, Position],
    reported: Mapping[Account, Reported],
) -> Iterator[Rows]:
    interest = interest_of_period(close)
    for account in sorted({*starts, *ends}, key=str):
        end = ends.get(account, Position(ZERO))
        movement = roll_forward(Period(starts.get(account, Position()), end), interest)
        assert movement, "a reserve of 0 is rolled forward too"
        is_new = not (close.previous and account in starts)
        if account.campaign and is_new:
            movement = replace(movement, new_sales=movement.re_estimate, re_estimate=ZERO)
        claims = reported.get(account, Reported()).claims
        yield {**account._asdict(), "claims": claims, **vars(end), **vars(movement)}


def _estimate(campaign: Campaign) -> Rows:
    return {
        "campaign": campaign.name,
        "product": campaign.product,
        "from_month": campaign.settings.first_month,
        "units": campaign.settings.units,
        **{name: round(figure, 2) for name, figure in vars(campaign.reserve).items() if name != "cost"},
    }
