"""Finds the columns that say where a unit or a claim comes from. They never raise a question."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from warrantycast.readers.cells import NOT_APPLICABLE, Cells
from warrantycast.readers.kinds.batch import Batch, ColumnReading
from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.late_columns import filled_down
from warrantycast.readers.kinds.mapping import Field
from warrantycast.readers.kinds.meaning.statuses import USUAL_STATUS
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.vocabulary import study_synonyms
from warrantycast.readers.problems import quoted
from warrantycast.readers.words import header_keys, spaced
from warrantycast.schemas.attributes import KNOWN_ATTRIBUTES, attribute_name
from warrantycast.schemas.kinds import KINDS, LAYOUTS

_MOST_PRODUCTION_LINES = 10
# "NA" is North America, or Namibia.
_BLANKS = tuple(text for text in NOT_APPLICABLE if text != "NA")
_DOCUMENT_HEADER = re.compile(r"\b(order|invoice|document|pedido|nota|nf|fatura|factura|orden)\b")


def find_attributes(reading: Reading, whole: Draft) -> dict[str, Field]:
    """By name, for every row of the grid. They come last, so the other columns have had their choice."""
    if not LAYOUTS[whole.kind.name].has_attributes:
        return {}
    grid, found = reading.grid, dict(_from_settings(reading, whole))
    free = {*reading.unread(whole)} - {index for field in found.values() for index in field.indices}
    for name, headers in study_synonyms("attributes").items():
        if name in found or reading.is_settled(name):
            continue
        headed = (index for header in headers for index in grid.find(header_keys(header)) if index in free)
        index = next((index for index in headed if _could_be(reading, whole, name, index)), None)
        if index is not None:
            found[name] = _field(reading, whole, [index])
    return found


def with_attributes(batch: Batch, attributes: dict[str, Field], header_row: int) -> Batch:
    if not (attributes and KINDS[batch.kind].has_attributes):
        return batch
    places = batch.rows["source_row"].to_numpy() - header_row - 1
    return replace(
        batch,
        attributes=pa.table(
            {name: field.parts[0].take(places).to_arrow(_BLANKS) for name, field in attributes.items()}
        ),
        attribute_columns=tuple(
            ColumnReading(name, field.source, "an attribute") for name, field in attributes.items()
        ),
    )


def _from_settings(reading: Reading, whole: Draft) -> Iterator[tuple[str, Field]]:
    grid, constants = reading.grid, reading.settings.constants
    listed = {attribute_name(header): header for header in reading.rules.attributes}
    for name in dict.fromkeys((*KNOWN_ATTRIBUTES, *listed)):
        if name in constants:
            text = str(constants[name])
            yield name, Field(f"always {quoted(text)}", (Cells.constant(text, len(grid.source_rows)),))
        elif name in reading.settings.columns:
            if indices := reading.named(name):
                yield name, _field(reading, whole, indices)
        elif name in listed and (indices := grid.find(header_keys(listed[name]))):
            yield name, _field(reading, whole, indices[:1])


def _field(reading: Reading, whole: Draft, indices: list[int]) -> Field:
    source = " + ".join(reading.grid.labels[index] for index in indices)
    return Field(source, (filled_down(reading, whole, reading.grid.labelling(indices)),), tuple(indices))


def _could_be(reading: Reading, whole: Draft, name: str, index: int) -> bool:
    if not (texts := reading.grid.sample(index)):
        return not reading.grid.cells(index).is_one_of(_BLANKS).all()
    if name == "region":  # A "State" may be that of the claim.
        return 2 * sum(bool(USUAL_STATUS.search(spaced(text))) for text in texts) < len(texts)
    if name == "part":  # "Peças" may be what the parts cost.
        return not all(re.fullmatch(r"\D{0,4}[\d.,]+[.,]\d\d|0", text) for text in texts)
    return not (name == "line" and all(map(str.isdecimal, texts)) and _numbers_lines(reading, whole, index))


def _numbers_lines(reading: Reading, whole: Draft, index: int) -> bool:
    """Whether it counts the rows of the file, or those of each claim, order or invoice."""
    cells = reading.cells(whole, index)
    numbers = np.array([float(text) if text.isdecimal() else 0 for text in cells.distinct.to_pylist()])
    rises = np.diff(numbers[cells.positions]) > 0
    if len(rises) > _MOST_PRODUCTION_LINES and rises.all():
        return True
    documents = [
        reading.cells(whole, other)
        for other in reading.unread(whole)
        if _DOCUMENT_HEADER.search(spaced(reading.grid.headers[other]))
    ]
    documents += whole.fields["claim_id"].parts if "claim_id" in whole.fields else ()
    return bool(rises.any()) and any(np.array_equal(np.diff(one.codes()) == 0, rises) for one in documents)
