"""From files with attributes to standouts and comparisons, as a user meets them."""

import json

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from tests.command import rows, warrantycast
from warrantycast.months import first_day
from warrantycast.workspace import Workspace

BAD = "=D0 <b>&Co"
START, MONTHS = 2023 * 12 + 6, 24


def write_inbox(inbox):
    """Ovens fail twice as often as hobs. D0 claims 3.6 times the usual, D1 charges double, D2 sells mostly
    ovens and D3 is new. Only claims have a channel, and that of the web grows.
    Claims come up to a month late."""
    rng = np.random.default_rng(5)
    oven, dealer, lot = np.indices((2, 16, MONTHS)).reshape(3, -1)
    units = np.where(dealer == 2, np.where(oven, 280, 20), 150) * ((dealer != 3) | (lot > 18))
    sales = pd.DataFrame(
        {
            "product": np.where(oven, "Oven", "Hob"),
            "sale_date": [first_day(START + each) for each in lot.tolist()],
            "dealer": [f"D{each}" if each else BAD for each in dealer],
            "region": [f"R{each // 2}" for each in dealer],
        }
    )
    sales.assign(units=units)[units > 0].to_csv(inbox / "sales.csv", index=False)
    mean = np.outer(units * (1 + oven) * np.where(dealer, 1, 3.6), 0.01 * 0.8 ** np.arange(12))
    row, age = np.divmod(np.repeat(np.arange(mean.size), rng.poisson(mean).ravel()), 12)
    failed, count = START + lot[row] + age, len(row)
    reported = failed + rng.integers(0, 2, count)
    is_web = rng.random(count) < np.where(failed >= START + MONTHS - 3, 0.5, 0.1)
    claims = sales.iloc[row].assign(
        claim_id=np.arange(count),
        claim_date=[first_day(each) for each in failed.tolist()],
        report_date=[first_day(each) for each in reported.tolist()],
        failure_mode=rng.choice(["Door", "Fan"], count),
        channel=np.where(is_web, "Web", rng.choice(["Shop", "Phone"], count)),
        cost=(rng.lognormal(4, 0.5, count) * np.where(dealer[row] == 1, 2, 1)).round(2),
    )
    claims[reported < START + MONTHS].to_csv(inbox / "claims.csv", index=False)


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    root = tmp_path_factory.mktemp("standouts")
    (root / "inbox").mkdir()
    workspace = Workspace.at(root)
    workspace.settings_file.write_text("warranty_months = 12\n")
    write_inbox(workspace.root / "inbox")
    return workspace, warrantycast("run", workspace.root, "--month", "2025-06").stdout


def test_what_was_planted_stands_out_and_nothing_else(closed):
    found = rows(closed[0], "SELECT value, measure, rate_ratio, extra_cost FROM standouts ORDER BY measure")
    assert [row[:2] for row in found] == [
        (BAD, "claim rate"),
        ("D1", "cost per claim"),
        ("Web", "share of claims"),
    ]
    assert [row[2] for row in found[:2]] == pytest.approx([3.6, 2], rel=0.1)
    assert found[0][3] > 0
    assert found[2][3] is None


def test_the_region_is_put_down_to_its_dealer(closed):
    mirrors = "SELECT sentence FROM funnel_points WHERE standing = 'mirror' AND measure = 'claim rate'"
    ((sentence,),) = rows(closed[0], mirrors)
    assert sentence.startswith("Region R0")
    assert f"goes with dealer {BAD}" in sentence


def test_values_stay_text_in_the_summary_the_pages_and_the_sheet(closed):
    workspace, summary = closed
    assert f"Dealer {BAD} has" in summary
    assert "This is not a rate" in summary
    folder = workspace.root / "reports" / "2025-06"
    for page in ("index.html", "standouts.html"):
        text = (folder / page).read_text()
        assert "D0 &lt;b&gt;&amp;Co" in text
        assert BAD not in text
    cell = load_workbook(next(folder.glob("warr*.xlsx")))["Standouts"]["B2"]
    assert (cell.value, cell.data_type) == (BAD, "s")


@pytest.mark.parametrize(
    ("arguments", "truth"),
    [
        (["oven", "Hob"], 2),
        ([f"dealer={BAD}", "Dealer=d5", "--mode", "fan"], 3.6),
        (["dealer=D2", "dealer=D5"], 1),
        (["dealer=D3", "dealer=D5"], 1),
        (["2025-03..2025-06", "2023-07..2024-06", "--product", "Oven"], 1),
    ],
)
def test_compare_allows_for_age_mix_and_late_claims(closed, arguments, truth):
    found = json.loads(
        warrantycast("compare", *arguments[:2], closed[0].root, *arguments[2:], "--json").stdout
    )
    assert found["rate_ratio"] == pytest.approx(truth, rel=0.2)
    assert found["verdict"] == ("higher" if truth > 1 else "no clear difference")


def test_compare_answers_in_words(closed):
    said = warrantycast("compare", "Hob", "Oven", closed[0].root).stdout
    assert said.startswith("At equal age, the claim rate of Hob is 0.")
    assert "It is lower by more than chance" in said


