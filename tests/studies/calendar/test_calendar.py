import json
from pathlib import Path

import numpy as np
import pytest

from tests.command import warrantycast
from warrantycast.errors import InputError
from warrantycast.readers.study_table import read_table
from warrantycast.studies.calendar.study import forecast_calendar, infer_life_in_hours

ROOT = Path(__file__).parents[3]
TWO_GROUPS = ROOT / "docs" / "examples" / "two-groups.toml"
SCHEDULE = ROOT / "docs" / "examples" / "production-schedule.csv"
WERNER_CASE = ROOT / "warrantycast" / "samples" / "werner-case.csv"
WERNER = {
    "hours_a_day": "weibull:2,2.25",
    "shelf_days": "exponential:95",
    "reported_share": 0.7,
    "warranty_months": 12,
}


def test_a_study_file_gives_werner_s_two_groups_by_both_methods():
    forecast = forecast_calendar(TWO_GROUPS)
    year = forecast.after_manufacture[11]
    assert (year.cumulative, year.simulated_cumulative) == pytest.approx((0.840, 0.840), abs=0.002)
    assert 0 < forecast.largest_difference < 0.002


def test_arguments_win_over_the_file():
    forecast = forecast_calendar(
        TWO_GROUPS, life_hours="exponential:3652.5", hours_a_day=1, warranty_months=12
    )
    assert forecast.share_in_warranty == pytest.approx(0.9 * (1 - np.exp(-0.1)))


def test_a_histogram_may_be_a_file_beside_the_study(tmp_path):
    (tmp_path / "use.csv").write_text("De;Até;Frequência\n0,5;2;30\n2;8;70\n", encoding="cp1252")
    (tmp_path / "study.toml").write_text('life_hours = 900\nhours_a_day = "histogram:use.csv"')
    typed = forecast_calendar(life_hours=900, hours_a_day="histogram:0.5-2=3,2-8=7")
    assert forecast_calendar(tmp_path / "study.toml") == typed


def test_a_schedule_s_claims_add_up_to_its_units_share():
    forecast = forecast_calendar(TWO_GROUPS, warranty_months=12, production=SCHEDULE, months=36)
    assert forecast.schedule[0].month == "2026-01"
    assert sum(month.claims for month in forecast.schedule) == pytest.approx(
        11_100 * forecast.share_in_warranty
    )


def test_the_inverse_returns_the_life_that_made_a_schedule_s_claims(tmp_path):
    made = forecast_calendar(life_hours="weibull:1.5,2100", production=SCHEDULE, **WERNER).schedule
    lines = [f"{month.month},{month.units * 100:.0f},{month.claims * 100:.0f}" for month in made]
    (tmp_path / "claims.csv").write_text("\n".join(["month,produced,claims", *lines]))
    life = infer_life_in_hours(tmp_path / "claims.csv", **WERNER).life
    assert (life["shape"].estimate, life["scale_hours"].estimate) == pytest.approx((1.5, 2100), rel=0.002)


def test_a_blank_month_is_no_zero_for_claims_and_a_noted_one_for_units(tmp_path):
    (tmp_path / "claims.csv").write_text("month,units,claims\n2025-01,900,4\n2025-02,,\n2025-03,900,20")
    result = infer_life_in_hours(tmp_path / "claims.csv", hours_a_day=2, warranty_months=12)
    assert [month.in_fit for month in result.months] == [True, False, True]
    assert result.notes[-1].endswith("taken to have none: 2025-02.")


def test_the_real_case_beside_werner_s_life_found_by_hand():
    result = infer_life_in_hours(WERNER_CASE, from_month="1995-01", standard="weibull:1.5,2100", **WERNER)
    hers = {name: required.hours for name, required in result.standard.items()}
    assert hers == pytest.approx({"b10_hours": 470, "median_hours": 1645, "mean_hours": 1900}, rel=0.004)
    for name in ("median_hours", "mean_hours"):
        assert result.life[name].p05 < hers[name] < result.life[name].p95
    fitted = [month for month in result.months if month.in_fit]
    assert sum(month.expected for month in fitted) == pytest.approx(806, rel=0.01)
    assert result.life["b10_hours"].estimate == pytest.approx(727, abs=2)


