"""The demo: a close that raises an alert, a fix for it, and two more closes."""

from pathlib import Path
from typing import TYPE_CHECKING

from warrantycast.flows.launch import import_slow_libraries, run
from warrantycast.flows.prefect_api import prefect_api
from warrantycast.months import month_name
from warrantycast.workspace import Workspace

if TYPE_CHECKING:
    from warrantycast.steps.publish.summary import Summary


def run_demo(folder: Path) -> "Summary":
    def write_files() -> None:
        from warrantycast.samples.demo import demo_workspace

        demo_workspace(folder)
        import_slow_libraries()

    with prefect_api(meanwhile=write_files):
        from warrantycast.samples.demo import FIRST_CLOSE

        workspace = Workspace.at(folder)
        if workspace.warehouse.is_file():
            return run(folder, from_month=month_name(FIRST_CLOSE), restate=True)
        run(folder, month=month_name(FIRST_CLOSE))
        _record_fix(workspace)
        return run(folder, from_month=month_name(FIRST_CLOSE + 1))


def _record_fix(workspace: Workspace) -> None:
    from warrantycast.samples.demo import FIX_NOTE, FIXED_FROM, FIXED_PRODUCT
    from warrantycast.steps.alerts.declare_fix import declare_fix
    from warrantycast.warehouse.staging import changing

    with changing(workspace, 0) as draft:
        alerts = draft.db.records("notifications.listing", resolved_too=False)
        alert_id = next(alert["alert_id"] for alert in alerts if alert["product"] == FIXED_PRODUCT)
        declare_fix(draft.db, alert_id, FIXED_FROM, FIX_NOTE)
