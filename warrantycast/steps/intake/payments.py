"""Which claims are reported, and still to be paid."""

import re
from collections.abc import Iterator, Sequence

from warrantycast.readers.kinds.batch import Topic
from warrantycast.readers.problems import quoted
from warrantycast.readers.words import spaced
from warrantycast.steps.intake.changes import Change
from warrantycast.steps.run import Run
from warrantycast.wording import listed

_MOST_LISTED = 20
_PAID = re.compile(
    r"\b(paid|settled|credited|reimbursed|(pag|pagad|liquidad|quitad|reembolsad|abonad)[ao])\b"
)
_APPROVED = re.compile(
    r"\b(approved|accepted|authori[sz]ed|(aprovad|aprobad|aceit|aceptad|autorizad|deferid)[ao]|procedente)\b"
)


def mark_unpaid(run: Run) -> Iterator[Change]:
    """Needs the outcomes."""
    deliveries = run.settings.deliveries
    statuses = [status for (status,) in run.db.execute("payments.statuses").fetchall()]
    paid = [status for status in statuses if _PAID.search(_without(deliveries.unpaid_statuses, status))]
    others = [status for status in statuses if status not in paid]
    # Where some claims are marked as paid, one that is only approved is not.
    approved_is_unpaid = paid and "unpaid_statuses" not in deliveries.model_fields_set
    unpaid = [
        status
        for status in others
        if _without(deliveries.unpaid_statuses, status) != spaced(status)
        or (approved_is_unpaid and _APPROVED.search(spaced(status)))
    ]
    run.db.execute("payments.mark_unpaid", paid=paid, unpaid=unpaid, topic=Topic.PAID_DATES)
    if unpaid:
        yield Change(
            "Statuses of claims that are still to be paid (deliveries.unpaid_statuses): "
            f"{listed(map(quoted, unpaid), _MOST_LISTED)}."
        )


def _without(phrases: Sequence[str], status: str) -> str:
    """The longest first, so that nothing of "not yet paid" is left to say "paid"."""
    longest_first = sorted(filter(None, map(spaced, phrases)), key=len, reverse=True)
    return re.sub(rf"\b({'|'.join(map(re.escape, longest_first))})\b", "", spaced(status))
