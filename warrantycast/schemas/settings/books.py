"""The company's accounts."""

from typing import Literal

from warrantycast.schemas.settings.section import MonthOfYear, Section


class BookSettings(Section):
    """The calendar of the accounts."""

    fiscal_year_starts: MonthOfYear | None = None
    """The month in which the fiscal year starts: 4 for April. Files with fiscal periods need it."""
    fiscal_year_named_by: Literal["start", "end"] | None = None
    """Whether fiscal year 2025 has its "start" or its "end" in 2025. Unset, it is the start, unless the
    claims contradict that."""
