"""What the user typed for a side, as the units that it stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from warrantycast.errors import InputError
from warrantycast.months import Month, parse_month
from warrantycast.names import name_key
from warrantycast.schemas.attributes import attribute_name
from warrantycast.warehouse.database import Database
from warrantycast.wording import listed

_MONTHS = re.compile(r"(?:(sold|made)=)?(\d{4}-\d\d?)(?:\.\.(\d{4}-\d\d?))?")
_FORMS = "A side is a product, a value such as supplier=Beta, or lots such as 2024-01..2024-06."


@dataclass(frozen=True)
class Side:
    name: str
    kind: str
    """Both sides must be of one."""
    product: str | None = None
    attribute: str | None = None
    value: str | None = None
    sold_from: Month = 0
    sold_to: Month = 9999 * 12
    made_from: Month | None = None
    made_to: Month | None = None

    @property
    def filters(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key not in ("name", "kind")}

    def overlaps(self, other: "Side") -> bool:
        if self.made_from and self.made_to and other.made_from and other.made_to:
            return self.made_from <= other.made_to and other.made_from <= self.made_to
        if self.kind == "months of sale":
            return self.sold_from <= other.sold_to and other.sold_from <= self.sold_to
        return self == other


def read_side(db: Database, text: str, products: Sequence[str]) -> Side:
    if name_key(text) not in map(name_key, products):
        if months := _MONTHS.fullmatch(text.strip()):
            return _lots(*months.groups())
        if "=" in text:
            return _value(db, *text.split("=", 1))
    product = stored_name(text, products, "product", _FORMS)
    return Side(product, "products", product)


def stored_name(text: str, names: Sequence[str], noun: str, advice: str = "") -> str:
    """The one of `names` that the user means."""
    for name in [text] if text in names else names:
        if name_key(name) == name_key(text):
            return name
    near = get_close_matches(text, names)
    known = f"Did you mean {listed(near)}?" if near else f"Known: {listed(names) or 'none'}."
    raise InputError(f"There is no {noun} {text!r}. {known} {advice}".strip())


def _lots(axis: str | None, first: str, last: str | None) -> Side:
    try:
        start, end = parse_month(first), parse_month(last or first)
    except ValueError as error:
        raise InputError(f"{error}.") from None
    if end < start:
        raise InputError(f"{first}..{last} runs backwards. Put the earlier month first.")
    span = f"{first} to {last}" if last else first
    if axis == "made":
        return Side(f"units made {span}", "months of production", made_from=start, made_to=end)
    return Side(f"units sold {span}", "months of sale", sold_from=start, sold_to=end)


def _value(db: Database, header: str, text: str) -> Side:
    attributes = db.arrays("drivers.attributes")["attribute"].tolist()
    attribute = stored_name(attribute_name(header), attributes, "attribute")
    values = db.arrays("compare.values", attribute=attribute)["name"].tolist()
    if not values:
        raise InputError(
            f"The units sold have no {attribute}, so there is no rate to compare. "
            "Add that column to the sales, or serials that lead to it in a production file."
        )
    value = stored_name(text, values, f"unit sold with the {attribute}")
    noun = attribute.replace("_", " ")
    return Side(f"{noun} {value}", f"values of {noun}", attribute=attribute, value=value)
