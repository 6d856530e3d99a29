"""The kinds of rows that the inbox takes, and the columns of each."""

from dataclasses import dataclass, replace
from enum import Enum
from typing import get_args

from warrantycast.schemas.attributes import KNOWN_ATTRIBUTES
from warrantycast.schemas.settings.products import PolicyName
from warrantycast.schemas.settings.section import LONGEST_WARRANTY_MONTHS


class Holds(Enum):
    """What a column holds. The value names it to the user."""

    NAME = "a name"
    CODE = "a code"
    DATE = "a date"
    MONTH = "a month"
    COUNT = "a whole number"
    NUMBER = "a number"
    MONEY = "an amount"
    METER = "a distance or hours"
    FLAG = "yes or no"

    @property
    def is_time(self) -> bool:
        return self in (Holds.DATE, Holds.MONTH)

    @property
    def is_text(self) -> bool:
        return self in (Holds.NAME, Holds.CODE)

    @property
    def is_figure(self) -> bool:
        return self in (Holds.COUNT, Holds.NUMBER, Holds.MONEY, Holds.METER)


@dataclass(frozen=True)
class Column:
    name: str
    holds: Holds
    required: bool = False
    """No file or row can do without it."""
    adds_up: bool = False
    """Rows are summed, so a dash is zero. Elsewhere a dash is a blank."""
    lenient: bool = False
    """Nothing in it can set a row aside or stop a file: what is wrong counts as blank."""
    default: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    above: float | None = None
    below: float | None = None
    choices: tuple[str, ...] = ()
    day_as: str | None = None
    """For a month: the name of a further column of the rows, which keeps the day that the file gives."""
    found_late: bool = False
    """Looked for only once the table's meaning is settled, for which it counts as an unread column."""


@dataclass(frozen=True)
class Kind:
    name: str
    columns: tuple[Column, ...]
    watched: tuple[str, ...] = ()
    """Columns that are not stored, but that could make the figures wrong, and so are looked at."""
    has_attributes: bool = False

    @property
    def names(self) -> list[str]:
        attributes = KNOWN_ATTRIBUTES if self.has_attributes else ()
        return [*(column.name for column in self.columns), *self.watched, *attributes]

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @property
    def key(self) -> Column:
        """The column that every row of data has, and that a title or totals row lacks."""
        return max(self.columns, key=lambda column: (column.required, column.holds.is_time))


def _units(name: str, at_least: float | None = None) -> Column:
    return Column(name, Holds.COUNT, required=True, adds_up=True, at_least=at_least)


def _reliability(name: str) -> Column:
    return Column(name, Holds.NUMBER, above=0, below=1)


_PRODUCT = Column("product", Holds.NAME)
_MONTH = Column("month", Holds.MONTH, required=True)
_SERIAL = Column("serial", Holds.CODE)
_PRODUCTION_DATE = Column("production_date", Holds.DATE)
_FAILURE_MODE = Column("failure_mode", Holds.NAME)
_COST = Column("cost", Holds.MONEY, adds_up=True)
_STATUS = Column("status", Holds.NAME)
_WARRANTY_MONTHS = Column("warranty_months", Holds.COUNT, at_least=1, at_most=LONGEST_WARRANTY_MONTHS)
_OWN_WARRANTY = replace(_WARRANTY_MONTHS, found_late=True)
_CLAIM_TYPE = Column("claim_type", Holds.NAME)
_CURRENCY = Column("currency", Holds.NAME, found_late=True)
_RECOVERY = Column("recovery", Holds.MONEY, adds_up=True)
_RECOVERY_DATE = Column("recovery_date", Holds.DATE)
_COMPONENT = Column("component", Holds.NAME, required=True)

