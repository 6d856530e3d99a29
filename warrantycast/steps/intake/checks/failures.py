"""What a failed check means: whether data is missing, and which months are then unobserved."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product as every_pair

from warrantycast.months import Month
from warrantycast.schemas.delivery_suite import CHECKS
from warrantycast.stats.records.gaps import is_made_up
from warrantycast.stats.records.record import Record
from warrantycast.steps.intake.changes import spans
from warrantycast.steps.intake.checks.findings import Finding
from warrantycast.steps.intake.checks.records import Records
from warrantycast.steps.intake.terms import Terms
from warrantycast.steps.run import Close

_MISSING = (
    "A file seems to be missing, so these months count as unobserved rather than as free of failures. "
    "Add the file; or if the record is complete, say so with claims_through."
)
_CUT_SHORT = (
    "The export seems to have been made early, so the month counts as unobserved rather than as a good one. "
    "Export it again; or if the record is complete, say so with claims_through."
)
_STATED = "The files or settings state this, so it counts as it stands."
_LEFT = "Earlier closes had claims in these months, so they count as unobserved. Put their file back."
_NOT_INFERRED = "That counts as no failures. If the claims record starts later, set claims_from."


@dataclass(frozen=True)
class Failure:
    finding: Finding
    months: Sequence[Month]
    advice: str = ""
    missing_data: bool = False
    unobserved: set[tuple[str, Month]] = field(default_factory=set)


def sentence(failures: Sequence[Failure]) -> str:
    """For one failure, or several of one kind whose figures add up."""
    finding = failures[0].finding
    said = CHECKS[finding.check].finding.format(
        months=spans(month for failure in failures for month in failure.months),
        observed=sum(failure.finding.measure.observed for failure in failures),
        expected=sum(failure.finding.measure.expected for failure in failures),
    )
    place = f"inbox/{finding.source}: " if finding.source else ""
    return f"{place}{said} {failures[0].advice}".strip()


def interpret(
    close: Close, records: Records, terms: Mapping[str, Terms], failed: Iterable[Finding]
) -> Iterator[Failure]:
    """What is wrong with the whole workspace is said once, not again for each product."""
    everywhere: set[tuple[str, Month]] = set()
    for finding in failed:
        months = [records.first_month + month for month in finding.measure.months]
        cells = {(finding.check, month) for month in months}
        if cells <= everywhere:
            continue
        if finding.check == "claims_missing":
            failure = _silence(close, records, terms, Failure(finding, months))
        elif finding.check == "claims_stop_early":
            failure = _cut_short(terms, finding, months)
        else:
            failure = _other(close, finding, months)
        if failure:
            everywhere |= cells if finding.product is None and finding.source is None else set()
            yield failure


def _silence(close: Close, records: Records, terms: Mapping[str, Terms], silence: Failure) -> Failure | None:
    finding, months = silence.finding, silence.months
    ongoing = months[-1] == close.as_of
    doubted = _unvouched(terms, finding, months)
    # A zero in a table of counts is believed once later months follow it.
    if doubted and not ongoing:
        doubted -= records.stated_zeros[finding.source]
        if finding.source and not doubted:
            return None  # it is said of the product, if the other sources are silent too
    if not doubted:
        return Failure(finding, months, _STATED)
    if is_made_up(Record.total([records.products[name] for name in finding.products]), finding.measure):
        return None
    if not ongoing:
        # Failures of the months before would have been reported in the gap.
        earlier = range(months[0] - records.usual_delay, months[0])
        doubted |= set(every_pair({name for name, _ in doubted}, earlier))
    return Failure(finding, months, _MISSING, missing_data=True, unobserved=doubted)


def _cut_short(terms: Mapping[str, Terms], finding: Finding, months: Sequence[Month]) -> Failure:
    if doubted := _unvouched(terms, finding, months):
        return Failure(finding, months, _CUT_SHORT, missing_data=True, unobserved=doubted)
    return Failure(finding, months, _STATED)


def _unvouched(
    terms: Mapping[str, Terms], finding: Finding, months: Sequence[Month]
) -> set[tuple[str, Month]]:
    names = [name for name in finding.products if terms[name].settings.claims_through is None]
    return set(every_pair(names, months))


def _other(close: Close, finding: Finding, months: Sequence[Month]) -> Failure:
    cells = set(every_pair(finding.products, months))
    if finding.check == "claims_file":
        return Failure(finding, months[-1:], missing_data=True, unobserved=cells)
    if finding.check == "claims_start_late":
        if close.db.value("checks.had_claims", products=list(finding.products), last_month=months[-1]):
            return Failure(finding, months, _LEFT, missing_data=True, unobserved=cells)
        return Failure(finding, months, _NOT_INFERRED, missing_data=True)
    too_few = finding.measure.observed < finding.measure.expected
    counts = finding.check in ("sales_missing", "sales_volume", "claims_volume")
    return Failure(finding, months, missing_data=counts and too_few)
