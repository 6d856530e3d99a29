"""Nets the credits among the claims, lines with a negative quantity or cost, against their originals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from warrantycast.steps.run import Run
from warrantycast.warehouse.database import Database

# What a credit shares with its original where no id links them, from the surest sign to the weakest.
_LIKENESSES = ("all facts", "mode and cost", "cost", "unit")
_HALF_CENT = 0.005


@dataclass
class _Line:
    line_id: int
    is_credit: bool
    claims: int
    """Positive, for a credit too."""
    cost: float | None
    is_rebate: bool
    """A credit for part of a claim's cost, which leaves the claim standing."""
    rebate_on: int | None = None


def drop_stale_credits(run: Run) -> None:
    """Those that another file repeats, and those of a version of their claim that no longer stands."""
    if not run.db.value("reversals.any_open"):
        return
    run.db.execute("reversals.supersede_repeated", add=run.settings.deliveries.overlapping_claims == "add")
    run.db.execute("reversals.supersede_spent")


def net_by_facts(db: Database) -> None:
    for likeness in _LIKENESSES:
        if not db.value("reversals.any_open"):
            return
        groups = db.execute("reversals.alike", likeness=likeness).fetchall()
        netted = {line.line_id: line for (rows,) in groups for line in _net([_Line(**row) for row in rows])}
        db.execute(
            "reversals.store_netted",
            line_ids=list(netted),
            rebates=[line.is_rebate for line in netted.values()],
            rebates_on=[line.rebate_on for line in netted.values()],
            claims=[line.claims for line in netted.values()],
            costs=[line.cost for line in netted.values()],
        )
    db.execute("reversals.set_aside_the_rest")


def _net(lines: Sequence[_Line]) -> Iterator[_Line]:
    """The lines that change, as each credit takes from the latest claims before it that can bear it."""
    originals: list[_Line] = []
    for line in lines:
        if not line.is_credit:
            originals.append(line)
        elif line.is_rebate:
            yield from _rebated(line, originals)
        elif parts := _parts(line, originals):
            for original, claims in parts:
                original.cost = _cost_left(original, line, claims)
                original.claims -= claims
                yield original
            line.claims = 0
            yield line


def _rebated(credit: _Line, originals: Sequence[_Line]) -> Iterator[_Line]:
    for original in reversed(originals):
        if original.claims and (left := (original.cost or 0) + (credit.cost or 0)) > _HALF_CENT:
            original.cost, credit.claims, credit.rebate_on = round(left, 6), 0, original.line_id
            yield from (original, credit)
            return


def _parts(credit: _Line, originals: Sequence[_Line]) -> list[tuple[_Line, int]]:
    """How many claims each original gives up; nothing unless the whole credit is met."""
    parts, wanted = [], credit.claims
    for original in reversed(originals):
        claims = min(original.claims, wanted)
        if claims and _can_bear(original, credit, claims):
            parts.append((original, claims))
            if not (wanted := wanted - claims):
                return parts
    return []


def _can_bear(original: _Line, credit: _Line, claims: int) -> bool:
    """No cost may be left without a claim, nor less than none."""
    left = _cost_left(original, credit, claims) or 0
    return left > -_HALF_CENT and (claims < original.claims or left < _HALF_CENT)


def _cost_left(original: _Line, credit: _Line, claims: int) -> float | None:
    if original.cost is None:
        return None
    each = abs(credit.cost) / credit.claims if credit.cost else original.cost / original.claims
    return round(original.cost - claims * each, 6)
