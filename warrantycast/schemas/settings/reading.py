"""How the inbox's files are read."""

from difflib import get_close_matches
from fnmatch import fnmatchcase
from typing import Any, Literal, Self

from pydantic import Field, field_validator

from warrantycast.names import name_key
from warrantycast.schemas.attributes import attribute_name
from warrantycast.schemas.kinds import LAYOUTS
from warrantycast.schemas.settings.claim_types import ClaimTypeSettings
from warrantycast.schemas.settings.section import MonthOfYear, MonthSetting, Section, ZeroOrOne

DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal[".", ","]
Period = Literal["month", "quarter-starting", "quarter-ending", "week-starting", "week-ending"]


class _Conventions(Section):
    date_order: DateOrder | None = None
    """How to read 01/02/25: "day-first", "month-first" or "year-first". Unset, each file must show it."""
    decimal_mark: DecimalMark | None = None
    """The mark before the decimals, "." or ",". Unset, each file must show it."""
    encoding: str | None = None
    """Encoding of text files that are neither UTF-8 nor UTF-16, such as "cp850". Unset, it is cp1252."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "ascii")
        except LookupError:
            raise ValueError(
                f'{encoding!r} is not an encoding; try "cp1252", "cp850" or "mac-roman"'
            ) from None
        return encoding


class FileSettings(_Conventions):
    """The files that match a pattern, such as "claims*.csv", or the sheets, as in "*.xlsx:Repairs"."""

    ignore: bool = False
    """Leave these files or sheets unread."""
    kind: str | None = None
    """What they hold, where the columns leave it open: "sales", "claims", "products", "monthly_totals",
    "nevada", "retirements", "sales_plan", "production", "recoveries", "exchange_rates", "components" or
    "component_tests"."""
    columns: dict[str, str | list[str]] = Field(default_factory=dict)
    """The header of each column, as in `columns.cost = "Total"`. A list sums costs or counts, and joins the
    parts of a date or name. "" leaves the column unread."""
    constants: dict[str, str | int] = Field(default_factory=dict)
    """A value for every row, as in `constants.product = "Pump 40"`."""
    first_age: ZeroOrOne | None = None
    """In a Nevada chart whose columns count from 1, the age that column 1 holds: 0 is the month of sale."""
    ages_in: Literal["months", "quarters", "weeks"] | None = None
    """In a Nevada chart of quarterly or weekly lots, what the numbers above its columns count."""
    first_month: MonthSetting | None = None
    """In a Nevada chart without dates, the month of the first lot."""
    last_month: MonthSetting | None = None
    """The last month that they cover, where their last quarter or week was not over."""
    period: Period | None = None
    """What a row's date stands for: its "month", or the quarter or week that it starts or ends, as in
    "quarter-ending" and "week-starting"."""
    fiscal_year_starts: MonthOfYear | None = None
    """The month in which these files' period 1 and quarter 1 start. It goes before that of [books]."""
    running_totals: bool | list[str] | None = None
    """Whether each count includes those before it. A list names the columns that do, as in ["claims"]."""
    flip_signs: list[str] | None = None
    """The columns that are written with the opposite sign, as a ledger does, as in ["cost"]."""
    cost_per: Literal["line", "claim"] | None = None
    """Where a claim's lines repeat one cost: whether it is that of each "line" or of the whole "claim"."""
    fill_down: bool | None = None
    """Whether a row without its date or product continues the row above, and takes them from there."""

    @field_validator("kind")
    @classmethod
    def _known_kind(cls, kind: str | None) -> str | None:
        if kind is not None and kind not in LAYOUTS:
            raise ValueError(f"{kind!r} is not a kind of file; use one of {', '.join(LAYOUTS)}")
        return kind

    @field_validator("columns", "constants")
    @classmethod
    def _known_columns(cls, by_column: dict[str, Any]) -> dict[str, Any]:
        known = {name for layout in LAYOUTS.values() for name in layout.names}
        for name in by_column:
            if name not in known:
                nearest = get_close_matches(name, known, n=1, cutoff=0)[0]
                raise ValueError(
                    f"`{name}` is not a column; the nearest is `{nearest}`. "
                    'Our name goes on the left and yours on the right, as in claim_date = "Repair day"'
                )
        return by_column


class ReadingSettings(_Conventions):
    """How files and columns are read, where the files themselves leave it open."""

    attributes: tuple[str, ...] = ()
    """The headers of further attributes to store, such as ["Shift"]. Plant, line, supplier, part, batch,
    firmware, dealer, region, country and channel need no listing, and nothing else is stored unasked."""
    files: dict[str, FileSettings] = Field(default_factory=dict)

    @field_validator("attributes")
    @classmethod
    def _named_attributes(cls, headers: tuple[str, ...]) -> tuple[str, ...]:
        if wordless := [header for header in headers if not attribute_name(header)]:
            raise ValueError(f'{wordless[0]!r} cannot name a column; list headers, as in ["Shift"]')
        return headers

    def of_file(self, name: str, sheet: str | None = None) -> FileSettings:
        """What all the matching patterns say together. Where they differ, the later one wins.

        Without a `sheet` it is of the whole file, which is not ignored while one of its sheets is wanted.
        """
        said: dict[str, Any] = {key: getattr(self, key) for key in _Conventions.model_fields}
        said |= {"ignore": False, "columns": {}, "constants": {}}
        for pattern, settings in self.files.items():
            if _matches(pattern, name) or (sheet and _matches(pattern, f"{name}:{sheet}")):
                for key, value in settings.model_dump(exclude_unset=True).items():
                    said[key] = said[key] | value if isinstance(value, dict) else value
            elif sheet is None and _matches(pattern.rpartition(":")[0], name):
                said["ignore"] = said["ignore"] and settings.model_dump(exclude_unset=True).get(
                    "ignore", True
                )
        return FileSettings.model_construct(**said)


class ReadingRules(ReadingSettings):
    """With the settings of other sections on which the reading of a file depends."""

    fiscal_year_starts: int | None = None
    fiscal_year_named_by: Literal["start", "end"] | None = None
    currency: str = ""
    ignored_statuses: tuple[str, ...] = ()
    ignored_sales_statuses: tuple[str, ...] = ()
    claim_types: ClaimTypeSettings = ClaimTypeSettings()
    # Only a warning depends on it, which is no reason to read every file again when it changes.
    warranty_months: int | None = Field(default=None, exclude=True)

    def bearing_on(self, name: str) -> Self:
        """Without what is said of other files by their names. A wildcard or a colon may reach a sheet."""
        files = {
            pattern: settings
            for pattern, settings in self.files.items()
            if _matches(pattern, name) or set(pattern) & set("*?:")
        }
        return self.model_copy(update={"files": files})


def _matches(pattern: str, name: str) -> bool:
    """Only * and ? are special, as brackets occur in file names. The folder may be left out."""
    wanted = name_key(pattern).replace("\\", "/").replace("[", "[[]")
    return any(fnmatchcase(name_key(part), wanted) for part in (name, name.rpartition("/")[2]))
