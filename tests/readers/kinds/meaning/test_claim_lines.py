import pytest

from tests.readers.reading import own, pasted, read, rows, sources, table
from warrantycast.errors import InputError


def lines(header, each, claims=6):
    return table(f"claim_date,{header}", [("2025-03", *line) for n in range(claims) for line in each(n)])


def cost(contents):
    return sum(rows(contents, "claims", "cost"))


def test_the_column_that_adds_up_to_a_repeated_total_is_the_cost(path):
    contents = read(
        path, lines("claim_id,Net,Claim amount", lambda n: [(n, 70, 100), (n, 30, 100)], claims=2)
    )
    assert (cost(contents), sources(contents)["cost"]) == (200, "Net")
    assert "repeats each claim's total" in contents.remarks[0]


def test_a_repeated_amount_with_nothing_beside_it_is_asked_about(path):
    with pytest.raises(InputError, match="may be the total of the claim") as error:
        read(path, lines("claim_id,cost", lambda n: [(n, 10 + n)] * 3))
    assert [cost(read(path, settings=pasted(error, choice))) for choice in (0, 1)] == [75, 225]


def test_a_total_that_is_reversed_line_by_line_comes_to_nothing(path):
    content = lines("claim_id,cost", lambda n: [(n, 50), (n, 50), (n, -50), (n, -50)])
    assert cost(read(path, content, own('cost_per = "claim"'))) == 0


@pytest.mark.parametrize(
    ("content", "total"),
    [
        (lines("claim_id,cost", lambda n: [(n, 10), (n, 10 * n)]), 210),
        (lines("claim_id,cost", lambda n: [(n, 10), (n, 10)], claims=2), 40),
        (lines("claim_id,cost", lambda n: [(n, 10), (n, -10), (n, 10)]), 60),
        (lines("claim_id,serial,cost", lambda n: [(n, f"A{n}", 10), (n, f"B{n}", 10)]), 120),
    ],
)
def test_lines_that_are_equal_for_other_reasons_add_up(path, content, total):
    assert cost(read(path, content)) == total


def test_a_vague_id_that_spans_units_is_asked_about(path):
    with pytest.raises(InputError, match="different serials under one id") as error:
        read(path, lines("Order number,serial", lambda n: [(n, f"A{n}"), (n, f"B{n}")]))
    assert rows(read(path, settings=pasted(error)), "claims", "claim_id") == [None] * 12


def test_an_id_that_fits_the_units_is_offered_first(path):
    with pytest.raises(InputError, match='"Work order" is headed like a claim id') as error:
        read(path, lines("Work order,ID,serial", lambda n: [(n, f"{n}a", f"A{n}"), (n, f"{n}b", f"B{n}")]))
    assert sources(read(path, settings=pasted(error)))["claim_id"] == "ID"


def test_a_few_values_are_no_ids(path):
    with pytest.raises(InputError, match="only 2 values on 80 rows"):
        read(path, lines("OS", lambda _: [("Android",), ("iOS",)], claims=40))
