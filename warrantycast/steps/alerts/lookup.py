"""Finds the alert that a user names."""

from warrantycast.errors import InputError
from warrantycast.warehouse.database import Database, Rows


def find_alert(db: Database, alert_id: str) -> Rows:
    """Its row of the `alerts` view, with its close."""
    for alert in db.records("evidence.alert", alert_id=alert_id):
        return alert
    raise InputError(f"There is no alert {alert_id!r}. `warrantycast alerts` lists them with their ids.")
