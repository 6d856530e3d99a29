"""How often a healthy dealer is flagged in a year of closes, and how soon a bad one is found."""

import sys

import numpy as np

from warrantycast.cli.terminal import say, show_table
from warrantycast.stats.arrays import Bools, seeded
from warrantycast.stats.standouts.funnel import LEAST_THRESHOLD, RECENT_THRESHOLD, draw_funnel
from warrantycast.stats.standouts.measures import Grouping, Rate
from warrantycast.steps.alerts.standout_lines import MONTHS, RECENT_MONTHS

MOST_FLAGGED = 0.01
BAD = 3.6
WORLDS = {
    "12 dealers, 100 claims a year each": (12, 100, 0.15),
    "60 dealers, 30 claims a year each": (60, 30, 0.15),
    "60 dealers, 100 claims, differing widely": (60, 100, 0.3),
    "400 dealers, 6 claims a year each": (400, 6, 0.15),
}
"""Dealers, the claims a year of the middle one, and the standard deviation of healthy ones' log rates."""

_LOTS, _WARRANTY = 36, 12
_LEVELS = np.array([0.4, 0.8, 1.8])


def year_of_closes(world: str, seed: int, ratio: float) -> Bools:
    """Who is flagged at each of 12 closes. Dealer 0, of middle size, claims `ratio` times the usual in them.

    Dealers differ in size, mix of products and growth, lots differ in quality, and young units fail most.
    """
    (dealers, claims, spread), rng = WORLDS[world], seeded("standouts", world, seed)
    size, level = rng.lognormal(0, 0.8, dealers), rng.lognormal(0, spread, dealers)
    size[0] = level[0] = 1
    growth = np.exp(np.outer(rng.normal(0, 0.03, dealers), np.arange(_LOTS) - 24))
    units = (size[:, None] * rng.dirichlet([1, 1, 1], dealers))[:, :, None] * growth[:, None]
    age = np.arange(_LOTS) - np.arange(_LOTS)[:, None]
    hazard = np.where((age >= 0) & (age < _WARRANTY), 0.85 ** np.abs(age), 0)
    lots = _LEVELS[:, None] * rng.lognormal(0, 0.15, (3, _LOTS))
    mean = (units * lots * level[:, None, None])[..., None] * hazard * claims / 12 / hazard[0].sum()
    mean[0, ..., -12:] *= ratio
    drawn, (dealer, product, lot) = rng.poisson(mean), np.indices(units.shape).reshape(3, -1)
    grouping = Grouping(dealer, product * _LOTS + lot, dealers)
    flagged = np.zeros((12, dealers), bool)
    for close, end in enumerate(range(_LOTS - 11, _LOTS + 1)):
        for months, threshold in ((MONTHS, LEAST_THRESHOLD), (RECENT_MONTHS, RECENT_THRESHOLD)):
            rate = Rate(drawn[..., end - months : end].sum(axis=-1).ravel().astype(float), units.ravel())
            if funnel := draw_funnel(rate, grouping, threshold):
                flagged[close] |= funnel.outside & ((funnel.contrast.shift > 0) | (months == MONTHS))
    return flagged


def main(years: int = 40, seed: int = 1000) -> bool:
    rows, worst = [], 0.0
    for world in WORLDS:
        seeds = range(seed, seed + years)
        healthy = np.mean([year_of_closes(world, each, 1).any(axis=0) for each in seeds])
        bad = np.array([year_of_closes(world, each + years, BAD)[:, 0] for each in seeds])
        months = np.median(np.where(bad.any(axis=1), bad.argmax(axis=1) + 1, np.inf))
        rows.append([world, f"{healthy:.2%}", f"{bad.any(axis=1).mean():.0%}", f"{months:g}"])
        worst = max(worst, float(healthy))
    show_table(["World", "Healthy flagged a year", f"At {BAD} times, found in a year", "Median months"], rows)
    say(f"The target is at most {MOST_FLAGGED:.0%} of healthy dealers a year.")
    return worst <= MOST_FLAGGED


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
