"""The units that campaigns are expected still to bring, where a maker has only one campaign or a few.

    python -m benchmarks.take_up [SEED [CAMPAIGNS]]

The worlds of `benchmarks.terms` have forty to a maker. These are drawn alike, but skip the files and costs.
"""

import sys

import numpy as np
import pandas as pd

from benchmarks.campaign_worlds import RECALLS, Recalls
from benchmarks.terms import HEADERS, judged
from warrantycast.cli.terminal import show_table
from warrantycast.stats.campaigns.reserve import UnitCost, campaign_reserve
from warrantycast.stats.campaigns.take_up import Progress, experience_of_others, to_come
from warrantycast.stats.cost.pricing import Rates

CAMPAIGNS_OF_A_MAKER = (1, 4)


def main(seed: int = 1000, campaigns: int = 200) -> None:
    rows = []
    for name, recalls in RECALLS.items():
        rng = np.random.default_rng(seed)
        drawn, truth = zip(*(_draw(recalls, rng) for _ in range(campaigns)), strict=True)
        for size in CAMPAIGNS_OF_A_MAKER:
            makers = (drawn[first : first + size] for first in range(0, campaigns, size))
            others = (each for maker in makers for each in experience_of_others(maker))
            reserves = pd.DataFrame(
                campaign_reserve(units, UnitCost(1), Rates(), None, rng)
                for units in map(to_come, drawn, others)
            )
            scores = reserves.assign(cost_p05=reserves.claims_p05, cost_p95=reserves.claims_p95, truth=truth)
            rows.append([f"{name}; {size} to a maker", *judged(scores)])
    show_table(HEADERS, rows)


def _draw(recalls: Recalls, rng: np.random.Generator) -> tuple[Progress, int]:
    age, recall, stated = recalls.draw(rng)
    claims = np.bincount(recall.done.astype(int), minlength=age + 1)
    progress = Progress(recall.units, claims[: age + 1].astype(float), np.ones(age + 1, bool), stated)
    return progress, int(claims[age + 1 :].sum())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
