"""Keeps an older export that comes late, or is saved again, from undoing what a newer one knows."""

from collections.abc import Iterator

from warrantycast.steps.intake.changes import Change
from warrantycast.steps.intake.files import stored_files
from warrantycast.steps.intake.overlaps import BEYOND_CHANCE
from warrantycast.steps.intake.payments import mark_unpaid
from warrantycast.steps.run import Run
from warrantycast.wording import counted


def put_back_stale_exports(run: Run) -> Iterator[Change]:
    """Such a file ends before one that came earlier, and shows as open the claims settled since."""
    db = run.db
    if not db.value("claim_ids.find_files_out_of_order"):
        return
    db.execute("payments.forget")
    tuple(mark_unpaid(run))  # What it says is said when it runs again, on the rows that stand.
    files = stored_files(db)
    for row in db.records("claim_ids.reopened"):
        late, newer = files[row["late"]], files[row["newer"]]
        facts = (
            f"{late.name} came after {newer.name}, yet ends before it and shows as unpaid "
            f"{counted(row['claims'], 'claim')} that had been settled."
        )
        if row["claims"] >= BEYOND_CHANCE:
            db.execute("claim_ids.put_before", late=late.file_id)
            said = (
                f"So it is taken for an older export, and {newer.name} stands for the claims in both. To "
                "correct some of those, deliver them as they now stand, in a file of their own."
            )
        else:
            said = (
                f"It is taken for a correction. If it is an older export, save {newer.name} with any change, "
                "such as another order of rows, and run again."
            )
        yield Change(f"{facts} {said}", "warning")
