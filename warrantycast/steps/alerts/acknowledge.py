"""Record that someone has seen an alert."""

from warrantycast.steps.alerts.lookup import find_alert
from warrantycast.steps.run import utc_now
from warrantycast.warehouse.database import Database


def acknowledge(db: Database, alert_id: str, note: str = "") -> None:
    """The acknowledgement and its note outlive re-runs, revisions and restatements."""
    find_alert(db, alert_id)
    db.execute("alerts.acknowledge", alert_id=alert_id, note=note, acknowledged_at=utc_now())
