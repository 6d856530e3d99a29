"""What all sections of the settings share."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer

from warrantycast.months import Month, month_name, month_of, parse_month

LONGEST_WARRANTY_MONTHS = 360


class Section(BaseModel):
    """A table of settings. Each field's docstring is its entry in docs/settings.md."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        allow_inf_nan=False,
        hide_input_in_errors=True,
    )


def _to_month(value: object) -> Month:
    return month_of(value) if isinstance(value, date) else parse_month(str(value))


MonthSetting = Annotated[Month, BeforeValidator(_to_month), PlainSerializer(month_name, when_used="json")]
"""Written "2025-03"."""


def _unquoted(value: object) -> object:
    return int(value) if isinstance(value, str) and value.strip().isdecimal() else value


ZeroOrOne = Annotated[Literal[0, 1], BeforeValidator(_unquoted)]
WarrantyMonths = Annotated[
    int, Field(ge=1, le=LONGEST_WARRANTY_MONTHS, strict=True), BeforeValidator(_unquoted)
]
MonthOfYear = Annotated[int, Field(ge=1, le=12, strict=True), BeforeValidator(_unquoted)]
