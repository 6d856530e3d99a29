import pytest

from tests.readers.reading import own, read, rows, table


def claims(header, *values):
    return table(f"claim_date,{header}", [("2025-03", value) for value in values])


@pytest.mark.parametrize(
    ("content", "types"),
    [
        (claims("claim_type", "Warranty", "Recall"), ["Warranty", "Recall"]),
        (claims("Tipo de reclamação", "Garantia", "Cortesia"), ["Garantia", "Cortesia"]),
        (claims("Tipo", "Garantía", "Campaña"), ["Garantía", "Campaña"]),
        (claims("TRANSACTION_CATEGORY", "ZA", "ZB"), ["ZA", "ZB"]),
        (claims("Claim type,Claim type text", "1,Warranty", "2,Recall"), ["Warranty", "Recall"]),
        (claims("CAMPAIGN_NBR", "", "N2301"), ["ordinary", "CAMPAIGN_NBR N2301"]),
        (claims("Recall,Goodwill", "N,N", "Y,N", "N,Y"), ["ordinary", "Recall", "Goodwill"]),
        (claims("Type", "Electrical", "Mechanical"), [None, None]),
        (claims("Recall", "no", "no"), [None, None]),
        (claims("failure_mode", "Lack of maintenance", "Missed at PDI"), [None, None]),
    ],
)
def test_the_type_is_found_under_its_many_headers(path, content, types):
    contents = read(path, content)
    assert (rows(contents, "claims", "claim_type"), contents.remarks) == (types, ())


@pytest.mark.parametrize(
    ("content", "named", "remedy", "types"),
    [
        (
            claims("Art", "Normal", "Pre-delivery"),
            '"Pre-delivery" (1 row)',
            'columns.claim_type = "Art"',
            ["Normal", "Pre-delivery"],
        ),
        (claims("PDI", "no", "yes"), '"yes" (1 row)', 'columns.claim_type = "PDI"', ["ordinary", "PDI"]),
        (
            claims("Fault", "Leak", "Recall 12"),
            '"Recall 12" (1 row)',
            'columns.claim_type = "Fault" and columns.failure_mode = "Fault"',
            [None, "Recall 12"],
        ),
    ],
)
def test_a_column_that_only_may_give_the_type_gets_a_warning_whose_remedy_works(
    path, content, named, remedy, types
):
    contents = read(path, content)
    (remark,) = contents.remarks
    assert named in remark
    assert remedy in remark
    assert rows(contents, "claims", "claim_type") == [None, None]
    assert rows(read(path, settings=own(remedy.replace(" and ", "\n"))), "claims", "claim_type") == types
    assert read(path, settings=own('columns.claim_type = ""')).remarks == ()


@pytest.mark.parametrize(
    "content",
    [
        "month,units,claims,claim_type\n2025-01,90,3,Warranty\n2025-02,80,5,Recall",
        "month,claim_type,0,1\n2025-01,Warranty,3,\n2025-01,Recall,,5",
    ],
)
def test_counts_of_claims_keep_their_type(path, content):
    contents = read(path, content)
    assert rows(contents, "claims", "claim_type") == ["Warranty", "Recall"]
    assert rows(contents, "claims", "quantity") == [3, 5]
