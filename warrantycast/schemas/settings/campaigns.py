"""Recalls and service campaigns that have been decided."""

from typing import Self

from pydantic import Field, model_validator

from warrantycast.schemas.settings.section import MonthSetting, Section


class CampaignSettings(Section):
    """A recall or service campaign, which gets a reserve of its own. The name is your own."""

    product: str = Field(min_length=1)
    """The product that it is for. A campaign on several needs a table for each."""
    first_month: MonthSetting = Field(alias="from")
    """The month in which it was decided. The reserve starts at that close."""
    units: int = Field(gt=0, le=10**9)
    """All the units that it calls in, done or not."""
    unit_cost: float = Field(ge=0, le=1e9)
    """Expected cost of doing one unit. The costs of its own claims take over as they come."""
    take_up: float | None = Field(default=None, gt=0, le=1)
    """The share of the units that you expect ever to be done: 0.3 for 30%. Unset, it is 0.7, loosely held,
    or what your other campaigns suggest. Its own claims take over as they come."""
    through: MonthSetting | None = None
    """The last month in which you expect to pay for it. From that close on, it has no reserve."""
    claim_types: tuple[str, ...] = ()
    """Values of `claim_type` that mark its claims. * stands for any text."""
    failure_modes: tuple[str, ...] = ()
    """Failure modes that mark its claims while it is open. Where `claim_type` marks some claims of such a
    mode as campaign work, it takes only those. With neither list, it takes the claims that bear its name, and
    the product's campaign claims that no other campaign takes."""

    @property
    def is_marked(self) -> bool:
        """Whether the settings say what its claims look like."""
        return bool(self.claim_types or self.failure_modes)

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.through is not None and self.through < self.first_month:
            raise ValueError("`through` is before `from`")
        return self
