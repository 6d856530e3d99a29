"""What makes one row right or wrong, as Pandera schemas."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache

import numpy as np
import pandas as pd
import pandera.pandas as pandera
from numpy.typing import NDArray
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaErrors

from warrantycast.schemas.kinds import CLAIMS, RETIREMENTS, Column, Holds, Kind

# 1970-01-01 and 2099-12-31 are what systems write for "no date", so both years fall outside.
FIRST_YEAR, LAST_YEAR = 1971, 2098
# Beyond these a figure is a bar code or a serial number in the wrong column.
LARGEST_COUNT, LARGEST_FIGURE = 10**9, 10**12

_AFTER_SALE = {CLAIMS: "claim", RETIREMENTS: "retirement"}


def broken_rules(
    kind: Kind, figures: Mapping[str, NDArray[np.float64]]
) -> Iterator[tuple[str, NDArray[np.bool_]]]:
    """Each reason with the rows that it applies to. Dates come as month numbers, and blanks as NaN."""
    try:
        # Whatever PANDERA_VALIDATION_ENABLED and its like say for the user's other programs.
        with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
            row_schema(kind).validate(pd.DataFrame(figures, copy=False), lazy=True, inplace=True)
    except SchemaErrors as errors:
        for error in errors.schema_errors:
            yield error.check.error, ~error.check_output.to_numpy(dtype=bool)


@cache
def row_schema(kind: Kind) -> pandera.DataFrameSchema:
    columns = {
        column.name: pandera.Column(checks=list(_checks(column)), nullable=True, required=False)
        for column in kind.columns
    }
    checks = [_sold_first(kind.key.name, _AFTER_SALE[kind])] if kind in _AFTER_SALE else []
    return pandera.DataFrameSchema(columns, checks=checks, name=kind.name)


def _checks(column: Column) -> Iterator[pandera.Check]:
    def refuse(is_wrong: "Callable[[pd.Series], pd.Series]", fault: str) -> pandera.Check:
        # A blank is NaN, for which every comparison is false, so it passes without being filtered out.
        return pandera.Check(
            lambda values: ~is_wrong(values),
            error=f"{column.name} {fault}",
            ignore_na=False,
            n_failure_cases=1,
        )

    if column.holds.is_time:
        yield refuse(
            lambda months: (months < FIRST_YEAR * 12) | (months >= (LAST_YEAR + 1) * 12),
            f"has a year outside {FIRST_YEAR} to {LAST_YEAR}",
        )
    if column.holds is Holds.COUNT:
        yield refuse(lambda counts: counts > np.floor(counts), "is not a whole number")
    if column.holds.is_figure and not column.lenient:
        largest = LARGEST_COUNT if column.holds is Holds.COUNT else LARGEST_FIGURE
        yield refuse(lambda values: values.abs() > largest, "is too large to be true")
    if column.at_least is not None:
        yield refuse(lambda values: values < column.at_least, f"is below {column.at_least:g}")
    if column.at_most is not None:
        yield refuse(lambda values: values > column.at_most, f"is above {column.at_most:g}")
    if column.above is not None:
        yield refuse(lambda values: values <= column.above, f"is not above {column.above:g}")
    if column.below is not None:
        yield refuse(lambda values: values >= column.below, f"is not below {column.below:g}")


def _sold_first(date: str, event: str) -> pandera.Check:
    """By month, so that a file of days and a file of months give the same counts."""
    return pandera.Check(
        lambda rows: ~(rows[date] < rows.get("sale_date", np.nan)),
        error=f"{event} before sale",
        ignore_na=False,
        n_failure_cases=1,
    )
