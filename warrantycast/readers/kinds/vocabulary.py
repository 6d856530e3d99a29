"""What headers mean."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache, partial
from importlib.resources import files
from typing import Any

from warrantycast.readers.formats.sheet import HeaderScore
from warrantycast.readers.values.periods import Unit, is_period
from warrantycast.readers.words import header_keys, plain, spaced
from warrantycast.schemas.settings.reading import FileSettings

# The groups of synonyms.toml that may stand for a column, best first. Groups in one text rank alike.
_SALE_MONTH = (
    "sale_date month",
    "date",
    "maybe_sale_date maybe_invoice_date",
    "maybe_claim_date",
    "maybe_month maybe_sale_period",
)
_RANKS = {
    ("sales", "month"): _SALE_MONTH,
    ("sales", "units"): ("units quantity", "maybe_units"),
    ("sales", "status"): ("sale_status", "status", "maybe_status"),
    ("claims", "claim_date"): (
        "claim_date",
        "opening_date",
        "date month",
        "report_date",
        "maybe_claim_date",
        "maybe_month maybe_claim_period",
    ),
    ("claims", "sale_date"): ("sale_date", "maybe_sale_date", "maybe_sale_period"),
    ("claims", "report_date"): ("report_date", "opening_date"),
    ("claims", "quantity"): ("quantity claims", "maybe_claims", "maybe_quantity"),
    ("claims", "cost"): ("cost", "part_of_cost", "maybe_cost"),
    ("recoveries", "recovery"): ("recovery", "maybe_cost", "cost"),
    ("recoveries", "recovery_date"): ("recovery_date", "date month", "maybe_recovery_date"),
    ("exchange_rates", "month"): ("month", "date", "maybe_rate_date maybe_month"),
    ("exchange_rates", "rate"): ("rate", "maybe_rate", "maybe_cost"),
    ("retirements", "retired_date"): ("retired_date", "maybe_retired_date", "date month", "maybe_month"),
    ("retirements", "quantity"): ("units_retired", "quantity", "maybe_units_retired", "maybe_quantity"),
    ("products", "failure_modes"): ("failure_modes", "failure_mode"),
    ("sales_plan", "month"): _SALE_MONTH,
    ("sales_plan", "planned_units"): ("planned_units", "units quantity"),
    ("production", "month"): ("production_date month", "date", "maybe_sale_date", "maybe_month"),
    ("production", "produced"): ("produced shipped", "units quantity"),
    ("component_tests", "test_date"): ("test_date", "date month"),
    ("monthly_totals", "month"): ("month", "date", "sale_date claim_date", "maybe_month"),
    ("monthly_totals", "units"): ("units", "quantity maybe_units"),
    ("monthly_totals", "produced"): ("produced shipped",),
    ("monthly_totals", "units_retired"): ("units_retired",),
    ("monthly_totals", "cost"): ("cost", "part_of_cost"),
    ("nevada", "month"): _SALE_MONTH,
    ("nevada", "units"): ("units quantity", "maybe_units shipped", "maybe_lot_size"),
}
_AGE_UNITS = {
    Unit.MONTH: "mis|mos|months|month|meses|mes|m",
    Unit.QUARTER: "quarters|quarter|qtr|q|trimestres|trimestre",
    Unit.WEEK: "weeks|week|wk|w|semanas|semana",
}
_AGE_UNIT = "|".join(_AGE_UNITS.values())
_AGE = re.compile(
    rf"(?:age|idade|edad|period|returns?|t|{_AGE_UNIT})?[ _+]*(\d{{1,3}})(?:\.0)?[ _]*(?:{_AGE_UNIT})?"
)
_RUNNING_WORDS = (
    *("cumulative", "cumulated", "cumul", "cum", "accumulated", "running total", "to date", "ytd"),
    *("year to date", "acumulado", "acumulada", "acumulados", "acumuladas", "acum"),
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
    headers = (
        header for group in groups.split() for header in (*synonyms_of(group), *_running_totals_of(group))
    )
    return frozenset(key for header in headers for key in header_keys(header))


def ranked_keys(layout: str, column: str) -> list[frozenset[str]]:
    return [keys_of(groups) for groups in _RANKS.get((layout, column), (column, f"maybe_{column}"))]


def header_score(row: Sequence[str], also: frozenset[str] = frozenset()) -> int:
    """The number of different headers that we know, `also` being the keys of those named in the settings."""
    keys = [header_keys(cell) for cell in set(row)]
    known = [own for own in keys if own & _all_keys() or own & also]
    if not (known and (dates := sum(map(is_period, row)))):
        return len(known)
    # A dated row is data, whatever words it has, unless it heads a Nevada chart or months of units.
    lot_keys = also.union(*ranked_keys("nevada", "month"), keys_of("product") if dates > 2 else ())
    return len(known) + (dates > 1) if any(own & lot_keys for own in known) else 0


def scorer(settings: FileSettings) -> HeaderScore:
    named = (header for headers in settings.columns.values() for header in as_list(headers))
    return partial(header_score, also=frozenset().union(*map(header_keys, named)))


def as_list(headers: str | list[str]) -> list[str]:
    return [header for header in ([headers] if isinstance(headers, str) else headers) if header]


def says_running_total(text: str) -> bool:
    return bool(re.search(rf"\b({'|'.join(_RUNNING_WORDS)})\b", spaced(text)))


def unit_of_age(header: str) -> Unit | None:
    """That which a header such as "Q3" or "3 months" names."""
    words = re.findall(r"[a-z]+", plain(header))
    return next((unit for unit, names in _AGE_UNITS.items() if set(words) & set(names.split("|"))), None)


def age_in(header: str) -> int | None:
    """The number in a header such as "3", "Age 3" or "M3"."""
    match = _AGE.fullmatch(plain(header))
    return int(match[1]) if match else None


def says_age(header: str) -> bool:
    return plain(header).startswith(_AGE_WORDS)


@cache
def _all_keys() -> frozenset[str]:
    """Those of the inbox: a study's headers, such as "to" and "t", would make data look like a header."""
    return keys_of(" ".join(group for group, text in _synonyms().items() if isinstance(text, str)))


def _running_totals_of(group: str) -> list[str]:
    headers = synonyms_of(group) if group in ("units", "quantity", "claims", "cost") else []
    return [
        form
        for header in headers
        for word in _RUNNING_WORDS
        for form in (f"{word} {header}", f"{header} {word}")
    ]


def _split(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word]


@cache
def _synonyms() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "synonyms.toml").read_text(encoding="utf-8"))
