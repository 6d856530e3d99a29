import pytest

from tests.readers.reading import own, pasted, read, rows, sources, table
from warrantycast.errors import InputError


def claims(header, values):
    return table(f"claim_date,{header}", [("2025-03", value) for value in values])


@pytest.mark.parametrize(
    "header", ["StatusText", "CLAIM_STATUS_DESC", "Decision", "Ticket state", "Situação da OS", "OUTCOME"]
)
def test_a_status_is_found_under_any_usual_header(path, header):
    contents = read(path, claims(header, ["Paid", "Rejected"]))
    assert rows(contents, "claims", "status") == ["Paid", "Rejected"]


def test_sales_have_one_too(path):
    contents = read(path, "month,units,DocStatus\n2025-01,5,Billed\n2025-01,7,Cancelled")
    assert rows(contents, "sales", "status") == ["Billed", "Cancelled"]


def test_of_a_code_and_its_text_the_text_is_read(path):
    assert sources(read(path, claims("StatusCode,StatusText", ["4,Paid"])))["status"] == "StatusText"


@pytest.mark.parametrize(
    ("header", "values", "statuses"),
    [
        ("Cancelled", ["N", "Y"], [None, "cancelled"]),
        ("is_rejected", ["", "x"], [None, "rejected"]),
    ],
)
def test_a_flag_takes_its_meaning_from_the_header(path, header, values, statuses):
    assert rows(read(path, claims(header, values)), "claims", "status") == statuses


def test_a_flag_whose_value_is_listed_as_ignored_stays_as_written(path):
    settings = '[deliveries]\nignored_statuses = ["Y"]\n' + own('columns.status = "Rejected"')
    assert rows(read(path, claims("Rejected", "NY"), settings), "claims", "status") == ["N", "Y"]


@pytest.mark.parametrize(
    ("header", "values", "refused"),
    [
        ("Bearbeitung", ["Paid", "Denied"], "Denied"),
        ("Approved", ["yes", "no"], "not approved"),
        ("Rejection reason", ["", "Water damage"], "rejected"),
        ("Cancel date", ["", "2025-04-02"], "cancelled"),
    ],
)
def test_another_column_that_refuses_rows_is_asked_about(path, header, values, refused):
    with pytest.raises(InputError, match=f'"{header}" is not read.* on 1 row') as error:
        read(path, claims(header, values))
    assert rows(read(path, settings=pasted(error, 0)), "claims", "status")[1] == refused
    assert rows(read(path, settings=pasted(error, "all rows count")), "claims", "status") == [None, None]


def test_either_of_two_columns_may_refuse_a_row(path):
    with pytest.raises(InputError, match='"Decision" is not read') as error:
        read(path, claims("Status,Decision", ["Closed,Approved", "Closed,Denied", "Cancelled,Approved"]))
    statuses = rows(read(path, settings=pasted(error, 0)), "claims", "status")
    assert statuses == ["Closed Approved", "Denied", "Cancelled"]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("State", ["TX", "OH"]),
        ("Finding", ["Void", "Invalid checksum", "Crack"]),
        ("Cancelled", ["no", "no"]),
        ("Approved by", ["Ana", ""]),
        ("Rejected amount", ["0", "12.50"]),
        ("Status,Reason for rejection", ["Paid,", "Rejected,Misuse"]),
    ],
)
def test_columns_that_refuse_nothing_more_raise_no_question(path, header, values):
    assert sources(read(path, claims(header, values))).get("status") in (None, "Status")


@pytest.mark.parametrize(
    ("header", "values"),
    [("Under Warranty", ["True", "False"]), ("Em garantia", ["Sim", "Não"]), ("Rejection code", ["", "12"])],
)
def test_a_flag_of_cover_or_a_numbered_reason_is_asked_about(path, header, values):
    with pytest.raises(InputError, match="may say which claims do not count") as error:
        read(path, claims(header, values))
    assert rows(read(path, settings=pasted(error)), "claims", "status")[1] in ("not approved", "rejected")


def test_deleted_rows_are_cancelled(path):
    assert rows(read(path, claims("IsDeleted", ["false", "true"])), "claims", "status") == [None, "cancelled"]


def test_a_header_alone_does_not_refuse_every_row(path):
    assert "status" not in sources(read(path, claims("Rejected part", ["Seal", "Motor"])))


def test_forecast_rows_among_sales_are_asked_about(path):
    with pytest.raises(InputError, match='with "Forecast" on 1 row, it may say which sales do not count'):
        read(path, "month,units,Type\n2025-01,5,Actual\n2025-02,7,Forecast")


@pytest.mark.parametrize("header", ["Comments", "What happened"])
def test_a_comment_that_mentions_a_refusal_raises_no_question(path, header):
    comments = [
        "Customer cancelled the first visit and we closed it later",
        "An out of warranty part was fitted by the owner",
    ]
    contents = read(path, claims(header, comments))
    assert "status" not in sources(contents)
    assert not contents.remarks


def test_a_comment_that_opens_with_a_refusal_gets_a_remark_and_is_not_kept(path):
    contents = read(path, claims("Notes", ["Rejected: misuse by Ann Smith", "Recall checked"]))
    assert "such as row 2, may have been refused" in contents.remarks[0]
    assert not contents.batches[0].consulted


def test_refusals_in_a_table_of_counts_get_a_remark(path):
    contents = read(path, "month,units,claims,Stage\n2025-01,9,1,Closed Won\n2025-01,5,0,Closed Lost")
    assert '"Stage" has "Closed Lost", but a table of counts has no status' in contents.remarks[0]
