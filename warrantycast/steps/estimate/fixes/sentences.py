"""A fix's verdict in plain words."""

from warrantycast.months import Month
from warrantycast.stats.fixes.assessment import Assessment
from warrantycast.stats.fixes.comparison import Comparison
from warrantycast.stats.history import ALL_MODES
from warrantycast.warehouse.database import Rows
from warrantycast.wording import about, counted, expected, long_month, whole

NOTABLE = 1.2
"""A verdict is qualified when the whole range of a ratio lies beyond this factor."""

_REACH = {
    "sale": "on the units sold from",
    "production": "on the units made from",
    "failure": "to the units in the field in",
}
_OBSTACLES = {
    "no lots": "It cannot be judged from monthly totals: give the claims a sale date.",
    "no bad units": "It cannot be judged, as no bad units were seen before it. Check its month.",
}


def reach(axis: str, from_month: Month) -> str:
    return f"{_REACH[axis]} {long_month(from_month)}"


def verdict_sentence(fix: Rows, product: str, found: Assessment, as_of: Month) -> str:
    of_mode = "" if fix["failure_mode"] == ALL_MODES else f' for "{fix["failure_mode"]}"'
    subject = f"the fix{of_mode} {reach(fix['axis'], fix['from_month'])}"
    opening = {
        "worked": f"{subject} worked{' in part' * _has_some_left(found.comparison)}.",
        "failed": f"{subject} failed{', though it helped' * _has_helped(found.comparison)}.",
        "too early": f"it is too early to tell whether {subject} worked.",
    }[found.verdict]
    parts = [f"{product}: {opening}"]
    if found.comparison:
        parts.append(_figures(found.comparison, fix["drivers"] if found.within_driver else None))
    if found.obstacle:
        parts.append(_OBSTACLES[found.obstacle])
    elif found.verdict == "too early":
        parts.append(_when(found, fix["axis"] == "failure", as_of))
    return " ".join(parts)


def _figures(comparison: Comparison, drivers: str | None) -> str:
    units = f"Those with {drivers}" if drivers else "They"
    sentence = (
        f"{units} have made {counted(comparison.claims, 'claim')}. At the same ages, bad units would have "
        f"made {expected(comparison.if_bad.claims)} and normal ones {expected(comparison.if_usual.claims)}."
    )
    if comparison.if_bad.claims < 1 or not (ratio := comparison.over(comparison.if_bad)):
        return sentence
    value, low, high = (about(each, 2) for each in ratio)
    return (
        f"{sentence} That is {value} times the bad rate (90% range {low} to {high}), up to an age of "
        f"{whole(comparison.oldest_age)} {'month' if comparison.oldest_age == 1 else 'months'}."
    )


def _when(found: Assessment, in_field: bool, as_of: Month) -> str:
    if found.wait:
        return f"We should know by the close of {long_month(as_of + found.wait)}."
    if in_field and not found.comparison:
        return "No bad units were seen at the ages that these now have, so there is nothing to compare with."
    return "At the present sales and claims, three more years are unlikely to tell."


def _has_some_left(comparison: Comparison | None) -> bool:
    ratio = comparison.over(comparison.if_usual) if comparison else None
    return bool(ratio and ratio[1] > NOTABLE)


def _has_helped(comparison: Comparison | None) -> bool:
    ratio = comparison.over(comparison.if_bad) if comparison else None
    return bool(ratio and ratio[2] < 1 / NOTABLE)
