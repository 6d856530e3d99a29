"""Units that leave the field, from the files to the history."""

import pytest

from warrantycast.errors import InputError

HEADER = "product,sale_date,retired_date,quantity"
SPRING = ("A,2025-01,2025-03,4", "A,2025-02,2025-03,5", "A,2025-01,2025-04,6")


def retired(office):
    return office.value("SELECT coalesce(sum(quantity), 0) FROM retirements")


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("export.csv", HEADER),
        ("export.csv", "Model,Date sold,Scrapped on,Units"),
        ("export.csv", "Produto,Data da venda,Data da baixa,Qtd"),
        ("export.csv", "Producto,Fecha de venta,Fecha de baja,Cantidad"),
        ("export.csv", "product,sale_date,month,units retired"),
        ("retirements.csv", "product,sale_date,month,units"),
    ],
)
def test_retirements_are_neither_sales_nor_claims(selling, name, header):
    selling.put(name, header, *SPRING)
    history = selling.close("2025-06")["A"].history
    assert (retired(selling), selling.units, selling.claims) == (15, 621, 0)
    assert history.units_left[:2, -1].tolist() == [91, 97]


def test_a_register_of_units_with_a_few_retired_is_still_sales(office):
    office.put("export.csv", "sale_date,units,retired_date", "2025-01,5,", "2025-02,6,", "2025-03,1,2025-05")
    office.ingest()
    assert (office.units, retired(office)) == (12, 0)


def test_a_name_that_only_hints_at_retirements_is_asked_about(selling):
    selling.put("scrap.csv", "product,month,units", "A,2025-07,3")
    with pytest.raises(InputError, match='kind = "retirements"'):
        selling.ingest()


def test_monthly_totals_may_count_them(office):
    office.put("totals.csv", "month,units,claims,units retired", "2025-01,100,1,", "2025-02,50,2,10")
    office.ingest()
    assert (office.units, office.claims, retired(office)) == (150, 3, 10)


def test_copies_reexports_and_increments_count_each_once(selling):
    selling.put("retired-1.csv", HEADER, *SPRING)
    selling.put("copy.csv", HEADER, *SPRING[::-1])
    selling.ingest()
    selling.put("retired-2.csv", HEADER, *SPRING, "A,2025-03,2025-05,7")
    selling.put("retired-3.csv", HEADER, "A,2025-03,2025-06,8")
    selling.ingest()
    assert retired(selling) == 30


@pytest.mark.parametrize(("answer", "units"), [("replace", 11), ("add", 17)])
def test_another_count_for_a_month_is_asked_about(selling, answer, units):
    selling.put("retired.csv", HEADER, *SPRING)
    selling.ingest()
    selling.put("retired-more.csv", HEADER, "A,2025-01,2025-04,2")
    with pytest.raises(InputError, match="overlapping_retirements"):
        selling.ingest()
    selling.configure(f'[deliveries]\noverlapping_retirements = "{answer}"')
    selling.ingest()
    assert retired(selling) == units


def test_a_serial_finds_its_sale_and_leaves_once(office):
    office.put("sales.csv", "serial,sale_date", "S1,2025-01-10", "S2,2025-02-10", "S3,2025-02-11")
    office.put("retired.csv", "serial,retired_date", "S1,2025-03-05", "S2,2025-03-06")
    office.ingest()
    office.put("retired-more.csv", "serial,retired_date", "S2,2025-04-06", "S3,2025-03-07")
    office.ingest()
    assert office.rows(
        "SELECT serial, month(sale_month), month(retired_month) FROM retirements ORDER BY 1"
    ) == [
        ("S1", 1, 3),
        ("S2", 2, 4),
        ("S3", 2, 3),
    ]


def test_rows_that_cannot_be_right_are_set_aside_and_make_no_product(selling):
    selling.put("retired.csv", HEADER, *SPRING, "A,2025-05,2025-04,1", "B,2025-01,2025-04,1")
    selling.ingest()
    assert selling.rows("SELECT reason[:17], retired_date[:7] FROM rejected_rows ORDER BY source_row") == [
        ("retirement before", "2025-04"),
        ('unknown product "', "2025-04"),
    ]
    assert selling.rows("SELECT product FROM products") == [("A",)]


def test_a_close_sees_only_the_retirements_up_to_its_month(selling):
    selling.put("retired.csv", HEADER, *SPRING)
    assert selling.close("2025-03")["A"].history.retirements.count.sum() == 9


def test_repeat_claims_comes_from_the_file_then_the_product_then_the_workspace(office):
    office.put("sales.csv", "product,month,units", *(f"{name},2025-01,10" for name in "ABC"))
    assert office.close("2025-01")["A"].history.repeat_claims
    office.put("products.csv", "Produto,Reclamações repetidas", "A,não", "B,")
    office.configure(
        "repeat_claims = false\n[products.A]\nrepeat_claims = true\n[products.B]\nrepeat_claims = true"
    )
    assert [one.history.repeat_claims for one in office.close("2025-01").values()] == [False, True, False]


def test_a_serial_tells_the_product(office):
    office.put("sales.csv", "product,sale_date,serial", "A,2025-01-15,S1", "B,2025-02-15,S2")
    office.put("retirements.csv", "retired_date,serial", "2025-04-20,s2")
    office.ingest()
    assert office.rows("SELECT product, month(sale_month) FROM retirements") == [("B", 2)]
