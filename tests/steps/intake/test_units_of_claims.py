"""Which unit a claim is on: ids that cover several, and serials that were sold twice."""

import pytest

HEADER = "claim_id,product,serial,claim_date,cost"


def costs(office):
    return office.rows("SELECT serial, cost FROM claims ORDER BY ALL")


def test_an_id_on_several_units_is_a_claim_for_each(selling):
    lines = ("7,A,S1,2025-03-02,10", "7,A,s1,2025-03-02,5", "7,A,S2,2025-03-02,20", "7,A,,2025-03-02,1")
    selling.put("claims.csv", HEADER, *lines)
    selling.ingest()
    assert costs(selling) == [("S1", 16), ("S2", 20)]
    assert "which makes 2" in selling.warnings
    selling.configure("[deliveries]\none_claim_per_id = true")
    selling.ingest()
    assert costs(selling) == [("S2", 36)]


def test_a_later_file_corrects_or_reverses_one_unit_of_an_id_and_leaves_the_others(selling):
    selling.put("claims.csv", HEADER, *(f"7,A,S{unit},2025-03-02,{unit}0" for unit in (1, 2, 3)))
    for name, line in (
        ("first", "S1,2025-03-02,11"),
        ("second", "S2,2025-03-02,22"),
        ("third", "S3,2025-03-02,-30"),
    ):
        selling.ingest()
        selling.put(f"{name}.csv", HEADER, f"7,A,{line}")
    selling.ingest()
    assert costs(selling) == [("S1", 11), ("S2", 22)]


def test_where_ids_cover_several_units_a_later_file_may_add_one(selling):
    selling.put(
        "march.csv", HEADER, *(f"{rma},A,S{rma}{unit},2025-03-02,1" for rma in range(6) for unit in "ab")
    )
    selling.put("april.csv", HEADER, *(f"{rma},A,S{rma}c,2025-04-02,1" for rma in range(6)))
    selling.ingest()
    assert selling.claims == 18


def test_an_id_on_dates_months_apart_is_pointed_out(selling):
    selling.put("claims.csv", HEADER, "7,A,,2025-01-20,1", "7,A,,2025-06-02,2")
    selling.ingest()
    assert "dated months apart share a claim id" in selling.warnings


@pytest.mark.parametrize(
    ("sales", "claim", "month_sold", "is_a_guess"),
    [
        (["2025-01-05,1", "2025-04-20,1"], "2025-04-10", 1, False),
        (["2025-01-05,1", "2025-04-20,1"], "2025-04-25", 4, False),
        (["2025-01-05,1", "2025-04-20,1"], "2025-04-20", 1, True),
        (["2025-01-05,1", "2025-04-20,1"], "2025-04", 1, True),
        (["2025-01,1", "2025-04,1"], "2025-04-10", 1, True),
        (["2025-01,1", "2025-02,-1", "2025-04,1"], "2025-04-10", 4, False),
        (["2025-04-20,1"], "2025-04", 4, False),
    ],
)
def test_a_claim_finds_the_last_sale_before_it(office, sales, claim, month_sold, is_a_guess):
    office.put("sales.csv", "serial,sale_date,units", *(f"S1,{sale}" for sale in sales))
    office.put("claims.csv", "serial,claim_date", f"S1,{claim}")
    changes = " ".join(office.ingest().changes)
    assert office.value("SELECT month(sale_month) FROM claims") == month_sold
    assert ("do not show which came first" in changes) == is_a_guess