def test_werner_s_life_gives_more_claims_in_1995_than_came():
    schedule = forecast_calendar(life_hours="weibull:1.5,2100", production=WERNER_CASE, **WERNER).schedule
    assert np.mean([month.claims for month in schedule[24:32]]) == pytest.approx(167, abs=0.5)


def test_the_real_case_s_claim_rate_fell_from_about_8_to_about_4_percent():
    table = read_table(WERNER_CASE, {"produzido": (), "reclamações associadas": ()})
    made, claims = table.counts("produzido"), table.counts("reclamações associadas")
    # Werner averages the monthly rates, counting a month without production as zero.
    rates = claims / np.maximum(made, 1)
    assert (rates[:12].mean(), rates[18:29].mean()) == pytest.approx((0.08, 0.04), abs=0.008)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hours_a_day = 2", "Give --life-hours"),
        ("life_hour = 900", "Did you mean `life_hours`"),
        ("life_hours = 0\nhours_a_day = 2", "`life_hours`: a life must be above 0"),
        ("life_hours = 900\nhours_a_day = 40", "`hours_a_day`: .*above 24 hours a day"),
        ('life_hours = "weibull:2"\nhours_a_day = 2', "must be weibull:SHAPE,SCALE"),
        ('life_hours = 9\nhours_a_day = "histogram:none.csv"', "none.csv"),
        ("[groups.all]\nshare = 0.8", "shares must add up to 1, not 0.8"),
    ],
)
def test_a_wrong_study_file_names_its_cause(tmp_path, text, cause):
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        forecast_calendar(tmp_path / "study.toml")


@pytest.mark.parametrize(
    ("text", "changes", "cause"),
    [
        ("month,produced,claims\n2025-01,1000,1", {}, "needs 5 claims or more, not 1"),
        ("month,produced,claims\n2025-01,10,50", {}, "if every unit failed at once"),
        ("month,units,claims\n2025-01,1000,9", {}, "no `produced` column"),
        ("month,produced,claims\n2025-01,-5,9", {}, "below 0 in 2025-01"),
        ("month,produced,claims\n2025-01,1000,9\n,1000,9\n2025-03,1000,9", {}, "row 3: 'month' is blank"),
        ("product,month,produced,claims\nA,2025-01,99,9\nB,2025-01,99,9", {}, "several products"),
        ("month,produced,claims\n2025-01,1000,9", {"warranty_months": None}, "--warranty-months"),
        ("month,produced,claims\n2025-01,1000,9", {"reported_share": 70}, "such as 0.7, not 70"),
        ("month,produced,claims\n2025-01,1000,9", {"from_month": "2026-01"}, "no month has both"),
    ],
)
def test_claims_that_cannot_give_a_life_name_the_cause(tmp_path, text, changes, cause):
    (tmp_path / "claims.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        infer_life_in_hours(tmp_path / "claims.csv", **WERNER | changes)


def test_the_command_goes_both_ways(tmp_path):
    page = tmp_path / "calendar.html"
    printed = warrantycast("calendar", TWO_GROUPS, "--production", SCHEDULE, "--html", page).stdout
    assert printed.startswith("84.00% of units bring a claim within 12 months")
    assert "most in 2026-09" in page.read_text(encoding="utf-8")

    options = [f"--{name.replace('_', '-')}={value}" for name, value in WERNER.items()]
    inverse = ["--claims", WERNER_CASE, "--from", "1995-01", "--standard", "weibull:1.8,1745", *options]
    result = json.loads(warrantycast("calendar", *inverse, "--json", "--html", page).stdout)
    assert result["standard"]["b10_hours"] == pytest.approx({"hours": 500, "chance_met": 0.95}, rel=0.02)
    assert "One unit in ten fails by 727 hours" in page.read_text(encoding="utf-8")
