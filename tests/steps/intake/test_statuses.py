"""Which statuses of a claim count."""

import pytest

from warrantycast.schemas.settings.deliveries import DeliverySettings
from warrantycast.steps.intake.statuses import Verdict, judge

HEADER = "product,claim_date,status"
EXAMPLES = {
    Verdict.IGNORED: (
        *("Reprovada", "Indeferida", "Não procedente", "NAO-PROCEDENTE", "Cancelada pelo cliente"),
        *("Rejeitada - mau uso", "Rejected.", "Duplicada", "No procede", "3 - Garantia negada"),
        *("Rejected: not approved", "Denied - no fault found", "Not approved"),
        *("Unapproved - closed", "Closed - rejected", "Encerrada: sem cobertura", "Cerrado - no aceptado"),
        *("Out of warranty", "Fuera de garantía", "Glosada", "R - Reject", "Not eligible"),
    ),
    Verdict.COUNTS: ("Aprovada", "Procedente", "Not rejected", "Não cancelada", "Voiding", "Open", "?"),
    Verdict.IN_DOUBT: (
        *("Void check passed", "Denied, then approved", "Negada - recurso aceito", "Not approved yet"),
        *("Rejected: no", "Partly rejected", "Recusada parcialmente", "Supplier rejected"),
    ),
}


@pytest.mark.parametrize(
    ("status", "verdict"), [(status, verdict) for verdict, some in EXAMPLES.items() for status in some]
)
def test_a_status_is_judged_by_its_leading_words(status, verdict):
    assert judge(status, DeliverySettings().ignored_statuses) is verdict


def test_a_status_in_doubt_counts_with_a_warning_until_it_is_listed_whole(selling):
    selling.put("claims.csv", HEADER, "A,2025-03,Duplicate - paid", "A,2025-03,Duplicate", "A,2025-03,")
    selling.ingest()
    assert selling.claims == 2
    assert '"Duplicate - paid" count, but may have been refused' in selling.warnings
    selling.configure('[deliveries]\nignored_statuses = ["duplicate", "duplicate paid"]')
    selling.ingest()
    assert selling.claims == 1


def test_the_statuses_are_said_only_when_one_is_new(selling):
    def said(*statuses):
        selling.put("claims.csv", HEADER, *(f"A,2025-03,{status}" for status in statuses))
        return [change for change in selling.ingest().changes if change.startswith("Statuses")]

    assert said("Paid", "Void") == [
        'Statuses that count as claims: "Paid". Statuses that do not (deliveries.ignored_statuses): "Void".'
    ]
    assert said("Paid", "Void", "Paid") == []
    assert '"Open", "Paid"' in said("Paid", "Void", "Paid", "Open")[0]


def test_statuses_that_are_not_understood_are_pointed_out(selling):
    selling.put("claims.csv", HEADER, "A,2025-03,Pago", "A,2025-03,In progress", "A,2025-03,NOK")
    selling.ingest()
    assert 'status "NOK" count, but may have been refused' in selling.warnings


def test_cancelled_sales_do_not_count_whatever_the_list_for_claims(office):
    office.configure('[deliveries]\nignored_statuses = ["NOK"]')
    rows = (
        "2025-01,10,Invoiced",
        "2025-01,4,Cancelled",
        "2025-02,3,Venda cancelada",
        "2025-02,7,Out of warranty",
    )
    office.put("sales.csv", "month,units,Order status", *rows)
    office.ingest()
    assert office.units == 17
    assert office.rows("SELECT month, units, is_error FROM rejected_rows ORDER BY 1") == [
        ("2025-01", "4", False),
        ("2025-02", "3", False),
    ]


@pytest.mark.parametrize("sale", ["Invoiced", "Cancelled"])
def test_a_negative_row_cancels_its_sale_once(office, sale):
    office.put(
        "sales.csv", "month,units,status", "2025-01,10,Invoiced", f"2025-01,4,{sale}", "2025-02,-4,Cancelled"
    )
    office.ingest()
    assert office.units == 10


@pytest.mark.parametrize(
    ("header", "won", "others"),
    [
        ("Stage", "Closed Won", ["Closed Lost", "ClosedLost", "Negotiation/Review", "Deal lost"]),
        ("Opportunity Stage", "Won", ["Lost", "Proposal"]),
        ("Etapa", "Fechado ganho", ["Fechado perdido", "Negociação"]),
    ],
)
def test_only_deals_that_were_won_are_sales(office, header, won, others):
    office.put(
        "sales.csv", f"month,units,{header}", f"2025-01,7,{won}", *(f"2025-01,5,{one}" for one in others)
    )
    office.ingest()
    assert office.units == 7
    assert not office.warnings
