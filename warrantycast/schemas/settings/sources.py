"""Databases that a close fetches its rows from."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, Field, SecretStr, model_validator

from warrantycast.schemas.settings.section import MonthSetting, Section


def _file_name(name: str) -> str:
    if not re.fullmatch(r"[^\W_]([\w -]{0,58}\w)?", name):
        raise ValueError(f"{name!r} becomes a file's name, so use up to 60 letters, digits, spaces, - and _")
    return name


FileName = Annotated[str, AfterValidator(_file_name)]


class SourceSettings(Section):
    """A SQL query whose result each close puts in the inbox. The name is your own."""

    url: SecretStr | None = None
    """The database in SQLAlchemy's form, such as "postgresql://close@erp.example.com/erp"."""
    url_variable: str | None = None
    """An environment variable that holds the URL instead, which keeps its password out of the workspace."""
    query: str = Field(min_length=1)
    """A SELECT whose columns are named like a file's headers. It may use `:month`, `:month_start` and
    `:next_month_start`."""
    by_month: bool | None = None
    """Whether a result holds one month's rows, so that each month is fetched in turn and has its own file.
    Unset, it is so for a query with `:month_start` or `= :month`."""
    first_month: MonthSetting | None = None
    """For a source that is fetched by month: the month that its history starts with."""
    subfolder: FileName | None = None
    """A subfolder of the inbox for the results, for a system with claim ids or sales of its own."""
    smallest_share: float | None = Field(default=None, ge=0, le=1)
    """A result with less than this share of the earlier rows stops the close. Unset, it is 0.9 of the last
    result, or for a source that is fetched by month, a third of a usual month. It also lowers the limits for
    one product (0.8) and for a stretch of months (0.5)."""
    may_be_empty: bool = False
    """Accept a result without rows, as from a product that has had no claim yet."""
    timeout_seconds: float = Field(default=900, gt=0)
    """The time limit of one try, from connecting to the last row."""
    retries: int = Field(default=2, ge=0, le=10)
    """Further tries when the database is down or too slow."""
    retry_seconds: float = Field(default=10, ge=0)
    """The pause before the first of those. It doubles each time."""

    @model_validator(mode="after")
    def _has_one_url(self) -> Self:
        if (self.url is None) == (self.url_variable is None):
            raise ValueError("give either `url` or `url_variable`")
        if "://" in (self.url_variable or ""):
            raise ValueError("`url_variable` takes the name of a variable; the URL itself goes in `url`")
        return self


def _told_apart(sources: dict[str, SourceSettings]) -> dict[str, SourceSettings]:
    if len({name.casefold() for name in sources}) < len(sources):
        raise ValueError("two names differ only in case, and would be one file on Windows; rename one")
    return sources


Sources = Annotated[dict[FileName, SourceSettings], AfterValidator(_told_apart)]
