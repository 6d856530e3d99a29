"""What reading an inbox file gives."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from warrantycast.months import Month, month_of
from warrantycast.schemas.kinds import KINDS


@dataclass(frozen=True)
class ColumnReading:
    """Where one of our columns came from, and how its values were understood."""

    column: str
    source: str
    how: str


@dataclass(frozen=True)
class Batch:
    """The rows of one kind from one sheet of one file."""

    kind: str
    """A key of `schemas.kinds.KINDS`."""
    layout: str
    """The kind, or "monthly_totals" or "nevada" for the layouts that hold several kinds."""
    sheet: str
    """Empty for a file without sheets."""
    rows: pa.Table
    """The valid rows: `source_row`, then every column of the kind, null where the file has none."""
    as_written: pa.Table
    """The same rows in the same order, with the kind's columns as the text that the user typed."""
    rejected: pa.Table
    """The rows that cannot be right: the columns of `as_written`, and `reason`."""
    columns: tuple[ColumnReading, ...]
    """The columns that the file has."""
    unread: tuple[str, ...] = ()
    """The headers of its other columns."""
    consulted: tuple[str, ...] = ()
    """Those of them that are not stored, yet without which the file would not be read the same."""
    is_spread: bool = False
    """Whether its rows are shares of quarters or weeks."""
    attributes: pa.Table | None = None
    """For the same rows, a column for each attribute that the file has."""
    attribute_columns: tuple[ColumnReading, ...] = ()

    @cached_property
    def months(self) -> set[Month]:
        """Those with a row of units or claims, be its count zero."""
        return {month_of(day) for day in pc.unique(self.rows[KINDS[self.kind].key.name]).to_pylist()}

    @property
    def rows_read(self) -> int:
        """Title, blank and totals rows are not rows of data. Each filled cell of a Nevada chart is one."""
        return int(self.rows.num_rows + self.rejected.num_rows)


class Topic(StrEnum):
    CURRENCY = "currency"
    """That of the amounts that were taken to be in the workspace's own."""
    CONVERTED_COLUMN = "converted column"
    """An unread column that may have the foreign amounts in the workspace's currency."""
    PAID_DATES = "paid dates"
    """The table has a column for them, so a blank there may be a claim still to be paid."""
    MONTHS = "months"
    """Sales in every third month were taken for months, not quarters."""
    FISCAL_YEARS = "fiscal years"
    """Fiscal years were taken to be named for the year in which they start."""
    WHOLE_QUARTER = "whole quarter"
    """The last quarter of sales, which ends in the month given, was taken to be over."""


@dataclass(frozen=True)
class Premise:
    """Something that a table was read by, and that only other files could contradict."""

    sheet: str
    topic: Topic
    value: str = ""


@dataclass(frozen=True)
class Contents:
    """All that one file holds."""

    batches: tuple[Batch, ...] = ()
    remarks: tuple[str, ...] = ()
    """A sentence for each thing passed over, such as a sheet or a totals row, or not taken as written."""
    form: str = ""
    """How the file is saved, in words."""
    premises: tuple[Premise, ...] = ()
