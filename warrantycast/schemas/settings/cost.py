"""Money."""

from typing import Literal

from pydantic import Field

from warrantycast.schemas.settings.section import Section


class CostSettings(Section):
    """How claims are turned into money."""

    currency: str = ""
    """The currency of the books, such as "BRL". It is shown beside every amount, and claims in any other are
    converted to it by the inbox's exchange rates."""
    inflation: float = Field(default=0, gt=-1, lt=1)
    """Yearly rise in the cost of a claim: 0.04 for 4%. It updates past costs and raises future ones."""
    discount_rate: float = Field(default=0, ge=0, lt=1)
    """Yearly rate at which the reserve is discounted, before inflation is taken out: 0.1 for 10%."""
    claim_costs: Literal["paid", "full"] = "paid"
    """What the claims' costs are: "paid" by the maker, or "full", with the pro-rata share still to apply."""
    opening_reserve: float = Field(default=0, ge=0, lt=1e14)
    """Reserve on the books before the first close, shared among the products that set none of their own."""
    service_level: float = Field(default=0.95, ge=0.5, le=0.99)
    """Probability that a month's claims stay within the figure given for spare parts and repairs."""