SALES = Kind(
    "sales",
    (
        _PRODUCT,
        replace(_MONTH, day_as="sale_date"),
        _units("units"),
        _SERIAL,
        _PRODUCTION_DATE,
        _STATUS,
        _OWN_WARRANTY,
    ),
    watched=("credit",),
    has_attributes=True,
)
CLAIMS = Kind(
    "claims",
    (
        _PRODUCT,
        Column("claim_date", Holds.DATE, required=True),
        Column("sale_date", Holds.DATE),
        Column("report_date", Holds.DATE),
        _PRODUCTION_DATE,
        Column("claim_id", Holds.CODE),
        _SERIAL,
        _FAILURE_MODE,
        _COST,
        Column("quantity", Holds.COUNT, adds_up=True, default=1),
        _STATUS,
        _CLAIM_TYPE,
        Column("usage", Holds.METER, lenient=True),
        _OWN_WARRANTY,
        _CURRENCY,
        Column("paid_date", Holds.DATE, found_late=True),
        Column("payment_status", Holds.NAME, found_late=True),
        replace(_RECOVERY, found_late=True),
        replace(_RECOVERY_DATE, found_late=True),
        replace(_CURRENCY, name="recovery_currency"),
    ),
    watched=("credit",),
    has_attributes=True,
)
RECOVERIES = Kind(
    "recoveries",
    (Column("claim_id", Holds.CODE, required=True), _RECOVERY, _RECOVERY_DATE, _CURRENCY, _STATUS),
)
EXCHANGE_RATES = Kind(
    "exchange_rates",
    (
        _MONTH,
        Column("currency", Holds.NAME, required=True),
        Column("rate", Holds.NUMBER, required=True, above=0),
    ),
)
RETIREMENTS = Kind(
    "retirements",
    (
        _PRODUCT,
        Column("retired_date", Holds.DATE, required=True),
        Column("sale_date", Holds.DATE),
        _SERIAL,
        Column("quantity", Holds.COUNT, adds_up=True, default=1, at_least=0),
    ),
)
PRODUCTS = Kind(
    "products",
    (
        Column("product", Holds.NAME, required=True),
        _WARRANTY_MONTHS,
        Column("cover", Holds.NAME),
        Column("failure_modes", Holds.NAME),
        Column("family", Holds.NAME),
        Column("unit_cost", Holds.MONEY, at_least=0),
        Column("policy", Holds.NAME, choices=get_args(PolicyName)),
        Column("free_months", Holds.NUMBER, at_least=0, at_most=LONGEST_WARRANTY_MONTHS),
        Column("warranty_from", Holds.MONTH),
        Column("predecessor", Holds.NAME),
        Column("discontinued", Holds.FLAG),
        Column("repeat_claims", Holds.FLAG),
        Column("usage_limit", Holds.METER, at_least=0),
    ),
    watched=("currency",),
)
SALES_PLAN = Kind("sales_plan", (_PRODUCT, _MONTH, _units("planned_units", at_least=0)))
PRODUCTION = Kind(
    "production", (_PRODUCT, _MONTH, _units("produced"), replace(_SERIAL, lenient=True)), has_attributes=True
)
COMPONENTS = Kind(
    "components",
    (
        _PRODUCT,
        _COMPONENT,
        _FAILURE_MODE,
        Column("mission_hours", Holds.NUMBER, above=0),
        Column("mission_months", Holds.NUMBER, above=0),
        _reliability("reliability"),
        _reliability("reliability_p05"),
        _reliability("reliability_p95"),
        Column("failure_rate", Holds.NUMBER, above=0),
        Column("improvement", Holds.NUMBER, above=0),
        Column("prior_tested", Holds.NUMBER, at_least=0),
        Column("prior_survived", Holds.NUMBER, at_least=0),
    ),
)
COMPONENT_TESTS = Kind(
    "component_tests",
    (
        _PRODUCT,
        _COMPONENT,
        Column("test_date", Holds.DATE, required=True),
        Column("stage", Holds.NAME),
        Column("tested", Holds.COUNT, at_least=1),
        Column("hours", Holds.NUMBER, above=0),
        Column("failed", Holds.COUNT, adds_up=True, at_least=0),
        Column("survived", Holds.COUNT, adds_up=True, at_least=0),
    ),
)
KINDS = {
    kind.name: kind
    for kind in (
        *(SALES, CLAIMS, RETIREMENTS, PRODUCTS, SALES_PLAN, PRODUCTION),
        *(RECOVERIES, EXCHANGE_RATES, COMPONENTS, COMPONENT_TESTS),
    )
}

# Layouts that hold several kinds side by side. Their rows are split into the kinds above.
MONTHLY_TOTALS = Kind(
    "monthly_totals",
    (
        _PRODUCT,
        _MONTH,
        *(
            Column(name, Holds.COUNT)
            for name in ("units", "claims", "produced", "planned_units", "units_retired")
        ),
        _COST,
        _CURRENCY,
        _CLAIM_TYPE,
    ),
    watched=("warranty_months",),
    has_attributes=True,
)
NEVADA = Kind(
    "nevada",
    (_PRODUCT, _MONTH, Column("units", Holds.COUNT), _CLAIM_TYPE),
    watched=("warranty_months",),
    has_attributes=True,
)
LAYOUTS = {**KINDS, MONTHLY_TOTALS.name: MONTHLY_TOTALS, NEVADA.name: NEVADA}
