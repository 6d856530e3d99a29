"""The axes that several charts have."""

from warrantycast.reports.charts import Axis
from warrantycast.stats.history import ALL_MODES

AGE = Axis("Age (months since the sale)", "whole")
CLAIMS_ADDED_UP = Axis("Claims per 1,000 units, added up")
MONTH_CLOSED = Axis("Month closed", "month")

MONTH_OF = {
    "sale": Axis("Lot (month of sale)", "month"),
    "production": Axis("Month of production", "month"),
    "failure": Axis("Month of failure", "month"),
}
"""By the `axis` of an alert or a fix."""


def claims_so_far(mode: str = ALL_MODES) -> Axis:
    return Axis("Claims so far" if mode == ALL_MODES else f"Claims so far: {mode}", "whole")
