"""Finds the dealers, plants and other values whose claims lie outside the ordinary spread."""

from collections.abc import Mapping

import numpy as np

from warrantycast.stats.arrays import Bools, Ints
from warrantycast.stats.standouts.funnel import Funnel, draw_funnel
from warrantycast.stats.standouts.overlap import Value, find_mirrors
from warrantycast.steps.alerts.standout_lines import (
    COST,
    MONTHS,
    RATE,
    RECENT_MONTHS,
    RECENT_RATE,
    SHARE,
    Lines,
)
from warrantycast.steps.run import Close
from warrantycast.warehouse.database import Rows
from warrantycast.wording import about, counted, money
from warrantycast.wording import expected as expected_claims

MOST_ORDINARY_POINTS = 200

_RISES_ONLY = (RECENT_RATE, SHARE)


def find_standouts(close: Close) -> None:
    attributes = [row["attribute"] for row in close.db.records("drivers.attributes")]
    if not attributes:
        return
    lines = Lines(close, attributes)
    in_the_year: dict[str, Bools] = {}
    funnel_rows, point_rows = [], []
    for search in lines.searches():
        drawn = {
            name: draw_funnel(search.measure, each, search.threshold)
            for name, each in search.groupings.items()
        }
        funnels = {name: funnel for name, funnel in drawn.items() if funnel}
        mirrors = find_mirrors(search.measure, search.groupings, funnels)
        for name, funnel in funnels.items():
            # A share that falls is most often a dealer that closed, and recent claims may just be late.
            outside = funnel.outside & ((funnel.contrast.shift > 0) | (search.name not in _RISES_ONLY))
            if search.name == RATE:
                in_the_year[name] = outside & (funnel.contrast.shift > 0)
            elif search.name == RECENT_RATE:
                outside &= ~in_the_year.get(name, np.zeros_like(outside))
                if not outside.any():
                    continue
            which = {"attribute": name, "measure": search.name}
            funnel_rows.append(which | _overall(funnel))
            points = _points(lines, name, search.name, funnel, outside, mirrors, close.settings.cost.currency)
            point_rows.append({**which, **points})
    close.save("funnels", funnel_rows)
    close.save("funnel_points", point_rows)


def _overall(funnel: Funnel) -> dict[str, object]:
    # The one value that all others are held against has no ratio of its own.
    judged = max(int(np.isfinite(funnel.contrast.shift).sum()), 2)
    return {"values_judged": judged, "spread": funnel.spread, "is_spread_measured": funnel.is_spread_measured}


def _points(
    lines: Lines,
    attribute: str,
    measure: str,
    funnel: Funnel,
    outside: Bools,
    mirrors: Mapping[Value, Value],
    currency: str,
) -> Rows:
    def named(name: str, code: int) -> str:
        return f"{name.replace('_', ' ')} {lines.columns[name].names[code]}"

    own = funnel.contrast
    shown = _shown(funnel, outside)
    price = {COST: 1, SHARE: np.nan}.get(measure) or lines.cost_per_claim(attribute)
    extra = (own.observed - own.expected) * price
    standings, sentences = dict.fromkeys(shown.tolist(), "ordinary"), {}
    for code in np.flatnonzero(outside).tolist():
        cause = mirrors.get((attribute, code))
        finding = _finding(measure, own.observed[code], own.expected[code], own.size[code])
        name = named(attribute, code)
        ending = f" That goes with {named(*cause)}, and is no finding of its own." if cause else ""
        standings[code] = "mirror" if cause else "standout"
        sentences[code] = f"{name[0].upper()}{name[1:]}{finding}{ending or _in_money(extra[code], currency)}"
    return {
        "value": [lines.columns[attribute].names[code] for code in standings],
        "size": own.size[shown],
        "observed": own.observed[shown],
        "expected": own.expected[shown],
        "lower_limit": np.nan if measure in _RISES_ONLY else funnel.limit(-1, shown),
        "upper_limit": funnel.limit(1, shown),
        "standing": list(standings.values()),
        "extra_cost": extra[shown],
        "sentence": [sentences.get(code) for code in standings],
    }


def _shown(funnel: Funnel, outside: Bools) -> Ints:
    """Those outside, and others spread evenly from the smallest to the largest."""
    others = np.flatnonzero(np.isfinite(funnel.contrast.ratio) & ~funnel.outside)
    others = others[np.argsort(funnel.contrast.size[others], kind="stable")]
    places = np.linspace(0, len(others) - 1, min(len(others), MOST_ORDINARY_POINTS)).round().astype(int)
    return np.concatenate([np.flatnonzero(outside), others[places]])


def _finding(measure: str, observed: float, expected: float, size: float) -> str:
    times = f"{about(observed / expected, 2)} times"
    if measure == COST:
        return (
            f" costs {times} as much a claim as the others, for the same products and failure modes, "
            f"on {counted(size, 'claim')} in {MONTHS} months."
        )
    claims = counted(observed, "claim")
    if measure != SHARE:
        months = MONTHS if measure == RATE else f"the last {RECENT_MONTHS}"
        return (
            f" has {times} the claim rate of the others, for the same products and ages: "
            f"{claims} in {months} months against {expected_claims(expected)} expected."
        )
    return (
        f" has a growing share of the claims: {claims} in {RECENT_MONTHS} months, {times} the "
        f"{expected_claims(expected)} expected had it kept pace with the others. "
        "This is not a rate: its units are not known, and may have grown too."
    )


def _in_money(extra: float, currency: str) -> str:
    if not np.isfinite(extra):
        return ""
    return f" The cost is about {money(about(abs(extra), 2), currency)} {'more' if extra > 0 else 'less'}."
