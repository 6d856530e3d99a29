"""Inboxes for the tests of components, shelf time and hours of use."""

from dataclasses import dataclass

import numpy as np

from warrantycast.months import month_name, parse_month
from warrantycast.stats.usage.variables import DAYS_A_MONTH
from warrantycast.steps.intake.ingest import ingest
from warrantycast.steps.run import begin_close

START = parse_month("2024-01")
WARRANTY = 12


def write(workspace, settings="", **tables):
    """Each table is its header followed by its rows."""
    workspace.settings_file.write_text(f"warranty_months = {WARRANTY}\n{settings}")
    for name, lines in tables.items():
        (workspace.inbox / f"{name}.csv").write_text("\n".join(lines))


def close_of(new_run, month):
    run = new_run()
    ingest(run)
    return begin_close(run, parse_month(month))


def notes(db, topic):
    return db.connection.execute(
        "SELECT severity, note FROM notes WHERE topic = ? ORDER BY ALL", [topic]
    ).fetchall()


@dataclass(frozen=True)
class Fleet:
    """Simulated units, with the times of each in months from START. One that brings no claim never does."""

    made: np.ndarray
    sold: np.ndarray
    claimed: np.ndarray

    @classmethod
    def simulate(cls, production, shelf_days, seed, reported_share=1.0):
        """Werner's product: a life of Weibull(1.5, 2100) hours, used Weibull(2, 2.25) hours a day."""
        rng, count = np.random.default_rng(seed), sum(production)
        made = np.repeat(np.arange(len(production)), production) + rng.random(count)
        sold = made + rng.exponential(shelf_days, count) / DAYS_A_MONTH
        age = 2100 * rng.weibull(1.5, count) / (2.25 * rng.weibull(2, count)) / DAYS_A_MONTH
        claims = (age <= WARRANTY) & (rng.random(count) < reported_share)
        return cls(made, sold, np.where(claims, sold + age, np.inf))

    def units(self, product, times, months):
        counts = np.bincount(times.astype(int))[:months]
        return [f"{product},{month_name(START + month)},{count}" for month, count in enumerate(counts)]

    def claims(self, product, months):
        """Rows of product, production_date, sale_date, claim_date and quantity."""
        cells = np.array([self.made, self.sold, self.claimed])[:, self.claimed < months].astype(int)
        cells, counts = np.unique(START + cells, axis=1, return_counts=True)
        rows = zip(cells.T, counts, strict=True)
        return [",".join([product, *map(month_name, cell), str(count)]) for cell, count in rows]


CLAIMS_HEADER = "product,production_date,sale_date,claim_date,quantity"
