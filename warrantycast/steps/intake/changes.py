"""What a delivery changed, in words."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from warrantycast.months import Month
from warrantycast.wording import listed, long_month


@dataclass(frozen=True)
class Change:
    change: str
    severity: Literal["info", "warning"] = "info"


def span(first: Month, last: Month) -> str:
    return long_month(first) if first == last else f"{long_month(first)} to {long_month(last)}"


def spans(months: Iterable[Month]) -> str:
    """Such as "January 2025 to March 2025, July 2025"."""
    every = set(months)
    firsts = sorted(month for month in every if month - 1 not in every)
    lasts = sorted(month for month in every if month + 1 not in every)
    return listed(map(span, firsts, lasts))
