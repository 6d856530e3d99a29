import pytest

from tests.readers.reading import months, pasted, read, rows, table
from warrantycast.errors import InputError

COUNTS = [4, 2, 7, 5, 9, 3, 8, 8, 6, 1]


@pytest.mark.parametrize(("header", "count"), [("number_repair", 2), ("No. of tickets", 2), ("Fälle", 10)])
def test_an_unread_count_is_asked_about_by_its_header_or_its_rows(path, header, count):
    with pytest.raises(InputError, match="may count them") as error:
        read(path, table(f"claim month,{header}", zip(months(count), COUNTS, strict=False)))
    assert rows(read(path, settings=pasted(error, 0)), "claims", "quantity") == COUNTS[:count]
    assert rows(read(path, settings=pasted(error, 1)), "claims", "quantity") == [1] * count


def test_rows_may_be_counts_by_an_unread_column_too(path):
    lines = [
        (month, region, count) for month, count in zip(months(10), COUNTS, strict=True) for region in "NS"
    ]
    with pytest.raises(InputError, match='"Fälle" may count them'):
        read(path, table("claim month,Gebiet,Fälle", lines))


@pytest.mark.parametrize(
    "content",
    [
        table("claim_date,Filiale", zip(months(5) * 2, COUNTS, strict=True)),
        table("claim_date,Filiale", zip(months(4, step=5), COUNTS, strict=False)),
        table("claim_date,km", zip(months(10), COUNTS, strict=True)),
        table("claim_date,Pos", zip(months(10), range(1, 11), strict=True)),
        table("claim_date,serial,Part count", zip(months(10), "ABCDEFGHIJ", COUNTS, strict=True)),
    ],
)
def test_single_claims_with_other_figures_raise_no_question(path, content):
    assert set(rows(read(path, content), "claims", "quantity")) == {1}


def test_claims_may_have_their_months_across(path):
    with pytest.raises(InputError, match="months across") as error:
        read(path, "product,2025-01,2025-02,2025-03\nA,2,0,5")
    found = rows(read(path, settings=pasted(error, '"claims"')), "claims", "claim_date", "quantity")
    assert found == [("2025-01-01", 2), ("2025-02-01", 0), ("2025-03-01", 5)]
