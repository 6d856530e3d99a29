"""Takes the inbox into the warehouse, without losing or doubling a claim."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name, month_of
from warrantycast.progress import report_progress
from warrantycast.readers.inbox import InboxFile, list_inbox
from warrantycast.stats.records.record import MANY_CLAIMS
from warrantycast.steps.intake.attributes import (
    align_attribute_columns,
    attributes_not_found,
    settle_attributes,
)
from warrantycast.steps.intake.changes import Change, spans
from warrantycast.steps.intake.claim_types import unknown_types
from warrantycast.steps.intake.currencies import convert_currencies, mark_foreign_lines
from warrantycast.steps.intake.early_stop import find_early_stop
from warrantycast.steps.intake.files import IN_INBOX, reading_hash, stored_files, sync_files
from warrantycast.steps.intake.late_claims import find_late_claims, remember_claims
from warrantycast.steps.intake.lost_columns import claims_files, lost_columns
from warrantycast.steps.intake.lots import recorded_lots, store_lots
from warrantycast.steps.intake.naming import choose_names, learn_spellings
from warrantycast.steps.intake.outcomes import decide_outcomes
from warrantycast.steps.intake.payments import mark_unpaid
from warrantycast.steps.intake.reach import AWAITED_MONTHS, last_covered_month, last_month
from warrantycast.steps.intake.readings import (
    refuse_contradicted_readings,
    refuse_opposite_signs,
    unfinished_quarters,
)
from warrantycast.steps.intake.recoveries import (
    doubt_recoveries_currency,
    recoveries_without_claim,
    settle_recoveries,
)
from warrantycast.steps.intake.rules import rules_digest
from warrantycast.steps.intake.sold_lengths import find_claims_lengths
from warrantycast.steps.intake.stock import Stock, take_stock
from warrantycast.steps.intake.terms import WORKSPACE_TERMS, load_terms, store_terms
from warrantycast.steps.intake.upgrade import (
    describe_upgrade,
    file_totals,
    is_upgrade,
    read_under_other_rules,
)
from warrantycast.steps.run import Run, closed_months
from warrantycast.warehouse.database import Database
from warrantycast.wording import counted, listed

CURRENT_LOTS = 0
"""The close_id under which store.lots holds the lots as the inbox stands, for the claims view."""

_FURTHEST_STRAY_MONTHS = 60
"""How far those lots follow a stray late date: a mistyped year must not make the record too long."""

_SETTINGS_USED = {"deliveries", "campaigns", "products", *WORKSPACE_TERMS}


@dataclass(frozen=True)
class Delivery:
    """The rows of all files as they stand after a run, and what that run found changed."""

    input_hash: str
    taken: int
    superseded: int
    set_aside: int
    changes: tuple[str, ...]
    warnings: tuple[str, ...]


def ingest(run: Run) -> Delivery:
    db = run.db
    inbox = list_inbox(run.workspace.inbox)
    wanted = [file for file in inbox if not run.settings.reading.of_file(file.name).ignore]
    fingerprint = _fingerprint(run, wanted)
    changes = []
    if fingerprint != db.value("ingest.fingerprint"):
        changes = _take(run, wanted)
        db.insert("deliveries", [{"fingerprint": fingerprint, "rules": rules_digest()}], run_id=run.run_id)
    changes += _still_wrong(run)
    db.insert("changes", map(vars, changes), run_id=run.run_id)
    return Delivery(
        _inbox_hash(inbox),
        **db.records("ingest.row_counts")[0],
        changes=tuple(said.change for said in changes if said.severity == "info"),
        warnings=tuple(said.change for said in changes if said.severity == "warning"),
    )


def latest_complete_month(run: Run, today: date) -> Month:
    """The last month before today's that the files cover, and none before the last one closed."""
    this_month = month_of(today)
    sales = dict(run.db.execute("ingest.sales_rows_by_month", before=this_month).fetchall())
    if not sales:
        raise no_sales_error(run.db, this_month - 1)
    claims = dict(run.db.execute("ingest.claims_by_month", before=this_month).fetchall())
    charted = run.db.value("ingest.last_charted_month", before=this_month)
    covered = last_covered_month(sales, claims, charted)
    if charted is not None:
        # A table of counts vouches only for its own products: the others' claims may still be to come.
        others = dict(run.db.execute("ingest.uncharted_claims_by_month", before=this_month).fetchall())
        covered = min(covered, last_covered_month({covered: 1}, others, charted=None))
    stop = find_early_stop(run.db, covered) if run.settings.claims_through is None else None
    if stop and stop.score > MANY_CLAIMS and stop.months[0] > max(min(sales), covered - AWAITED_MONTHS):
        covered = stop.months[0] - 1
    return max([covered, *(month for month in closed_months(run.db) if month < this_month)])


def settle_report_months(run: Run, first_as_of: Month) -> None:
    """Claims that came after their month was closed are reported at the first close that sees them."""
    run.db.execute("late_claims.settle", first_as_of=first_as_of)


