"""Loads what the claims reported by a close say about cost."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from warrantycast.months import Month
from warrantycast.names import name_key
from warrantycast.stats.arrays import Floats
from warrantycast.stats.cost.ageing import AgeSums
from warrantycast.stats.cost.mode_mix import oldest_age_seen
from warrantycast.stats.cost.per_claim import CostSums
from warrantycast.stats.cost.policies import Policy
from warrantycast.stats.history import History
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close, PreviousClose
from warrantycast.warehouse.database import Database, Rows

ByMode = dict[str, CostSums]


@dataclass(frozen=True)
class ReportedClaims:
    """Summed by what tells them apart. Where the policy is free, months up to the first close are one."""

    report_month: Floats
    sale_month: Floats
    """NaN for an untraced claim."""
    claim_month: Floats
    """Of an untraced claim only."""
    age: Floats
    """NaN for an untraced claim, and wherever the policy is free."""
    warranty: Floats
    """The length that the claims came under; also NaN outside the sales record."""
    cost: Floats
    """As recorded, not updated for inflation."""
    uncosted: Floats


@dataclass(frozen=True)
class CostRecord:
    own: Mapping[str, CostSums]
    """In full, before any pro-rata share."""
    siblings: Mapping[str, CostSums]
    """The family's other products and the predecessor, together."""
    uncosted: Mapping[str, int]
    reported: ReportedClaims
    oldest_age: int
    """That the product or any of those has reached."""
    by_age: Mapping[str, AgeSums]


def previous_month(close: Close) -> Month:
    """Where the period being closed starts from. The first close covers its own month only."""
    return close.previous.as_of if close.previous else close.as_of - 1


def other_rates(db: Database, earlier: PreviousClose | None, as_of: Month) -> int | None:
    """The earlier close's id, if it had other exchange rates than today's for any month up to `as_of`."""
    differ = earlier and db.value("cost.had_other_rates", close_id=earlier.close_id, as_of=as_of)
    return earlier.close_id if earlier and differ else None


def load_cost_records(
    close: Close, products: Sequence[Product], rates_of: int | None = None
) -> list[CostRecord]:
    """At today's exchange rates, or at those of the close `rates_of`."""
    by_age = [product.name for product in products if product.policy.name != "free"]
    reported = _reported_claims(close, by_age, rates_of)
    cells: dict[str, list[Rows]] = defaultdict(list)
    of_close = {"as_of": close.as_of, "inflation": close.settings.cost.inflation}
    by_name = {product.name: product for product in products}
    for cell in close.db.records("cost.by_mode", **of_close, by_age=by_age, rates_of=rates_of):
        if product := by_name.get(cell["product"]):
            cells[product.name].append({**cell, "failure_mode": product.mode_of(cell["failure_mode"])})
    as_paid = close.settings.cost.claim_costs == "paid"
    own = {
        product.name: _full_costs(cells[product.name], product, product.policy if as_paid else Policy())
        for product in products
    }

    def family_of(product: Product) -> tuple[str, str]:
        return ("family", name_key(product.terms.family)) if product.terms.family else ("alone", product.name)

    families: dict[tuple[str, str], ByMode] = defaultdict(lambda: defaultdict(CostSums))
    oldest: dict[tuple[str, str], int] = defaultdict(int)
    by_key = {name_key(product.name): product for product in products}
    for product in products:
        oldest[family_of(product)] = max(oldest[family_of(product)], oldest_age_seen(product.history))
        for mode, sums in own[product.name].items():
            families[family_of(product)][mode] += sums

    def record(product: Product) -> CostRecord:
        mine = own[product.name]
        siblings = {
            mode: sums - mine.get(mode, CostSums()) for mode, sums in families[family_of(product)].items()
        }
        oldest_age, predecessor = (
            oldest[family_of(product)],
            by_key.get(name_key(product.terms.predecessor or "")),
        )
        if predecessor and family_of(predecessor) != family_of(product):
            oldest_age = max(oldest_age, oldest_age_seen(predecessor.history))
            for mode, sums in own[predecessor.name].items():
                siblings[mode] = siblings.get(mode, CostSums()) + sums
        return CostRecord(
            mine,
            {mode: sums for mode, sums in siblings.items() if sums.claims},
            _uncosted(cells[product.name]),
            reported.get(product.name) or ReportedClaims(*np.zeros((7, 0))),
            oldest_age,
            _by_age(cells[product.name]),
        )

    return [record(product) for product in products]


def _full_costs(cells: Sequence[Rows], product: Product, paid_under: Policy) -> ByMode:
    """Takes the policy out of costs recorded under it, as the claims to come are older and get less."""
    sums: ByMode = {}
    for part in product.parts:
        own = [cell for cell in cells if product.part_for(cell["failure_mode"]) is part]
        paid = paid_under.by_lot_and_age(part.history.warranty, part.lengths, part.history.units)
        sums |= _in_full(own, part.history, paid)
    return sums


def _in_full(cells: Sequence[Rows], history: History, paid: Floats) -> ByMode:
    """`paid` is the maker's share, by lot and age."""
    untraced_share = _share_on_untraced(history, paid)
    sums: ByMode = defaultdict(CostSums)
    shares: dict[str, float] = defaultdict(float)
    for cell in cells:
        share = untraced_share
        if cell["age"] is not None:
            share = float(paid[cell["lot"] - history.first_month, cell["age"]])
        sums[cell["failure_mode"]] += CostSums(cell["lines"], cell["claims"], cell["total"], cell["squares"])
        shares[cell["failure_mode"]] += share * cell["claims"]
    return {mode: own.in_full(shares[mode] / own.claims) for mode, own in sums.items() if own.claims}


def _share_on_untraced(history: History, paid: Floats) -> float:
    """They are taken to be as old as the traced claims or, without any, as the units in the field."""
    ages = history.chart() if history.claims.traced.any() else history.covered_units() * history.seen()
    return float((ages * paid).sum() / ages.sum()) if ages.any() else 1


def _uncosted(cells: Sequence[Rows]) -> Counter[str]:
    claims: Counter[str] = Counter()
    for cell in cells:
        claims[cell["failure_mode"]] += cell["uncosted"]
    return claims


def _by_age(cells: Sequence[Rows]) -> dict[str, AgeSums]:
    sums: dict[str, Floats] = defaultdict(lambda: np.zeros(len(AgeSums._fields)))
    for cell in cells:
        sums[cell["failure_mode"]] += [value or 0 for value in cell["age_sums"]]
    return {mode: AgeSums(*own) for mode, own in sums.items()}


def _reported_claims(close: Close, by_age: Sequence[str], rates_of: int | None) -> dict[str, ReportedClaims]:
    columns = close.db.arrays(
        "cost.reported",
        previous_as_of=previous_month(close),
        by_age=by_age,
        rates_of=rates_of,
    )
    names = columns.pop("product")
    starts = [row for row in range(len(names)) if row == 0 or names[row] != names[row - 1]]
    return {
        names[start]: ReportedClaims(**{key: rows[start:end].astype(float) for key, rows in columns.items()})
        for start, end in zip(starts, [*starts[1:], len(names)], strict=False)
    }
