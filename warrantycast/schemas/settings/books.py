"""The company's accounts."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from warrantycast.names import name_key
from warrantycast.schemas.settings.section import MonthOfYear, MonthSetting, Section

Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
AccountName = Annotated[Words, Field(coerce_numbers_to_str=True)]

_PARTS_OF_THE_LIABILITY = ("liability", "unpaid", "campaigns", "adjustments")


class AdjustmentSettings(Section):
    """A judgement that is booked beside the model's reserve. Write `[[books.adjustments]]` above each."""

    product: AccountName
    """The product that it is for."""
    amount: float = Field(gt=-1e14, lt=1e14, strict=True)
    """What it adds to the liability for as long as it is held. A negative amount lowers it."""
    first_month: MonthSetting = Field(alias="from")
    """The first close that holds it."""
    through: MonthSetting | None = None
    """The last close that holds it. Unset, it is held until it is taken out of the settings."""
    reason: Words
    """Why the model's figure is not enough. It is shown in the report and the journal."""
    by: Words
    """Who decided it."""

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.through is not None and self.through < self.first_month:
            raise ValueError(f"`through` is before `from` in {self.reason!r}")
        return self


class AccountSettings(Section):
    """The names or numbers of the journal's accounts."""

    liability: AccountName = "Warranty liability"
    """The model's reserve, and each other part of the liability that has no account of its own."""
    unpaid: AccountName | None = None
    """Claims reported but not yet paid. Unset, it is `liability`."""
    campaigns: AccountName | None = None
    """The campaigns' reserves. Unset, it is `liability`."""
    adjustments: AccountName | None = None
    """The adjustments. Unset, it is `liability`."""
    expense: AccountName = "Warranty expense"
    """Charged with new sales, campaigns, and the claims that have no reserve."""
    change_of_estimate: AccountName | None = None
    """Charged with re-estimates and adjustments. Unset, it is `expense`."""
    interest: AccountName = "Interest expense"
    """Charged with the unwinding of the discount."""
    exchange: AccountName = "Exchange differences"
    """Charged with what a change of rate does to a claim before it is paid."""
    payments: AccountName = "Warranty claims clearing"
    """Credited with the claims paid: the account that your system debits when it pays one."""
    brought_forward: AccountName = "Warranty reserve brought forward"
    """The account that held `opening_reserve`. If that is `liability` itself, no entry moves it."""
    recoverable: AccountName = "Expected supplier recoveries"
    """The asset for recoveries that are still expected."""
    recovery_income: AccountName = "Supplier recovery income"
    """Credited with recoveries, as they come to be expected."""
    recovered: AccountName = "Supplier recoveries clearing"
    """Debited with the recoveries made: the account that your system credits with a supplier's money."""

    @property
    def by_role(self) -> dict[str, str]:
        return {
            role: name or (self.liability if role in _PARTS_OF_THE_LIABILITY else self.expense)
            for role, name in self
        }

    @model_validator(mode="after")
    def _liability_stands_alone(self) -> Self:
        accounts = {role: name_key(name) for role, name in self.by_role.items() if role != "brought_forward"}
        own = {accounts.pop(role) for role in _PARTS_OF_THE_LIABILITY}
        for role, account in accounts.items():
            if account in own:
                raise ValueError(
                    f"`{role}` names an account of the liability, whose balance would then be wrong. "
                    "Give it another"
                )
        return self


class BookSettings(Section):
    """The calendar of the accounts, and what is booked beside the model's reserve."""

    fiscal_year_starts: MonthOfYear | None = None
    """The month in which the fiscal year starts: 4 for April. Files with fiscal periods need it. Unset, the
    quarter and the year to date are those of the calendar."""
    fiscal_year_named_by: Literal["start", "end"] | None = None
    """Whether fiscal year 2025 has its "start" or its "end" in 2025. Unset, it is the start, unless the
    claims contradict that."""
    expect_recoveries: bool = True
    """Whether suppliers are expected to go on repaying the share that they have so far. Set it to false where
    that is not certain enough to be an asset: recoveries are then booked only as they are made."""
    adjustments: tuple[AdjustmentSettings, ...] = ()
    accounts: AccountSettings = AccountSettings()

    @field_validator("adjustments", mode="before")
    @classmethod
    def _in_double_brackets(cls, adjustments: object) -> object:
        if isinstance(adjustments, dict):
            raise ValueError("write [[books.adjustments]], in double brackets, above each adjustment")
        return adjustments

    @field_validator("adjustments")
    @classmethod
    def _each_once(cls, adjustments: tuple[AdjustmentSettings, ...]) -> tuple[AdjustmentSettings, ...]:
        for place, adjustment in enumerate(adjustments):
            if adjustment in adjustments[:place]:
                raise ValueError(f"{adjustment.reason!r} is there twice. Take one out, or add up the amounts")
        return adjustments
