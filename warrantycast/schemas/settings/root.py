"""The whole of warrantycast.toml."""

from pydantic import Field, field_validator

from warrantycast.names import name_key
from warrantycast.schemas.settings.alerts import AlertSettings
from warrantycast.schemas.settings.books import BookSettings
from warrantycast.schemas.settings.campaigns import CampaignSettings
from warrantycast.schemas.settings.claim_types import ClaimTypeSettings
from warrantycast.schemas.settings.compute import ComputeSettings
from warrantycast.schemas.settings.cost import CostSettings
from warrantycast.schemas.settings.deliveries import DeliverySettings
from warrantycast.schemas.settings.export import ExportSettings
from warrantycast.schemas.settings.forecast import ForecastSettings
from warrantycast.schemas.settings.notifications import NotificationSettings
from warrantycast.schemas.settings.products import ProductSettings
from warrantycast.schemas.settings.reading import ReadingRules, ReadingSettings
from warrantycast.schemas.settings.schedule import ScheduleSettings
from warrantycast.schemas.settings.section import MonthSetting, Section, WarrantyMonths
from warrantycast.schemas.settings.sources import Sources
from warrantycast.schemas.settings.usage import Usage, UsageLimit


class Settings(Section):
    """Settings for the whole workspace. They stand at the top of the file, before any section."""

    title: str | None = None
    """A name for the workspace, shown on its reports."""
    remark: str | None = None
    """A sentence for every reader of the reports, such as where the data comes from."""
    warranty_months: WarrantyMonths | None = None
    """Warranty length of products that have none of their own."""
    usage_limit: UsageLimit | None = None
    """Kilometres, miles or hours, in the unit of the claims' `usage`, at which the warranty ends if its
    months have not run out first. For products that have none of their own."""
    unit_cost: float | None = Field(default=None, ge=0)
    """Cost of one claim, for products with no `unit_cost` of their own. It is the prior when few claims carry
    a cost, and the cost when none does. The costs of a product's family come before it."""
    repeat_claims: bool = True
    """Whether a unit stays in the field after a claim, and so may claim again. Set it to false where a unit
    that fails is gone, as when it is refunded or scrapped."""
    claims_from: MonthSetting | None = None
    """First month that the claims record covers. Earlier months count as unobserved, not as zero."""
    claims_through: MonthSetting | None = None
    """Last month that the claims record covers. Later months count as unobserved, not as zero."""
    booked_through: MonthSetting | None = None
    """Last month that the controller has booked. It and earlier closes change only with `--restate`."""

    sources: Sources = Field(default_factory=dict)
    reading: ReadingSettings = ReadingSettings()
    deliveries: DeliverySettings = DeliverySettings()
    claim_types: ClaimTypeSettings = ClaimTypeSettings()
    campaigns: dict[str, CampaignSettings] = Field(default_factory=dict)
    forecast: ForecastSettings = ForecastSettings()
    cost: CostSettings = CostSettings()
    books: BookSettings = BookSettings()
    usage: Usage = Usage()
    alerts: AlertSettings = AlertSettings()
    notifications: NotificationSettings = NotificationSettings()
    export: ExportSettings = ExportSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    compute: ComputeSettings = ComputeSettings()
    products: dict[str, ProductSettings] = Field(default_factory=dict)

    @field_validator("products")
    @classmethod
    def _one_table_a_product(cls, products: dict[str, ProductSettings]) -> dict[str, ProductSettings]:
        spellings: dict[str, str] = {}
        for name in products:
            if (first := spellings.setdefault(name_key(name), name)) != name:
                raise ValueError(f"{first!r} and {name!r} are the same product; merge their tables")
        return products

    @property
    def for_reading(self) -> ReadingRules:
        return ReadingRules(
            **dict(self.reading),
            fiscal_year_starts=self.books.fiscal_year_starts,
            fiscal_year_named_by=self.books.fiscal_year_named_by,
            currency=self.cost.currency,
            ignored_statuses=self.deliveries.ignored_statuses,
            ignored_sales_statuses=self.deliveries.ignored_sales_statuses,
            warranty_months=self.warranty_months,
            claim_types=self.all_claim_types,
        )

    @property
    def all_claim_types(self) -> ClaimTypeSettings:
        """With those that stand for the declared campaigns."""
        declared = (text for name, one in self.campaigns.items() for text in (name, *one.claim_types))
        return self.claim_types.model_copy(update={"campaign": (*self.claim_types.campaign, *declared)})

    def of_product(self, name: str) -> ProductSettings:
        key = name_key(name)
        own = (settings for spelling, settings in self.products.items() if name_key(spelling) == key)
        return next(own, _NOTHING_SAID)


_NOTHING_SAID = ProductSettings()
