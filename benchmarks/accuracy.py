"""The reserve in claims against the claims that later came, beside three usual methods."""

import sys
from dataclasses import replace

import numpy as np
from scipy import stats

from warrantycast.cli.terminal import say, show_table, showing_progress
from warrantycast.schemas.settings.products import ProductSettings
from warrantycast.stats.arrays import Floats, seeded
from warrantycast.stats.classical.em import em_probability
from warrantycast.stats.history import History
from warrantycast.stats.model.plain_weibull import PlainWeibull
from warrantycast.stats.model.predict import forecast_history
from warrantycast.stats.model.recent_rate import RecentRate
from warrantycast.stats.model.scoring import Guess, Score, score
from warrantycast.stats.outlook import Outlook
from warrantycast.stats.simulation import Defect, Mode, Simulation, Truth, simulate
from warrantycast.steps.estimate.model import fit_products
from warrantycast.steps.product import Product
from warrantycast.workers import Workers, on_local_cores

FAMILIES, SIBLINGS = 20, 5

WEIBULL = ((1.3, 0.04),)
BATHTUB = ((0.4, 0.008), (1.0, 0.02), (3.5, 0.015))
"""Each failure mode's typical Weibull shape, and the share of units that it fails in warranty."""

USUAL = Truth(modes=(), lot_noise=0.05, month_noise=0.05)
WORLDS = {
    "clean Weibull": (WEIBULL, Truth(modes=())),
    "bathtub": (BATHTUB, USUAL),
    "late reports": (WEIBULL, replace(USUAL, lag=1.5)),
    "noisy, seasonal": (WEIBULL, replace(USUAL, lot_noise=0.3, month_noise=0.2, season=0.25)),
    "drifting lots": (BATHTUB, replace(USUAL, drift=0.1)),
    "totals only": (BATHTUB, replace(USUAL, untraced=1)),
    "half traced": (BATHTUB, replace(USUAL, untraced=0.5)),
    "new products": (BATHTUB, USUAL),
    "all at once": (BATHTUB, replace(USUAL, lot_noise=0.2, drift=0.05, season=0.15, lag=1, untraced=0.25)),
    "one lot": (BATHTUB, replace(USUAL, lots=1)),
    "a few large lots": (BATHTUB, replace(USUAL, lots=4, lots_apart=3, lot_noise=0.3)),
    "a defect burns out": (WEIBULL, replace(USUAL, lots=2)),
    "units leave": (BATHTUB, replace(USUAL, retirement_rate=0.03, repeat_claims=False, level=5)),
}
METHODS = ("Model", "Model alone", "Weibull", "By age", "Recent rate")


def main(seed: int = 1) -> None:
    workers = Workers(on_local_cores())
    with showing_progress():
        results = {world: _scores(world, seed, workers) for world in WORLDS}
    rows = [
        [world, *(f"{each.error:.3f} ({each.coverage:.0%})" for each in row)]
        for world, row in results.items()
    ]
    show_table(
        ["World", *METHODS], rows, f"Error (and 90% range held), on {FAMILIES * SIBLINGS} products a world"
    )
    for column, method in enumerate(METHODS[:2]):
        ratios = [row[column].error / min(each.error for each in row[2:]) for row in results.values()]
        coverage = np.mean([row[column].coverage for row in results.values()])
        say(f"{method}: {stats.gmean(ratios):.2f} of the best usual method's error; {coverage:.0%} held")


def _scores(world: str, seed: int, workers: Workers) -> list[Score]:
    """By method. Among new products, only those are scored."""
    places = [(family, sibling) for family in range(FAMILIES) for sibling in range(SIBLINGS)]
    simulations = [_simulation(world, seed, *place) for place in places]
    products = [
        Product(simulation.history(f"{family}-{sibling}"), ProductSettings(family=str(family)))
        for (family, sibling), simulation in zip(places, simulations, strict=True)
    ]
    guesses, actuals = [], []
    for estimate, simulation in zip(fit_products(products, 1, workers), simulations, strict=True):
        history = estimate.product.history
        if world != "new products" or history.months < 12:
            model, alone = _reserve(estimate.outlook()), _reserve(forecast_history(history, horizon=1))
            guesses.append([model, alone, *(Guess.poisson(claims.sum()) for claims in _usual(history))])
            actuals.append(float((~simulation.known).sum()))
    return [score(column, actuals) for column in zip(*guesses, strict=True)]


def _simulation(world: str, seed: int, family: int, sibling: int) -> Simulation:
    """Siblings share a warranty, and most of what sets each mode's shape and size."""
    typical, truth = WORLDS[world]
    shared, own = seeded(seed, world, family), seeded(seed, world, family, sibling)
    warranty = int(shared.choice([12, 24, 36]))
    traits = shared.normal(size=(len(typical), 2)) + 0.5 * own.normal(size=(len(typical), 2))
    modes = tuple(
        Mode(str(index), stats.weibull_min(shape, scale=warranty / share ** (1 / shape)))
        for index, (shape, share) in enumerate(typical * np.exp(traits * [0.2, 0.5]))
    )
    months = own.integers(3, 7) if world == "new products" and sibling < 3 else own.integers(12, 49)
    units = int(own.lognormal(np.log(1000), 0.8))
    if truth.lots:
        months, units = own.integers(warranty // 3, warranty), 20 * units
    if world == "a defect burns out" and sibling < 2:
        peak = own.uniform(0.2, 0.7) * warranty
        modes += (Mode("defect", Defect(stats.weibull_min(4, scale=peak), own.uniform(0.05, 0.3))),)
    truth = replace(
        truth, modes=modes, warranty=warranty, months=int(months), units=(units // 2, units * 3 // 2)
    )
    return simulate(truth, own)


def _reserve(outlook: Outlook) -> Guess:
    return Guess.of_draws(outlook.pending[: outlook.sold_lots].sum(), outlook.sold_draws.sum(axis=1))


def _usual(history: History) -> list[Floats]:
    """By method, lot and age: the claims to come on the units in the field."""
    fleet = history, history.units, history.warranty
    by_age = history.units_left[:, -1:] * _by_age(history) * ~history.seen()
    return [PlainWeibull.fitted(history).to_come(*fleet), by_age, RecentRate.of(history).to_come(*fleet)]


def _by_age(history: History) -> Floats:
    """The rate seen at each age. Ages not seen repeat the last three."""
    by_age = em_probability(history)
    unseen = np.isnan(by_age)
    by_age[unseen] = by_age[~unseen][1:][-3:].mean()
    by_age[-1] /= 2 if unseen[-1] else 1
    return by_age


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
