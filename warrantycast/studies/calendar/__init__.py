"""`warrantycast calendar`: between life in hours and claims along the calendar."""

from warrantycast.studies.calendar.study import (
    AgainstStandard,
    CalendarForecast,
    FittedMonth,
    LifeInHours,
    MonthAfterManufacture,
    ScheduledMonth,
    forecast_calendar,
    infer_life_in_hours,
)

__all__ = [
    "AgainstStandard",
    "CalendarForecast",
    "FittedMonth",
    "LifeInHours",
    "MonthAfterManufacture",
    "ScheduledMonth",
    "forecast_calendar",
    "infer_life_in_hours",
]
