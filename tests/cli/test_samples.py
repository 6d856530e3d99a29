"""`init`, `simulate` and `demo`."""

import csv

import pandas as pd
import pytest

from tests.command import rows, warrantycast
from warrantycast.steps.estimate.backtest import products_in
from warrantycast.steps.request import Request

WERNER = "product LIKE 'Werner%'"


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_init_keeps_what_is_there(tmp_path):
    warrantycast("init", tmp_path / "acme")
    assert (tmp_path / "acme" / "inbox").is_dir()
    (tmp_path / "acme" / "warrantycast.toml").write_text("warranty_months = 6")
    warrantycast("init", tmp_path / "acme")
    assert (tmp_path / "acme" / "warrantycast.toml").read_text() == "warranty_months = 6"


def test_simulate_repeats_itself_for_one_seed_only(tmp_path):
    for folder, seed in [("a", 1), ("b", 1), ("c", 2)]:
        warrantycast("simulate", tmp_path / folder, "--seed", seed, "--months", 6)
    first, again, other = (table(tmp_path / folder / "inbox" / "claims.csv") for folder in "abc")
    assert first == again != other


def test_simulate_writes_modes_costs_lag_and_untraced_claims(tmp_path):
    lives = ["--life", "seal=weibull:1.7,50@80", "--life", "board=exponential:400"]
    warrantycast("simulate", tmp_path, *lives, "--lag", 1, "--untraced", 0.25)
    claims = table(tmp_path / "inbox" / "claims.csv")
    assert {(claim["failure_mode"], bool(claim["cost"])) for claim in claims} == {
        ("seal", True),
        ("board", False),
    }
    assert sum(not claim["sale_date"] for claim in claims) / len(claims) == pytest.approx(0.25, abs=0.03)
    assert all(claim["sale_date"] <= claim["claim_date"] <= claim["report_date"] < "2026" for claim in claims)


def test_a_simulated_fleet_reads_back_as_it_was_drawn(tmp_path):
    fleet = ["--lots", 3, "--lots-apart", 6, "--warranty-months", 48, "--life", "20%weibull:4,9"]
    warrantycast("simulate", tmp_path, *fleet, "--retirement-rate", 0.02, "--no-repeat-claims")
    request = Request.parse(tmp_path)
    (product,) = products_in(request.workspace, request.settings)
    history, retired = product.history, table(tmp_path / "inbox" / "retirements.csv")
    assert history.units.nonzero()[0].tolist() == [0, 6, 12]
    assert history.retirements.count.sum() == sum(int(row["quantity"]) for row in retired) > 0
    assert not history.repeat_claims


def test_simulate_confines_a_shift_to_some_units_and_makes_a_dealer_stand_out(tmp_path):
    attributes = ["--attribute", "plant=East,West", "--attribute", "dealer=A,B,C@3", "--serials"]
    shift = ["--shift", "batches:2025-07:4", "--shift-on", "plant=East"]
    size = ["--months", 12, "--units", 6000, 6000, "--life", "exponential:25"]
    warrantycast("simulate", tmp_path, *size, *attributes, *shift)
    units, claims = (pd.read_csv(tmp_path / "inbox" / name) for name in ("sales-by-serial.csv", "claims.csv"))
    assert len(claims.merge(units, on=["serial", "plant", "dealer"])) == len(claims)
    plants = claims.groupby([claims.sale_date >= "2025-07", "plant"]).size()
    assert plants[False, "East"] / plants[False, "West"] == pytest.approx(1, rel=0.1)
    assert plants[True, "East"] / plants[True, "West"] == pytest.approx(4, rel=0.1)
    assert (claims.dealer == "C").mean() == pytest.approx(3 / 5, abs=0.03)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--life", "gamma:2"], "not a known distribution"),
        (["--shift", "batches"], "KIND:YYYY-MM:RATIO"),
        (["--shift", "season:2025-01:2"], "one of batches, lot, calendar"),
        (["--shift", "lot:2019-01:2"], "from 2023-01 to 2025-12"),
        (["--shift", "lot:2025-01:2:seal"], "MODE must be one of mode 1"),
        (["--shift", "batches:2025-04..2025-01:2"], "must not be before its first"),
        (["--life", "120%weibull:4,9"], "at most 100%"),
        (["--lots", 5, "--lots-apart", 12], "--months 49 or more"),
        (["--rounded", "--no-repeat-claims"], "Leave one out"),
        (["--attribute", "colour=red"], "NAME must be one of plant"),
        (["--attribute", "dealer=A,B@x"], "dealer=A,B,C@3"),
        (["--attribute", "plant=East", "--shift-on", "plant=East"], "Give a --shift too"),
        (["--shift", "lot:2025-01:2", "--shift-on", "plant=East"], "one value of an --attribute"),
    ],
)
def test_simulate_names_a_wrong_option(tmp_path, options, message):
    assert message in warrantycast("simulate", tmp_path, *options, status=2).stderr


@pytest.mark.parametrize("command", ["simulate", "demo"])
def test_sample_data_never_goes_into_a_workspace_in_use(workspace, command):
    (workspace.inbox / "sales.csv").write_text("mine")
    assert "Name a new folder" in warrantycast(command, workspace.root, status=2).stderr
    assert [path.read_text() for path in workspace.inbox.iterdir()] == ["mine"]


def test_the_demo_holds_all_of_werners_case_and_labels_the_rest(demo):
    assert rows(demo, f"SELECT sum(units) FROM sales WHERE {WERNER}") == [(31_608,)]
    assert rows(demo, f"SELECT sum(quantity) FROM claims WHERE {WERNER}") == [(2_395,)]
    assert rows(demo, f"SELECT DISTINCT product LIKE '%(simulated)' FROM sales WHERE NOT {WERNER}") == [
        (True,)
    ]
    assert rows(demo, "SELECT DISTINCT contains(remark, '12 months is assumed') FROM closes") == [(True,)]


def test_the_demo_forecasts_werners_case_at_its_recent_level_and_says_what_looks_wrong(demo):
    ((next_month,),) = rows(
        demo,
        f"""SELECT arg_min(claims, month) FROM claim_forecast
        WHERE {WERNER} AND as_of = '1995-08-01' AND scope = 'sold' """,
    )
    assert 58 < next_month < 225  # the least and the most of her last six months
    notes = " ".join(note for (note,) in rows(demo, f"SELECT note FROM notes WHERE {WERNER}"))
    assert "37 claims" in notes


def test_the_demo_raises_the_planted_alert_and_no_other(demo_copy):
    assert rows(demo_copy, "SELECT product, failure_mode, kind FROM alerts WHERE direction = 'degraded'") == [
        ("Pump 60 (simulated)", "Seal leak", "batches")
    ]
    assert "Pump 60" in warrantycast("run", demo_copy.root, "--no-report", "--fail-on-alert", status=3).stdout


def test_the_demo_names_the_cause_and_finds_that_its_fix_worked(demo):
    assert set(rows(demo, "SELECT attribute, value FROM alert_drivers")) == {
        ("plant", "East"),
        ("supplier", "Beta"),
    }
    assert rows(demo, "SELECT arg_max(verdict, as_of) FROM fixes") == [("worked",)]
    assert rows(demo, "SELECT DISTINCT left(serial, 3) FROM units_at_risk") == [("P60",)]
