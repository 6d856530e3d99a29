"""The failure modes, shifts and attributes of `warrantycast simulate`, as users type them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import cast, get_args

from warrantycast.errors import InputError
from warrantycast.months import month_name, parse_month
from warrantycast.schemas.attributes import KNOWN_ATTRIBUTES
from warrantycast.stats.named_distributions import parse_distribution
from warrantycast.stats.simulation import Defect, Life, Mode, Origins, Shift, ShiftKind, Truth


def parse_modes(lives: Sequence[str], mean_cost: float | None) -> tuple[Mode, ...]:
    """Each life is [NAME=][SHARE%]DISTRIBUTION[@COST]."""
    modes = []
    for number, text in enumerate(lives, start=1):
        name, _, rest = text.rpartition("=")
        life, _, own_cost = rest.partition("@")
        try:
            cost = float(own_cost) if own_cost else mean_cost
            modes.append(Mode(name or f"mode {number}", _life(life), math.nan if cost is None else cost))
        except ValueError as error:
            raise InputError(f"--life {text}: {error}. A full example is seal=weibull:1.7,50@80.") from None
    if len({mode.name for mode in modes}) < len(modes):
        raise InputError("Two --life options have the same name. Give each failure mode its own.")
    return tuple(modes)


def _life(text: str) -> Life:
    percent, limited, distribution = text.rpartition("%")
    life: Life = parse_distribution(distribution)
    if not limited:
        return life
    if not 0 < float(percent) <= 100:
        raise ValueError("the share of units with the defect must be above 0% and at most 100%")
    return Defect(life, float(percent) / 100)


def with_shift(truth: Truth, text: str | None) -> Truth:
    """`text` is KIND:YYYY-MM:RATIO[:MODE], with YYYY-MM..YYYY-MM for a shift that ends."""
    if text is None:
        return truth
    try:
        kind, months, ratio, *mode = text.split(":", 3)
        start, *end = (parse_month(month) - truth.first_month for month in months.split("..", 1))
        shift = Shift(cast(ShiftKind, kind), start, float(ratio), mode[0] if mode else None, *end)
    except ValueError:
        raise InputError(
            f"--shift {text} must be KIND:YYYY-MM:RATIO[:MODE], such as batches:2025-06:2."
        ) from None
    names = [mode.name for mode in truth.modes]
    first, last = month_name(truth.first_month), month_name(truth.first_month + truth.months - 1)
    for holds, rule in [
        (shift.kind in get_args(ShiftKind), f"KIND must be one of {', '.join(get_args(ShiftKind))}"),
        (0 <= shift.month < truth.months, f"the month must be from {first} to {last}"),
        (not end or end[0] >= start, "its last month must not be before its first"),
        (not end or shift.kind != "lot", "a lot is one month; for a run of them, KIND is batches"),
        (0 <= shift.ratio < math.inf, "RATIO must be 0 or more"),
        (shift.mode in (None, *names), f"MODE must be one of {', '.join(names)}"),
    ]:
        if not holds:
            raise InputError(f"--shift {text}: {rule}.")
    return replace(truth, shift=shift)


def parse_origins(attributes: Sequence[str], struck: Sequence[str], truth: Truth) -> Origins:
    """Each attribute is NAME=VALUE[@RATIO],..., and each of `struck` NAME=VALUE."""
    declared = dict(map(_attribute, attributes))
    if len(declared) < len(attributes):
        raise InputError("Two --attribute options have the same name. List each one's values together.")
    if struck and not truth.shift:
        raise InputError("--shift-on says which units a shift strikes. Give a --shift too.")
    values: dict[str, str] = {}
    for text in struck:
        name, _, value = text.partition("=")
        if value not in declared.get(name, ()) or name in values:
            raise InputError(f"--shift-on {text} must be NAME=VALUE, with one value of an --attribute.")
        values[name] = value
    return Origins(declared, values)


def _attribute(text: str) -> tuple[str, dict[str, float]]:
    name, _, listed = text.partition("=")
    if name not in KNOWN_ATTRIBUTES:
        raise InputError(f"--attribute {text}: NAME must be one of {', '.join(KNOWN_ATTRIBUTES)}.")
    with suppress(ValueError):
        parts = [each.partition("@") for each in listed.split(",")]
        values = {value.strip(): float(ratio or 1) for value, _, ratio in parts}
        if all(value and 0 < ratio < math.inf for value, ratio in values.items()):
            return name, values
    raise InputError(f"--attribute {text} must list values, each with any ratio above 0: dealer=A,B,C@3.")
