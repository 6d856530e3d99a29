import pytest

from tests.usage_inbox import CLAIMS_HEADER, Fleet, close_of, notes, write
from warrantycast.errors import InputError
from warrantycast.steps.gather.shelf_time import estimate_sales

FLEET = Fleet.simulate([8000] * 20, shelf_days=90, seed=1)
PRODUCTION = ["product,month,produced", "pump,2024-01,100", "pump,2024-03,50"]


def write_fleet(workspace, months, settings="", first_month=0):
    made = FLEET.units("pump", FLEET.made, months)[first_month:]
    claims = [CLAIMS_HEADER, *FLEET.claims("pump", months)]
    write(workspace, settings, production=["product,month,produced", *made], claims=claims)


def mean_days(new_run, db, month):
    estimate_sales(close_of(new_run, month))
    return db.connection.execute("SELECT mean_days FROM shelf_time").fetchone()[0]


def test_a_stated_shelf_time_delays_sales_and_leaves_units_unsold(workspace, new_run, db):
    write(
        workspace, "[usage]\nshelf_days = 5\n[products.PUMP.usage]\nshelf_days = 30.4", production=PRODUCTION
    )
    estimate_sales(close_of(new_run, "2024-03"))
    sales = db.connection.execute("SELECT list(units ORDER BY month) FROM estimated_sales").fetchone()[0]
    assert sales == pytest.approx([0, 100, 0])
    assert db.connection.execute("SELECT source, units_on_shelf FROM shelf_time").fetchall() == [
        ("settings", 50)
    ]


def test_later_claims_do_not_change_a_month_s_estimate(workspace, new_run, db):
    write_fleet(workspace, months=12)
    then = mean_days(new_run, db, "2024-12")
    write_fleet(workspace, months=20)
    assert mean_days(new_run, db, "2024-12") == then == pytest.approx(90, rel=0.15)


def test_a_claims_record_that_starts_late_does_not_lengthen_the_estimate(workspace, new_run, db):
    write_fleet(workspace, months=20, settings='claims_from = "2025-03"')
    assert mean_days(new_run, db, "2025-08") == pytest.approx(90, rel=0.06)


def test_a_production_record_that_starts_late_gets_a_warning(workspace, new_run, db):
    write_fleet(workspace, months=12, first_month=3)
    estimate_sales(close_of(new_run, "2024-12"))
    assert "units made before April 2024" in dict(notes(db, "shelf time"))["warning"]


def test_one_claim_gives_an_estimate_with_a_warning(workspace, new_run, db):
    write(workspace, production=PRODUCTION, claims=[CLAIMS_HEADER, "pump,2024-01,2024-02,2024-03,1"])
    assert 20 < mean_days(new_run, db, "2024-03") < 120
    assert "rough" in dict(notes(db, "shelf time"))["warning"]


def test_with_no_shelf_time_and_nothing_else_to_close_the_run_stops(workspace, new_run):
    write(workspace, production=PRODUCTION)
    with pytest.raises(InputError, match=r"'pump' has production but no sales.*shelf_days"):
        estimate_sales(close_of(new_run, "2024-03"))


def test_with_no_shelf_time_other_products_go_on_and_keep_their_real_sales(workspace, new_run, db):
    write(
        workspace, production=[*PRODUCTION, "fan,2024-01,70"], sales=["product,month,units", "fan,2024-02,60"]
    )
    estimate_sales(close_of(new_run, "2024-03"))
    ((severity, note),) = notes(db, "shelf time")
    assert (severity, note.split()[0]) == ("warning", "'pump'")
    assert db.connection.execute("FROM estimated_sales").fetchall() == []
