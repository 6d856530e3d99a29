from datetime import date

import pytest

CLAIMS = "claim_id,sale_date,claim_date,cost"


def put(office, header, *values, name="claims.csv"):
    lines = (f"{id_},2025-01-20,2025-02-20,10,{value}" for id_, value in enumerate(values))
    office.put(name, f"{CLAIMS},{header}", *lines)
    office.ingest()


def unpaid(office):
    return [bool(amount) for (amount,) in office.rows("SELECT unpaid FROM claims ORDER BY claim_id")]


@pytest.mark.parametrize(
    ("header", "values", "expected"),
    [
        ("Paid on", ["2025-03-05", "", "9999-12-31"], [False, True, True]),
        ("Paid on", ["", ""], [False, False]),
        ("status,paid_date", ["Paid,", "Closed,", "Open,2025-03-05"], [False, True, False]),
        ("status", ["Open", "Closed", "Approved", "Not yet paid"], [True, False, False, True]),
        ("Situação", ["Pago", "Aprovado", "Em análise", "Não pago"], [False, True, True, True]),
        ("Estado del reclamo", ["Pagado", "Pendiente de pago"], [False, True]),
        ("status,Payment status", ["Closed,Unpaid", "Open,Paid"], [True, False]),
        ("Paid?", ["Y", "N", ""], [False, True, True]),
    ],
)
def test_a_date_or_a_status_says_what_is_unpaid(selling, header, values, expected):
    put(selling, header, *values)
    assert unpaid(selling) == expected
    assert selling.value("SELECT sum(cost) FROM claims") == 10 * len(values)


def test_the_settings_say_which_statuses_are_unpaid(selling):
    selling.configure('[deliveries]\nunpaid_statuses = ["A1"]')
    put(selling, "status", "A1", "Open", "Approved", "Paid")
    assert unpaid(selling) == [True, False, False, False]


def test_each_line_of_a_claim_has_its_own_payment(selling):
    lines = ("1,2025-01,2025-02,60,2025-03-20", "1,2025-01,2025-02,30,", "1,2025-01,2025-02,-5,2025-04-20")
    selling.put("claims.csv", f"{CLAIMS},paid_date", *lines)
    selling.ingest()
    assert selling.rows("SELECT cost, unpaid, paid_date FROM claims") == [(85, 30, date(2025, 4, 20))]
    assert selling.rows("SELECT amount, month(paid_date), is_unpaid FROM store.claim_amounts ORDER BY 1") == [
        (-5, 4, False),
        (30, None, True),
        (60, 3, False),
    ]


def test_an_export_that_only_adds_a_payment_updates_the_claim_in_its_month(selling):
    put(selling, "paid_date", "2025-02-25", "")
    selling.close("2025-03")
    put(selling, "paid_date", "2025-02-25", "2025-04-02", name="later.csv")
    selling.close("2025-04")
    found = selling.rows("SELECT month(report_month), month(paid_date) FROM claims ORDER BY claim_id")
    assert found == [(2, 2), (2, 4)]


def test_a_bad_paid_date_sets_nothing_aside_and_asks_nothing(selling):
    put(selling, "paid_date", "2025-03-05", "soon")
    assert unpaid(selling) == [False, True]
    assert '"paid_date" is not a date in 1 row' in selling.warnings

    put(selling, "paid_date", "03/04/2025", "")
    assert unpaid(selling) == [False, False]
    assert "To read it as paid_date, set date_order" in selling.warnings


def monthly_export(office, month, claims):
    """As a system exports them at the month's end: its new claims, open, and the month before's, now paid."""
    new = (f"{month}-{n},2025-01-20,2025-0{month}-{10 + n},10,Open," for n in range(claims))
    paid = (
        f"{month - 1}-{n},2025-01-20,2025-0{month - 1}-{10 + n},10,Paid,2025-0{month}-05"
        for n in range(claims)
    )
    office.put(f"claims-{month}.csv", f"{CLAIMS},status,paid_date", *paid, *new)
    return " ".join(office.ingest().warnings)


@pytest.mark.parametrize("months", [(3, 4, 5, 6), (3, 5, 6, 4), (6, 5, 4, 3), (4, 6, 3, 5)])
def test_exports_give_the_same_payments_in_whatever_order_they_come(selling, months):
    said = " ".join(monthly_export(selling, month, claims=6) for month in months)
    assert ("taken for an older export" in said) == (months != (3, 4, 5, 6))
    found = selling.rows(
        "SELECT month(claim_month), sum(cost), sum(unpaid) FROM claims GROUP BY 1 ORDER BY 1"
    )
    assert found == [(2, 60, 0), (3, 60, 0), (4, 60, 0), (5, 60, 0), (6, 60, 60)]


def test_a_few_claims_that_are_opened_again_are_a_correction_with_a_warning(selling):
    monthly_export(selling, 4, claims=2)
    assert "It is taken for a correction" in monthly_export(selling, 3, claims=2)
    assert selling.value("SELECT sum(unpaid) FROM claims") == 40
