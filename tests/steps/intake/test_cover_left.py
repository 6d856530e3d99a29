"""One batch whose claims drop at once, though no file is missing."""

import pytest

from warrantycast.months import month_name, parse_month

SOLD = parse_month("2023-01")
HEADER = "product,sale_date,claim_date,failure_mode,quantity,odometer"


def claims(mode, count, ages):
    return [f"A,2023-01,{month_name(SOLD + age)},{mode},{count},{5000 * age + 100}" for age in ages]


def doubts(office, month):
    office.close(month, checked=True)
    return office.rows("SELECT DISTINCT check_name FROM store.data_checks WHERE missing_data")


@pytest.mark.parametrize(
    ("terms", "months", "long_cover"),
    [
        (
            'covers.motor = { failure_modes = ["Motor"], warranty_months = 60 }',
            12,
            claims("Motor", 3, range(16)),
        ),
        ("usage_limit = 63000", 36, []),
    ],
)
def test_claims_may_end_with_the_cover_and_no_sooner(office, terms, months, long_cover):
    office.configure(f"[products.A]\ndiscontinued = true\n{terms}", f"warranty_months = {months}")
    office.put("sales.csv", "product,month,units", "A,2023-01,30000")
    office.put("claims.csv", HEADER, *claims("Seal", 300, range(13)), *long_cover)
    assert not doubts(office, "2024-04")
    office.put("claims.csv", HEADER, *claims("Seal", 300, range(9)), *long_cover)
    assert doubts(office, "2024-04") == [("claims_missing",)]