@pytest.mark.parametrize(
    ("first", "second", "complaint"),
    [
        ("Ovens", "Hob", "Did you mean Oven?"),
        ("Oven", "dealer=D1", "are not alike"),
        ("channel=Web", "channel=Shop", "no rate to compare"),
        ("2024-01..2024-06", "2024-06..2024-09", "share units"),
        ("2024-06..2024-01", "2025-01", "runs backwards"),
        ("made=2024-01", "made=2024-02", "no units on record"),
        ("2025-06", "2024-01", "too new"),
    ],
)
def test_compare_refuses_what_has_no_answer(closed, first, second, complaint):
    assert complaint in warrantycast("compare", first, second, closed[0].root, status=2).stderr


def test_a_dealer_with_more_and_dearer_claims_is_one_row_with_its_whole_extra_cost(workspace):
    """Each dealer sells 1,000 units a month. D0 makes 30 claims of 200 on them, and the others 10 of 100."""
    months = [first_day(START + each) for each in range(12)]
    sales = pd.DataFrame({"sale_date": months * 8, "dealer": np.repeat([f"D{n}" for n in range(8)], 12)})
    claims = sales.loc[sales.index.repeat(np.where(sales.dealer == "D0", 30, 10))].reset_index(drop=True)
    claims = claims.assign(claim_date=claims.sale_date, cost=np.where(claims.dealer == "D0", 200, 100))
    sales.assign(units=1000, region=["North", "South"] * 48).to_csv(
        workspace.inbox / "sales.csv", index=False
    )
    claims.to_csv(workspace.inbox / "claims.csv", index_label="claim_id")
    (workspace.inbox / "gone.csv").write_text("retired_date,sale_date,quantity\n2024-02-01,2023-07-01,50\n")
    warrantycast("run", workspace.root, "--month", "2024-06", "--warranty-months", "12", "--no-report")
    ((value, ratio, extra, sentence),) = rows(
        workspace, "SELECT value, rate_ratio, extra_cost, sentence FROM standouts"
    )
    assert (value, ratio, extra) == ("D0", pytest.approx(3), pytest.approx(12 * (30 * 200 - 10 * 100)))
    assert "times the claim rate" in sentence
    assert "as much a claim" in sentence

    assert "are retired" in warrantycast("compare", "dealer=D0", "dealer=D1", workspace.root).stdout
    refusal = warrantycast("compare", "region=North", "region=South", workspace.root, status=2).stderr
    assert refusal.startswith("No claim says whether it is of region North")


@pytest.mark.parametrize("has_plants", [True, False])
def test_a_plant_known_of_production_alone_has_a_rate(workspace, has_plants):
    months = [first_day(START + each) for each in range(12)]
    made = pd.DataFrame({"production_date": months * 2, "plant": np.repeat(["East", "West"], 12)})
    sales = pd.DataFrame({"sale_date": months, "production_date": months, "units": 2000})
    claims = made.loc[made.index.repeat(np.where(made.plant == "East", 30, 10))]
    claims = claims.assign(sale_date=claims.production_date, claim_date=claims.production_date)
    files = {
        "production": made.assign(units=1000),
        "sales": sales,
        "claims": claims.assign(claim_id=range(480)),
    }
    for name, table in files.items():
        kept = table if has_plants else table.drop(columns="plant", errors="ignore")
        kept.to_csv(workspace.root / "inbox" / f"{name}.csv", index=False)
    workspace.settings_file.write_text(
        'warranty_months = 12\n[reading.files."production.csv"]\nkind = "production"'
    )
    summary = warrantycast("run", workspace.root, "--month", "2024-06").stdout
    found = rows(workspace, "SELECT value, observed, round(expected), extra_cost FROM standouts")
    assert found == [("East", 360, 120, None)] * has_plants
    overview = (workspace.root / "reports" / "2024-06" / "index.html").read_text()
    assert ("Standouts" in summary) == ("Standouts" in overview) == has_plants
    halves = warrantycast(
        "compare", "made=2024-01..2024-06", "made=2023-07..2023-12", workspace.root, "--json"
    )
    assert json.loads(halves.stdout)["rate_ratio"] == pytest.approx(1)


def test_a_product_with_monthly_totals_alone_is_not_found_free_of_claims(workspace):
    months = [first_day(START + each) for each in range(12)]
    totals = pd.DataFrame({"product": "Hob", "month": months, "units": 1000, "claims": [9, 11] * 6})
    totals.to_csv(workspace.inbox / "totals.csv", index=False)
    ovens = pd.DataFrame({"product": "Oven", "sale_date": months})
    ovens.assign(units=1000).to_csv(workspace.inbox / "sales.csv", index=False)
    ovens.assign(claim_date=months, quantity=10).to_csv(workspace.inbox / "claims.csv", index=False)
    warrantycast("run", workspace.root, "--month", "2024-06", "--warranty-months", "12", "--no-report")
    for sides in (("Hob", "Oven"), ("Oven", "Hob")):
        refusal = warrantycast("compare", *sides, workspace.root, status=2).stderr
        assert refusal.startswith("No claim of Hob has a sale date")
