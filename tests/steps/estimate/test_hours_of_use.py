import pytest

from tests.usage_inbox import CLAIMS_HEADER, close_of, notes, write
from warrantycast.steps.estimate.hours_of_use import estimate_life_in_hours
from warrantycast.steps.estimate.model import estimate
from warrantycast.steps.gather.load_products import load_products


@pytest.mark.parametrize(
    ("usage", "quantities", "warning"),
    [
        ("", [], None),
        ("reported_share = 0.5", ["failures_per_unit", "failures_to_date"], None),
        ("hours_a_day = 2", [], "There is no life in hours: the fit needs 5 claims or more, not 1."),
    ],
)
def test_one_claim_gives_what_it_can(workspace, new_run, db, usage, quantities, warning):
    sales, claims = ["product,month,units", "pump,2024-01,300"], [CLAIMS_HEADER, "pump,,2024-01,2024-01,1"]
    write(workspace, f"[usage]\n{usage}", sales=sales, claims=claims)
    close = close_of(new_run, "2024-01")
    estimate_life_in_hours(close, estimate(close, load_products(close)))
    assert (
        sorted(row[0] for row in db.connection.execute("SELECT quantity FROM life_in_hours").fetchall())
        == quantities
    )
    assert dict(notes(db, "hours of use")).get("warning") == warning
