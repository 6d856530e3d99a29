"""What a reader should know of a product's use and its usage limit."""

from collections.abc import Iterator

import numpy as np

from warrantycast.stats.history import History
from warrantycast.steps.gather.use import Use
from warrantycast.steps.run import Note
from warrantycast.wording import about, counted, percent

TOPIC = "usage"

FEW_READINGS = 30
OUT_OF_REACH, ALL_BUT_GONE = 0.999, 0.01
"""Shares still covered at the warranty's end, and a third of the way there, that suggest mixed units."""
MANY_MISTYPED = 0.1
LEAST_GROWTH = 0.25
LIKELY_POWERS = (-0.5, 3.5)
"""Of use, on the claim rate. Outside them the stated use and the readings cannot both be right."""


def use_notes(history: History, use: Use) -> Iterator[Note]:
    warnings = [*_doubts(history, use), *_disagreement(use)] if use.is_known else [*_unknown_use(use)]
    yield from (Note(history.product, TOPIC, warning, "warning") for warning in warnings)
    if use.has_limit and use.is_known:
        yield from (Note(history.product, TOPIC, remark) for remark in _remarks(use))


def _unknown_use(use: Use) -> Iterator[str]:
    if not use.has_limit:
        return
    if (use.claims.readings.read & use.claims.is_known).any():
        lack = "too few claims have both a reading and a date of sale"
    else:
        lack = "no claim has a reading"
    yield (
        f"The usage limit of {use.in_units(use.lowest)} is not applied, as {lack}. So the reserve is "
        "too high by the failures that will come past the limit. Give the claims a usage column (odometer "
        "or hour meter), or set per_year under [usage] to a year's mean use."
    )


def _doubts(history: History, use: Use) -> Iterator[str]:
    if not use.has_limit:
        return
    limit, warranty = use.limits.min(), float(history.warranty[use.limits.argmin()])
    at_end, early = use.pace.covered(limit, np.array([warranty, warranty / 3]))
    if limit < np.inf and (at_end > OUT_OF_REACH or early < ALL_BUT_GONE):
        yield (
            f"At a typical use of {_yearly(use, use.pace.of_failures.log_median)}, "
            f"{'hardly any unit reaches' if at_end > OUT_OF_REACH else 'nearly all units soon pass'} the "
            f"limit of {use.in_units(limit)}. Check that use and limit are in the same unit."
        )
    if use.growth[1] < LEAST_GROWTH:
        yield (
            "The readings on the claims hardly grow with the unit's age, so the column may not be a meter. "
            'Set columns.usage for the claims file to the right header, or to "" if there is none.'
        )
    mistyped, read = use.mistyped.sum(), (use.counted & use.claims.readings.read).sum()
    if mistyped > max(MANY_MISTYPED * read, 5):
        yield (
            f"{percent(mistyped / read)} of the readings do not suit their unit's age, and are passed over. "
            "Check that they are all in one unit, and that the dates of sale are right."
        )


def _disagreement(use: Use) -> Iterator[str]:
    if not (use.stated and use.has_readings):
        return
    gap, sd = use.pace.of_failures.log_median - use.stated.log_median, np.sqrt(use.pace.covariance[0, 0])
    low, high = np.array(LIKELY_POWERS) * use.stated.spread**2
    if not low - 2 * sd < gap < high + 2 * sd:
        yield (
            f"The settings put the median use at {_yearly(use, use.stated.log_median)}, but the claims' "
            f"readings at {_yearly(use, use.pace.of_failures.log_median)}. The more readings there are, the "
            "more the forecast goes by them. Check the setting, and that both are in the same unit."
        )


def _remarks(use: Use) -> Iterator[str]:
    for cover, (*_, limit) in use.by_cover.items():
        if limit != use.limits[-1]:
            own = f"a usage limit of {use.in_units(limit)}" if limit < np.inf else "no usage limit"
            yield f"The {cover} cover has {own}."
    if not use.has_readings:
        yield "The usage limit is applied with the use that the settings state, for want of readings."
    elif not use.stated and use.pace.readings < FEW_READINGS:
        yield f"The use is uncertain, with only {counted(use.pace.readings, 'reading')} to go by."
    given = use.claims.readings
    if slips := use.claims.count[use.mistyped & (given.usage > given.limit)].sum():
        yield (
            f"Readings above the limit on {counted(slips, 'claim')} look mistyped for the unit's age. Those "
            "claims count like any other."
        )
    if (unread := round(use.unread_past_limit.sum())) >= 1:
        yield (
            f"To judge by the others, about {counted(unread, 'claim')} without a reading came past the "
            "limit too. The failure rates leave that many out."
        )


def _yearly(use: Use, log_pace: float) -> str:
    return f"{about(12 * np.exp(log_pace), 2)} {use.settings.unit or ''}".strip() + " a year"
