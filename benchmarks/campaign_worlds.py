"""Worlds with recalls, goodwill and pre-delivery repairs, drawn unit by unit. Times are in months."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.trial import Trial, World
from warrantycast.months import month_name, parse_month
from warrantycast.stats.arrays import Floats, Ints

FIRST_MONTH, MONTHS, WARRANTY = parse_month("2022-01"), 36, 24
PRODUCTS, CAMPAIGNS = 12, 40
_TYPES = (
    ("Warranty", "Recall", "Goodwill", "PDI"),
    ("Garantia", "Campanha", "Cortesia", "Pré-entrega"),
    ("Garantía", "Llamado a revisión", "Buena voluntad", "Preventa"),
)


@dataclass(frozen=True)
class Recall:
    units: int
    take_up: float
    done: Floats
    """For each unit that ever comes in, the time from the start of the month of the decision."""
    costs: Floats
    quoted_cost: float


def draw_recall(rng: np.random.Generator, units: int, take_up: tuple[float, float]) -> Recall:
    """Parts are late, letters go out in batches, some owners are keen and the rest slow, and workshops have
    busy months. No wait is Weibull."""
    share = rng.uniform(*take_up)
    owners = rng.binomial(units, share)
    told = rng.uniform(0, 3) + rng.integers(rng.integers(1, 4), size=owners)
    keen = rng.gamma(2, rng.uniform(0.4, 1.6), owners)
    slow = rng.lognormal(np.log(rng.uniform(3, 10)), rng.uniform(0.5, 0.9), owners)
    done = told + np.where(rng.random(owners) < rng.uniform(0.1, 0.7), keen, slow)
    done += rng.random(owners) < rng.uniform(0, 0.35, 1000)[np.minimum(done, 999).astype(int)]
    cost = rng.lognormal(4, 0.6)
    return Recall(units, share, done, rng.gamma(50, cost / 50, owners), cost * rng.lognormal(0, 0.15))


@dataclass(frozen=True)
class Recalls:
    take_up: tuple[float, float]
    ages: tuple[int, int]
    """Months from the decision to the month closed."""
    stated: bool = False

    def draw(self, rng: np.random.Generator) -> tuple[int, Recall, float | None]:
        """One of them, with its age and the take-up that its maker guessed."""
        age = int(rng.integers(*self.ages, endpoint=True))
        recall = draw_recall(rng, int(rng.lognormal(7, 0.5)), self.take_up)
        return age, recall, min(recall.take_up * rng.lognormal(0, 0.35), 1) if self.stated else None


def typed_claims(rng: np.random.Generator) -> Trial:
    """The reserve for ordinary claims, among as many again that are not."""
    sales, claims, to_come = [], [], {}
    for number in range(PRODUCTS):
        product, (ordinary, recalled, goodwill, pre_delivery) = f"P{number}", _TYPES[number % len(_TYPES)]
        sold = _sales(rng, rng.integers(200, 900))
        unit, age, cost = _failures(rng, len(sold))
        failed, covered = sold[unit] + age, age <= WARRANTY
        to_come[product] = cost[covered & (failed >= MONTHS)].sum()
        forgiven = ~covered & (rng.random(len(age)) < 0.5)
        damaged = sold[rng.random(len(sold)) < 0.01]
        decided = rng.integers(14, MONTHS - 1)
        called_in = sold[(sold < decided) & (sold > decided - 6)]
        recall = draw_recall(rng, len(called_in), (0.3, 0.9))
        fixed = rng.choice(called_in, len(recall.done), replace=False)
        parts = [
            _claims(ordinary, sold[unit][covered], failed[covered], cost[covered]),
            _claims(goodwill, sold[unit][forgiven], failed[forgiven], cost[forgiven]),
            _claims(
                pre_delivery, damaged, damaged - rng.uniform(0, 2, len(damaged)), np.full(len(damaged), 25.0)
            ),
            _claims(recalled, fixed, decided + recall.done, recall.costs),
        ]
        claims.append(pd.concat(parts).assign(product=product))
        sales.append(_monthly(product, sold))
    return _trial(sales, claims, {}, to_come)


def campaigns(recalls: Recalls, rng: np.random.Generator) -> Trial:
    """Each campaign's own reserve, some months after it was decided. Its name stands for the product."""
    sold = _sales(rng, 2000)
    unit, life, cost = _failures(rng, len(sold))
    claims = [_claims("Warranty", sold[unit], sold[unit] + life, cost)[lambda rows: rows.age <= WARRANTY]]
    declared, to_come = {}, {}
    for number in range(CAMPAIGNS):
        age, recall, stated = recalls.draw(rng)
        name, decided = f"R{number}", MONTHS - 1 - age
        fixed = rng.choice(sold[sold < decided], len(recall.done), replace=False)
        claims.append(_claims(f"Recall {name}", fixed, decided + recall.done, recall.costs))
        to_come[name] = recall.costs[decided + recall.done >= MONTHS].sum()
        declared[name] = {
            "product": "P",
            "from": month_name(FIRST_MONTH + decided),
            "units": recall.units,
            "unit_cost": recall.quoted_cost,
            "take_up": stated,
        }
    query = "SELECT campaign AS product, cost, cost_p05, cost_p95 FROM campaigns"
    rows = [pd.concat(claims).assign(product="P")]
    return _trial([_monthly("P", sold)], rows, {"campaigns": declared}, to_come, query)


