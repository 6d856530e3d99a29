"""Seeded properties: the same facts give the same counts, however they are delivered."""

import random
from collections import Counter

import numpy as np
import pytest

from tests.steps.office import SALES, Office
from warrantycast.warehouse.connection import scratch
from warrantycast.warehouse.database import Database
from warrantycast.workspace import Workspace

MONTHS = [f"2025-0{month}" for month in range(1, 6)]
COLUMNS = ["claim_id", "product", "sale_date", "claim_date", "report_date", "failure_mode", "cost"]


class Facts:
    """Sales and claims with many equal rows, which is where claims get lost or doubled."""

    def __init__(self, seed, with_ids, without_ids=""):
        """The products, one letter each, whose claims are delivered with and without their ids."""
        self.rng = rng = random.Random(seed)
        self.without_ids, products = set(without_ids), with_ids + without_ids
        self.sales = [(p, month, rng.randint(50, 500)) for p in products for month in MONTHS * 2]
        self.claims = []
        for number in range(75 * len(products)):
            sold, failed, reported = sorted(rng.choices(MONTHS, [6, 2, 2, 2, 2], k=3))
            sold = sold if rng.random() < 0.8 else ""
            mode, cost = rng.choice(["leak", "crack"]), rng.randint(1, 2)
            self.claims.append((number, rng.choice(products), sold, failed, reported, mode, cost))

    def deliver(self, office, name, sales, claims):
        def put(kind, header, rows):
            lines = [",".join(map(str, row)) for row in self.rng.sample(rows, len(rows))]
            office.put(f"{name}-{kind}.csv", header, *lines)

        put("sales", SALES, sales)
        put("claims", ",".join(COLUMNS), [row for row in claims if row[1] not in self.without_ids])
        if self.without_ids:
            put("repairs", ",".join(COLUMNS[1:]), [row[1:] for row in claims if row[1] in self.without_ids])

    def of(self, months):
        return [row for row in self.sales if row[1] in months], [
            row for row in self.claims if row[-3] in months
        ]

    def parts(self, count):
        sales, claims = (self.rng.sample(rows, len(rows)) for rows in (self.sales, self.claims))
        return [(sales[part::count], claims[part::count]) for part in range(count)]


def increments(office, facts):
    for month in MONTHS:
        facts.deliver(office, month, *facts.of([month]))
        yield


def reexports(office, facts):
    for month in MONTHS:
        facts.deliver(office, str(facts.rng.random()), *facts.of(MONTHS[: MONTHS.index(month) + 1]))
        yield


def overwritten_increments(office, facts):
    for month in MONTHS:
        facts.deliver(office, "latest", *facts.of([month]))
        office.ingest()
        yield


def windows(office, facts):
    for start in range(len(MONTHS) - 1):
        facts.deliver(office, str(start), *facts.of(MONTHS[start : start + 2]))
        yield


def twice(office, facts):
    for name in ("one", "two", "backup/three"):
        facts.deliver(office, name, facts.sales, facts.claims)
        yield


def regions(office, facts):
    for region, part in enumerate(facts.parts(3)):
        facts.deliver(office, f"{region}/export", *part)
        yield


def splits(office, facts):
    office.configure('[deliveries]\noverlapping_sales = "add"\noverlapping_claims = "add"')
    for number, part in enumerate(facts.parts(3)):
        facts.deliver(office, str(number), *part)
        yield


def corrected(office, facts):
    office.configure('[deliveries]\noverlapping_sales = "replace"\noverlapping_claims = "replace"')
    facts.deliver(office, "wrong", facts.sales[1:], [(*row[:-1], 99) for row in facts.claims[5:]])
    office.ingest()
    facts.deliver(office, "right", facts.sales, facts.claims)
    yield


@pytest.mark.parametrize(
    "pattern", [increments, reexports, overwritten_increments, windows, twice, regions, splits, corrected]
)
def test_every_pattern_of_delivery_gives_the_same_counts(office, pattern):
    facts = Facts(pattern.__name__, with_ids="AB", without_ids="CD")
    for _ in pattern(office, facts):
        if facts.rng.random() < 0.25:
            office.ingest()
    office.ingest()
    months = ", ".join(
        f"coalesce(strftime({step}_month, '%Y-%m'), '')" for step in ("sale", "claim", "report")
    )
    stored = office.rows(f"SELECT product, {months}, failure_mode, cost FROM claims")
    assert Counter(stored) == Counter(row[1:] for row in facts.claims)
    units = Counter()
    for product, month, sold in facts.sales:
        units[product, month] += sold
    assert {
        (p, m): n for p, m, n in office.rows("SELECT product, strftime(month, '%Y-%m'), units FROM sales")
    } == units


def test_a_close_is_the_same_with_and_without_later_data(office, tmp_path):
    facts = Facts(1, with_ids="AB")
    known = facts.of(MONTHS[:3])
    facts.deliver(office, "known", *known)
    facts.sales += [("a", "2025-04", 9000), ("B", "2025-05", -2000), ("C", "2025-04", 10)]
    facts.claims += [(f"x{n}", "a", "2025-01", "2025-02", "2025-04", "LEAK", 900) for n in range(200)]
    facts.claims += [(f"y{n}", "Unknown", "", "2025-04", "2025-04", "burn", 1) for n in range(200)]
    (tmp_path / "later" / "inbox").mkdir(parents=True)
    with scratch() as connection:
        later = Office(Workspace.at(tmp_path / "later"), Database(connection))
        facts.deliver(later, "all", facts.sales, facts.claims)
        one, other = (own.close("2025-03", checked=True) for own in (office, later))
        for view in ("lots", "claims_by_age", "claims_by_month", "product_summary", "data_checks"):
            assert office.rows(f"FROM {view} ORDER BY ALL") == later.rows(f"FROM {view} ORDER BY ALL")
    assert list(one) == list(other) == ["A", "B"]
    for name in one:
        np.testing.assert_equal(vars(one[name].history.claims), vars(other[name].history.claims))
    assert sum(product.history.claims.count.sum() for product in one.values()) == len(known[1])
