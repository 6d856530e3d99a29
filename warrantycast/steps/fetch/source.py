"""One source of the settings: its query, the months to ask for, and the names of its files."""

import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from warrantycast.errors import InputError
from warrantycast.months import Month, first_day, month_name, parse_month
from warrantycast.schemas.settings.sources import SourceSettings
from warrantycast.workspace import Workspace

_ENDING = "source.parquet"

_NOT_CODE = r"""'[^']*'|"[^"]*"|--[^\n]*|/\*.*?\*/"""
_COLON = re.compile(rf"{_NOT_CODE}|::|(?<!\w):(?P<name>[^\W\d]\w*)(?P<cast>(?=::))?|:", re.DOTALL)
_ONE_MONTH = re.compile(r":month_start\b|(?<![<>!])=\s*:month\b|:month\s*=")


@dataclass(frozen=True)
class Source:
    name: str
    settings: SourceSettings
    workspace: Workspace

    def __str__(self) -> str:
        return f'Source "{self.name}"'

    @property
    def table(self) -> str:
        """Its heading in the settings."""
        return (
            f"[sources.{self.name}]"
            if re.fullmatch(r"[\w-]+", self.name, re.ASCII)
            else f'[sources."{self.name}"]'
        )

    @property
    def by_month(self) -> bool:
        if self.settings.by_month is not None:
            return self.settings.by_month
        return bool(_ONE_MONTH.search(re.sub(_NOT_CODE, " ", self.settings.query, flags=re.DOTALL)))

    @property
    def takes_the_month(self) -> bool:
        return any(found["name"] for found in _COLON.finditer(self.settings.query))

    def statement(self, month: Month) -> tuple[str, dict[str, str | date]]:
        """The query for SQLAlchemy, which sees a parameter in any colon, and the values that it uses."""
        known: dict[str, str | date] = {
            "month": month_name(month),
            "month_start": first_day(month),
            "next_month_start": first_day(month + 1),
        }
        used: dict[str, str | date] = {}

        def mark(found: re.Match[str]) -> str:
            if not (name := found["name"]):
                return found[0].replace(":", r"\:")
            if name not in known:
                raise InputError(
                    f"{self}: `:{name}` is not a parameter. Use {', '.join(f':{each}' for each in known)}."
                )
            used[name] = known[name]
            return found[0] if found["cast"] is None else f"({found[0]})"

        return _COLON.sub(mark, self.settings.query.strip().removesuffix(";")), used

    def months_to_fetch(self, closing: range, closed: list[Month]) -> list[Month]:
        """A whole record is fetched once, as of the last month. One by month also catches up on its gaps."""
        last = max([closing[-1], *closed])
        if not self.by_month:
            return [last]
        have = self.months_in_inbox()
        first = self.settings.first_month or min([closing[0], *have])
        return [month for month in range(first, last + 1) if month in closing or month not in have]

    def months_in_inbox(self) -> list[Month]:
        files = self.workspace.inbox.glob(self._file_name("[12][0-9][0-9][0-9]-[01][0-9]"))
        return sorted(parse_month(file.name.split(".")[1]) for file in files)

    def inbox_name(self, month: Month) -> str:
        """The same at every fetch, so that the inbox's rules for a file saved over another apply."""
        return self._file_name(month_name(month))

    def inbox_file(self, month: Month) -> Path:
        return self.workspace.inbox / self.inbox_name(month)

    @property
    def inbox_pattern(self) -> str:
        return self._file_name("*")

    def _file_name(self, month: str) -> str:
        name = f"{self.name}.{month}.{_ENDING}" if self.by_month else f"{self.name}.{_ENDING}"
        return f"{self.settings.subfolder}/{name}" if self.settings.subfolder else name
