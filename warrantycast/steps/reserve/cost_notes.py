"""What a reader should know of the cost that a product's claims are reserved at."""

from collections.abc import Iterator, Sequence

from warrantycast.stats.cost.ageing import AgeSums, share_missed
from warrantycast.stats.cost.mode_mix import share_past
from warrantycast.stats.cost.pricing import Pricing
from warrantycast.stats.outlook import Outlook
from warrantycast.steps.product import Product
from warrantycast.steps.reserve.claim_costs import CostRecord
from warrantycast.steps.reserve.prices import prices_by_mode
from warrantycast.steps.run import Note
from warrantycast.wording import percent

FEW_CLAIMS = 20
"""With fewer costs than this, a skewed mean can be off by half, and the reader is told."""

MUCH_UNSEEN = 1 / 3
"""The share of the reserve's claims at ages that nobody has seen, from which the reader is told."""


def cost_notes(
    product: Product, record: CostRecord, pricing: Pricing | None, outlooks: Sequence[Outlook]
) -> list[Note]:
    """`outlooks` are those of the product's parts."""
    notes = [*_on_sources(product, record, pricing), *_on_unseen_ages(product, record, outlooks[0])]
    if pricing and product.policy.name == "free":  # under any other, cost falls with age by design
        notes += _on_ageing(product, record, pricing, outlooks)
    return notes


def _on_sources(product: Product, record: CostRecord, pricing: Pricing | None) -> Iterator[Note]:
    costed, uncosted = int(sum(sums.claims for sums in record.own.values())), sum(record.uncosted.values())

    def note(text: str, *, warn: bool = False) -> Note:
        return Note(product.name, "cost", text, "warning" if warn else "info")

    if pricing is None:
        yield note(
            "There are no amounts of money, as no claim carries a cost. Add a cost column to the claims, "
            "or set unit_cost in the products file or the settings."
        )
        return
    if product.terms.policy == "mixed" and product.terms.free_months is None:
        yield note(
            "The mixed policy has no free_months, so it is priced as free throughout. Set it.", warn=True
        )
    if not costed and record.siblings:
        yield note("No claim of its own carries a cost, so the cost of a claim is its family's.")
    elif not costed:
        yield note("Every claim is taken to cost unit_cost, so the range of cost reflects their number only.")
    elif costed < FEW_CLAIMS:
        yield note(f"Its cost of a claim is uncertain, as it has only {costed} of its own to go by.")
    if costed and uncosted:
        yield note(f"{uncosted:,} of {costed + uncosted:,} claims have no cost. They count at the mean cost.")
    for mode, sums in record.own.items():
        if sums.total < 0:
            yield note(f"Credits exceed costs for {mode!r}. Its claims count as 0, not as income.", warn=True)


def _on_unseen_ages(product: Product, record: CostRecord, outlook: Outlook) -> Iterator[Note]:
    share = share_past(outlook, record.oldest_age)
    if share > MUCH_UNSEEN and (record.own or record.siblings):
        yield Note(
            product.name,
            "cost",
            f"{percent(share)} of the claims to come are past age {record.oldest_age}, which neither this "
            "product nor a related one has reached. Dearer failures may begin there, so the range of cost is "
            "wide and the reserve may be low. If an older product is like it, name that as its predecessor.",
        )


def _on_ageing(
    product: Product, record: CostRecord, pricing: Pricing, outlooks: Sequence[Outlook]
) -> Iterator[Note]:
    prices = prices_by_mode(product, pricing)
    missed = share_missed(
        (record.by_age.get(mode, AgeSums()), to_come, prices[mode])
        for part, outlook in zip(product.parts, outlooks, strict=True)
        for mode, to_come in zip(
            part.history.modes, outlook.pending[: outlook.sold_lots].sum(0).T, strict=True
        )
    )
    if missed:
        yield Note(
            product.name,
            "cost",
            "The cost of a claim changes with the unit's age, which the reserve ignores. If the trend "
            f"holds, the claims to come will cost about {abs(missed):.0%} {'more' if missed > 0 else 'less'} "
            "than is reserved. If older units need other repairs, give the claims a failure_mode that tells "
            "them apart. If prices have changed, set inflation under [cost]. Else consider an adjustment.",
            "warning",
        )