def no_sales_error(db: Database, as_of: Month) -> InputError:
    if first := db.value("ingest.first_month_of_sales"):
        return InputError(
            f"There are no units sold up to {month_name(as_of)}; the sales start in {month_name(first)}. "
            "Close a later month."
        )
    reasons = "".join(f"\n{reason}" for (reason,) in db.execute("ingest.why_no_sales").fetchall())
    return InputError(
        "The inbox holds no sales. Put in a file with the columns month and units; `warrantycast check` "
        f"shows how each file is read.{reasons}"
    )


def _take(run: Run, inbox: Sequence[InboxFile]) -> list[Change]:
    upgraded, any_closed = is_upgrade(run.db), bool(closed_months(run.db))
    totals = file_totals(run.db) if upgraded else {}
    misread = read_under_other_rules(run)
    if any_closed:
        remember_claims(run)
        run.db.execute("ingest.remember_sums")
    changes = _store(run, inbox, upgraded)
    if upgraded:
        changes = [*describe_upgrade(run, totals), *changes]
    if any_closed:
        changes += [*find_late_claims(run, on_time=misread), *_corrections(run)]
    return changes


def _store(run: Run, inbox: Sequence[InboxFile], upgraded: bool) -> list[Change]:
    db = run.db
    known = {file.name for file in stored_files(db).values() if file.state == IN_INBOX}
    stayed = [file for file in inbox if file.name in known]
    only_additions = _fingerprint(run, stayed) == db.value("ingest.fingerprint")
    before = claims_files(run) if known else []
    align_attribute_columns(run)
    changes = sync_files(run, inbox, upgraded)
    refuse_contradicted_readings(run)
    stock = take_stock(db)
    if before or "claims" in stock.kinds_in_several_files:
        changes += lost_columns(run, before)
    report_progress("Storing the delivery")
    changes += learn_spellings(run)
    mark_foreign_lines(run)
    # The rules run over all files each time, but what they found before is not news.
    said = {change for (change,) in db.execute("ingest.said_before").fetchall()}
    found = decide_outcomes(run, only_additions)
    if stock.negative_figures:
        refuse_opposite_signs(run)
    changes += [one for one in (*found, *_settle_money(run, stock)) if one.change not in said]
    choose_names(db)
    settle_attributes(db)
    _store_current_lots(run)
    return changes


def _settle_money(run: Run, stock: Stock) -> Iterator[Change]:
    run.db.execute("payments.forget")
    run.db.execute("recoveries.forget")
    if stock.statuses or stock.payments:
        yield from mark_unpaid(run)
    if stock.recoveries:
        yield from settle_recoveries(run)
    yield from convert_currencies(run)
    if stock.recoveries:
        yield from doubt_recoveries_currency(run)


def _store_current_lots(run: Run) -> None:
    months = dict(run.db.execute("ingest.rows_by_month").fetchall())
    through = min(max(months), last_month(months) + _FURTHEST_STRAY_MONTHS) if months else 0
    terms = load_terms(run.db, run.settings, through)
    store_terms(run.db, terms)
    store_lots(run.db, CURRENT_LOTS, recorded_lots(run.db, terms, through))
    find_claims_lengths(run.db)


def _corrections(run: Run) -> Iterator[Change]:
    run.db.execute("ingest.store_corrections", run_id=run.run_id)
    for row in run.db.records("ingest.corrections", run_id=run.run_id):
        digits = 2 if row["measure"] == "cost" else 0
        yield Change(
            f"In months already closed ({spans(row['months'])}), the {row['measure']} of "
            f"{listed(row['products'])} changed by {row['change']:+,.{digits}f} in all.",
            "warning" if row["measure"] != "cost" and row["change"] < 0 else "info",
        )


def _still_wrong(run: Run) -> Iterator[Change]:
    """What every run says again, until someone puts it right."""
    for (remarks,) in run.db.execute("ingest.files_not_understood").fetchall():
        yield Change(remarks, "warning")
    for row in run.db.records("ingest.bad_rows", as_of=None):
        yield Change(
            f"{row['name']}: {counted(row['bad'], 'row')} set aside, such as row {row['source_row']}: "
            f"{row['reason']}. The rejected_rows view lists them.",
            "warning",
        )
    yield from recoveries_without_claim(run.db)
    yield from unknown_types(run)
    yield from attributes_not_found(run)
    yield from unfinished_quarters(run)
    known = {name for (name,) in run.db.execute("ingest.overwritten_files").fetchall()}
    for name in run.settings.deliveries.withdrawn:
        if name not in known:
            yield Change(
                f'deliveries.withdrawn names "{name}", but no overwritten file has that name.', "warning"
            )


def _fingerprint(run: Run, inbox: Sequence[InboxFile]) -> str:
    """Equal as long as taking the inbox again would change nothing."""
    return _hash(_inbox_hash(inbox), reading_hash(run), run.settings.model_dump_json(include=_SETTINGS_USED))


def _inbox_hash(inbox: Sequence[InboxFile]) -> str:
    return _hash(*(f"{file.name} {file.sha256}" for file in inbox))


def _hash(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
