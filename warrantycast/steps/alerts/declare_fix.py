"""Records, corrects and withdraws the fix for an alert."""

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name
from warrantycast.steps.alerts.lookup import find_alert
from warrantycast.steps.estimate.fixes.judge import WITHOUT_A_START
from warrantycast.steps.estimate.fixes.sentences import reach
from warrantycast.steps.run import closed_months, utc_now
from warrantycast.warehouse.database import Database, Rows

FURTHEST_AHEAD = 24
"""Months. A fix planned for later than this is more likely a mistyped year."""


def declare_fix(
    db: Database, alert_id: str, from_month: Month, note: str | None = None, in_field: bool = False
) -> list[str]:
    """An alert has one fix, so this replaces any other. Returns what to tell the user."""
    alert = find_alert(db, alert_id)
    _check(db, alert, from_month)
    earlier = next(iter(db.records("fixes.declared", alert_id=alert["alert_id"])), None)
    is_of_production = alert["axis"] == "production" and alert["kind"] not in WITHOUT_A_START
    axis = "failure" if in_field else "production" if is_of_production else "sale"
    _record(db, alert, from_month, axis, earlier["note"] if earlier and note is None else note or "")

    said = [f"Recorded for alert {alert['alert_id']} on {alert['product']}: a fix {reach(axis, from_month)}."]
    if earlier and (earlier["axis"], earlier["from_month"]) != (axis, from_month):
        said.append(f"It replaces the fix {reach(earlier['axis'], earlier['from_month'])}.")
    if alert["kind"] == "calendar" and not in_field:
        said.append("If the fix also reached the units already sold, as firmware does, add --in-field.")
    if linked := db.records(
        "evidence.linked", alert_id=alert["alert_id"], lead_alert_id=alert["lead_alert_id"]
    ):
        others = ", ".join(each["alert_id"] for each in linked)
        said.append(f"If it also answers the linked alerts, record it for each: {others}.")
    return [
        *said,
        "Each close from now on says whether it worked, starting with the next `warrantycast run`.",
    ]


def withdraw_fix(db: Database, alert_id: str) -> list[str]:
    alert = find_alert(db, alert_id)
    for fix in db.records("fixes.declared", alert_id=alert["alert_id"]):
        _record(db, alert, None, fix["axis"], "")
        return [
            f"Withdrew the fix {reach(fix['axis'], fix['from_month'])}. The forecast does without it from "
            "the next `warrantycast run`."
        ]
    raise InputError(f"Alert {alert['alert_id']} has no fix to withdraw.")


def _check(db: Database, alert: Rows, from_month: Month) -> None:
    given, name = f"--from {month_name(from_month)}", alert["alert_id"]
    if alert["direction"] == "improved":
        raise InputError(
            f"Alert {name} is about an improvement. Record the fix for the alert about the rise: "
            "`warrantycast alerts --all` lists the resolved ones too."
        )
    first = alert["from_month"]
    if alert["kind"] in WITHOUT_A_START:
        first = db.value("fixes.first_lot", product=alert["product"])
    if from_month <= first:
        raise InputError(
            f"{given} leaves no bad units to compare with, as alert {name} is about those from "
            f"{month_name(first)}. Give the first month that had the fix."
        )
    if from_month > (latest := closed_months(db)[-1]) + FURTHEST_AHEAD:
        raise InputError(
            f"{given} is more than {FURTHEST_AHEAD} months after the last close, {month_name(latest)}. "
            "Check the year."
        )


def _record(db: Database, alert: Rows, from_month: Month | None, axis: str, note: str) -> None:
    db.execute(
        "fixes.declare",
        alert_id=alert["alert_id"],
        declared_at=utc_now(),
        from_month=from_month,
        axis=axis,
        note=note,
        alert_axis=alert["axis"],
        alert_ratio=alert["rate_ratio"],
    )
