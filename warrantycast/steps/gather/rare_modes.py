"""Picks the failure codes that are too many and too rare to have curves of their own.

Relatives keep the same codes apart, as a young product learns from their modes by name.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from scipy.cluster.hierarchy import DisjointSet

from warrantycast.names import name_key
from warrantycast.stats.cost.policies import Policy
from warrantycast.stats.history import UNSPECIFIED_MODE
from warrantycast.stats.rare_modes import MOST_MODES, RARE_MODES, CodeSums, pools_of, shares_paid
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close, Note
from warrantycast.wording import percent

FREE_TEXT_SHARE = 0.9
"""Codes for each claim. By judgement."""


def with_rare_modes(close: Close, products: Sequence[Product]) -> list[Product]:
    crowded = [kin for kin in _kin(products) if any(len(each.history.modes) > MOST_MODES for each in kin)]
    if not crowded:
        return list(products)
    sums, marked = _sums(close, [each for kin in crowded for each in kin]), {}
    for kin in crowded:
        for product, pools in zip(kin, pools_of([sums[each.name] for each in kin]), strict=True):
            marked[product.name] = _marked(product, pools)
    close.save_notes(_note(marked[name]) for name in sorted(marked) if marked[name].rare_modes)
    return [marked.get(each.name, each) for each in products]


def _kin(products: Sequence[Product]) -> list[list[Product]]:
    """Those that families and predecessors join."""
    position = {name_key(each.name): place for place, each in enumerate(products)}
    joined, first_of_family = DisjointSet(range(len(products))), dict[str, int]()
    for place, product in enumerate(products):
        joined.merge(place, position.get(name_key(product.terms.predecessor or ""), place))
        if family := product.terms.family:
            joined.merge(place, first_of_family.setdefault(name_key(family), place))
    return [[products[place] for place in sorted(kin)] for kin in joined.subsets()]


def _sums(close: Close, products: Sequence[Product]) -> dict[str, dict[str, CodeSums]]:
    """By product and code."""
    as_paid, shares = close.settings.cost.claim_costs == "paid", {}
    for product in products:
        part, policy = product.parts[0], product.policy if as_paid else Policy()
        paid = policy.by_lot_and_age(part.history.warranty, part.lengths, part.history.units)
        shares[product.name] = shares_paid(part.history, paid)
    sums: dict[str, dict[str, CodeSums]] = {name: {} for name in shares}
    rows = close.db.execute("rare_modes.codes", close_id=close.close_id, products=list(shares))
    for name, code, claims, with_cost, cost in rows.fetchall():
        sums[name][code] = CodeSums(claims, cost, with_cost * shares[name].get(code, 1))
    return sums


def _marked(product: Product, pools: Mapping[str, str]) -> Product:
    """The modes that a cover names stay apart, as the user chose them."""
    codes = product.parts[0].history.modes
    rare = {code: pools[code] for code in codes if code in pools and code != UNSPECIFIED_MODE}
    standard = [replace(cover, rare_modes=rare) for cover in product.covers[:1]]
    return replace(product, rare_modes=rare, covers=(*standard, *product.covers[1:]))


def _note(product: Product) -> Note:
    history, codes = product.history, len(product.rare_modes)
    claims = history.claims.count.sum()
    share = history.claims_by_mode() @ [mode in product.rare_modes for mode in history.modes] / claims
    note = (
        f"Of its failure codes, the rare ones ({codes:,}, with {percent(share)} of the claims) are "
        f'forecast in pools of like cost, named "{RARE_MODES}". Each is still watched for a rise.'
    )
    if codes > max(FREE_TEXT_SHARE * claims, MOST_MODES):
        note += " Nearly every claim has a code of its own: check that the column is not free text."
    return Note(product.name, "model", note)
