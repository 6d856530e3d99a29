"""Record that someone has seen an alert."""

from warrantycast.errors import InputError
from warrantycast.steps.run import utc_now
from warrantycast.warehouse.database import Database


def acknowledge(db: Database, alert_id: str, note: str = "") -> None:
    """The acknowledgement and its note outlive re-runs, revisions and restatements."""
    if db.value("alerts.acknowledge", alert_id=alert_id, note=note, acknowledged_at=utc_now()) is None:
        raise InputError(f"There is no alert {alert_id!r}. `warrantycast alerts` lists them with their ids.")
