"""What happens to a unit between the factory and its failure."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field

from warrantycast.schemas.settings.section import Section
from warrantycast.stats.usage.variables import check_daily_use, mean_of, parse_variable

UsageLimit = Annotated[float, Field(ge=0, lt=1e12, strict=True)]

_HOURS = ("h", "hr", "hrs", "hour", "hours", "hora", "horas")


def _checked(spec: str) -> str:
    parse_variable(spec)
    return spec


def _checked_use(spec: str) -> str:
    check_daily_use(parse_variable(spec))
    return spec


def _checked_pace(spec: str) -> str:
    if not 0 < mean_of(parse_variable(spec)) < 1e12:
        raise ValueError("a year's use must be above 0; a lognormal's MU is the logarithm of the median")
    return spec


class Usage(Section):
    """How long units wait on the shelf, and how customers use them. A product's own keys win, one by one."""

    shelf_days: Annotated[str, BeforeValidator(str), AfterValidator(_checked)] | None = None
    """Days from production to sale, for a product with production and no sales: a number, or a distribution
    such as "exponential:95". Without it, they are estimated from the claims that carry both dates."""
    hours_a_day: Annotated[str, BeforeValidator(str), AfterValidator(_checked_use)] | None = None
    """Hours of use a day: a number, or a distribution such as "weibull:2,2.25" or "histogram:0-2=30,2-8=70".
    It adds the life in hours to the results."""
    unit: str | None = None
    """What the claims' `usage` and a `usage_limit` count, such as "km", for the reports. With "hours",
    `hours_a_day` stands in for `per_year`."""
    per_year: Annotated[str, BeforeValidator(str), AfterValidator(_checked_pace)] | None = None
    """A year's use over all units, in that unit: the mean, or a distribution such as "lognormal:9.7,0.5". A
    `usage_limit` needs it until the claims carry readings, which then correct it."""
    reported_share: float | None = Field(default=None, gt=0, le=1)
    """Share of failures in warranty that become claims, such as 0.7. It adds true failures to the results."""

    @property
    def meter_counts_hours(self) -> bool:
        return (self.unit or "").strip().lower() in _HOURS

    def overridden_by(self, own: Self | None) -> Self:
        return self.model_copy(update=own.model_dump(exclude_none=True)) if own else self
