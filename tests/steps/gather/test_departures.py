"""The counts of units that left the field, and the warnings about them."""

import pytest

CLAIMS = "product,sale_date,claim_date,quantity"
RETIRED = "product,sale_date,retired_date,quantity"
FAILED = [f"A,2025-01,2025-0{month},{count}" for month, count in enumerate([3, 1, 4, 2, 5, 2], 1)]


@pytest.mark.parametrize(("repeats", "in_warranty"), [("true", 591), ("false", 574)])
def test_units_in_warranty_are_those_still_in_the_field(selling, repeats, in_warranty):
    selling.configure(f"repeat_claims = {repeats}")
    selling.put("claims.csv", CLAIMS, *FAILED)
    selling.put("retired.csv", RETIRED, "A,2025-02,2025-04,30")
    selling.close("2025-06")
    assert selling.rows("SELECT units, units_in_warranty, claims FROM product_summary") == [
        (621, in_warranty, 17)
    ]
    assert selling.value("SELECT units_in_warranty FROM lots WHERE month = '2025-06-01'") == in_warranty
    assert selling.rows("SELECT month(month), units_retired FROM lots WHERE units_retired > 0") == [(2, 30)]
    assert not selling.notes


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (["A,2025-01,2025-06,90"], "than were sold: 6 too many, in the lots of January 2025"),
        (["A,,2025-02,210"], "than were sold: 11 too many."),
        (["A,2024-11,2025-02,7"], "7 units that the sales record does not hold"),
        (FAILED, "seem to repeat the failed units"),
    ],
)
def test_departures_that_cannot_be_right_are_warned_of(selling, rows, said):
    selling.configure("repeat_claims = false")
    selling.put("claims.csv", CLAIMS, *FAILED)
    selling.put("retired.csv", RETIRED, *rows)
    selling.close("2025-06")
    assert said in selling.notes


def test_a_failed_serial_that_is_listed_as_retired_leaves_once(office):
    office.configure("repeat_claims = false")
    office.put("sales.csv", "serial,sale_date", *(f"S{unit},2025-01-10" for unit in range(10)))
    office.put("claims.csv", "serial,claim_date", "S1,2025-02-20")
    office.put("retired.csv", "serial,retired_date", "S1,2025-03-02", "S2,2025-03-02")
    office.close("2025-03")
    assert office.value("SELECT units_in_warranty FROM product_summary") == 8
    assert "repeat 1 failed unit" in office.notes
