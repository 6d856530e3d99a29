"""Attributes: the columns that say where a unit or a claim comes from."""

import re
import unicodedata

KNOWN_ATTRIBUTES = (
    *("plant", "line", "supplier", "part", "batch", "firmware"),
    *("dealer", "region", "country", "channel"),
)
"""Read by their headers. Any other must be listed in the settings, as it may name a customer."""

# The other columns of the views and tables that hold attributes.
_TAKEN = """product sale_month claim_month report_month production_month failure_mode quantity cost standing
    claim_id serial source_file source_sheet source_row usage claim_type campaign original_cost currency
    paid_date unpaid recovery units line_id file_id rowid close_id as_of kind month sheet name attribute
    value outcome taken_as cover merged_into sale_line_id production_line_id found_months is_length_known
    sold_months covered_months months_past share_of_line stated_currency"""


def attribute_name(header: str) -> str:
    """The name of its column in the views: "Work shift" is work_shift. Empty for a header without words."""
    letters = unicodedata.normalize("NFKD", header.casefold())
    words = re.findall(r"[^\W_]+", "".join(one for one in letters if not unicodedata.combining(one)))
    name = unicodedata.normalize("NFC", "_".join(words))
    return f"attribute_{name}" if name in _TAKEN.split() else name
