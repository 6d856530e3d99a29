"""The declared campaigns of a close, each with its claims and its reserve."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from warrantycast.names import name_key
from warrantycast.readers.values.claim_types import ClaimType
from warrantycast.schemas.settings.campaigns import CampaignSettings
from warrantycast.stats.arrays import seeded
from warrantycast.stats.campaigns.reserve import CampaignReserve, UnitCost, campaign_reserve
from warrantycast.stats.campaigns.take_up import Progress, experience_of_others, to_come
from warrantycast.stats.cost.pricing import Rates
from warrantycast.stats.history import History
from warrantycast.steps.reserve.campaigns.accounts import Account, Reported
from warrantycast.steps.run import Close


@dataclass(frozen=True)
class Campaign:
    name: str
    product: str
    """As the results spell it, or as the settings do when no file names it."""
    is_known_product: bool
    settings: CampaignSettings
    reported: Reported
    progress: Progress
    expected_take_up: float
    """Before its own claims: as stated, or as the other campaigns suggest."""
    unit_cost: float
    reserve: CampaignReserve

    @property
    def account(self) -> Account:
        return Account(self.product, ClaimType.CAMPAIGN.value, self.name)


def declared_campaigns(
    close: Close, reported: Mapping[Account, Reported], histories: Sequence[History]
) -> Iterator[Campaign]:
    """Those decided by the as-of month."""
    names = dict(close.db.execute("campaigns.product_names").fetchall())
    by_product = {history.product: history for history in histories}
    rates = Rates(close.settings.cost.inflation, close.settings.cost.discount_rate)
    decided = []
    for name, settings in sorted(close.settings.campaigns.items()):
        if settings.first_month <= close.as_of:
            product = names.get(name_key(settings.product), settings.product)
            own = reported.get(Account(product, ClaimType.CAMPAIGN.value, name), Reported())
            decided.append(
                (name, product, settings, own, _progress(close, settings, own, by_product.get(product)))
            )
    experiences = experience_of_others([progress for *_, progress in decided])
    for (name, product, settings, own, progress), others in zip(decided, experiences, strict=True):
        updated = sum(
            sums.cost * (1 + rates.inflation) ** ((close.as_of - sums.month) / 12) for sums in own.months
        )
        cost = UnitCost(settings.unit_cost, own.costed, updated)
        months_open = None if settings.through is None else settings.through - close.as_of
        rng = seeded(name_key(name), close.as_of, "campaign")
        reserve = campaign_reserve(to_come(progress, others), cost, rates, months_open, rng)
        is_known, expected = name_key(product) in names, settings.take_up or others.take_up
        yield Campaign(name, product, is_known, settings, own, progress, expected, cost.mean, reserve)


def _progress(close: Close, settings: CampaignSettings, own: Reported, history: History | None) -> Progress:
    months = np.arange(settings.first_month, close.as_of + 1)
    claims = np.zeros(len(months))
    for sums in own.months:
        claims[sums.month - settings.first_month] = sums.claims
    observed = claims > 0
    if history:
        observed |= np.isin(months, history.first_month + np.flatnonzero(history.observed))
    if settings.through is not None:
        observed &= months <= settings.through  # after that, a lack of claims says nothing of the owners
    return Progress(settings.units, claims, observed, settings.take_up)
