"""Speed, each figure as a ratio to a yardstick measured in the same run.

python -m benchmarks.speed [model ingest demo commands codes attributes backfill history catalogue growth]
"""

import shutil
import sys
import tempfile
import timeit
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import surpyval
from scipy import stats
from threadpoolctl import threadpool_limits

from benchmarks.measuring import Usage, python, warrantycast
from warrantycast.stats.model.predict import forecast_history
from warrantycast.stats.simulation import Mode, Truth, simulate

MODES = (
    "--life=seal=weibull:1.8,160@65",
    "--life=motor=weibull:1.1,900@180",
    "--life=board=weibull:0.6,40000@110",
    "--life=housing=exponential:4000@30",
)
CLAIMS_PER_MONTHLY_UNIT = 1.25
"""Over 48 months of a portfolio with those modes, as measured on the simulator."""

EMPTY_FLOW = """
from warrantycast.flows.prefect_api import prefect_api
with prefect_api():
    from prefect import flow
    flow(lambda: None, name="empty")()
"""
PREFECTS_OWN_EMPTY_FLOW = """
import os, tempfile
with tempfile.TemporaryDirectory() as home:
    os.environ.pop("PREFECT_API_URL", None)
    os.environ.update(PREFECT_HOME=home, PREFECT_SERVER_ANALYTICS_ENABLED="false", DO_NOT_TRACK="1")
    from prefect import flow
    flow(lambda: None, name="empty")()
"""
DUCKDB_LOAD = """
import duckdb, sys
duckdb.connect(sys.argv[1]).execute("CREATE OR REPLACE TABLE claims AS FROM read_csv(?)", [sys.argv[2]])
"""
INGEST = """
import sys, time
import pandera.pandas
from warrantycast.steps.intake.ingest import ingest, latest_complete_month, settle_report_months
from warrantycast.steps.request import Request
from warrantycast.steps.run import begin_run, utc_now
from warrantycast.warehouse.staging import changing
request = Request.parse(sys.argv[1])
with changing(request.workspace, 0) as draft:
    run = begin_run(request.workspace, request.settings, draft.db)
    ingest(run)
    settle_report_months(run, latest_complete_month(run, utc_now().date()))
"""


def model(_: Path) -> None:
    truth = Truth((Mode("wear", stats.weibull_min(1.4, scale=200)),), warranty=24)
    history = simulate(truth, np.random.default_rng(1)).history()
    chart, seen = history.chart(), history.seen()
    failures, age = chart.sum(axis=0), np.arange(history.ages)
    spans = [[start, start + 1] for start in age] + [[end, end] for end in seen.sum(axis=1)]
    counts = np.concatenate([failures, history.units - chart.sum(axis=1)]).astype(int)
    censoring = np.repeat([2, 1], [history.ages, history.months])
    sample = {"x": np.array(spans, float)[counts > 0], "c": censoring[counts > 0], "n": counts[counts > 0]}
    with threadpool_limits(1):
        ours, theirs = (
            min(timeit.repeat(work, number=5, repeat=10)) / 5
            for work in (lambda: forecast_history(history), lambda: surpyval.Weibull.fit(**sample))
        )
    _show("Model and forecast of one product, beside surpyval's Weibull fit", ours, theirs, target=1.5)


def ingest(scratch: Path) -> None:
    folder = _portfolio(scratch, products=100, claims=5_000_000)
    load = python(DUCKDB_LOAD, scratch / "plain.duckdb", folder / "inbox" / "claims.csv")
    ours = python(INGEST, folder)
    _show("Read, validate and store, beside DuckDB's own load", ours.seconds, load.seconds, target=3)
    print(f"    peak memory {ours.gigabytes:.2f} GB (target: under 3)")


def demo(scratch: Path) -> None:
    empty = _empty_flow()
    seconds = min(warrantycast("demo", scratch / f"demo-{attempt}").seconds for attempt in range(2))
    _show("demo, beside an empty flow", seconds, empty, target=2)


def commands(scratch: Path) -> None:
    warrantycast("demo", scratch / "commands")
    pandas = python("import pandas", repeats=7).seconds
    _show("--help, beside importing pandas", warrantycast("--help", repeats=7).seconds, pandas, target=1)
    sql = warrantycast("sql", scratch / "commands", "SELECT * FROM reserve", repeats=7)
    _show("sql, beside importing pandas", sql.seconds, pandas, target=1)


def codes(scratch: Path) -> None:
    """A code's share of the claims falls as one over its rank."""
    plain, usage = _portfolio(scratch, products=100, claims=200_000), {}
    claims = pd.read_csv(plain / "inbox" / "claims.csv", dtype=str)
    for count in (5, 2000):
        folder, shares = shutil.copytree(plain, scratch / f"codes-{count}"), 1 / np.arange(1, count + 1)
        drawn = np.random.default_rng(1).choice(count, len(claims), p=shares / shares.sum())
        coded = claims.assign(failure_mode=[f"L{code}" for code in drawn])
        coded.to_csv(folder / "inbox" / "claims.csv", index=False)
        usage[count] = warrantycast("run", folder)
    _show("2,000 failure codes, beside 5: time", usage[2000].seconds, usage[5].seconds, target=3)
    _show("2,000 failure codes, beside 5: memory", usage[2000].gigabytes, usage[5].gigabytes, 3, unit="GB")


