"""Runs the close from a plain Python process."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from warrantycast.flows.prefect_api import prefect_api
from warrantycast.steps.publish.notify import notifying_failure
from warrantycast.steps.request import Request

if TYPE_CHECKING:
    from warrantycast.steps.publish.summary import Summary


def run(
    folder: str | Path = ".",
    *,
    month: str | None = None,
    from_month: str | None = None,
    warranty_months: int | None = None,
    report: bool = True,
    restate: bool = False,
    fetch: bool = True,
) -> "Summary":
    """What `warrantycast run` does: the monthly close, on your Prefect server or on a temporary one.

    Months are written "2025-03". Raises InputError for bad input, and WarrantycastError for other failures
    with a known cause.
    """
    with notifying_failure(folder):
        # A mistyped folder, month or setting should not have to wait for a server to start.
        root = Request.parse(folder, month, from_month, warranty_months).workspace.root
        with prefect_api(meanwhile=import_slow_libraries):
            from warrantycast.flows.monthly_close import monthly_close

            return monthly_close(str(root), month, from_month, warranty_months, report, restate, fetch)


def import_slow_libraries() -> None:
    for module in ("warrantycast.flows.monthly_close", "great_expectations", "pandera.pandas"):
        import_module(module)
