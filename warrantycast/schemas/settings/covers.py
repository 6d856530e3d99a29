"""What the settings say about the parts of a product that have a warranty of their own."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from warrantycast.names import name_key
from warrantycast.schemas.settings.section import Section, WarrantyMonths
from warrantycast.schemas.settings.usage import UsageLimit

STANDARD_COVER = "standard"
"""The cover of all failure modes that no other names."""


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


class CoverSettings(Section):
    """Failure modes with a warranty of their own. All others have the product's: its standard cover."""

    failure_modes: Annotated[list[str], BeforeValidator(_as_list)] = Field(min_length=1)
    """As the claims name them. Case and spacing do not matter."""
    warranty_months: WarrantyMonths
    """Length of this cover, from the sale. It may be longer or shorter than the product's."""
    usage_limit: UsageLimit | None = None
    """Its own limit on kilometres or hours; 0 for none. By default it has the product's."""
    unit_cost: float | None = Field(default=None, ge=0)
    """Cost of one of its claims: the prior while few carry a cost. By default they lean on the product's."""


def _distinct(covers: dict[str, CoverSettings]) -> dict[str, CoverSettings]:
    keys = [STANDARD_COVER]
    for name in covers:
        if name_key(name) in keys:
            raise ValueError(f"the name {name!r} is taken; each cover needs its own, other than 'standard'")
        keys.append(name_key(name))
    return covers


Covers = Annotated[dict[str, CoverSettings], AfterValidator(_distinct)]
