"""The covers that the settings and the products file declare."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from warrantycast.errors import InputError
from warrantycast.months import Month
from warrantycast.names import name_key
from warrantycast.schemas.settings.covers import STANDARD_COVER, CoverSettings
from warrantycast.stats.arrays import Ints
from warrantycast.stats.lengths import Lengths

ALWAYS = 0
"""A month before any sale."""


@dataclass(frozen=True)
class Cover:
    name: str
    failure_modes: tuple[str, ...]
    """As the claims spell them, where any does."""
    months_from: Mapping[Month, int]
    """Its length, by the first month of sale that has it."""
    unit_cost: float | None = None
    usage_limit_from: Mapping[Month, float] = field(default_factory=dict)
    """Where it has its own, by the first month of sale; 0 for none."""

    def months(self, lots: Ints) -> Ints:
        """0 for the lots sold before it began, whose failure modes have the standard length."""
        months = np.zeros(len(lots), np.int64)
        for start, length in sorted(self.months_from.items()):
            months[lots >= start] = length
        return months

    def lengths(self, lots: Ints, sold: Lengths) -> Lengths:
        """A cover that outlasts a lot's shortest warranty is never shorter than a unit's own."""
        own = self.months(lots)[:, None]
        at_least = (own == 0) | (own > sold.shortest[:, None])
        return replace(sold, months=np.maximum(own, sold.months * at_least))


def longest_cover(lots: Ints, sold: Lengths, covers: Sequence[Cover]) -> Lengths:
    """How long each unit has any cover at all."""
    return replace(
        sold, months=np.max([sold.months, *(each.lengths(lots, sold).months for each in covers)], 0)
    )


def covers_of(
    product: str,
    declared: Mapping[str, CoverSettings],
    rows: Sequence[Mapping[str, Any]],
    spellings: Mapping[str, str],
) -> tuple[Cover, ...]:
    """The products file's `rows`, earliest first, go over the settings. `spellings` are by `name_key`."""
    covers = {
        name_key(name): Cover(
            name,
            tuple(cover.failure_modes),
            {ALWAYS: cover.warranty_months},
            cover.unit_cost,
            {} if cover.usage_limit is None else {ALWAYS: cover.usage_limit},
        )
        for name, cover in declared.items()
    }
    for (key, start), same in _latest_rows(product, rows).items():
        before = covers.get(key, Cover(same[0]["cover"], (), {}))
        modes = tuple(mode for row in same for mode in _modes(row["failure_modes"], spellings))
        kept = () if start == ALWAYS else before.failure_modes
        lengths = {**before.months_from, start: same[0]["warranty_months"]}
        costs = (row["unit_cost"] for row in same if row["unit_cost"] is not None)
        limits = [(start, row["usage_limit"]) for row in same if row["usage_limit"] is not None]
        covers[key] = Cover(
            before.name,
            (*kept, *modes),
            lengths,
            next(costs, before.unit_cost),
            {**before.usage_limit_from, **dict(limits)},
        )
    return _without_overlap(product, [covers[key] for key in sorted(covers)], spellings)


def _latest_rows(
    product: str, rows: Sequence[Mapping[str, Any]]
) -> dict[tuple[str, Month], list[Mapping[str, Any]]]:
    """By cover and first month: the rows of the latest delivery that has any."""
    latest: dict[tuple[str, Month], list[Mapping[str, Any]]] = {}
    for row in rows:
        cell, name = (name_key(row["cover"]), row["warranty_from"] or ALWAYS), row["cover"]
        if row["warranty_months"] is None:
            raise InputError(f"The {name} cover of {product} needs its warranty_months ({row['place']}).")
        same = [other for other in latest.get(cell, []) if other["first_run_id"] == row["first_run_id"]]
        if same and same[0]["warranty_months"] != row["warranty_months"]:
            raise InputError(
                f"The {name} cover of {product} has two lengths: {same[0]['warranty_months']} "
                f"({same[0]['place']}) and {row['warranty_months']} ({row['place']}). Keep one, or give the "
                "later a warranty_from."
            )
        latest[cell] = [*same, row]
    return dict(sorted(latest.items()))


def _modes(cell: str, spellings: Mapping[str, str]) -> list[str]:
    """Commas part them too, except in a name that the claims have."""
    parts = re.split(r"[;|]", cell)
    modes = (mode for part in parts for mode in ([part] if name_key(part) in spellings else part.split(",")))
    return [mode.strip() for mode in modes if mode.strip()]


def _without_overlap(
    product: str, covers: Sequence[Cover], spellings: Mapping[str, str]
) -> tuple[Cover, ...]:
    owners: dict[str, str] = {}
    spelled = []
    for cover in covers:
        if name_key(cover.name) == STANDARD_COVER:
            raise InputError(
                f"The standard cover of {product} has all failure modes that no other cover names. Leave its "
                "failure_modes blank."
            )
        modes = {name_key(mode): spellings.get(name_key(mode), mode) for mode in cover.failure_modes}
        for key, mode in modes.items():
            if (owner := owners.setdefault(key, cover.name)) != cover.name:
                raise InputError(
                    f'The failure mode "{mode}" of {product} is under two covers, {owner} and {cover.name}. '
                    "Keep it under the longer one."
                )
        spelled.append(replace(cover, failure_modes=tuple(modes.values())))
    return tuple(spelled)
