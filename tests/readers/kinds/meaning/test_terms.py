import pytest

from tests.readers.reading import own, pasted, read, rows, table
from warrantycast.errors import InputError


def claims(header, *values):
    return table(f"claim_date,{header}", [("2025-03", value) for value in values])


def sales(header, *values):
    return table(f"month,units,{header}", [("2025-01", 5, value) for value in values])


@pytest.mark.parametrize(
    "content",
    [
        claims("Warranty hours,Age", "12,6 months", "24,12 months"),
        sales("Warranty", "12", "1 year"),
        sales("Under warranty", "1", "0"),
        sales("Terms", "30 days", "60 days"),
    ],
)
def test_ordinary_terms_get_no_warning(path, content):
    assert read(path, content, "warranty_months = 12").remarks == ()


@pytest.mark.parametrize(
    ("content", "lengths"),
    [
        (sales("Plan sold", "1 year", "2 years"), "12, 24"),
        (sales("Warranty end", "2026-01-15", "2028-01-15"), "12, 36"),
        (sales("WtyTerm", 24, 24), "24"),
        (claims("WtyTerm", 12, 60), "12, 60"),
    ],
)
def test_other_lengths_on_rows_are_named(path, content, lengths):
    (remark,) = read(path, content, "warranty_months = 12").remarks
    assert f"gives warranties of {lengths} months" in remark
    assert read(path, settings=own('columns.warranty_months = ""')).remarks == ()


@pytest.mark.parametrize(
    ("content", "setting"),
    [
        (sales("warranty_months", 12, 36), ""),
        (sales("Garantia (anos)", 1, 3), ""),
        (sales("Warranty end", "2026-01-15", "2028-01-15"), 'columns.warranty_months = "Warranty end"'),
    ],
)
def test_sales_rows_give_their_own_length(path, content, setting):
    assert rows(read(path, content, own(setting)), "sales", "warranty_months") == [12, 36]


@pytest.mark.parametrize(
    "content",
    [
        "product,Warranty (years)\nA,1\nB,1.5",
        "product,warranty\nA,1 year\nB,18",
        "sku,warranty days\nA,365\nB,540",
    ],
)
def test_a_products_length_is_read_in_any_unit(path, content):
    assert rows(read(path, content), "products", "warranty_months") == [12, 18]


def test_a_products_length_under_an_unknown_header_is_asked_about(path):
    with pytest.raises(InputError, match='"Std guarantee yrs" may hold the length') as error:
        read(path, "product,family,Std guarantee yrs\nA,Fans,2")
    assert rows(read(path, settings=pasted(error)), "products", "warranty_months") == [24]
