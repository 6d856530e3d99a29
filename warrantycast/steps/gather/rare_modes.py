"""Picks the failure codes that are too many and too rare to have curves of their own."""

from collections.abc import Sequence
from dataclasses import replace

from warrantycast.stats.history import UNSPECIFIED_MODE
from warrantycast.stats.rare_modes import RARE_MODES
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close, Note
from warrantycast.wording import percent

MOST_MODES = 30
"""A product with no more than these keeps them all."""

LEAST_SHARE = 0.01
"""Of its claims or of their cost: what a code needs to be among those kept."""


def with_rare_modes(close: Close, products: Sequence[Product]) -> list[Product]:
    if not (crowded := [each.name for each in products if len(each.history.modes) > MOST_MODES]):
        return list(products)
    limits = {"most": MOST_MODES, "least_share": LEAST_SHARE}
    common = dict(close.db.execute("rare_modes.common", products=crowded, **limits).fetchall())
    marked = [_marked(each, common.get(each.name, [])) if each.name in crowded else each for each in products]
    close.save_notes(_note(each) for each in marked if each.rare_modes)
    return marked


def _marked(product: Product, common: Sequence[str]) -> Product:
    """The modes that a cover names stay apart, as the user chose them."""
    rare = frozenset(product.parts[0].history.modes) - {*common, UNSPECIFIED_MODE}
    standard = [replace(cover, rare_modes=rare) for cover in product.covers[:1]]
    return replace(product, rare_modes=rare, covers=(*standard, *product.covers[1:]))


def _note(product: Product) -> Note:
    history = product.history
    is_rare = [mode in product.rare_modes for mode in history.modes]
    share = history.claims_by_mode() @ is_rare / history.claims.count.sum()
    note = (
        f"Its {len(product.rare_modes):,} rarest failure codes, with {percent(share)} of the claims, are "
        f'forecast together as "{RARE_MODES}". Each is still watched for a rise.'
    )
    return Note(product.name, "model", note)
