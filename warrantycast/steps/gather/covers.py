"""Splits a product into its covers, and says where the claims do not fit the lengths declared."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from scipy import special

from warrantycast.schemas.settings.covers import STANDARD_COVER
from warrantycast.stats.covers import of_modes, with_modes
from warrantycast.stats.history import UNSPECIFIED_MODE
from warrantycast.stats.lengths import Lengths
from warrantycast.steps.intake.lots import Lots
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close, Note
from warrantycast.warehouse.database import Rows
from warrantycast.wording import counted, listed

GRACE_MONTHS = 2
"""Claims this soon after the warranty's end are usually goodwill, or were dated late."""

FEWEST_LATE_CLAIMS = 5
BY_CHANCE = 0.01
STANDS_OUT = 3
"""A mode with a longer cover has this many times the late claims of the others, for each claim in time."""


def with_covers(product: Product, lots: Lots) -> Product:
    """With each lot's mix of lengths, and a product of its own for each cover."""
    whole = _under(product, lots.longest_cover())
    if not lots.covers:
        return whole
    history = product.history
    claimed = {history.modes[mode] for mode in history.claims.mode}
    standard = claimed - {mode for cover in lots.covers for mode in cover.failure_modes} or {UNSPECIFIED_MODE}
    covers = [
        _under(replace(product, history=of_modes(history, standard), cover=STANDARD_COVER), lots.lengths)
    ]
    for cover in lots.covers:
        own = Product(
            of_modes(history, cover.failure_modes),
            product.terms.model_copy(update={"prior": None, "target": None, "unit_cost": cover.unit_cost}),
            product.sales_plan,
            {start: months for start, months in cover.months_from.items() if start > history.as_of},
            product.production,
            cover=cover.name,
        )
        covers.append(_under(own, cover.lengths(lots.months, lots.lengths)))
    modes = [mode for cover in covers for mode in cover.history.modes]
    return replace(whole, history=with_modes(whole.history, modes), covers=tuple(covers))


def notes_on_lengths(close: Close, lots: Sequence[Lots]) -> Iterator[Note]:
    db, close_id = close.db, close.close_id
    yield from _undeclared_covers(close)
    if any(own.covers for own in lots):
        claimed = dict(db.execute("covers.modes_claimed").fetchall())
        yield from (note for own in lots for note in _unmatched_modes(own, claimed.get(own.product, [])))
    if any(own.lengths.is_mixed for own in lots):
        yield from map(_by_the_mix, db.records("lengths.unmatched", close_id=close_id))
    for row in db.records("lengths.stated_by_claims_alone", close_id=close_id, as_of=close.as_of):
        note = (
            f"The claims give warranties of {listed(map(str, row['lengths']))} months, which no unit was "
            f"sold with ({counted(row['claims'], 'claim')}). The reserve goes by the sales: give their rows "
            "a warranty_months column, or correct the product's length. If the claims' column means "
            'something else, set columns.warranty_months = "" for their file.'
        )
        yield Note(row["product"], "data", note, "warning")


def _under(product: Product, lengths: Lengths) -> Product:
    return replace(
        product, history=lengths.applied_to(product.history), lengths=lengths if lengths.is_mixed else None
    )


def _by_the_mix(row: Rows) -> Note:
    note = (
        f"Its units were sold with different lengths of warranty, and {counted(row['claims'], 'claim')} "
        "cannot be matched to one. The estimates use each month's mix of lengths"
    )
    if row["old"]:
        note += f", and take the {row['old']:,} that came after the shortest to be on units with a longer one"
    advice = "To match them, give sales and claims a serial, or a country, region or channel spelled alike."
    return Note(row["product"], "data", f"{note}. {advice}")


def _unmatched_modes(lots: Lots, claimed: Sequence[str]) -> Iterator[Note]:
    for cover in lots.covers:
        if claimed and (lacking := [mode for mode in cover.failure_modes if mode not in claimed]):
            names = listed(f'"{mode}"' for mode in lacking)
            note = (
                f"No claim has the failure mode {names} of the {cover.name} cover. Check the spelling: the "
                f"claims have {listed(claimed)}."
            )
            is_empty = len(lacking) == len(cover.failure_modes)
            yield Note(lots.product, "data", note, "warning" if is_empty else "info")


def _undeclared_covers(close: Close) -> Iterator[Note]:
    by_product = defaultdict(list)
    for row in close.db.records("covers.past_warranty", close_id=close.close_id, grace_months=GRACE_MONTHS):
        by_product[row["product"]].append(row)
    for product, modes in by_product.items():
        if late := [
            mode for mode in modes if _outlasts(mode, [other for other in modes if other is not mode])
        ]:
            yield Note(product, "data", _how_to_declare(product, late), "warning")


def _outlasts(mode: Rows, others: Sequence[Rows]) -> bool:
    """Whether its claims go on past the warranty while most others stop: an exact binomial test."""
    if mode["late"] < FEWEST_LATE_CLAIMS or mode["failure_mode"] == UNSPECIFIED_MODE:
        return False
    stopping = [
        each
        for each in others
        if STANDS_OUT * each["late"] * mode["counted"] <= each["counted"] * mode["late"]
    ]
    in_time, late = (sum(each[key] for each in stopping) for key in ("counted", "late"))
    share = (mode["counted"] + 1) / (mode["counted"] + 1 + in_time)
    return bool(special.bdtrc(mode["late"] - 1, mode["late"] + late, share) < BY_CHANCE)


def _how_to_declare(product: str, modes: Sequence[Rows]) -> str:
    names, oldest = [f'"{mode["failure_mode"]}"' for mode in modes], max(mode["oldest_age"] for mode in modes)
    claims = counted(sum(mode["past"] for mode in modes), "claim")
    return (
        f"{claims} for {listed(names)} came past the warranty, up to an age of {oldest} months, while others "
        "stop at its end. If a longer cover holds for them, the reserve leaves it out. Declare it under "
        f'[products."{product}"] in the settings, with its true length, as in covers.longer = '
        f"{{ failure_modes = [{', '.join(names)}], warranty_months = {12 * math.ceil(oldest / 12)} }}. "
        "If they are the work of a recall, declare that campaign instead."
    )