def attributes(scratch: Path) -> None:
    """The sales give the plant and the supplier. The claims give those too, a part, a region and a dealer."""
    plain, rng = _portfolio(scratch, products=100, claims=1_000_000), np.random.default_rng(1)
    folder = shutil.copytree(plain, scratch / "attributes")
    sales, claims = (pd.read_csv(plain / "inbox" / f"{name}.csv") for name in ("sales", "claims"))
    sales = sales.merge(pd.DataFrame({"line": range(6)}), how="cross")
    sales = sales.assign(units=(sales.units + sales.line) // 6, plant=sales.line % 2, supplier=sales.line % 3)
    sales.drop(columns="line").to_csv(folder / "inbox" / "sales.csv", index=False)
    without = warrantycast("run", plain).seconds
    for dealers in (500, 100_000):
        values = {"plant": 2, "supplier": 3, "part": 200, "region": 8, "dealer": dealers}
        drawn = {name: rng.integers(count, size=len(claims)) for name, count in values.items()}
        own = shutil.copytree(folder, scratch / f"dealers-{dealers}")
        claims.assign(**drawn).to_csv(own / "inbox" / "claims.csv", index=False)
        work = f"Close with five attributes and {dealers:,} dealers, beside one without"
        _show(work, warrantycast("run", own).seconds, without, target=4 / 3)


def backfill(scratch: Path) -> None:
    one = _portfolio(scratch, products=6, claims=12_000)
    many = shutil.copytree(one, scratch / "backfill")
    seconds = [
        warrantycast("run", folder, "--from", first, "--month", "2025-12", "--no-report").seconds
        for folder, first in [(one, "2025-12"), (many, "2023-12")]
    ]
    empty, each = python(PREFECTS_OWN_EMPTY_FLOW).seconds, (seconds[1] - seconds[0]) / 24
    _show("Each further month of a backfill, beside an empty flow on Prefect's own server", each, empty, 0.05)


def history(scratch: Path) -> None:
    new = _portfolio(scratch, products=50, claims=100_000)
    old = shutil.copytree(new, scratch / "old")
    warrantycast("run", old, "--from", "2023-01", "--month", "2025-11", "--no-report")
    _show(
        "The 36th close, beside the first",
        warrantycast("run", old).seconds,
        warrantycast("run", new).seconds,
        1.5,
    )


def catalogue(scratch: Path) -> None:
    empty, usage = _empty_flow(), _close(scratch, products=500, claims=1_000_000)
    _show("Close with reports, beside an empty flow", usage.seconds, empty, target=6)
    print(f"    peak memory {usage.gigabytes:.2f} GB")


def growth(scratch: Path) -> None:
    base = _close(scratch, products=500, claims=1_000_000)
    for grown, products, claims in [("claims", 500, 10_000_000), ("products", 5000, 1_000_000)]:
        usage = _close(scratch, products, claims)
        _show(f"Ten times the {grown}: time", usage.seconds, base.seconds, target=11)
        _show(f"Ten times the {grown}: memory", usage.gigabytes, base.gigabytes, target=11, unit="GB")


BENCHMARKS: list[Callable[[Path], None]] = [
    model,
    ingest,
    demo,
    commands,
    codes,
    attributes,
    backfill,
    history,
    catalogue,
    growth,
]


def main(names: list[str] | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for benchmark in BENCHMARKS:
            if not names or benchmark.__name__ in names:
                benchmark(Path(scratch))


@cache
def _empty_flow() -> float:
    return python(EMPTY_FLOW, repeats=3).seconds


@cache
def _close(scratch: Path, products: int, claims: int) -> Usage:
    return warrantycast("run", _portfolio(scratch, products, claims))


def _portfolio(scratch: Path, products: int, claims: int) -> Path:
    folder, units = scratch / f"{products}-{claims}", claims / products / CLAIMS_PER_MONTHLY_UNIT
    noise = ("--lag=0.8", "--untraced=0.1", "--lot-noise=0.1", "--month-noise=0.1")
    sales = ("--months=48", "--units", round(units * 0.7), round(units * 1.3))
    warrantycast("simulate", folder, f"--products={products}", *sales, *MODES, *noise)
    with (folder / "inbox" / "claims.csv").open() as file:
        print(f"{products:,} products, 48 months, {sum(1 for _ in file) - 1:,} claims")
    return folder


def _show(work: str, ours: float, yardstick: float, target: float, unit: str = "s") -> None:
    ratio = ours / yardstick
    verdict = "met" if ratio <= target else "MISSED"
    print(
        f"{work}: {ours:.3g} {unit} / {yardstick:.3g} {unit} = {ratio:.2f} (target {target:.3g}: {verdict})",
        flush=True,
    )


if __name__ == "__main__":
    main(sys.argv[1:])
