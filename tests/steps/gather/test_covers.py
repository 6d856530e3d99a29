"""Covers and lengths by sale, from the files to each product's history."""

import pytest

from warrantycast.errors import InputError

MOTOR = '[products.A]\ncovers.motor = { failure_modes = ["motor"], warranty_months = 24 }'
CLAIMS = "product,sale_date,claim_date,failure_mode"
COVERS = "product,cover,failure_modes,warranty_months,warranty_from"
MIXED = ("product,month,units,country,warranty_months", "A,2023-01,300,US,12", "A,2023-01,100,DE,24")


def standings(office):
    return [standing for (standing,) in office.rows("SELECT standing FROM claims ORDER BY source_row")]


@pytest.fixture
def fans(office):
    office.put("sales.csv", "product,month,units", "A,2023-01,100", "A,2023-02,100")
    ages = ("2023-06-10,Blade", "2024-06-10,Blade", "2024-06-11,Motor", "2025-06-10,Motor")
    office.put("claims.csv", CLAIMS, *(f"A,2023-01-15,{rest}" for rest in ages))
    return office


@pytest.mark.parametrize("in_file", [False, True])
def test_a_claim_stands_by_the_cover_of_its_failure_mode(fans, in_file):
    if in_file:
        fans.put("products.csv", COVERS, "A,,,12,", "A,motor,MOTOR,24,")
    else:
        fans.configure(MOTOR)
    product = fans.close("2025-06")["A"]
    assert standings(fans) == ["counted", "past warranty", "counted", "past warranty"]
    covers = [(each.cover, each.history.modes, each.history.ages - 1) for each in product.covers]
    assert covers == [("standard", ("Blade",), 12), ("motor", ("Motor",), 24)]
    assert fans.value("SELECT warranty_months FROM products") == 12


def test_a_cover_may_be_shorter_than_the_warranty(fans):
    fans.configure('[products.A]\ncovers.blade = { failure_modes = "Blade", warranty_months = 3 }')
    assert fans.close("2025-06")["A"].history.claims.count.sum() == 0


def test_a_cover_may_begin_with_a_months_sales(fans):
    fans.put("products.csv", COVERS, "A,motor,Motor; Coil,24,2023-02")
    motor = fans.close("2025-06")["A"].covers[1].history
    assert (motor.modes, motor.warranty[:2].tolist()) == (("Coil", "Motor"), [12, 24])
    assert standings(fans)[2] == "past warranty"


@pytest.mark.parametrize(
    ("rows", "error"),
    [
        (["A,motor,Motor,24,", "A,drive,motor,36,"], "under two covers"),
        (["A,motor,Motor,24,", "A,motor,Coil,36,"], "has two lengths"),
        (["A,motor,Motor,,", "A,,,12,"], "needs its warranty_months"),
        (["A,motor,,24,", "A,,,12,"], "fill the columns cover and failure_modes"),
    ],
)
def test_covers_that_contradict_each_other_are_refused(fans, rows, error):
    fans.put("products.csv", COVERS, *rows)
    with pytest.raises(InputError, match=error):
        fans.ingest()


def test_a_misspelled_failure_mode_is_named(fans):
    fans.configure(MOTOR.replace('"motor"', '"Moter"'))
    fans.close("2025-06")
    assert 'No claim has the failure mode "Moter"' in fans.notes


@pytest.mark.parametrize(("late_blades", "is_told"), [(0, True), (20, False)])
def test_one_mode_that_outlasts_the_warranty_is_told_how_to_declare(fans, late_blades, is_told):
    counts = {
        "2023-06-10,Blade": 40,
        "2023-06-10,Motor": 15,
        "2024-08-10,Motor": 9,
        "2024-08-10,Blade": late_blades,
    }
    fans.put("claims.csv", f"{CLAIMS},quantity", *(f"A,2023-01-15,{cell},{n}" for cell, n in counts.items()))
    fans.close("2025-06")
    assert ('{ failure_modes = ["Motor"], warranty_months = 24 }' in fans.notes) == is_told


def test_a_mode_outlasts_the_length_that_its_own_unit_was_sold_with(office):
    office.put("sales.csv", *MIXED)
    cells = ("2023-06-10,Blade,US,40", "2023-06-10,Motor,US,15", "2024-08-10,Motor,US,9")
    office.put("claims.csv", f"{CLAIMS},country,quantity", *(f"A,2023-01-15,{cell}" for cell in cells))
    office.close("2024-09")
    assert '9 claims for "Motor" came past the warranty' in office.notes
    assert "declare that campaign instead" in office.notes


def test_exposure_follows_the_mix_of_lengths(office):
    office.configure(warranty="")
    office.put("sales.csv", *MIXED)
    in_service = office.close("2024-06")["A"].history.in_service()[0]
    assert in_service[[11, 12, 13, 24]] == pytest.approx([400, 250, 100, 100])
    assert office.value("SELECT units_in_warranty FROM product_summary") == 100
    assert office.rows("SELECT warranty_months, units FROM lots_by_length ORDER BY 1") == [
        (12, 300),
        (24, 100),
    ]


@pytest.mark.parametrize(
    ("column", "short", "long"), [("country", "us", "DE"), ("serial", "1", "2"), ("warranty_months", 12, 24)]
)
def test_a_claim_finds_its_length(office, column, short, long):
    office.put(
        "sales.csv", "product,month,serial,País,Warranty (years)", "A,2023-01,1,US,", "A,2023-01,2,DE,2"
    )
    claims = (f"A,2023-01-15,2024-06-10,{value}" for value in (short, long))
    office.put("claims.csv", f"product,sale_date,claim_date,{column}", *claims)
    office.close("2024-06")
    assert standings(office) == ["past warranty", "counted"]
    assert "cannot be matched" not in office.notes


def test_a_claim_that_finds_no_length_goes_by_the_mix_and_is_told(office):
    office.put("sales.csv", *MIXED)
    claims = ("A,2023-01-15,2024-06-10,Germany", "A,2023-01-15,2025-06-10,Germany")
    office.put("claims.csv", "product,sale_date,claim_date,country", *claims)
    office.close("2025-06")
    assert standings(office) == ["counted", "past warranty"]
    assert "1 claim cannot be matched" in office.notes


def test_a_length_on_the_claims_alone_is_warned_of(fans):
    fans.put("claims.csv", "product,sale_date,claim_date,warranty_months", "A,2023-01-15,2024-06-10,36")
    fans.close("2024-06")
    assert "warranties of 36 months, which no unit was sold with" in fans.notes


def test_a_longer_cover_is_never_shorter_than_the_units_own_warranty(office):
    office.configure(MOTOR.replace("24", "18"))
    office.put("sales.csv", *MIXED)
    office.put(
        "claims.csv", f"{CLAIMS},country", *(f"A,2023-01-15,2024-10-10,Motor,{to}" for to in ("US", "DE"))
    )
    motor = office.close("2024-10")["A"].covers[1].history
    assert standings(office) == ["past warranty", "counted"]
    assert motor.in_service()[0, [17, 19]] == pytest.approx([400, 100])
