"""What the settings say about one product."""

from typing import Literal

from pydantic import Field

from warrantycast.schemas.settings.alerts import Target
from warrantycast.schemas.settings.covers import Covers
from warrantycast.schemas.settings.forecast import StatedPrior
from warrantycast.schemas.settings.section import MonthSetting, Section, WarrantyMonths
from warrantycast.schemas.settings.usage import Usage, UsageLimit

PolicyName = Literal["free", "pro-rata", "mixed"]


class ProductSettings(Section):
    """One product. Where the products file has the same column, the file wins."""

    warranty_months: WarrantyMonths | None = None
    """Length of the warranty."""
    usage_limit: UsageLimit | None = None
    """As the top-level setting, for this product; 0 for no limit."""
    covers: Covers = Field(default_factory=dict)
    family: str | None = None
    """Products of one family lend each other their experience."""
    unit_cost: float | None = Field(default=None, ge=0)
    """Cost of one claim: the prior when few claims carry a cost, and the cost when none does. The costs of
    the product's family come before it."""
    policy: PolicyName | None = None
    """What the maker pays: "free" (all of it; the default), "pro-rata" or "mixed"."""
    free_months: float | None = Field(default=None, ge=0)
    """Under a mixed policy, the months of free replacement before the pro-rata part."""
    opening_reserve: float | None = Field(default=None, ge=0, lt=1e14)
    """The product's reserve on the books before the first close."""
    predecessor: str | None = None
    """The product that this one replaces. Its experience is the prior."""
    discontinued: bool = False
    """No future sales are forecast."""
    repeat_claims: bool | None = None
    """As the top-level setting, for this product."""
    claims_from: MonthSetting | None = None
    """As the top-level setting, for this product."""
    claims_through: MonthSetting | None = None
    """As the top-level setting, for this product."""
    prior: StatedPrior | None = None
    target: Target | None = None
    usage: Usage | None = None
