"""A monthly warranty close: failure curves, early alerts, claim forecasts and a reserve to book.

What is exported here is the Python interface; every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from warrantycast.errors import InputError, WarrantycastError

if TYPE_CHECKING:
    from warrantycast.flows.launch import run as run
    from warrantycast.flows.monthly_close import monthly_close as monthly_close
    from warrantycast.flows.notebook import Forecast as Forecast
    from warrantycast.flows.notebook import forecast as forecast
    from warrantycast.flows.schedule import scheduled_close as scheduled_close
    from warrantycast.stats.life.analysis import Candidate as Candidate
    from warrantycast.stats.life.analysis import Fit as Fit
    from warrantycast.stats.life.distributions import Life as Life
    from warrantycast.steps.publish.summary import Expected as Expected
    from warrantycast.steps.publish.summary import Summary as Summary
    from warrantycast.studies.calendar.study import CalendarForecast as CalendarForecast
    from warrantycast.studies.calendar.study import FittedMonth as FittedMonth
    from warrantycast.studies.calendar.study import LifeInHours as LifeInHours
    from warrantycast.studies.calendar.study import MonthAfterManufacture as MonthAfterManufacture
    from warrantycast.studies.calendar.study import ScheduledMonth as ScheduledMonth
    from warrantycast.studies.calendar.study import forecast_calendar as forecast_calendar
    from warrantycast.studies.calendar.study import infer_life_in_hours as infer_life_in_hours
    from warrantycast.studies.fit.study import LifeStudy as LifeStudy
    from warrantycast.studies.fit.study import fit_life as fit_life
    from warrantycast.studies.policy.result import CostAtDependence as CostAtDependence
    from warrantycast.studies.policy.result import CostAtLength as CostAtLength
    from warrantycast.studies.policy.result import PolicyStudy as PolicyStudy
    from warrantycast.studies.policy.study import price_policy as price_policy
    from warrantycast.studies.prior.study import Belief as Belief
    from warrantycast.studies.prior.study import RateStage as RateStage
    from warrantycast.studies.prior.study import RateStudy as RateStudy
    from warrantycast.studies.prior.study import Stage as Stage
    from warrantycast.studies.prior.study import SystemStudy as SystemStudy
    from warrantycast.studies.prior.study import assess_components as assess_components
    from warrantycast.studies.prior.study import update_failure_rate as update_failure_rate

# Imported on first use, as Prefect and SciPy would add seconds to every command.
_HOMES = {
    "run": "flows.launch",
    "forecast": "flows.notebook",
    "Forecast": "flows.notebook",
    "monthly_close": "flows.monthly_close",
    "scheduled_close": "flows.schedule",
    "Candidate": "stats.life.analysis",
    "Fit": "stats.life.analysis",
    "Life": "stats.life.distributions",
    "Expected": "steps.publish.summary",
    "Summary": "steps.publish.summary",
    "CalendarForecast": "studies.calendar.study",
    "FittedMonth": "studies.calendar.study",
    "LifeInHours": "studies.calendar.study",
    "MonthAfterManufacture": "studies.calendar.study",
    "ScheduledMonth": "studies.calendar.study",
    "forecast_calendar": "studies.calendar.study",
    "infer_life_in_hours": "studies.calendar.study",
    "LifeStudy": "studies.fit.study",
    "fit_life": "studies.fit.study",
    "CostAtDependence": "studies.policy.result",
    "CostAtLength": "studies.policy.result",
    "PolicyStudy": "studies.policy.result",
    "price_policy": "studies.policy.study",
    "Belief": "studies.prior.study",
    "RateStage": "studies.prior.study",
    "RateStudy": "studies.prior.study",
    "Stage": "studies.prior.study",
    "SystemStudy": "studies.prior.study",
    "assess_components": "studies.prior.study",
    "update_failure_rate": "studies.prior.study",
}

__all__ = ["InputError", "WarrantycastError", *_HOMES]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
