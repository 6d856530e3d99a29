import pytest

from tests.readers.reading import own, pasted, read, reasons, rows
from warrantycast.errors import InputError

HEADER = "Repair order,Product,Repair date,Status,Line,Cost\n"


@pytest.mark.parametrize("number", ["", "R1"])
def test_further_lines_belong_to_the_claim_above(path, number):
    content = (
        f"{HEADER}R1,A,2025-01-20,Denied,motor,70\n{number},,,,labour,20\nR2,B,2025-02-20,,fan,5\n,,,,,95"
    )
    contents = read(path, content)
    assert rows(contents, "claims", "claim_id", "product", "claim_date", "status", "cost") == [
        ("R1", "A", "2025-01-20", "Denied", 70),
        ("R1", "A", "2025-01-20", "Denied", 20),
        ("R2", "B", "2025-02-20", None, 5),
    ]
    assert reasons(read(path, settings=own("fill_down = false"))) == [(3, "product is blank")]


@pytest.mark.parametrize("line", ["R9,,,,fan,20", ",,,,,70"])
def test_another_claim_or_a_subtotal_is_no_further_line(path, line):
    contents = read(path, f"{HEADER}R1,A,2025-01-20,,motor,70\n{line}\nR2,B,2025-02-20,,fan,5")
    assert reasons(contents) == [(3, "product is blank")]


def test_without_ids_it_is_asked_and_the_lines_add_to_the_cost_alone(path):
    with pytest.raises(InputError, match="3 rows, from row 3 on") as error:
        read(path, "claim_date,part,cost\n" + "2025-01,motor,70.10\n,labour,20.20\n" * 3)
    assert rows(read(path, settings=pasted(error)), "claims", "quantity", "cost") == [(1, 90.3)] * 3


def test_the_lines_of_a_sales_order_take_its_date(path):
    contents = read(path, "Order,Sale date,Product,Units\nS1,2025-01-20,A,5\n,,B,7\nS2,2025-02-20,B,1")
    assert rows(contents, "sales", "product", "month", "units")[1] == ("B", "2025-01-01", 7)


def test_a_product_named_once_for_its_months_is_asked_about(path):
    with pytest.raises(InputError, match="may continue the row above") as error:
        read(path, "product,month,units\nA,2025-01,1\n,2025-02,2\n,2025-03,3\nB,2025-01,4\n,2025-02,5")
    assert rows(read(path, settings=pasted(error)), "sales", "product") == list("AAABB")


def test_blanks_among_repeated_products_are_slips(path):
    contents = read(path, "product,month,units\n" + "A,2025-01,1\nA,2025-02,2\n,2025-03,3\n" * 3)
    assert len(reasons(contents)) == 3
