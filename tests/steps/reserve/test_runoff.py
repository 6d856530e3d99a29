"""The run-off, against a tally of the files."""

from decimal import Decimal

import pytest

from tests.steps.reserve.audited import Audited


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    """P2's claims give no date of sale. May is skipped."""
    audited = Audited.simulated(tmp_path_factory.mktemp("runoff"), "[cost]\ndiscount_rate = 0.1")
    audited.edit("claims.csv", lambda claim: claim["product"] == "P2" and {"sale_date": ""})
    return audited.close("2025-04", from_month="2025-03").close("2025-06")


def cost_of(audited, product, keep):
    claims = [claim for claim in audited.read("claims.csv") if claim["product"] == product]
    return sum(Decimal(claim["cost"]) for claim in claims if keep(claim))


def runoff(audited, columns, product, then):
    where = f"as_of = '2025-06-01' AND product = '{product}' AND reserved_at = '{then}-01'"
    (row,) = audited.rows(f"SELECT {columns} FROM runoff WHERE {where}")
    return row


def value(audited, column, view, month):
    return audited.rows(f"SELECT {column} FROM {view} WHERE product = 'P1' AND as_of = '{month}-01'")[0][0]


def test_each_close_has_a_row_for_every_earlier_one(audited):
    months = audited.rows(
        "SELECT month(as_of), month(reserved_at) FROM runoff WHERE product = 'P1' ORDER BY ALL"
    )

    assert months == [(4, 3), (6, 3), (6, 4)]


@pytest.mark.parametrize("then", ["2025-03", "2025-04"])
def test_it_follows_the_units_sold_by_then(audited, then):
    reserved, paid, left, difference = runoff(
        audited, "reserved, paid_since, still_reserved, difference", "P1", then
    )
    booked = value(audited, "closing", "reserve_rollforward", then)
    on_those_lots = value(audited, f"sum(cost) FILTER (lot <= '{then}-01')", "reserve_by_lot", "2025-06")

    assert reserved == booked
    assert paid == cost_of(
        audited, "P1", lambda claim: claim["sale_date"][:7] <= then < claim["report_date"][:7]
    )
    assert float(left) == pytest.approx(on_those_lots, abs=0.006)
    assert difference == paid + left - reserved


def test_less_its_unwinding_the_difference_is_between_undiscounted_amounts(audited):
    paid, miss = map(float, runoff(audited, "paid_since, difference - unwinding", "P1", "2025-03"))
    then = value(audited, "undiscounted_cost", "reserve", "2025-03")
    left = value(
        audited, "sum(cost / discount_factor) FILTER (lot <= '2025-03-01')", "reserve_by_lot", "2025-06"
    )

    assert miss == pytest.approx(paid + left - then, abs=0.02)


def test_claims_without_a_date_of_sale_are_shared_with_the_later_lots(audited):
    since = cost_of(audited, "P2", lambda claim: claim["report_date"][:7] > "2025-03")
    (paid,) = runoff(audited, "paid_since", "P2", "2025-03")

    # Since then the later lots have served an eighth of the time in warranty, at ages that fail less.
    assert 0.85 < paid / since < 0.98
