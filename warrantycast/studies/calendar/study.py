"""Claims along the calendar from a life in hours, and the life in hours from claims."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path

import numpy as np

from warrantycast.errors import InputError
from warrantycast.months import month_name, parse_month
from warrantycast.schemas.settings.section import LONGEST_WARRANTY_MONTHS
from warrantycast.stats.arrays import Floats, seeded
from warrantycast.stats.usage.calendar import NO_WAIT, Market, claim_quantile, spread
from warrantycast.stats.usage.inverse import Figure, InferredLife, life_from_totals
from warrantycast.stats.usage.variables import Variable, mean_of
from warrantycast.studies.calendar.inputs import (
    Assumptions,
    Monthly,
    Spec,
    check_life,
    read_monthly,
    read_variable,
)

CLASS_DAYS = 30
"""Werner's month since manufacture."""

SIMULATED_UNITS = 500_000
"""Enough for a share of units to be good to about 0.001."""


@dataclass(frozen=True)
class MonthAfterManufacture:
    """The share of units that bring a claim in the 30 days, and in all until their end."""

    month: int
    share: float
    cumulative: float
    simulated_share: float
    simulated_cumulative: float


@dataclass(frozen=True)
class ScheduledMonth:
    """The claims in one calendar month. The 90% range holds chance alone."""

    month: str
    units: float
    claims: float
    claims_p05: float
    claims_p95: float


@dataclass(frozen=True)
class CalendarForecast:
    after_manufacture: list[MonthAfterManufacture]
    share_in_warranty: float | None
    """Of units, those that ever bring a claim; None without a warranty length."""
    largest_difference: float
    """Between the cumulative shares by integration and by Monte Carlo."""
    schedule: list[ScheduledMonth]
    """Empty without a production schedule."""


@dataclass(frozen=True)
class AgainstStandard:
    hours: float
    chance_met: float
    """That the product's figure is at least the standard's."""


@dataclass(frozen=True)
class FittedMonth:
    month: str
    units: float
    claims: float | None
    expected: float
    in_fit: bool


@dataclass(frozen=True)
class LifeInHours:
    life: dict[str, Figure]
    """b10_hours, median_hours, mean_hours, and the Weibull's shape and scale_hours."""
    standard: dict[str, AgainstStandard]
    """The first three of those; empty without a standard."""
    months: list[FittedMonth]
    notes: list[str]


def forecast_calendar(
    study: Path | str | None = None,
    *,
    life_hours: Spec | None = None,
    hours_a_day: Spec | None = None,
    shelf_days: Spec | None = None,
    reported_share: float | None = None,
    warranty_months: int | None = None,
    production: Path | str | None = None,
    months: int = 24,
) -> CalendarForecast:
    """When claims come: days to failure = life in hours / hours a day + days on the shelf.

    Each of the three is a number, a distribution such as "weibull:1.5,2100", or a histogram. `study` is a
    TOML file with the same keys and groups of customers; arguments win over it. `production` is a table of
    `month` and `produced`, whose claims are followed for `months` after its end. Without `warranty_months`,
    a failure at any age counts. Raises InputError for input that cannot be right.
    """
    if not 1 <= months <= LONGEST_WARRANTY_MONTHS:
        raise InputError(f"The months to show must be 1 to {LONGEST_WARRANTY_MONTHS}, not {months}.")
    assumptions = Assumptions(study, life_hours, hours_a_day, shelf_days, reported_share, warranty_months)
    lives, market = assumptions.lives(), assumptions.market()
    days = CLASS_DAYS * np.arange(1.0, months + 1)
    integrated = market.claimed_by(lives, days)
    claim_days = np.sort(market.draw_claims(lives, SIMULATED_UNITS, seeded("calendar")))
    simulated = np.searchsorted(claim_days, days, side="right") / SIMULATED_UNITS
    columns = (np.diff(integrated, prepend=0), integrated, np.diff(simulated, prepend=0), simulated)
    return CalendarForecast(
        [MonthAfterManufacture(month, *row) for month, row in enumerate(np.transpose(columns).tolist(), 1)],
        _share_in_warranty(market, lives),
        float(np.abs(integrated - simulated).max()),
        _schedule(read_monthly(production), market, lives, months) if production else [],
    )


