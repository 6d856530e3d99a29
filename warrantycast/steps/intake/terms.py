"""Each product's terms: the products file over its own settings over the workspace's."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from warrantycast.errors import InputError
from warrantycast.months import Month
from warrantycast.names import name_key
from warrantycast.schemas.settings.products import ProductSettings
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.intake.covers import Cover, covers_of
from warrantycast.steps.intake.sold_lengths import SoldLengths, load_sold_lengths
from warrantycast.warehouse.database import Database

WORKSPACE_TERMS = (
    "warranty_months",
    "usage_limit",
    "unit_cost",
    "repeat_claims",
    "claims_from",
    "claims_through",
)
"""The settings of a product that the workspace gives where it has none of its own."""
_FROM_FILE = (
    "warranty_months",
    "family",
    "unit_cost",
    "policy",
    "free_months",
    "predecessor",
    "discontinued",
    "repeat_claims",
    "usage_limit",
)

Stated = dict[Month | None, dict[str, Any]]
"""The filled columns of a product's rows, by the month of sale from which they hold."""


@dataclass(frozen=True)
class Terms:
    settings: ProductSettings
    """As they hold for units sold in the month asked for."""
    first_warranty: int | None
    warranty_changes: Mapping[Month, int]
    first_usage_limit: float | None
    usage_limit_changes: Mapping[Month, float]
    covers: tuple[Cover, ...]
    sold_lengths: SoldLengths


def load_terms(db: Database, settings: Settings, month: Month) -> dict[str, Terms]:
    """The terms of every product that the inbox knows, by its stored name."""
    names = {name_key(name): name for (name,) in db.execute("terms.products").fetchall()}
    own = {name_key(name): product for name, product in settings.products.items()}
    stated = _stated(db)
    cover_rows, sold = db.records("covers.stated"), load_sold_lengths(db)
    modes = {name_key(spelling): name for spelling, name in db.execute("covers.failure_modes").fetchall()}
    families: dict[str, str] = {}
    terms = {}
    for key, name in names.items():
        base = own.get(key, ProductSettings())
        rows = stated.get(name, {})
        dated = {start: rows[start] for start in sorted(filter(None, rows))}
        first = {field: getattr(settings, field) for field in WORKSPACE_TERMS if getattr(base, field) is None}
        first |= rows.get(None, {})
        current = dict(first)
        for start, row in dated.items():
            if start <= month:
                current |= row
        if family := current.get("family", base.family):
            current["family"] = families.setdefault(name_key(family), family)
        if predecessor := current.get("predecessor", base.predecessor):
            current["predecessor"] = names.get(name_key(predecessor), predecessor)
        terms[name] = Terms(
            base.model_copy(update=current),
            first.get("warranty_months", base.warranty_months),
            {start: row["warranty_months"] for start, row in dated.items() if "warranty_months" in row},
            first.get("usage_limit", base.usage_limit),
            {start: row["usage_limit"] for start, row in dated.items() if "usage_limit" in row},
            covers_of(name, base.covers, [row for row in cover_rows if row["product"] == name], modes),
            sold.get(name, {}),
        )
    return terms


def store_terms(db: Database, terms: Mapping[str, Terms]) -> None:
    db.execute("terms.forget")
    db.insert(
        "products",
        ({"product": name, **own.settings.model_dump(include={*_FROM_FILE})} for name, own in terms.items()),
    )


def _stated(db: Database) -> dict[str, Stated]:
    """Each column comes from the latest file that fills it. Rows that came together must agree."""
    stated: dict[str, Stated] = {}
    given_by: dict[tuple[str, Month | None, str], dict[str, Any]] = {}
    for row in db.records("terms.stated"):
        for column in _FROM_FILE:
            if row[column] is None:
                continue
            cell = (row["product"], row["warranty_from"], column)
            other = given_by.get(cell, row)
            if other["first_run_id"] == row["first_run_id"] and _differ(other[column], row[column]):
                raise InputError(
                    f"{row['product']} has two values for {column}: {other[column]} ({other['place']}) and "
                    f"{row[column]} ({row['place']}). Keep one. For terms that changed, add a warranty_from "
                    "column with the first month of sale that the new ones apply to. For a part with a "
                    "warranty of its own, fill the columns cover and failure_modes."
                )
            given_by[cell] = row
            stated.setdefault(row["product"], {}).setdefault(row["warranty_from"], {})[column] = row[column]
    return stated


def _differ(one: object, other: object) -> bool:
    return name_key(str(one)) != name_key(str(other))
