"""Stops a run whose files have too many rows that cannot be right."""

from warrantycast.errors import InputError
from warrantycast.months import Month
from warrantycast.schemas.settings.root import Settings
from warrantycast.warehouse.database import Database

FEW_BAD_ROWS = 10
"""A small file with fewer bad rows than this is judged with the rest, unless they are most of it."""

_PRE_DELIVERY = (
    " If the claims before their sale are pre-delivery repairs, say so in a claim_type column, or set "
    "before_sale_is_pre_delivery = true under [claim_types]."
)


def refuse_bad_rows(db: Database, settings: Settings, as_of: Month | None = None) -> None:
    """Judge each file too, so that one broken month cannot hide behind years of good ones."""
    limit = settings.deliveries.max_bad_share
    files = db.records("ingest.bad_rows", as_of=as_of)
    over = [file for file in files if file["bad"] > limit * file["rows_read"]]
    broken = [file for file in over if file["bad"] >= FEW_BAD_ROWS or file["bad"] > file["rows_read"] / 2]
    if over and sum(file["bad"] for file in files) > limit * db.value("ingest.rows_read", as_of=as_of):
        broken = over
    if broken:
        raise InputError(
            f"More than {100 * limit:g}% of the rows cannot be right, so nothing was published.\n"
            + "".join(
                f"  {file['name']}: {file['bad']:,} of {file['rows_read']:,} rows, such as row "
                f"{file['source_row']}: {file['reason']}\n"
                for file in broken
            )
            + "`warrantycast check` lists them. Put them right, or raise max_bad_share under "
            "[deliveries] to go on without them."
            + _PRE_DELIVERY
            * any(file["reason"] == "claim before sale" for file in broken)
        )
