"""Columns that give lengths of warranty."""

import re
from dataclasses import replace

import numpy as np

from warrantycast.readers.cells import NO_VALUE, Figures
from warrantycast.readers.kinds.candidates import could_hold
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.vocabulary import keys_of
from warrantycast.readers.problems import UnsettledError, column_choice, quoted
from warrantycast.readers.values.columns import Values
from warrantycast.readers.values.lengths import length_in, months_in_unit_of, read_lengths
from warrantycast.readers.words import spaced
from warrantycast.schemas.kinds import CLAIMS, PRODUCTS, SALES, Holds
from warrantycast.schemas.settings.section import LONGEST_WARRANTY_MONTHS
from warrantycast.wording import listed

_WARRANTY_HEADER = re.compile(r"warr|wty|wrty|guarant|garant|\bcover|cobertura")
_NO_LENGTH_HEADER = re.compile(
    r"cost|custo|amount|price|valor|claim|\b(id|code|no|number|km|miles|hours|left|remaining|used|age|start)\b"
)
_END_HEADER = re.compile(
    r"\b(ends?|expir\w+|until|through|fim|fin|termino|vencimento|vencimiento|ate|hasta)\b"
)
_DAYS_IN_MONTH = 365.25 / 12


def with_lengths(reading: Reading, draft: Draft) -> Draft:
    """A length is read in any unit of time. A column that may hold one, but is not read, gets a warning."""
    if draft.kind is PRODUCTS:
        return _with_product_lengths(reading, draft)
    if "warranty_months" not in draft.kind.names or reading.settings.columns.get("warranty_months") in (
        "",
        [],
    ):
        return draft
    if "warranty_months" not in draft.kind.watched:
        draft = _with_row_lengths(reading, draft)
    for index in reading.unread(draft):
        _warn_of_lengths(reading, draft, index)
    return draft


def _with_row_lengths(reading: Reading, draft: Draft) -> Draft:
    """A claim is never set aside for its length, which only helps to match it."""
    headed = [
        index
        for index in reading.grid.find(keys_of("warranty_months maybe_warranty_months"))
        if index in reading.unread(draft) and (_lengths(reading, draft, index) > 0).any()
    ]
    indices = reading.named("warranty_months") if reading.is_settled("warranty_months") else headed
    if len(indices) != 1:
        return draft
    months, source = _lengths(reading, draft, indices[0]), reading.field(draft, "warranty_months", indices[0])
    if not months.size:
        months = np.full(len(draft.source_rows), np.nan)
    unreadable = np.isnan(months) & ~source.parts[0].is_one_of(NO_VALUE)
    if draft.kind is CLAIMS:
        months = np.where(np.isin(months, np.arange(1, LONGEST_WARRANTY_MONTHS + 1)), months, np.nan)
        unreadable[:] = False
    return draft.with_fields(warranty_months=replace(source, values=Values(months, unreadable, "in months")))


def _warn_of_lengths(reading: Reading, draft: Draft, index: int) -> None:
    if reading.is_settled("warranty_months") and index not in reading.named("warranty_months"):
        return
    months = _lengths(reading, draft, index)
    lengths = np.unique(months[(months >= 1) & (months <= LONGEST_WARRANTY_MONTHS)])
    if not lengths.size or set(lengths) == {reading.rules.warranty_months}:
        return
    label = quoted(reading.consult(index))
    remedy = (
        f"To give each row its own length, set columns.warranty_months = {label} for this file"
        if draft.kind is SALES
        else "The reserve goes by the length on the rows of a sales file, or else by the product's"
    )
    reading.say(
        f"the column {label} gives warranties of {listed(f'{length:g}' for length in lengths)} months, and "
        f'is not read. {remedy}. To ignore it, set columns.warranty_months = "".'
    )


def _lengths(reading: Reading, draft: Draft, index: int) -> Figures:
    """In months for each row, or for none if the column does not hold lengths of warranty."""
    header, texts = spaced(reading.grid.headers[index]), reading.grid.sample(index)
    headed = reading.is_settled("warranty_months") or _WARRANTY_HEADER.search(header)
    if not texts or (_NO_LENGTH_HEADER.search(header) and not reading.is_settled("warranty_months")):
        return np.empty(0)
    if headed and could_hold(reading.grid, index, Holds.DATE):
        return _until(reading, draft, index) if _END_HEADER.search(header) else np.empty(0)
    if headed and not set(texts) <= {"0", "1"}:
        return read_lengths(reading.cells(draft, index), months_in_unit_of(header) or 1)
    # Under another header, only half or whole years with their unit: "2 years", but not "6 m".
    if all(len(text) > len("24 m") and length_in(text) % 6 == 0 for text in texts):
        return read_lengths(reading.cells(draft, index), None)
    return np.empty(0)


def _until(reading: Reading, draft: Draft, index: int) -> Figures:
    """From the sale to a date of expiry, to the nearest quarter, as cover may start at delivery."""
    sale = next((name for name in ("month", "sale_date") if name in draft.fields), None)
    if sale is None:
        return np.empty(0)
    ends = reading.conventions.days_if_any(reading.cells(draft, index))
    quarters = (ends - reading.values(draft, sale).figures) / _DAYS_IN_MONTH / 3
    return np.asarray(3 * np.round(quarters))


def _with_product_lengths(reading: Reading, draft: Draft) -> Draft:
    source = draft.fields.get("warranty_months")
    if source is None and not reading.is_settled("warranty_months"):
        found = [index for index in reading.unread(draft) if (_lengths(reading, draft, index) > 0).any()]
        if found:
            labels = [reading.grid.labels[index] for index in found]
            raise UnsettledError(
                f"No header stands for warranty_months, but {quoted(labels[0])} may hold the length.",
                [column_choice("warranty_months", label) for label in (*labels, "")],
            )
    if source is None or len(source.indices) != 1:
        return draft
    cells = source.parts[0]
    months = read_lengths(cells, months_in_unit_of(source.source) or 1)
    as_counts = reading.conventions.read(PRODUCTS.column("warranty_months"), cells)
    if np.array_equal(
        figures := np.where(np.isnan(months), as_counts.figures, months), as_counts.figures, True
    ):
        return draft
    return draft.with_values(
        warranty_months=Values(figures, as_counts.unreadable & np.isnan(months), "in months")
    )
