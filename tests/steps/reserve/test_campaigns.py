"""Whole closes of a kettle with 4 claims of 80 a month from each of its lots, and a recall of its lid."""

import re
from decimal import Decimal

import openpyxl
import pytest

from warrantycast.months import month_name, parse_month
from warrantycast.reports.build import build_report
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.steps.publish.summary import summarise
from warrantycast.steps.request import Request
from warrantycast.steps.run import begin_run
from warrantycast.tasks.close import close_months

FIRST = parse_month("2024-07")
RECALLED = {"2025-04": 320, "2025-05": 240, "2025-06": 120}
LID = '[campaigns.Lid]\nproduct = "kettle"\nfrom = "2025-03"\nunits = 1000\nunit_cost = 35\n'


def deliver(office, recall="Recall", others=()):
    lots = [month_name(FIRST + lot) for lot in range(12)]
    office.put("sales.csv", "product,month,units", *(f"Kettle,{lot},1000" for lot in lots))
    office.put(
        "claims.csv",
        "product,sale_date,claim_date,quantity,cost,failure_mode,claim_type",
        *(f"Kettle,{lot},{month},4,320,Leak,Warranty" for lot in lots for month in lots if month > lot),
        *(
            f"Kettle,{lot},{month},{claims // 8},{claims // 8 * 30},Hinge,{recall}"
            for month, claims in RECALLED.items()
            for lot in lots[:8]
            if recall
        ),
        *others,
    )


def close(office, month, from_month=None):
    settings = load_settings(office.workspace.settings_file)
    run = begin_run(office.workspace, settings, office.db)
    request = Request(office.workspace, settings, parse_month(month), from_month and parse_month(from_month))
    return "\n".join(summarise(run, *close_months(run, request), report=None).lines())


def ordinary_figures(office):
    views = ("reserve", "reserve_rollforward", "cost_per_claim", "alert_history")
    return [office.rows(f"FROM {view} ORDER BY ALL") for view in views]


def sheets(folder):
    return openpyxl.load_workbook(next(folder.glob("*.xlsx")))


def test_other_claims_move_no_ordinary_figure_and_each_has_its_line(office, tmp_path):
    deliver(office, recall=None)
    close(office, "2025-06")
    before = ordinary_figures(office)
    build_report(office.db, parse_month("2025-06"), tmp_path / "plain")
    assert "ampaign" not in (tmp_path / "plain" / "cost.html").read_text("utf-8")
    assert not {"Campaigns", "Cost paid"} & set(sheets(tmp_path / "plain").sheetnames)

    others = ("Kettle,2024-07,2025-06,2,900,Leak,Goodwill", "Kettle,2025-08,2025-06,3,,Dent,PDI")
    deliver(office, others=others)
    summary = close(office, "2025-06")
    assert ordinary_figures(office) == before
    assert office.rows("SELECT claim_type, paid, paid_estimated, cost_to_date FROM cost_paid ORDER BY 1") == [
        ("campaign", 20400, 0, 20400),  # all reported now, as June had been closed without them
        ("goodwill", 900, 0, 900),
        ("ordinary", 11 * 320, 0, 66 * 320),
        ("pre-delivery", 240, 240, 0),
    ]
    assert "No declared campaign takes 680 campaign claims" in summary
    assert "doubled" not in summary
    build_report(office.db, parse_month("2025-06"), tmp_path / "typed")
    assert "25,060.00" in (tmp_path / "typed" / "cost.html").read_text("utf-8")
    assert sheets(tmp_path / "typed")["Cost paid"].max_row == 5


def test_a_campaign_is_reserved_when_decided_run_down_by_its_claims_and_released_when_gone(office, tmp_path):
    deliver(office)
    office.configure(LID)
    summary = close(office, "2025-05", from_month="2025-02")
    march, april, may = office.rows(
        "SELECT opening, decided, paid, re_estimate, closing, units_done FROM campaigns ORDER BY as_of"
    )
    assert march == (0, 1000 * 35 * Decimal("0.7"), 0, 0, 24500, 0)
    assert (april[:3], april[-1], may[:3], may[-1]) == ((24500, 0, 9600), 320, (april[4], 0, 7200), 560)
    for opening, decided, paid, re_estimate, closing, done in (april, may):
        assert 0 < opening + decided - paid + re_estimate == closing < (1000 - done) * 30

    to_book = office.value("SELECT cost FROM reserve ORDER BY as_of DESC") + float(may[4])
    assert f"To book: {to_book:,.2f} (the reserve" in summary
    assert "Warnings" not in summary
    build_report(office.db, parse_month("2025-05"), tmp_path)
    assert f"<b>{to_book:,.2f}</b>" in (tmp_path / "cost.html").read_text("utf-8")
    assert sheets(tmp_path)["Campaigns"]["I2"].value == float(may[4])

    office.configure()
    assert f"its reserve of {may[4]:,} is released" in close(office, "2025-06")
    assert office.rows(
        "SELECT campaign, paid FROM cost_paid WHERE month(as_of) = 6 AND claim_type = 'campaign' ORDER BY 1"
    ) == [
        ("Lid", -16800),
        (None, 20400),
    ]
    assert office.value("SELECT closing FROM campaigns ORDER BY as_of DESC") == 0


def test_a_burst_gets_a_warning_whose_remedy_takes_it_out_of_the_reserve(office):
    deliver(office, recall="Warranty")
    summary = close(office, "2025-06")
    assert '"Hinge" claims of Kettle leapt in April 2025' in summary
    assert 'failure_modes = ["Hinge"]' in summary
    inflated = office.value("SELECT claims FROM reserve")

    office.configure(LID + 'failure_modes = ["Hinge"]')
    assert "Warnings" not in close(office, "2025-06")
    assert office.value("SELECT claims FROM reserve") == pytest.approx(4 * 78, rel=0.2)
    assert inflated > 1.5 * 4 * 78


def test_doubtful_campaigns_are_told(office):
    deliver(office)
    office.configure(
        LID.replace("1000", "500")
        + LID.replace("Lid", "Seal").replace("2025-03", "2025-06")
        + 'failure_modes = ["Leak"]\n'
        + LID.replace("Lid", "Cord").replace("2025-03", "2024-12").replace("1000", "20000")
        + LID.replace("Lid", "Base").replace("kettle", "Ketle")
    )
    close(office, "2025-06")
    for doubt in (
        '"Lid" has 680 claims for its 500 units',
        '"Cord" calls in 20,000 units, and the files show only 12,000 sold',
        '"Cord" has 0 claims since December 2024',
        '"Cord" has had no claim since "Lid" began',
        '"Seal" takes all "Leak" claims from June 2025 on. Before that, such failures were 100% of',
        '"Base" is for Ketle, but no file names that product',
    ):
        assert doubt in office.notes


def test_a_campaign_that_stalls_is_told(office):
    deliver(office, recall=None, others=["Kettle,2024-07,2025-03,80,2400,Hinge,Recall"])
    office.configure(LID)
    assert re.search(r"point to a take-up of 8(\.\d)?%, where 70% was expected", close(office, "2025-06"))
