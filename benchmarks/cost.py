"""How often the reserve's 90% range of cost holds the cost that later came, when costs are skewed."""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import stats

from warrantycast.cli.terminal import say, show_table
from warrantycast.samples.simulated import FAMILY_SIZE, SimulatedProduct, portfolio, write_products
from warrantycast.schemas.settings.root import Settings
from warrantycast.stats.simulation import Mode, Truth
from warrantycast.steps.estimate.model import estimate
from warrantycast.steps.gather.load_products import load_products
from warrantycast.steps.intake.checks.deliveries import check_deliveries
from warrantycast.steps.intake.ingest import ingest, settle_report_months
from warrantycast.steps.reserve.forecast import forecast
from warrantycast.steps.run import begin_close, begin_run
from warrantycast.warehouse.connection import scratch
from warrantycast.warehouse.database import Database
from warrantycast.workspace import Workspace

PRODUCTS = 100
TARGET = (0.85, 0.95)

SIBLING_COST_SPREAD = 0.3
"""Standard deviation of a product's log mean cost, so that its family is not a perfect guide."""

USUAL = Truth(
    modes=(
        Mode("wear", stats.weibull_min(1.7, scale=120), 400),
        Mode("early", stats.weibull_min(0.7, scale=5000), 90),
    ),
    months=24,
    warranty=18,
    lot_noise=0.1,
    month_noise=0.05,
    lag=0.7,
    cost_spread=1.27,  # the mean is 2.2 times the median, as in a real claims file
)

YOUNG_MONTHS = 5

LATE_WEAR_OUT = replace(USUAL, modes=(Mode("wear", stats.weibull_min(4, scale=45), 400), USUAL.modes[1]))

WORLDS = {
    "usual": USUAL,
    "few claims": replace(USUAL, units=(20, 80)),
    "new product": replace(USUAL, months=YOUNG_MONTHS),
    "very skewed": replace(USUAL, units=(100, 400), cost_spread=1.7),
    "mildly skewed": replace(USUAL, units=(100, 400), cost_spread=0.5),
    "late wear-out, old family": LATE_WEAR_OUT,
    "late wear-out, no family": replace(LATE_WEAR_OUT, months=YOUNG_MONTHS),
}

AMONG_ELDERS = "late wear-out, old family"
"""Here the first two products of each family are young, and only they are scored."""

UNKNOWABLE = "late wear-out, no family"
"""Hardly anything in this workspace shows the wear-out, so it does not count toward the target."""


def main(seed: int = 1) -> bool:
    """Whether the coverage over all worlds is on target."""
    results = {name: _score(name, seed) for name in WORLDS}
    results["all but the last"] = overall = np.mean(
        [results[name] for name in WORLDS if name != UNKNOWABLE], axis=0
    )
    headers = [
        "World",
        "Claims in range",
        "Cost in range",
        "Cost above",
        "Cost / true",
        "Claims / true",
        "Per claim / true",
    ]
    rows = [[name, *(f"{figure:.0%}" for figure in figures)] for name, figures in results.items()]
    show_table(headers, rows, f"The reserve's 90% ranges, on {PRODUCTS} products a world")
    met = bool(TARGET[0] <= overall[1] <= TARGET[1])
    say(f"Target for cost, {TARGET[0]:.0%} to {TARGET[1]:.0%}: {'met' if met else 'missed'}")
    return met


def _products(world: str, seed: int) -> list[SimulatedProduct]:
    truth, seed = WORLDS[world], seed * 5 + list(WORLDS).index(world)
    products = list(portfolio(truth, PRODUCTS, seed))
    if world == AMONG_ELDERS:
        young = replace(
            truth, months=YOUNG_MONTHS, first_month=truth.first_month + truth.months - YOUNG_MONTHS
        )
        for index, product in enumerate(portfolio(young, PRODUCTS, seed)):
            if index % FAMILY_SIZE < 2:
                products[index] = product
    levels = np.random.default_rng(seed).lognormal(0, SIBLING_COST_SPREAD, PRODUCTS)
    return [
        replace(
            product, simulation=replace(product.simulation, cost=(level * product.simulation.cost).round(2))
        )
        for product, level in zip(products, levels, strict=True)
    ]


def _score(world: str, seed: int) -> np.ndarray:
    truth, products = WORLDS[world], _products(world, seed)
    with tempfile.TemporaryDirectory() as folder, scratch() as connection:
        workspace, as_of = Workspace(Path(folder)), truth.first_month + truth.months - 1
        workspace.inbox.mkdir()
        write_products(workspace, products)
        run = begin_run(workspace, Settings(), Database(connection))
        ingest(run)
        settle_report_months(run, as_of)
        close = begin_close(run, as_of)
        check_deliveries(close)
        forecast(close, estimate(close, load_products(close)))
        reserve = connection.table("reserve").order("product").df()

    months = np.array([product.simulation.truth.months for product in products])
    scored = np.flatnonzero(months == months.min())
    reserve, simulations = reserve.iloc[scored], [products[index].simulation for index in scored]
    to_come = [simulation.cost[~simulation.known] for simulation in simulations]
    claims, cost = np.array([len(each) for each in to_come]), np.array([each.sum() for each in to_come])
    return np.array(
        [
            ((reserve.claims_p05 <= claims) & (claims <= reserve.claims_p95)).mean(),
            ((reserve.cost_p05 <= cost) & (cost <= reserve.cost_p95)).mean(),
            (cost > reserve.cost_p95).mean(),
            reserve.cost.sum() / cost.sum(),
            reserve.claims.sum() / claims.sum(),
            reserve.cost.sum() / reserve.claims.sum() / (cost.sum() / claims.sum()),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
