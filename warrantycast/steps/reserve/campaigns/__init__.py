"""The claims that are not ordinary: what was paid for them, and a reserve for each declared campaign."""

from warrantycast.steps.reserve.campaigns.step import reserve_campaigns

__all__ = ["reserve_campaigns"]
