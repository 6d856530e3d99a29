"""Where a unit was sold, by which its claims can find their length of warranty."""

from warrantycast.readers.kinds.drafts import Draft
from warrantycast.readers.kinds.reading import Reading
from warrantycast.readers.kinds.vocabulary import study_synonyms
from warrantycast.readers.words import header_keys


def with_places(reading: Reading, draft: Draft) -> Draft:
    """The first header that fits is taken: a file that gives no lengths is never asked to choose."""
    for name, headers in study_synonyms("places").items():
        if name in draft.kind.names and not reading.is_settled(name):
            unread = reading.unread(draft)
            found = (index for header in headers for index in reading.grid.find(header_keys(header)))
            if (index := next((index for index in found if index in unread), None)) is not None:
                draft = draft.with_fields(**{name: reading.field(draft, name, index)})
    return draft
