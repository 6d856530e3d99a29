"""Gives each declared campaign its own claims."""

from collections.abc import Sequence
from dataclasses import dataclass

from warrantycast.names import name_key
from warrantycast.readers.values.claim_types import is_among
from warrantycast.readers.words import spaced
from warrantycast.schemas.settings.campaigns import CampaignSettings
from warrantycast.steps.run import Run


@dataclass(frozen=True)
class _Alike:
    """Claims that nothing but their dates tells apart."""

    product: str
    claim_type: str | None
    failure_mode: str | None
    is_campaign_work: bool
    """By its type."""


def give_to_campaigns(run: Run) -> None:
    """A claim goes to the campaign that it names, else to the latest that was open at its date."""
    latest_first = sorted(run.settings.campaigns.items(), key=lambda item: (-item[1].first_month, item[0]))
    claims = {
        key: _candidates([_Alike(**row) for row in run.db.records("claim_types.kinds_of_claims", key=key)])
        for key in {name_key(campaign.product) for _, campaign in latest_first}
    }
    for test, while_open in (
        (_is_marked, True),
        (_is_marked_work, False),
        (_is_unmarked_work, True),
        (_is_unmarked_work, False),
    ):
        for name, campaign in latest_first:
            own = [alike for alike in claims[name_key(campaign.product)] if test(name, campaign, alike)]
            run.db.execute(
                "claim_types.give_to_campaign",
                campaign=name,
                first_month=campaign.first_month,
                through=campaign.through if while_open else None,
                products=[alike.product for alike in own],
                types=[alike.claim_type for alike in own],
                modes=[alike.failure_mode for alike in own],
            )


def _candidates(claims: Sequence[_Alike]) -> list[_Alike]:
    """Where types tell the campaign work on a part, its other claims are failures."""
    typed = {name_key(alike.failure_mode or "") for alike in claims if alike.is_campaign_work}
    return [
        alike for alike in claims if alike.is_campaign_work or name_key(alike.failure_mode or "") not in typed
    ]


def _is_marked(name: str, campaign: CampaignSettings, claims: _Alike) -> bool:
    claim_type, mode = claims.claim_type or "", claims.failure_mode or ""
    if campaign.is_marked:
        return is_among(claim_type, campaign.claim_types) or is_among(mode, campaign.failure_modes)
    if claims.is_campaign_work:
        return any(f" {spaced(name)} " in f" {spaced(text)} " for text in (claim_type, mode))
    # Where the type says that it is an ordinary claim, the part has failed by itself.
    return not claim_type and name_key(mode) == name_key(name)


def _is_marked_work(name: str, campaign: CampaignSettings, claims: _Alike) -> bool:
    return claims.is_campaign_work and _is_marked(name, campaign, claims)


def _is_unmarked_work(_name: str, campaign: CampaignSettings, claims: _Alike) -> bool:
    return claims.is_campaign_work and not campaign.is_marked