def infer_life_in_hours(
    claims: Path | str,
    study: Path | str | None = None,
    *,
    hours_a_day: Spec | None = None,
    shelf_days: Spec | None = None,
    reported_share: float | None = None,
    warranty_months: int | None = None,
    from_month: str | None = None,
    standard: Spec | None = None,
) -> LifeInHours:
    """The Weibull life in hours that explains the monthly claims, with 90% ranges.

    `claims` is a table of `month`, `claims` and either `produced` (with a shelf time) or `units` sold.
    Only claims from `from_month` ("1995-01") on are fitted. `standard` is a life to compare with, such as
    "weibull:1.8,1745". The other arguments are those of `forecast_calendar`; all groups share the one life.
    Raises InputError for input that cannot be right, or that no life can explain.
    """
    market = Assumptions(study, None, hours_a_day, shelf_days, reported_share, warranty_months).market()
    if math.isinf(market.warranty_days):
        raise InputError("Claims stop when the warranty ends, so give its length with --warranty-months.")
    required = None if standard is None else read_variable("--standard", standard, check_life)
    table = read_monthly(claims, required=("claims",))
    stated_units, observed = _units(table, market), table.columns["claims"]
    units, months = np.nan_to_num(stated_units), table.first_month + np.arange(len(observed))
    try:
        in_fit = ~np.isnan(observed) & (months >= (parse_month(from_month) if from_month else 0))
        fitted = np.where(in_fit, observed, np.nan)
        inferred = life_from_totals(units, fitted, market, seeded("life in hours"))
    except ValueError as error:
        raise InputError(f"{table.name}: {error}.") from None
    expected = spread(units, market.claimed_in_month([inferred.life] * len(market.groups), len(units)))
    names = [month_name(month) for month in months.tolist()]
    counts = [None if math.isnan(count) else count for count in observed.tolist()]
    return LifeInHours(
        inferred.figures(),
        _against(required, inferred) if required else {},
        list(map(FittedMonth, names, units.tolist(), counts, expected.tolist(), in_fit.tolist())),
        [*inferred.cautions(), *_assumed(market, list(compress(names, np.isnan(stated_units))))],
    )


def _assumed(market: Market, without_units: list[str]) -> Iterator[str]:
    if market.shelf_days == NO_WAIT:
        yield "No shelf time is given, so units are taken to be in use from their month in the file."
    if without_units:
        yield f"Months with no figure for units are taken to have none: {', '.join(without_units)}."


def _share_in_warranty(market: Market, lives: list[Variable]) -> float | None:
    if math.isinf(market.warranty_days):
        return None
    return float(replace(market, shelf_days=NO_WAIT).claimed_by(lives, np.array([market.warranty_days]))[0])


def _schedule(table: Monthly, market: Market, lives: list[Variable], months: int) -> list[ScheduledMonth]:
    units = np.append(np.nan_to_num(_units(table, market)), np.zeros(months))
    shares = market.claimed_in_month(lives, len(units))
    columns = (
        units,
        spread(units, shares),
        *(claim_quantile(units, shares, level) for level in (0.05, 0.95)),
    )
    rows = enumerate(np.transpose(columns).tolist(), table.first_month)
    return [ScheduledMonth(month_name(month), *row) for month, row in rows]


def _units(table: Monthly, market: Market) -> Floats:
    """Units made, where they wait on a shelf; else units sold, which are in use at once."""
    has_shelf = market.shelf_days != NO_WAIT
    sold = [name for name in ("units", "planned_units") if name in table.columns]
    if has_shelf and "produced" not in table.columns:
        raise InputError(
            f"A shelf time starts at production, but {table.name} has no `produced` column. "
            "Head the units made so; or, if they are units sold, leave the shelf time out."
        )
    if not sold and "produced" not in table.columns:
        raise InputError(
            f"{table.name} has no units. Add a column headed `produced`, or `units` for units sold."
        )
    units = table.columns["produced" if has_shelf or not sold else sold[0]]
    if not np.nansum(units):
        raise InputError(f"{table.name} has no units in any month.")
    return units


def _against(standard: Variable, inferred: InferredLife) -> dict[str, AgainstStandard]:
    b10, median = standard.ppf(np.array([0.1, 0.5])).tolist()
    required = {"b10_hours": b10, "median_hours": median, "mean_hours": mean_of(standard)}
    return {
        name: AgainstStandard(hours, float(np.mean(inferred.draws[name] >= hours)))
        for name, hours in required.items()
    }
