"""An alert's story, with the claims behind it and the units still at risk as files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from warrantycast.errors import InputError, WarrantycastError
from warrantycast.schemas.settings.export import ExportSettings
from warrantycast.steps.alerts.lookup import find_alert
from warrantycast.warehouse.connection import reading_upgraded
from warrantycast.warehouse.database import Database, Rows
from warrantycast.warehouse.replacing import swap_in, why_not_replaced
from warrantycast.warehouse.sql_files import quoted
from warrantycast.warehouse.view_files import write_csv, write_parquet
from warrantycast.workspace import Workspace


@dataclass(frozen=True)
class Evidence:
    alert: Rows
    history: Sequence[Rows]
    """By close."""
    drivers: Sequence[Rows]
    linked: Sequence[Rows]
    fix: Rows | None
    totals: Rows
    claims_file: Path
    units_file: Path | None
    """None where the product's sales have no serials."""


def gather_evidence(workspace: Workspace, alert_id: str, export: ExportSettings) -> Evidence:
    """Writes the files in `export.folder`."""
    folder = (workspace.root / Path(export.folder).expanduser()).resolve()
    if folder.is_relative_to(workspace.inbox.resolve()):
        raise InputError("The files cannot go in the inbox, where they would be read as data. Change --to.")
    with (
        TemporaryDirectory(prefix="warrantycast-") as scratch,
        reading_upgraded(workspace.warehouse) as connection,
    ):
        db = Database(connection)
        alert = find_alert(db, alert_id)
        name = alert["alert_id"]
        db.execute("evidence.gather_claims", alert_id=name, close_id=alert["close_id"])
        db.execute("evidence.gather_units", alert_id=name)
        (totals,) = db.records("evidence.totals", product=alert["product"])

        def written(table: str, what: str) -> Path:
            draft = Path(scratch) / f"{name}-{what}.{export.format}"
            _write(db, table, draft, export)
            return _put(draft, folder)

        return Evidence(
            alert,
            db.records("evidence.history", alert_id=name),
            db.records("evidence.drivers", alert_id=name),
            db.records("evidence.linked", alert_id=name, lead_alert_id=alert["lead_alert_id"]),
            next((fix for fix in db.records("evidence.fixes") if fix["alert_id"] == name), None),
            totals,
            written("alert_claims", "claims"),
            written("alert_units", "units-at-risk") if totals["units_with_serial"] else None,
        )


def _write(db: Database, table: str, path: Path, export: ExportSettings) -> None:
    """Without the columns that no row fills, such as attributes that the workspace does not use."""
    filled = db.connection.sql(f"SELECT count(COLUMNS(*)) AS '\\0' FROM {table}")
    (counts,) = filled.fetchall()
    for column, count in zip(filled.columns, counts, strict=True):
        if any(counts) and not count:
            db.connection.execute(f"ALTER TABLE {table} DROP {quoted(column)}")
    if export.format == "csv":
        write_csv(db.connection, table, path, export.decimal_mark)
    else:
        write_parquet(db.connection, table, path)


def _put(draft: Path, folder: Path) -> Path:
    place = folder / draft.name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        swap_in(draft, place)
    except OSError as error:
        why = why_not_replaced(place, error) if place.exists() else f"{error.strerror}. Change --to."
        raise WarrantycastError(f"Could not write {place}: {why}") from None
    return place
