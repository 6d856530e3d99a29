"""What an auditor gets: formulas that reach the reserve, the inputs behind it, and why it moved."""

import hashlib
import shutil
import subprocess
import zipfile

import pytest
from openpyxl import load_workbook

from tests.reports.test_workbook import records
from tests.steps.reserve.audited import Audited
from warrantycast.months import parse_month
from warrantycast.reports.build import build_report
from warrantycast.warehouse.connection import reading
from warrantycast.warehouse.database import Database

SECRET = "hunter2"
SETTINGS = f"""
claims_from = "2024-01"
notifications.urls = ["mailtos://me:{SECRET}@example.com"]
sources.erp = {{ url = "postgresql://me:{SECRET}@example.com/erp", query = "SELECT '{SECRET}'" }}
products.P1.covers."Motor & drive" = {{ failure_modes = ["motor"], warranty_months = 36 }}
products.P2 = {{ policy = "mixed", free_months = 3 }}
[cost]
inflation = 0.04
"""


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    audited = Audited.simulated(tmp_path_factory.mktemp("audited"), SETTINGS).close("2025-05")
    return audited.configure(f"{SETTINGS}discount_rate = 0.09").close("2025-06")


@pytest.fixture(scope="module")
def report(audited):
    folder = audited.workspace.root / "report"
    with reading(audited.workspace.warehouse) as connection:
        build_report(Database(connection), parse_month("2025-06"), folder)
    return folder


@pytest.fixture(scope="module")
def workbook(report):
    return report / "warranty-2025-06.xlsx"


@pytest.fixture(scope="module")
def booked(audited):
    reserves = "FROM reserve UNION ALL BY NAME FROM portfolio_reserve"
    return dict(
        audited.rows(
            f"SELECT coalesce(product, 'All products'), cost FROM ({reserves}) WHERE as_of = '2025-06-01'"
        )
    )


def recomputed(path):
    rows = records(load_workbook(path, data_only=True)["Recomputed"])
    return {row["Product"]: row["Reserve, recomputed"] for row in rows}


def test_formulas_carry_their_values(workbook, booked):
    assert recomputed(workbook) == pytest.approx(booked, abs=1e-6)


@pytest.mark.skipif(not shutil.which("soffice"), reason="No LibreOffice: put `soffice` on PATH")
def test_libreoffice_recalculates_the_reserve(workbook, booked, tmp_path):
    book = load_workbook(workbook)
    book.save(tmp_path / "bare.xlsx")  # without the formulas' values
    for product, _, _, units, *_ in book["Reserve by lot"].iter_rows(min_row=2):
        units.value *= 2 if product.value == "P2" else 1
    book.save(tmp_path / "doubled.xlsx")
    assert set(recomputed(tmp_path / "bare.xlsx").values()) == {None}

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, "bare.xlsx", "doubled.xlsx"], cwd=tmp_path, check=True, capture_output=True)

    assert recomputed(tmp_path / "out" / "bare.xlsx") == pytest.approx(booked, abs=1e-6)
    assert recomputed(tmp_path / "out" / "doubled.xlsx")["P2"] == pytest.approx(2 * booked["P2"], abs=0.011)


def test_the_lots_have_every_factor_in_use_and_the_reserves_claims(workbook, audited):
    lots = records(load_workbook(workbook, data_only=True)["Reserve by lot"])
    (expected,) = audited.rows("SELECT claims, ibnr_claims FROM portfolio_reserve WHERE as_of = '2025-06-01'")
    unreported = sum(lot["Sold"] * lot["Unreported claims a unit"] for lot in lots)

    assert (sum(lot["Claims to come"] for lot in lots), unreported) == pytest.approx(expected)
    assert {lot["Cover"] for lot in lots} == {"standard", "Motor & drive", None}
    for lot in lots:
        assert (lot["Share that the maker pays"] < 1) == (lot["Product"] == "P2")
        assert lot["Factor for discounting"] < 1 < lot["Factor for inflation"]


def test_it_lists_the_files_fingerprints_and_the_settings(workbook, audited):
    book = load_workbook(workbook)
    files = {
        path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in audited.workspace.inbox.iterdir()
    }

    assert {row["Input"]: row["SHA-256"] for row in records(book["Inputs"])[:-1]} == files
    assert dict(list(book["Settings"].values)[1:]) == {
        "claims_from": '"2024-01"',
        "cost.inflation": "0.04",
        "cost.discount_rate": "0.09",
        'products.P1.covers."Motor & drive".failure_modes': '["motor"]',
        'products.P1.covers."Motor & drive".warranty_months': "36",
        "products.P2.policy": '"mixed"',
        "products.P2.free_months": "3.0",
    }


def test_no_secret_is_kept(workbook, audited):
    with zipfile.ZipFile(workbook) as parts:
        assert not [name for name in parts.namelist() if SECRET.encode() in parts.read(name)]
    assert SECRET not in str(audited.rows("FROM close_settings UNION ALL BY NAME FROM store.baselines"))


def test_the_pages_name_the_causes_that_occurred_and_no_other(report):
    overview, cost = (
        " ".join((report / page).read_text("utf-8").split()) for page in ("index.html", "cost.html")
    )

    assert "Of that, changed settings took off" in overview
    assert all(text in cost for text in ("Changed settings", "Claim rate", "Run-off", "Of which unwinding"))
    assert not any(text in cost for text in ("Corrected data", "Exchange rates", "Model release"))
