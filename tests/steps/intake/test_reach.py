from datetime import date

import pytest

from tests.steps.office import WITHOUT_IDS
from warrantycast.errors import InputError
from warrantycast.months import month_name
from warrantycast.steps.intake.ingest import latest_complete_month
from warrantycast.steps.intake.reach import last_covered_month


def monthly(*counts):
    return {month: count for month, count in enumerate(counts, start=1) if count}


HALF_YEAR = monthly(1, 1, 1, 1, 1, 1)


@pytest.mark.parametrize(
    ("sales", "claims", "expected"),
    [
        pytest.param(HALF_YEAR, {}, 6, id="no claims"),
        pytest.param(HALF_YEAR, monthly(1, 0, 2), 6, id="few claims"),
        pytest.param(HALF_YEAR, monthly(*[40] * 5), 5, id="claims awaited"),
        pytest.param(HALF_YEAR, monthly(*[40] * 5, 3), 5, id="claims only begun"),
        pytest.param(HALF_YEAR, monthly(*[40] * 3), 6, id="claims long stopped"),
        pytest.param(HALF_YEAR, monthly(*[40] * 7), 6, id="sales awaited"),
        pytest.param(HALF_YEAR, monthly(*[40] * 10), 10, id="sales ended"),
        pytest.param(HALF_YEAR, monthly(*[2] * 6, 0, 1), 6, id="near stray claim"),
        pytest.param(HALF_YEAR, monthly(*[40] * 8) | {30: 1}, 8, id="far stray claim"),
        pytest.param(HALF_YEAR | {18: 1}, monthly(*[40] * 6), 6, id="stray sale"),
        pytest.param({1: 1, 4: 1, 7: 1, 10: 1}, {}, 10, id="quarterly sales"),
    ],
)
def test_the_last_month_covered(sales, claims, expected):
    assert last_covered_month(sales, claims, charted=None) == expected


def test_a_mistyped_year_in_monthly_totals_is_passed_over():
    assert last_covered_month(HALF_YEAR | {19: 1}, monthly(*[40] * 6) | {19: 40}, charted=19) == 6


def latest(office, today):
    office.ingest()
    return month_name(latest_complete_month(office.run, today))


def test_the_month_under_way_is_not_complete(selling):
    selling.put("claims.csv", WITHOUT_IDS, "A,2025-01,2025-06")
    assert latest(selling, date(2025, 6, 30)) == "2025-05"
    assert latest(selling, date(2025, 7, 1)) == "2025-06"


def test_a_nevada_chart_may_run_past_its_sales(office):
    office.put(
        "chart.csv", "month,units,2025-01,2025-02,2025-03,2025-04", "2025-01,9,1,2,3,0", "2025-02,9,,1,2,0"
    )
    assert latest(office, date(2026, 1, 1)) == "2025-03"


@pytest.mark.parametrize("totals_reach", [5, 6])
@pytest.mark.parametrize(("claims_reach", "expected"), [(6, "2025-06"), (5, "2025-05"), (2, "2025-06")])
def test_one_product_s_totals_do_not_end_the_wait_for_another_s_claims(
    selling, totals_reach, claims_reach, expected
):
    totals = (f"B,2025-0{month},100,3" for month in range(1, totals_reach + 1))
    selling.put("totals.csv", "product,month,units,claims", *totals)
    selling.put(
        "claims.csv", WITHOUT_IDS, *[f"A,2025-01,2025-0{month + 1}" for month in range(claims_reach)] * 40
    )
    assert latest(selling, date(2025, 7, 1)) == expected


def test_an_inbox_without_sales_says_what_to_put_in(office):
    with pytest.raises(InputError, match="holds no sales"):
        latest(office, date(2026, 1, 1))
