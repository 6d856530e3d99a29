"""Warns where a campaign that knows its claims by their failure mode may be taking real failures too."""

from collections.abc import Iterator, Sequence

from warrantycast.readers.problems import quoted
from warrantycast.readers.values.claim_types import ClaimType, type_of
from warrantycast.steps.reserve.campaigns.declared import Campaign
from warrantycast.steps.reserve.campaigns.notes import TOPIC
from warrantycast.steps.run import Close, Note
from warrantycast.wording import listed, long_month, percent

RECENT_MONTHS = 12
"""The model goes most by the latest claims, so those taken before this matter little."""
NOTABLE_SHARE = 0.05


def failures_taken_warnings(close: Close, campaigns: Sequence[Campaign]) -> Iterator[Note]:
    for campaign in campaigns:
        if not (modes := _modes_taken(close, campaign)):
            continue
        first = campaign.settings.first_month
        shares = close.db.records(
            "campaigns.share_before",
            close_id=close.close_id,
            product=campaign.product,
            modes=modes,
            first=first,
        )[0]
        measure = "cost" if shares["cost"] else "number"
        if (share := shares[measure] or 0) >= NOTABLE_SHARE:
            text = (
                f'The campaign "{campaign.name}" takes all {listed(map(quoted, modes))} claims from '
                f"{long_month(first)} on. Before that, such failures were {percent(share)} of the ordinary "
                f"claims by {measure}. Unless the campaign puts an end to them, the reserve is too low "
                "without them. To keep them in it, mark the campaign's claims as recalls in a claim_type "
                "column."
            )
            yield Note(campaign.product, TOPIC, text, "warning")


def _modes_taken(close: Close, campaign: Campaign) -> list[str]:
    """Of its claims that no type marks as campaign work."""
    taken = close.db.execute(
        "campaigns.kinds_taken",
        campaign=campaign.name,
        first=close.as_of - RECENT_MONTHS + 1,
        last=close.as_of,
    )
    types = close.settings.all_claim_types
    return sorted({mode for text, mode in taken.fetchall() if type_of(text, types) is not ClaimType.CAMPAIGN})
