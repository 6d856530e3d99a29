"""What suppliers give back on claims, from the claims' own column or from files of their own."""

from collections.abc import Iterator

from warrantycast.steps.intake.changes import Change
from warrantycast.steps.intake.statuses import Verdict, judge
from warrantycast.steps.run import Run
from warrantycast.warehouse.database import Database
from warrantycast.wording import counted


def set_apart_recoveries(db: Database) -> Iterator[Change]:
    """Before any claim is replaced by its id."""
    for (name,) in db.execute("recoveries.set_apart").fetchall():
        yield Change(
            f"{name} has recoveries and no costs, so it replaces no claim that has a cost in another file. "
            "Only its recoveries are taken for those."
        )


def settle_recoveries(run: Run) -> Iterator[Change]:
    """Needs the outcomes. The amounts are left to be converted."""
    db = run.db
    statuses = [status for (status,) in db.execute("recoveries.statuses").fetchall()]
    listed = run.settings.deliveries.ignored_statuses
    db.execute(
        "recoveries.settle", ignored=[one for one in statuses if judge(one, listed) is Verdict.IGNORED]
    )
    db.execute("recoveries.store")
    for row in db.records("recoveries.corrected"):
        yield Change(
            f"For {counted(row['claims'], 'claim')}, another file's recovery replaces that of {row['name']}. "
            "If they are instalments that add, put them in files of recoveries, each with its date.",
            "warning",
        )
    for name, is_flipped in db.execute("recoveries.doubtful_signs").fetchall():
        taken_as = "count as recovered" if is_flipped else "take those back"
        yield Change(
            f"{name} has only negative recoveries, some on claims that have positive ones in another file. "
            f"They {taken_as}. If that is wrong, put both in one file, with a minus on reversals only.",
            "warning",
        )


def doubt_recoveries_currency(run: Run) -> Iterator[Change]:
    """Needs the claims' currencies."""
    for row in run.db.records("recoveries.without_currency"):
        yield Change(
            f"{row['name']} names no currency for recoveries on claims in {row['currency']}, so they are "
            f"taken to be in {run.settings.cost.currency}. If they are not, give it a currency column.",
            "warning",
        )


def recoveries_without_claim(db: Database) -> Iterator[Change]:
    for row in db.records("recoveries.without_claim"):
        yield Change(
            f"{row['name']}: {counted(row['rows'], 'row')} set aside, as no claim that counts has the id, or "
            f"several folders have one, such as {row['example']}. The rejected_rows view lists them.",
            "warning",
        )
