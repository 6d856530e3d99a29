"""What headers mean."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from warrantycast.readers.values.dates import is_date
from warrantycast.readers.words import header_keys, plain

# The groups of synonyms.toml that may stand for a column, best first. Groups in one text rank alike.
_SALE_MONTH = ("sale_date month", "date", "maybe_sale_date maybe_invoice_date", "maybe_claim_date")
_RANKS = {
    ("sales", "month"): _SALE_MONTH,
    ("sales", "units"): ("units quantity", "maybe_units"),
    ("sales", "status"): ("sale_status", "status", "maybe_status"),
    ("claims", "claim_date"): ("claim_date", "opening_date", "date month", "report_date", "maybe_claim_date"),
    ("claims", "report_date"): ("report_date", "opening_date"),
    ("claims", "quantity"): ("quantity claims", "maybe_claims", "maybe_quantity"),
    ("claims", "cost"): ("cost", "part_of_cost", "maybe_cost"),
    ("retirements", "retired_date"): ("retired_date", "maybe_retired_date", "date month"),
    ("retirements", "quantity"): ("units_retired", "quantity", "maybe_units_retired", "maybe_quantity"),
    ("sales_plan", "month"): _SALE_MONTH,
    ("sales_plan", "planned_units"): ("planned_units", "units quantity"),
    ("production", "month"): ("production_date month", "date", "maybe_sale_date"),
    ("production", "produced"): ("produced shipped", "units quantity"),
    ("component_tests", "test_date"): ("test_date", "date month"),
    ("monthly_totals", "month"): ("month", "date", "sale_date claim_date"),
    ("monthly_totals", "units"): ("units", "quantity maybe_units"),
    ("monthly_totals", "produced"): ("produced shipped",),
    ("monthly_totals", "units_retired"): ("units_retired",),
    ("monthly_totals", "cost"): ("cost", "part_of_cost"),
    ("nevada", "month"): _SALE_MONTH,
    ("nevada", "units"): ("units quantity", "maybe_units shipped"),
}
_AGE = re.compile(
    r"(age|idade|edad|mis|mos|month|mes|meses|m|t)?[ _+]*(\d{1,3})(?:\.0)?[ _]*(mis|mos|months?|mes|meses|m)?"
)
_AGE_WORDS = ("age", "idade", "edad")

CLAIM_WORDS = re.compile(
    r"claim|reclam|repair|repar|consert|fail|falha|fall[ao]|defe[ci]|complain|averia|\brma"
)
"""Stems that betray claims, in a header or a file name, when the rest is unknown."""


def synonyms_of(group: str) -> list[str]:
    """The headers of one group of synonyms.toml."""
    headers = _split(_synonyms().get(group, ""))
    return headers if group.startswith("maybe") else [group, *headers]


def study_synonyms(section: str) -> dict[str, list[str]]:
    """The groups of one [section] of synonyms.toml, each with its own name first."""
    return {group: [group, *_split(text)] for group, text in _synonyms()[section].items()}


@cache
def keys_of(groups: str) -> frozenset[str]:
    """The header keys of groups of synonyms.toml, whose names are separated by spaces."""
    return frozenset(
        key for group in groups.split() for header in synonyms_of(group) for key in header_keys(header)
    )


def ranked_keys(layout: str, column: str) -> list[frozenset[str]]:
    return [keys_of(groups) for groups in _RANKS.get((layout, column), (column, f"maybe_{column}"))]


def header_score(row: Sequence[str], also: frozenset[str] = frozenset()) -> int:
    """The number of different headers that we know, `also` being the keys of those named in the settings."""
    keys = [header_keys(cell) for cell in set(row)]
    known = [own for own in keys if own & _all_keys() or own & also]
    if not (known and (dates := sum(map(is_date, row)))):
        return len(known)
    # A dated row is data, whatever words it has, unless it heads a Nevada chart or months of units.
    lot_keys = also.union(*ranked_keys("nevada", "month"), keys_of("product") if dates > 2 else ())
    return len(known) + (dates > 1) if any(own & lot_keys for own in known) else 0


def age_in(header: str) -> int | None:
    """The number in a header such as "3", "Age 3" or "M3"."""
    match = _AGE.fullmatch(plain(header))
    return int(match[2]) if match else None


def says_age(header: str) -> bool:
    return plain(header).startswith(_AGE_WORDS)


@cache
def _all_keys() -> frozenset[str]:
    """Those of the inbox: a study's headers, such as "to" and "t", would make data look like a header."""
    return keys_of(" ".join(group for group, text in _synonyms().items() if isinstance(text, str)))


def _split(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word]


@cache
def _synonyms() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "synonyms.toml").read_text(encoding="utf-8"))
