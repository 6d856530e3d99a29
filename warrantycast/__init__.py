"""A monthly warranty close: failure curves, early alerts, claim forecasts and a reserve to book.

What is exported here is the Python interface; every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from warrantycast.errors import InputError, WarrantycastError

if TYPE_CHECKING:
    from warrantycast.flows.launch import run as run
    from warrantycast.flows.monthly_close import monthly_close as monthly_close
    from warrantycast.flows.schedule import scheduled_close as scheduled_close
    from warrantycast.studies.calendar.study import forecast_calendar as forecast_calendar
    from warrantycast.studies.calendar.study import infer_life_in_hours as infer_life_in_hours
    from warrantycast.studies.fit.study import fit_life as fit_life
    from warrantycast.studies.policy.study import price_policy as price_policy
    from warrantycast.studies.prior.study import assess_components as assess_components
    from warrantycast.studies.prior.study import update_failure_rate as update_failure_rate

# Imported on first use, as Prefect and SciPy would add seconds to every command.
_HOMES = {
    "assess_components": "studies.prior.study",
    "fit_life": "studies.fit.study",
    "forecast_calendar": "studies.calendar.study",
    "infer_life_in_hours": "studies.calendar.study",
    "monthly_close": "flows.monthly_close",
    "price_policy": "studies.policy.study",
    "run": "flows.launch",
    "scheduled_close": "flows.schedule",
    "update_failure_rate": "studies.prior.study",
}

__all__ = ["InputError", "WarrantycastError", *_HOMES]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
