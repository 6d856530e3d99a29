"""Units still to be sold: the plan where there is one, else exponential smoothing with seasons.

Log sales y, less their season, follow the damped trend of Gardner and McKenzie (1985), with errors e:

    e = y - (level + p * trend)       level += p * trend + a * e       trend = p * trend + a * b * e

p is TREND_DAMPING; a and b come from SMOOTHING and TREND_SMOOTHING by least discounted squared error. A
month's season is its mean distance from a centred 12-month average, shrunk by how far that repeats from year
to year. The constants are by judgement.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from warrantycast.stats.arrays import Floats

SMOOTHING = np.linspace(0.1, 1, 10)
"""How fast the level follows the latest month. The one that would have forecast best is used."""

TREND_SMOOTHING = np.array([0, 0.1])
TREND_DAMPING = 0.85
"""A trend fades, as sales neither grow nor shrink for ever."""

RECENT_MONTHS = 60
SEASON_MONTHS = 18
"""With fewer months a season cannot be told from a launch."""

TYPICAL_ERROR = 0.3
TYPICAL_MONTHS = 2
"""A month's forecast misses by about 30%, until more than a couple of months say otherwise."""

FORGETTING = 0.95
"""A miss counts this much less with every month."""

OUTLIER = 2.5
"""No miss counts as more than so many errors, as one odd or half-delivered month is no new level."""

WIDEST_ERROR = 1.0
"""On the log scale, so that a wild history does not make wilder means."""

SILENT_MONTHS = 3
"""Sales have ended after this many months without any, unless the product has paused as long before."""


@dataclass(frozen=True)
class FutureSales:
    draws: Floats
    """Units by draw and month ahead."""
    source: tuple[str, ...]
    """By month ahead: "plan", "forecast" or "discontinued"."""


def future_sales(
    units: Floats, plan: Mapping[int, float], horizon: int, draws: int, rng: np.random.Generator
) -> FutureSales:
    """`plan` is by month ahead, from 0. Months that it leaves out are forecast from all before them."""
    series, paths = list(units), np.zeros((draws, horizon))
    sources: list[str] = []
    while (ahead := len(sources)) < horizon:
        if ahead in plan:
            paths[:, ahead] = plan[ahead]
            sources.append("plan")
        else:
            end = min([horizon, *(month for month in plan if month > ahead)])
            ended = _has_ended(np.array(series))
            if not ended:
                paths[:, ahead:end] = _simulate(np.array(series), end - ahead, draws, rng)
            sources += ["discontinued" if ended else "forecast"] * (end - ahead)
        series += list(paths[:, ahead : len(sources)].mean(axis=0))
    return FutureSales(paths, tuple(sources))


def no_sales(horizon: int, draws: int) -> FutureSales:
    return FutureSales(np.zeros((draws, horizon)), ("discontinued",) * horizon)


def _has_ended(units: Floats) -> bool:
    selling = np.flatnonzero(units > 0)
    if not len(selling):
        return True
    longest_pause = np.diff(selling).max(initial=1) - 1
    return bool(len(units) - 1 - selling[-1] >= SILENT_MONTHS + longest_pause)


def _simulate(units: Floats, months: int, draws: int, rng: np.random.Generator) -> Floats:
    units = units[np.flatnonzero(units > 0)[0] :][-RECENT_MONTHS:]
    floor = 0.05 * units.mean() + 1e-9  # so that a month without sales has a log
    logs = np.log(units + floor)
    season = _season(logs, months)
    level, trend, smoothing, trend_smoothing, error = _smooth(logs - season[: len(logs)])
    faded = np.cumsum(TREND_DAMPING ** np.arange(1, months + 1))
    centre = level + trend * faded + season[len(logs) :]
    # By month of the shock and month ahead: how much of a shock is left.
    since = np.arange(months) - np.arange(months)[:, None]
    echo = np.triu(smoothing * (1 + trend_smoothing * faded[np.maximum(since - 1, 0)]), 1) + np.eye(months)
    spread = error * np.sqrt((echo**2).sum(axis=0))
    echo *= error * WIDEST_ERROR / np.maximum(spread, WIDEST_ERROR)
    # Only one month's scatter lifts the mean: doubt about the level is no reason to expect growth.
    lift = (min(error, WIDEST_ERROR) ** 2 - (echo**2).sum(axis=0)) / 2
    normals = rng.standard_normal((draws // 2, months))
    paths = np.exp(centre + lift + np.vstack([normals, -normals]) @ echo)
    return np.asarray((paths - floor).clip(min=0))


def _season(logs: Floats, months: int) -> Floats:
    """By month, past and ahead: its usual distance from the year around it, as far as that repeats."""
    place = np.arange(len(logs) + months) % 12
    if len(logs) < SEASON_MONTHS:
        return np.zeros(len(place))
    year = np.convolve(logs, np.convolve(np.ones(12) / 12, [0.5, 0.5]), "valid")
    distance = logs - np.pad(year, 6, mode="edge")
    count = np.bincount(place[: len(logs)])
    mean = np.bincount(place[: len(logs)], distance) / count
    repeated = max(float(np.mean(distance[12:] * distance[:-12])), 0)
    scatter = float(np.mean((distance[12:] - distance[:-12]) ** 2)) / 2 + 1e-12
    return np.asarray((mean * repeated / (repeated + scatter / count))[place])


def _smooth(logs: Floats) -> tuple[float, float, float, float, float]:
    """The last level and trend, the two smoothing weights, and the error of a forecast one month ahead."""
    smoothing, trend_smoothing = (each.ravel() for each in np.meshgrid(SMOOTHING, TREND_SMOOTHING))
    level, trend, squares = (
        np.full(len(smoothing), logs[0]),
        np.zeros(len(smoothing)),
        np.zeros(len(smoothing)),
    )
    weight = 0.0
    for value in logs[1:]:
        limit = OUTLIER * _error(squares, weight)
        miss = np.clip(value - level - TREND_DAMPING * trend, -limit, limit)
        level = level + TREND_DAMPING * trend + smoothing * miss
        trend = TREND_DAMPING * trend + smoothing * trend_smoothing * miss
        squares, weight = FORGETTING * squares + miss**2, FORGETTING * weight + 1
    best = squares.argmin()
    return level[best], trend[best], smoothing[best], trend_smoothing[best], _error(squares, weight)[best]


def _error(squares: Floats, months: float) -> Floats:
    return np.asarray(np.sqrt((squares + TYPICAL_MONTHS * TYPICAL_ERROR**2) / (months + TYPICAL_MONTHS)))
