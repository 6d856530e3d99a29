"""Checks the data behind a close as a whole, and marks the months whose claims are evidently missing."""

from collections.abc import Iterator, Sequence

from warrantycast.errors import InputError
from warrantycast.schemas.delivery_suite import CHECKS, failing_rows
from warrantycast.stats.records.record import Measure
from warrantycast.steps.intake.bad_rows import refuse_bad_rows
from warrantycast.steps.intake.checks.failures import Failure, interpret, sentence
from warrantycast.steps.intake.checks.findings import Finding, measure_all
from warrantycast.steps.intake.checks.records import Records, load_records
from warrantycast.steps.intake.early_stop import find_early_stop
from warrantycast.steps.intake.ingest import no_sales_error
from warrantycast.steps.intake.lots import recorded_lots
from warrantycast.steps.intake.terms import load_terms
from warrantycast.steps.run import Close, Note


def check_deliveries(close: Close) -> None:
    db = close.db
    terms = load_terms(db, close.settings, close.as_of)
    lots = recorded_lots(db, terms, close.as_of)
    if not lots:
        raise no_sales_error(db, close.as_of)
    refuse_bad_rows(db, close.settings, close.as_of)
    records = load_records(close, lots, terms)
    sold = {name for (name,) in db.execute("checks.products_with_sales", as_of=close.as_of).fetchall()}
    unsteady = [name for name in records.products if name not in sold or terms[name].settings.discontinued]
    findings = [_claims_file(close, records), *_early_stop(close, records), *measure_all(records, unsteady)]
    failed = failing_rows([one.check for one in findings], [one.measure.score for one in findings])
    failures = list(interpret(close, records, terms, [findings[row] for row in failed]))
    _save(close, failures)
    close.save_notes(_notes(failures))


def _claims_file(close: Close, records: Records) -> Finding:
    files = close.db.records("checks.claims_files")[0]
    if not files["present"] and (files["claimed_before"] or files["not_understood"]):
        raise InputError(
            "The inbox holds no claims file that can be read, and figures without one would look better "
            "than they are. Put it in, with at least a claim_date column; `warrantycast check` shows how "
            "each file is read. If there are truly no claims, add a file with only that header."
        )
    measure = Measure(
        range(close.as_of - records.first_month + 1), files["present"], 1, float(not files["present"])
    )
    return Finding("claims_file", measure, records.products)


def _early_stop(close: Close, records: Records) -> Iterator[Finding]:
    if measure := find_early_stop(close.db, close.as_of, records.first_month):
        undated = close.db.execute("checks.products_without_days", as_of=close.as_of).fetchall()
        yield Finding("claims_stop_early", measure, records.products.keys() - {name for (name,) in undated})


def _save(close: Close, failures: Sequence[Failure]) -> None:
    previous = close.previous.close_id if close.previous else None
    known = set(close.db.execute("checks.failed", close_id=previous).fetchall())
    close.save(
        "data_checks",
        (
            {
                "check_name": failure.finding.check,
                "product": failure.finding.product,
                "month": month,
                "missing_data": failure.missing_data,
                "is_new": (failure.finding.check, failure.finding.product, month) not in known,
                "observed": failure.finding.measure.observed,
                "expected": failure.finding.measure.expected,
                "message": sentence([failure]),
                "passed": False,
            }
            for failure in failures
            for month in failure.months
        ),
    )
    failed = {failure.finding.check for failure in failures}
    nothing_found = {"passed": True, "missing_data": False, "is_new": False}
    passed = (check for check in CHECKS.values() if check.name not in failed)
    close.save(
        "data_checks",
        ({"check_name": check.name, "message": check.expectation, **nothing_found} for check in passed),
    )
    gaps = sorted(set().union(*(failure.unobserved for failure in failures)))
    close.save("claim_gaps", ({"product": product, "month": month} for product, month in gaps))


def _notes(failures: Sequence[Failure]) -> Iterator[Note]:
    """One note for all the gaps in a record, and one for each other failure."""
    alike: dict[object, list[Failure]] = {}
    for place, failure in enumerate(failures):
        finding = failure.finding
        is_gap = finding.check in ("claims_missing", "sales_missing")
        key = (finding.check, finding.product, finding.source, failure.advice) if is_gap else place
        alike.setdefault(key, []).append(failure)
    return (Note(group[0].finding.product, "data", sentence(group), "warning") for group in alike.values())
