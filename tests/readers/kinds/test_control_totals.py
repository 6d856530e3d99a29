from tests.readers.reading import read
from warrantycast.readers.kinds.control_totals import control_totals


def totals(path, content, settings=""):
    return control_totals(read(path, content, settings).batches[0])


def test_credits_are_no_claims_and_come_off_the_cost(path):
    found = totals(
        path, "claim_id,claim_date,cost\n1,2025-01,9\n1,2025-01,1\nCN1,2025-02,-4\n,2025-02,5\n,2025-03,-5"
    )
    assert (found.count, found.credits, found.costs) == (2, 2, {"": 6})


def test_currencies_are_not_added_together(path):
    content = "claim_date,cost,currency\n2025-01,9,USD\n2025-01,900,JPY\n2025-02,1,USD\n2025-02,,USD"
    assert totals(path, content, '[cost]\ncurrency = "USD"').costs == {"JPY": 900, "USD": 10}
