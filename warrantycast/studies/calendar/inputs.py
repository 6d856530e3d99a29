"""Turns a calendar study's file, options and tables into what its statistics take."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name
from warrantycast.names import name_key
from warrantycast.readers.kinds.vocabulary import study_synonyms, synonyms_of
from warrantycast.readers.study_table import Table, read_table
from warrantycast.schemas.calendar_study import CalendarStudy, CustomerGroup
from warrantycast.schemas.settings.loading import load_toml
from warrantycast.schemas.settings.section import LONGEST_WARRANTY_MONTHS
from warrantycast.stats.arrays import Floats
from warrantycast.stats.usage.calendar import Group, Market
from warrantycast.stats.usage.variables import (
    DAYS_A_MONTH,
    Histogram,
    Variable,
    check_daily_use,
    parse_variable,
)

COUNTS = ("produced", "units", "planned_units", "claims")

Spec = str | float
"""A number, a named distribution or a histogram."""


@dataclass(frozen=True)
class Assumptions:
    """What was given outright, over what the study file says."""

    study: Path | str | None
    life_hours: Spec | None
    hours_a_day: Spec | None
    shelf_days: Spec | None
    reported_share: float | None
    warranty_months: int | None

    def market(self) -> Market:
        file = self._file()
        share = file.reported_share if self.reported_share is None else self.reported_share
        if not 0 < share <= 1:
            raise InputError(f"The reported share must be above 0 and at most 1, such as 0.7, not {share:g}.")
        warranty = file.warranty_months if self.warranty_months is None else self.warranty_months
        if warranty is not None and not 1 <= warranty <= LONGEST_WARRANTY_MONTHS:
            raise InputError(f"The warranty must be 1 to {LONGEST_WARRANTY_MONTHS} months, not {warranty}.")
        shares = np.array([group.share for group in file.groups.values()] or [1.0])
        uses = self._by_group("hours_a_day", check_daily_use)
        return Market(
            tuple(map(Group, (shares / shares.sum()).tolist(), uses)),
            self._variable("shelf_days", file.shelf_days or "0"),
            share,
            warranty * DAYS_A_MONTH if warranty else math.inf,
        )

    def lives(self) -> list[Variable]:
        return self._by_group("life_hours", check_life)

    def _file(self) -> CalendarStudy:
        if self.study is None:
            return CalendarStudy()
        if Path(self.study).suffix.lower() != ".toml" or not Path(self.study).is_file():
            raise InputError(
                f"There is no .toml study file {self.study}. A table goes after --production or --claims."
            )
        return load_toml(Path(self.study), CalendarStudy)

    def _by_group(self, key: str, check: Callable[[Variable], Variable]) -> list[Variable]:
        file = self._file()
        groups = file.groups.values() or [CustomerGroup(share=1)]
        return [self._variable(key, getattr(group, key) or getattr(file, key), check) for group in groups]

    def _variable(
        self, key: str, in_file: str | None, check: Callable[[Variable], Variable] = lambda variable: variable
    ) -> Variable:
        option = "--" + key.replace("_", "-")
        if (given := getattr(self, key)) is not None:
            return read_variable(option, given, check)
        if in_file is None:
            raise InputError(
                f"Give {option}, or `{key}` for every group of a study file: a number, a distribution "
                "such as weibull:SHAPE,SCALE, or a histogram."
            )
        study = Path(self.study or "")
        return read_variable(f"{study.name}: `{key}`", in_file, check, study.parent)


@dataclass(frozen=True)
class Monthly:
    """Columns by month from `first_month`, without gaps. A month with no figure is NaN."""

    name: str
    first_month: Month
    columns: dict[str, Floats]


def read_variable(
    label: str, spec: Spec, check: Callable[[Variable], Variable], folder: Path = Path()
) -> Variable:
    """As `parse_variable`, and also histogram:FILE."""
    name, _, rest = str(spec).partition(":")
    try:
        if name.strip().lower() == "histogram" and Path(rest).suffix[1:2].isalpha():
            return check(_read_histogram(folder / rest.strip()))
        return check(parse_variable(str(spec)))
    except ValueError as error:
        raise InputError(f"{label}: {error}.") from None


def check_life(life_hours: Variable) -> Variable:
    if life_hours.cdf(np.zeros(1))[0] > 0:
        raise ValueError("a life must be above 0 hours")
    return life_hours


def read_monthly(path: Path | str, required: tuple[str, ...] = ()) -> Monthly:
    """The units, production and claims of one product. Rows of one month add up."""
    synonyms = {name: synonyms_of(name) for name in ("product", "month", *COUNTS)}
    synonyms["month"] += synonyms_of("date")
    synonyms["produced"] += synonyms_of("shipped")
    table = read_table(path, synonyms, required=("month", *required))
    if not len(table):
        raise InputError(f"{table.name} has no rows below its header.")
    if "product" in table and len({name_key(name) for name in table.text("product")}) > 1:
        raise InputError(f"{table.name} holds several products. Save the rows of one in a file of their own.")
    months = _filled(table, "month", table.months("month")).astype(np.int64)
    offsets = months - months.min()
    columns = {}
    for name in COUNTS:
        if name in table:
            counts = table.counts(name)
            totals = np.bincount(offsets, np.nan_to_num(counts))
            if (totals < 0).any():
                month = month_name(int(months.min() + totals.argmin()))
                raise InputError(f"{table.name}: {table.header(name)!r} is below 0 in {month}. Correct it.")
            columns[name] = np.where(np.bincount(offsets, ~np.isnan(counts)) > 0, totals, np.nan)
    return Monthly(table.name, int(months.min()), columns)


def _read_histogram(path: Path) -> Histogram:
    columns = study_synonyms("histogram")
    table = read_table(path, columns, required=tuple(columns))
    classes = [_filled(table, name, table.numbers(name)) for name in ("from", "to", "count")]
    return Histogram.of(np.column_stack(classes))


def _filled(table: Table, column: str, figures: Floats) -> Floats:
    if np.isnan(figures).any():
        where = table.where(int(np.isnan(figures).argmax()))
        raise InputError(f"{where}: {table.header(column)!r} is blank. Fill it in, or remove the row.")
    return figures
