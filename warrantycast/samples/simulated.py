"""Writes simulated products as the files that a manufacturer would export."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import compute, csv

from warrantycast.months import month_name
from warrantycast.stats.arrays import Floats, Ints, seeded
from warrantycast.stats.simulation import Origins, Simulation, Truth, Units, draw_units, simulate
from warrantycast.workspace import Workspace

FAMILY_SIZE = 5
FAMILY_SPREAD, SIBLING_SPREAD = 0.4, 0.2
"""In a portfolio, standard deviations of the log rate between families and within one."""

NUMPY_EPOCH = 1970 * 12


@dataclass(frozen=True)
class SimulatedProduct:
    name: str
    family: str
    simulation: Simulation
    origins: Origins = field(default_factory=Origins)
    has_serials: bool = False
    seed: int = 0

    @cached_property
    def units(self) -> Units:
        return draw_units(self.simulation, self.origins, seeded(self.seed, "units", self.name))


def portfolio(truth: Truth, size: int, seed: int) -> Iterator[SimulatedProduct]:
    """The first product follows `truth` exactly. The others fail more or less often, and have no shift."""
    truth = replace(truth, shared_seed=seed)
    for index in range(size):
        family, rng = index // FAMILY_SIZE, seeded(seed, "product", index)
        family_level = seeded(seed, "family", family).lognormal(0, FAMILY_SPREAD) if family else 1
        sibling = replace(truth, level=family_level * rng.lognormal(0, SIBLING_SPREAD), shift=None)
        name = f"P{index + 1:0{len(str(size))}d}"
        yield SimulatedProduct(name, f"F{family + 1}", simulate(sibling if index else truth, rng))


def write_products(workspace: Workspace, products: Sequence[SimulatedProduct]) -> None:
    """products.csv, sales.csv, claims.csv and any retirements.csv in the inbox, and truth.csv beside it.

    The sales of the products with serials are in sales-by-serial.csv.
    """
    terms = pa.Table.from_pylist([_terms(each) for each in products])
    if all(each.simulation.truth.repeat_claims for each in products):
        terms = terms.drop_columns("repeat_claims")
    _write(workspace.inbox / "products.csv", terms)
    for name, has_serials in (("sales.csv", False), ("sales-by-serial.csv", True)):
        if sales := [_sales(each) for each in products if each.has_serials == has_serials]:
            _write(workspace.inbox / name, pa.concat_tables(sales, promote_options="default"))
    claims = pa.concat_tables(map(_claims, products), promote_options="default").sort_by("report_date")
    claims = claims.add_column(0, "claim_id", pa.array(np.arange(1, len(claims) + 1)))
    if all(np.isnan(mode.mean_cost) for each in products for mode in each.simulation.truth.modes):
        claims = claims.drop_columns("cost")
    _write(workspace.inbox / "claims.csv", claims)
    if retiring := [each for each in products if len(each.simulation.retirements.count)]:
        _write(workspace.inbox / "retirements.csv", pa.concat_tables(map(_retirements, retiring)))
    _write(workspace.root / "truth.csv", pa.Table.from_pylist([_truth(each) for each in products]))


def _terms(product: SimulatedProduct) -> dict[str, object]:
    return {
        "product": product.name,
        "family": product.family,
        "warranty_months": product.simulation.truth.warranty,
        "repeat_claims": "yes" if product.simulation.truth.repeat_claims else "no",
    }


def _sales(product: SimulatedProduct) -> pa.Table:
    truth = product.simulation.truth
    months = pa.array([month_name(truth.first_month + lot) for lot in range(truth.months)])
    if not (product.origins.attributes or product.has_serials):
        return pa.table(
            {"product": [product.name] * truth.months, "month": months, "units": product.simulation.units}
        )
    lot, unit = product.units.lot, np.arange(len(product.units.lot))
    when = "sale_month" if product.has_serials else "month"
    known = {"product": pa.repeat(product.name, len(lot)), when: months.take(lot)}
    if product.has_serials:
        return pa.table(known | {"serial": _serials(product, unit)} | _attributes(product, unit))
    table = pa.table(known | _attributes(product, unit))
    counts = table.group_by(table.column_names, use_threads=False).aggregate([([], "count_all")])
    return counts.rename_columns({"count_all": "units"}).sort_by(
        [(name, "ascending") for name in table.column_names]
    )


def _attributes(product: SimulatedProduct, unit: Ints) -> dict[str, pa.Array]:
    return {
        name: pa.array(list(values)).take(product.units.values[name][unit])
        for name, values in product.origins.attributes.items()
    }


def _serials(product: SimulatedProduct, unit: Ints) -> pa.Array:
    initials = "".join(re.findall(r"\b[A-Z]|\d", product.name))
    return pa.array([f"{initials}-{number + 1:06d}" for number in unit.tolist()], pa.string())


def _of_units(product: SimulatedProduct) -> dict[str, pa.Array]:
    """For the claims known. An untraced one has no serial either."""
    simulation = product.simulation
    if not (product.origins.attributes or product.has_serials):
        return {}
    unit = product.units.of_claim[simulation.known]
    if not product.has_serials:
        return _attributes(product, unit)
    serials = compute.if_else(simulation.traced[simulation.known], _serials(product, unit), None)
    return {"serial": serials} | _attributes(product, unit)


def _claims(product: SimulatedProduct) -> pa.Table:
    simulation, truth, known = product.simulation, product.simulation.truth, product.simulation.known
    return pa.table(
        {
            "product": pa.repeat(product.name, int(known.sum())),
            "sale_date": pa.array(_days(truth, simulation.sold[known]), mask=~simulation.traced[known]),
            "claim_date": _days(truth, simulation.failed[known]),
            "report_date": _days(truth, simulation.reported[known]),
            "failure_mode": pa.array([mode.name for mode in truth.modes]).take(simulation.mode[known]),
            "cost": pa.array(simulation.cost[known], from_pandas=True),
            **_of_units(product),
        }
    )


def _retirements(product: SimulatedProduct) -> pa.Table:
    retired, first = product.simulation.retirements, product.simulation.truth.first_month
    return pa.table(
        {
            "product": [product.name] * len(retired.count),
            "sale_date": [month_name(first + lot) for lot in retired.lot.tolist()],
            "retired_date": [month_name(first + month) for month in retired.month.tolist()],
            "quantity": retired.count.astype(np.int64),
        }
    )


def _truth(product: SimulatedProduct) -> dict[str, object]:
    simulation, to_come = product.simulation, ~product.simulation.known
    cost = round(simulation.cost[to_come].sum(), 2)
    return {
        "product": product.name,
        "claims_per_unit": simulation.expected.sum() / max(simulation.units.sum(), 1),
        "claims_to_come": int(to_come.sum()),
        "cost_to_come": None if np.isnan(cost) else cost,
    }


def _days(truth: Truth, months: Floats) -> np.typing.NDArray[np.datetime64]:
    month = (months.astype(np.int64) + truth.first_month - NUMPY_EPOCH).astype("datetime64[M]")
    first, following = month.astype("datetime64[D]"), (month + 1).astype("datetime64[D]")
    return np.asarray(first + (months % 1 * (following - first).astype(np.int64)).astype(np.int64))


def _write(path: Path, table: pa.Table) -> None:
    csv.write_csv(table, path)
