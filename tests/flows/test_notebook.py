import pickle
import subprocess
import sys

import pandas as pd
import pytest

import warrantycast as package
from tests.command import warrantycast
from warrantycast.warehouse.connection import reading

IN_A_NOTEBOOK = """
import pickle, sys
import pandas as pd
import warrantycast
kinds = ("sales", "claims", "products")
sales, claims, products = (pd.read_csv(f"{sys.argv[1]}/{kind}.csv") for kind in kinds)
claims["claim_date"] = pd.to_datetime(claims["claim_date"]).dt.tz_localize("Asia/Tokyo")
claims["product"] = claims["product"].astype("category")
sales["month"] = pd.PeriodIndex(sales["month"], freq="M")
result = warrantycast.forecast(sales=sales.set_index("month"), claims=claims, products=products)
assert not {"prefect", "great_expectations"} & sys.modules.keys()
sys.stdout.buffer.write(pickle.dumps(result))
"""
ABOUT_THE_RUN = {
    "runs",
    "closes",
    "files",
    "close_files",
    "inbox_changes",
    "claims",
    "sales",
    "rejected_rows",
}

MONTHS = pd.period_range("2025-01", periods=6, freq="M")
SALES = pd.DataFrame({"month": MONTHS, "units": 1000})


def test_dataframes_give_the_figures_of_a_close_without_prefect_or_files(workspace, tmp_path):
    warrantycast("simulate", workspace.root, "--products", 2, "--months", 14, "--cost", 80)
    printed = warrantycast("run", workspace.root, "--no-report").stdout
    (folder := tmp_path / "notebook").mkdir()
    result = pickle.loads(
        subprocess.check_output([sys.executable, "-c", IN_A_NOTEBOOK, workspace.inbox], cwd=folder)
    )
    assert not list(folder.iterdir())
    assert repr(result).splitlines()[:4] == printed.splitlines()[:4]
    assert len(result.reserve) == 2
    with reading(workspace.warehouse) as connection:
        for view in result.views.keys() - ABOUT_THE_RUN:
            frame = getattr(result, view)
            ours = connection.sql("FROM main." + view).df()
            assert sorted(map(str, frame.itertuples(index=False))) == sorted(
                map(str, ours.itertuples(index=False))
            ), view


def test_each_frame_is_read_as_its_argument_says_by_the_inboxs_rules():
    days = [f"2025-0{month}-{day:02}" for month in range(2, 7) for day in range(1, 29)]
    claims = pd.DataFrame({"date": days, "sale_date": "2025-01-15", "Betrag X": 1.125, "quantity": 1})
    claims.loc[0, "sale_date"] = "2025-05-01"
    result = package.forecast(
        SALES,
        claims,
        month=pd.Timestamp("2025-05-31"),
        warranty_months=12,
        production=pd.DataFrame({"month": MONTHS, "quantity": 1100}),
        settings={"reading": {"files": {"claims": {"columns": {"cost": "Betrag X", "claim_date": "date"}}}}},
    )
    assert result.summary.months == ("2025-05",)
    assert result.rejected_rows["reason"].tolist() == ["claim before sale"]
    assert result.production["units"].sum() == 6600
    assert result.claims["cost"].max() == pytest.approx(1.125, abs=0.01)
    assert not hasattr(result, "reserves")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sales": "sales.csv"}, "must be a pandas DataFrame"),
        ({"sales": SALES.drop(columns="units")}, "no header stands for units"),
        ({"sales": SALES.rename(columns={"month": "claim_date", "units": "cost"})}, "swapped"),
        ({"sales": SALES}, "as in warranty_months=12"),
        ({"sales": SALES, "claim": SALES}, "`claim` is neither an argument nor a kind"),
        ({"sales": SALES, "month": "May"}, "write it as YYYY-MM"),
        ({"sales": SALES, "settings": {"unit_costs": 5}}, "`unit_cost`"),
    ],
)
def test_a_mistake_gets_the_fix(arguments, message):
    with pytest.raises(package.InputError, match=message):
        package.forecast(**arguments)
