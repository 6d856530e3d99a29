"""A close's figures with the model, the settings and the data that gave them."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from warrantycast.schemas.settings.root import Settings
from warrantycast.stats.cost.causes import Basis
from warrantycast.stats.cost.rollforward import Position
from warrantycast.steps.reserve.causes.past_settings import as_json
from warrantycast.steps.reserve.claim_costs import other_rates
from warrantycast.steps.reserve.prices import rates_of
from warrantycast.steps.run import PreviousClose
from warrantycast.warehouse.database import Database

_PACKAGE = Path(__file__).parents[3]
_MODEL_FOLDERS = ("schemas/settings", "stats", "steps", "warehouse/queries", "warehouse/views")


@dataclass(frozen=True)
class Baseline:
    """Under today's model."""

    settings: Settings
    data: str
    bases: Mapping[str, Basis]


@cache
def model_digest() -> str:
    """Of the source itself, as the model can change while the version number does not."""
    files = (path for folder in _MODEL_FOLDERS for path in (_PACKAGE / folder).rglob("*"))
    source = sorted(path.read_text(encoding="utf-8") for path in files if path.suffix in (".py", ".sql"))
    return hashlib.sha256("".join(source).encode()).hexdigest()


def data_digest(db: Database, close: PreviousClose) -> str:
    return str(db.value("audit.data_digest", as_of=close.as_of, rates_of=other_rates(db, close, close.as_of)))


def save_baseline(db: Database, close_id: int, baseline: Baseline) -> None:
    key = {"close_id": close_id, "model": model_digest()}
    db.insert("baselines", [{"settings": as_json(baseline.settings), "data": baseline.data}], **key)
    rows = (
        {
            "product": name,
            "closing": basis.position.closing,
            "recorded_cost": basis.position.recorded_cost,
            "uncosted_claims": basis.position.uncosted_claims,
            "cost_by_month": [basis.cost_by_month],
            "failure_modes": [list(basis.prices)],
            "prices": [list(basis.prices.values())],
        }
        for name, basis in baseline.bases.items()
    )
    db.insert("bases", rows, **key)


def has_baseline(db: Database, close_id: int) -> bool:
    return bool(db.records("audit.baseline", close_id=close_id, model=model_digest()))


def load_baseline(db: Database, close_id: int) -> Baseline | None:
    """None for a close that today's model has never made."""
    key = {"close_id": close_id, "model": model_digest()}
    if not (found := db.records("audit.baseline", **key)):
        return None
    settings = Settings.model_validate_json(found[0]["settings"])
    bases = {
        row["product"]: Basis(
            Position(row["closing"], row["recorded_cost"], row["uncosted_claims"]),
            rates_of(settings.cost),
            row["cost_by_month"],
            dict(zip(row["failure_modes"], row["prices"], strict=True)),
        )
        for row in db.records("audit.bases", **key)
    }
    return Baseline(settings, found[0]["data"], bases)
