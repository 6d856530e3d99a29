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
    ),
    Verdict.COUNTS: ("Aprovada", "Procedente", "Not rejected", "Não cancelada", "Voiding", "Open", "?"),
    Verdict.IN_DOUBT: (
        *("Void check passed", "Denied, then approved", "Negada - recurso aceito", "Not approved yet"),
        *("Rejected: no", "Partly rejected", "Recusada parcialmente", "Closed - rejected"),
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
