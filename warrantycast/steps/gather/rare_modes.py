"""Picks the failure codes that are too many and too rare to have curves of their own."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from warrantycast.stats.cost.policies import Policy
from warrantycast.stats.history import UNSPECIFIED_MODE
from warrantycast.stats.rare_modes import RARE_MODES, pool_for, shares_paid
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close, Note
from warrantycast.wording import percent

MOST_MODES = 30
"""A product with no more than these keeps them all."""

LEAST_SHARE = 0.01
"""Of its claims or of their cost: what a code needs to be among those kept."""

FREE_TEXT_SHARE = 0.9
"""Codes for each claim. By judgement."""


def with_rare_modes(close: Close, products: Sequence[Product]) -> list[Product]:
    if not (crowded := [each.name for each in products if len(each.history.modes) > MOST_MODES]):
        return list(products)
    limits = {"most": MOST_MODES, "least_share": LEAST_SHARE}
    rare = close.db.execute("rare_modes.rare", close_id=close.close_id, products=crowded, **limits)
    mean_costs: dict[str, dict[str, float | None]] = defaultdict(dict)
    for product, code, mean_cost in rare.fetchall():
        mean_costs[product][code] = mean_cost
    as_paid = close.settings.cost.claim_costs == "paid"
    marked = [
        _marked(each, mean_costs[each.name], each.policy if as_paid else Policy())
        if each.name in mean_costs
        else each
        for each in products
    ]
    close.save_notes(_note(each) for each in marked if each.rare_modes)
    return marked


def _marked(product: Product, mean_costs: Mapping[str, float | None], paid_under: Policy) -> Product:
    """The modes that a cover names stay apart, as the user chose them.

    Pools go by full cost: by what a pro-rata policy paid, old units' claims would be priced as cheap ones.
    """
    part = product.parts[0]
    paid = paid_under.by_lot_and_age(part.history.warranty, part.lengths, part.history.units)
    rare = {
        code: pool_for((cost := mean_costs[code]) and cost / share)
        for code, share in shares_paid(part.history, paid).items()
        if code in mean_costs and code != UNSPECIFIED_MODE
    }
    standard = [replace(cover, rare_modes=rare) for cover in product.covers[:1]]
    return replace(product, rare_modes=rare, covers=(*standard, *product.covers[1:]))


def _note(product: Product) -> Note:
    history = product.history
    is_rare = [mode in product.rare_modes for mode in history.modes]
    share = history.claims_by_mode() @ is_rare / history.claims.count.sum()
    note = (
        f"Its {len(product.rare_modes):,} rarest failure codes, with {percent(share)} of the claims, are "
        f'forecast in pools of like cost, named "{RARE_MODES}". Each is still watched for a rise.'
    )
    if len(product.rare_modes) > FREE_TEXT_SHARE * history.claims.count.sum():
        note += " Nearly every claim has a code of its own: check that the column is not free text."
    return Note(product.name, "model", note)
