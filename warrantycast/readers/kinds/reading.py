"""One table while it is being read, with all that the steps of reading it share."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from warrantycast.readers.cells import Cells, Positions
from warrantycast.readers.kinds.batch import Premise, Topic
from warrantycast.readers.kinds.drafts import Draft, read_values
from warrantycast.readers.kinds.groups import count_groups, groups_of
from warrantycast.readers.kinds.mapping import Field, field_of, named_columns
from warrantycast.readers.tables.grid import Grid
from warrantycast.readers.values.columns import Conventions, Values
from warrantycast.readers.words import spaced
from warrantycast.schemas.kinds import Holds, Kind
from warrantycast.schemas.settings.reading import FileSettings, ReadingRules

_MOST_CATEGORIES = 40
_PROSE_HEADER = re.compile(
    r"\b(comments?|notes?|remarks?|memo|narrative|verbatim|obs|observa\w+|comentarios?|anotac\w+)\b"
)
_MOST_WORDS_OF_A_LABEL = 6


@dataclass(frozen=True)
class Reading:
    grid: Grid
    layout: Kind
    title: str
    """The name of the sheet, or else of the file."""
    settings: FileSettings
    rules: ReadingRules
    conventions: Conventions
    periods: list[int]
    """The columns that are headed by months or ages."""
    remarks: list[str] = field(default_factory=list)
    premises: list[Premise] = field(default_factory=list)
    consulted: set[str] = field(default_factory=set)

    def say(self, remark: str) -> None:
        """The remark follows the file's name and a colon."""
        if remark not in self.remarks:
            self.remarks.append(remark)

    def assume(self, topic: Topic, value: str = "") -> None:
        self.premises.append(Premise(self.grid.sheet.name, topic, value))

    def consult(self, index: int) -> str:
        """Notes that an unread column bears on the reading, and gives its label."""
        if not self.is_prose(index):  # which may name a customer, and so must stay out of snapshots
            self.consulted.add(self.grid.labels[index])
        return self.grid.labels[index]

    def is_prose(self, index: int) -> bool:
        """Whether people type into this column what they like, by its header or the length of its texts."""
        texts = set(self.grid.sample(index))
        sentences = sum(len(text.split()) > _MOST_WORDS_OF_A_LABEL for text in texts)
        return bool(_PROSE_HEADER.search(spaced(self.grid.headers[index]))) or 2 * sentences > len(texts)

    def is_settled(self, name: str) -> bool:
        """Whether the settings say where this column is, or that there is none."""
        return name in self.settings.columns or name in self.settings.constants

    def named(self, name: str) -> list[int]:
        """The columns that the settings give for it."""
        indices = named_columns(self.grid, name, self.settings.columns.get(name, ""))
        self.consulted.update(self.grid.labels[index] for index in indices)
        return indices

    def unread(self, draft: Draft) -> list[int]:
        read = {index for source in draft.fields.values() for index in source.indices}.union(self.periods)
        return [index for index in range(len(self.grid.headers)) if index not in read]

    def categories(self, draft: Draft) -> list[int]:
        """The unread columns with few different values: those that could class the rows, unlike free text."""
        return [
            index for index in self.unread(draft) if 0 < len(set(self.grid.sample(index))) <= _MOST_CATEGORIES
        ]

    def telling_apart(self, draft: Draft, groups: Positions, columns: Iterable[int]) -> list[int]:
        """Those of the columns that are needed, in turn, to tell apart the rows of a group."""
        needed = []
        for index in columns:
            if count_groups(groups) == len(groups):
                break
            finer = groups_of(len(groups), [groups, self.cells(draft, index)])
            if count_groups(finer) > count_groups(groups):
                needed.append(index)
                groups = finer
        return needed

    def cells(self, draft: Draft, index: int) -> Cells:
        """Any column of the table, for the rows of the draft."""
        return self.grid.cells(index).take(draft.source_rows - self.grid.header_row - 1)

    def field(self, draft: Draft, name: str, index: int) -> Field:
        """A column of the table as one of ours, for the rows of the draft."""
        whole = field_of(self.grid, draft.kind.column(name), [index])
        return whole.take(draft.source_rows - self.grid.header_row - 1)

    def values(self, draft: Draft, name: str) -> Values:
        column = draft.kind.column(name)
        # A layout's counts are added up as soon as it is split, so a dash is zero there too.
        column = replace(column, adds_up=True) if column.holds is Holds.COUNT else column
        return read_values(column, draft.fields[name], self.conventions)
