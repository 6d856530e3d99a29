"""Forecasts made in the past, through the real commands."""

import csv
import json
import shutil

import numpy as np
import pytest
from scipy import stats

from tests.command import rows, warrantycast
from warrantycast.samples.simulated import portfolio, write_products
from warrantycast.stats.simulation import Mode, Truth
from warrantycast.workspace import Workspace

TRUTH = Truth(
    (
        Mode("wear", stats.weibull_min(1.5, scale=90), 80),
        Mode("early", stats.weibull_min(0.6, scale=9000), 20),
    ),
    first_month=2023 * 12,
    months=18,
    lag=1.5,
    untraced=0.2,
)
PRODUCTS = list(portfolio(TRUTH, 3, seed=1))


@pytest.fixture
def filled(workspace):
    write_products(workspace, PRODUCTS)
    return workspace


def reported_in(product, first, last):
    month = product.simulation.reported.astype(int)
    return int(np.sum((first <= month) & (month <= last)))


def drop_rows_after(path, column, month):
    with path.open(newline="") as file:
        header, *lines = csv.reader(file)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(
            [header, *(line for line in lines if line[header.index(column)][:7] <= month)]
        )


def test_a_close_gives_the_same_figures_whether_or_not_later_data_is_in_the_inbox(filled, tmp_path):
    earlier = Workspace.at(shutil.copytree(filled.root, tmp_path / "earlier"))
    drop_rows_after(earlier.inbox / "sales.csv", "month", "2023-12")
    drop_rows_after(earlier.inbox / "claims.csv", "report_date", "2023-12")
    for workspace in (filled, earlier):
        warrantycast("run", workspace.root, "--month", "2023-12", "--no-report")
    for view in ("failure_curve", "priors", "sales_forecast", "claim_forecast", "reserve"):
        figures = rows(filled, f"FROM {view} ORDER BY ALL")
        assert figures
        assert figures == rows(earlier, f"FROM {view} ORDER BY ALL")


def test_each_close_holds_last_months_forecast_against_what_came(filled):
    warrantycast("run", filled.root, "--from", "2024-05", "--month", "2024-06", "--no-report")
    forecast = "FROM claim_forecast WHERE as_of = '2024-05-01' AND month = '2024-06-01' AND scope = 'total'"
    expected = rows(filled, f"SELECT product, claims {forecast} ORDER BY product")
    assert rows(filled, "SELECT product, claims, actual FROM forecast_vs_actual ORDER BY product") == [
        (*row, reported_in(product, 17, 17)) for row, product in zip(expected, PRODUCTS, strict=True)
    ]


def test_the_backtest_beats_a_weibull_that_ignores_late_reports_and_stores_nothing(filled):
    result = json.loads(
        warrantycast("backtest", filled.root, "--closes", 4, "--months-ahead", 3, "--json").stdout
    )
    assert [(trial["as_of"], trial["actual"]) for trial in result["trials"] if trial["product"] == "P1"] == [
        (name, reported_in(PRODUCTS[0], month + 1, month + 3))
        for month, name in enumerate(["2023-12", "2024-01", "2024-02", "2024-03"], start=11)
    ]
    model, weibull = result["overall"]["model"], result["overall"]["weibull"]
    assert model["error"] < weibull["error"]
    assert model["error"] < result["overall"]["recent_rate"]["error"] < 0.5
    assert model["coverage"] > weibull["coverage"]
    assert not filled.warehouse.exists()


def test_the_backtest_prints_a_row_a_product(filled):
    lines = warrantycast("backtest", filled.root, "--closes", 1).stdout.splitlines()
    assert lines[0].startswith("The model was off by")
    assert [line.split()[:2] for line in lines if line[:2] in ("P1", "Al")] == [["P1", "1"], ["All", "3"]]


def test_a_history_too_short_to_replay_names_the_fix(filled):
    assert (
        "smaller --months-ahead"
        in warrantycast("backtest", filled.root, "--months-ahead", 18, status=2).stderr
    )
