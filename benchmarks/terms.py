"""The reserve against the cost that later came, under each kind of warranty terms.

    python -m benchmarks.terms [FIRST_SEED [WORKSPACES [WORD ...]]]

Each world is simulated unit by unit, written as files, and closed by the real intake and model. WORDs keep
the worlds whose names hold one of them.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import campaign_worlds, cover_worlds, usage_worlds
from benchmarks.trial import Trial, World
from warrantycast.cli.terminal import show_table
from warrantycast.months import parse_month
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.estimate.model import estimate
from warrantycast.steps.gather.prepare import gather_products
from warrantycast.steps.intake.checks.deliveries import check_deliveries
from warrantycast.steps.intake.ingest import ingest, settle_report_months
from warrantycast.steps.reserve.campaigns import reserve_campaigns
from warrantycast.steps.reserve.forecast import forecast
from warrantycast.steps.run import begin_close, begin_run
from warrantycast.warehouse.connection import scratch
from warrantycast.warehouse.database import Database
from warrantycast.workspace import Workspace

WORLDS: dict[str, World] = {**cover_worlds.WORLDS, **usage_worlds.WORLDS, **campaign_worlds.WORLDS}

MOST_BIAS = 0.1
HELD = (0.85, 0.95)
HEADERS = ["World", "Reserves", "Reserve / truth", "Median error", "Held", "Above", "Meets"]


def main(first_seed: int = 1000, workspaces: int = 8, *words: str) -> bool:
    rows = []
    for name, world in WORLDS.items():
        if words and not any(word in name for word in words):
            continue
        seeds = range(first_seed, first_seed + workspaces)
        rows.append([name, *judged(pd.concat(_score(world(np.random.default_rng(seed))) for seed in seeds))])
    show_table(HEADERS, rows)
    return all(row[-1] == "yes" for row in rows)


def judged(scores: pd.DataFrame) -> list[str]:
    ratio = scores.cost.sum() / scores.truth.sum()
    error = (scores.cost / scores.truth - 1).abs().median()
    held = scores.truth.between(scores.cost_p05, scores.cost_p95).mean()
    shares = (f"{share:.0%}" for share in (error, held, (scores.truth > scores.cost_p95).mean()))
    meets = abs(ratio - 1) <= MOST_BIAS and HELD[0] <= held <= HELD[1]
    return [str(len(scores)), f"{ratio:.2f}", *shares, "yes" if meets else "NO"]


def _score(trial: Trial) -> pd.DataFrame:
    """By product: its reserve, and the truth."""
    with tempfile.TemporaryDirectory() as folder, scratch() as connection:
        workspace, as_of = Workspace(Path(folder)), parse_month(trial.month)
        workspace.inbox.mkdir()
        for name, table in trial.files.items():
            table.to_csv(workspace.inbox / f"{name}.csv", index=False)
        run = begin_run(workspace, Settings.model_validate(trial.settings), Database(connection))
        ingest(run)
        settle_report_months(run, as_of)
        close = begin_close(run, as_of)
        check_deliveries(close)
        products = gather_products(close)
        forecast(close, estimate(close, products))
        reserve_campaigns(close, products)
        reserves = connection.sql(trial.query).df().set_index("product")
    return reserves.loc[list(trial.to_come)].assign(truth=list(trial.to_come.values()))


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:3]), *sys.argv[3:]))
