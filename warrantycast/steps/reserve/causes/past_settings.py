"""The settings that a close keeps, and those that an earlier one was made with."""

from typing import Any

from warrantycast.names import name_key
from warrantycast.schemas.settings.products import ProductSettings
from warrantycast.schemas.settings.root import Settings
from warrantycast.warehouse.database import Database

_DECIDE_WHAT_COUNTS = {"deliveries", "claim_types", "campaigns"}
_MOVE_THE_RESERVE = {
    *("warranty_months", "usage_limit", "unit_cost", "repeat_claims", "claims_from", "claims_through"),
    *("forecast", "cost", "usage", "products", *_DECIDE_WHAT_COUNTS),
}
# Named one by one, so that no section that may hold a password or an address is ever kept unasked.
_KEPT = {"booked_through", "reading", "books", "alerts", *_MOVE_THE_RESERVE}

_NEW_IN_FORMAT_2 = {"usage_limit", "repeat_claims", "covers", "claim_types", "campaigns"}


def as_json(settings: Settings) -> str:
    return settings.model_dump_json(include=_KEPT, exclude_defaults=True, by_alias=True)


def same_reserve(one: Settings, other: Settings) -> bool:
    return one.model_dump(include=_MOVE_THE_RESERVE) == other.model_dump(include=_MOVE_THE_RESERVE)


def same_rows_count(one: Settings, other: Settings) -> bool:
    return one.model_dump(include=_DECIDE_WHAT_COUNTS) == other.model_dump(include=_DECIDE_WHAT_COUNTS)


def settings_of(db: Database, close_id: int, today: Settings) -> Settings:
    if found := db.records("audit.method", close_id=close_id):
        return Settings.model_validate_json(found[0]["settings"])
    return _of_format_1(db, close_id, today)


def with_new_products(db: Database, close_id: int, past: Settings, today: Settings) -> Settings:
    """A product that the close did not have goes by today's settings: its coming is a change of data."""
    known = {name_key(name) for (name,) in db.execute("audit.products", close_id=close_id).fetchall()}
    products = {name: own for name, own in past.products.items() if name_key(name) in known}
    products |= {name: own for name, own in today.products.items() if name_key(name) not in known}
    length = past.warranty_months or today.warranty_months
    return past.model_copy(update={"products": products, "warranty_months": length})


def _of_format_1(db: Database, close_id: int, today: Settings) -> Settings:
    """It kept no settings, but its results show most of them. The rest are taken to be today's."""

    def defaults(section: type[Settings | ProductSettings]) -> dict[str, Any]:
        fields = section.model_fields
        return {
            name: fields[name].get_default(call_default_factory=True)
            for name in _NEW_IN_FORMAT_2 & fields.keys()
        }

    products = {
        row["product"]: today.of_product(row["product"]).model_copy(
            update={name: row[name] for name in row.keys() - {"product"}} | defaults(ProductSettings)
        )
        for row in db.records("audit.product_terms", close_id=close_id)
    }
    cost = today.cost.model_copy(update=next(iter(db.records("audit.cost_settings", close_id=close_id)), {}))
    return today.model_copy(
        update={**defaults(Settings), "unit_cost": None, "cost": cost, "products": products}
    )