RECALLS = {
    "Campaign, months 0-3": Recalls((0.5, 1), (0, 3)),
    "Campaign, months 4-9": Recalls((0.5, 1), (4, 9)),
    "Campaign, months 10-18": Recalls((0.5, 1), (10, 18)),
    "Campaign, low take-up stated": Recalls((0.1, 0.4), (0, 12), stated=True),
    "Campaign, low take-up not stated": Recalls((0.1, 0.4), (0, 12)),
    "Campaign, any take-up": Recalls((0.1, 1), (0, 12)),
}
WORLDS: dict[str, World] = {
    "Claim types, ordinary reserve": typed_claims,
    **{name: partial(campaigns, recalls) for name, recalls in RECALLS.items()},
}


def _sales(rng: np.random.Generator, monthly: int) -> Floats:
    lots = np.repeat(np.arange(MONTHS), rng.poisson(monthly * rng.lognormal(0, 0.15, MONTHS)))
    return lots + rng.random(len(lots))


def _failures(rng: np.random.Generator, units: int) -> tuple[Ints, Floats, Floats]:
    """The unit, age and cost of each, to half a year past the warranty. A repair leaves a unit as it was."""
    shape, per_unit, oldest = rng.uniform(0.7, 1.5), rng.uniform(0.02, 0.06), WARRANTY + 6
    unit = np.repeat(np.arange(units), rng.poisson(per_unit, units))
    return unit, oldest * rng.random(len(unit)) ** (1 / shape), rng.lognormal(4.5, 0.7, len(unit))


def _claims(claim_type: str, sold: Floats, done: Floats, cost: Floats) -> pd.DataFrame:
    rows = pd.DataFrame({"sale_date": sold, "claim_date": done, "cost": cost.round(2), "age": done - sold})
    return rows[done < MONTHS].assign(claim_type=claim_type)


def _monthly(product: str, sold: Floats) -> pd.DataFrame:
    return pd.DataFrame(
        {"product": product, "month": np.arange(MONTHS), "units": np.bincount(sold.astype(int))}
    )


def _trial(
    sales: list[pd.DataFrame],
    claims: list[pd.DataFrame],
    settings: dict[str, Any],
    to_come: dict[str, float],
    query: str = Trial.query,
) -> Trial:
    def named(times: pd.Series) -> pd.Series:
        return (FIRST_MONTH + np.floor(times).astype(int)).map(month_name)

    units, rows = pd.concat(sales), pd.concat(claims).drop(columns="age")
    files = {
        "sales": units.assign(month=named(units.month)),
        "claims": rows.assign(sale_date=named(rows.sale_date), claim_date=named(rows.claim_date)),
    }
    last = month_name(FIRST_MONTH + MONTHS - 1)
    return Trial(files, {"warranty_months": WARRANTY, **settings}, last, to_come, query)
