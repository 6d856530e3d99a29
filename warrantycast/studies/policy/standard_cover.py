"""The curve that a length is priced on: that of a product's standard cover, for a unit still covered."""

from dataclasses import dataclass

import numpy as np

from warrantycast.schemas.settings.covers import STANDARD_COVER
from warrantycast.stats.arrays import Floats
from warrantycast.stats.lengths import Lengths
from warrantycast.warehouse.database import Database
from warrantycast.wording import listed, significant

_NEARLY_ALL = 1 - 1e-9
_REPEATS = "The curve holds repeat claims already, so non-renewing and minimal-repair terms add none."
_NO_REPEATS = (
    "The close takes a unit that fails to be gone, as first-failure terms do. Other terms add the claims "
    "that would follow."
)


@dataclass(frozen=True)
class StandardCurve:
    cumulative: Floats
    """The cumulative hazard by each age, up to the longest length that is sold now."""
    holds_repeats: bool
    ages_seen: int
    claim_cost: float | None
    notes: tuple[str, ...]


def standard_curve(db: Database, close_id: int, product: str, claim_cost: float | None) -> StandardCurve:
    """`claim_cost` is the full cost of one claim under any cover."""
    which = {"close_id": close_id, "product": product}
    curve = db.arrays("policy.standard_curve", **which)
    probability, repeats = curve["probability"], bool(db.value("policy.repeats", product=product))
    notes = [_REPEATS if repeats else _NO_REPEATS]
    if not repeats:  # the stored curve is then the share that has failed
        probability = np.diff(-np.log1p(-np.minimum(probability.cumsum(), _NEARLY_ALL)), prepend=0)
    if len((mix := db.arrays("policy.latest_lengths", **which))["months"]):
        probability = _unmixed(probability, Lengths(mix["months"][None], mix["shares"][None]))
        sold = " or ".join(map(str, mix["months"]))
        notes.append(f"It is sold with {sold} months. Each figure is for a unit sold with the length shown.")
    if covers := db.records("policy.further_covers", **which, standard=STANDARD_COVER):
        claim_cost = db.value("policy.cost_of_a_claim", **which, cover=STANDARD_COVER) or claim_cost
        rates = (
            f"{each['cover']} ({significant(each['accrual_rate'], 5)} a unit)"
            if each["accrual_rate"] is not None
            else each["cover"]
            for each in covers
        )
        notes.append(f"The figures are of the standard cover. These come on top: {listed(rates)}.")
    seen = int(np.count_nonzero(~curve["extrapolated"]))
    return StandardCurve(
        probability.cumsum(), repeats, min(seen, len(probability) - 1), claim_cost, tuple(notes)
    )


def _unmixed(probability: Floats, lengths: Lengths) -> Floats:
    """The stored curve counts at each age only the share of the units whose warranty reaches it."""
    ages = min(int(lengths.longest[0]) + 1, len(probability))
    share = lengths.at_risk(ages).sum(axis=2) / Lengths.alike(lengths.longest).at_risk(ages)[..., 0]
    return np.asarray(probability[:ages] / share[0])
