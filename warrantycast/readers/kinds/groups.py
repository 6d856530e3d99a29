"""Rows that agree in some columns, as an array that numbers each row's group from 0."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from warrantycast.readers.cells import Cells, Figures, Positions


def groups_of(rows: int, columns: Iterable[Cells | Figures | Positions]) -> Positions:
    groups = np.zeros(rows, dtype=np.int64)
    for column in columns:
        codes = (
            column.codes() if isinstance(column, Cells) else pd.factorize(column, use_na_sentinel=False)[0]
        )
        groups = pd.factorize(groups * (int(codes.max(initial=0)) + 1) + codes)[0]
    return groups


def count_groups(groups: Positions) -> int:
    return int(groups.max(initial=-1)) + 1


def first_rows(groups: Positions) -> Positions:
    """For each group."""
    return np.unique(groups, return_index=True)[1]


def varieties(groups: Positions, column: Cells | Figures) -> Positions:
    """For each group, how many different values it has, not counting blanks."""
    filled = ~column.is_blank() if isinstance(column, Cells) else ~np.isnan(column)
    examples = first_rows(groups_of(len(groups), [groups, column]))
    return np.bincount(groups[examples[filled[examples]]], minlength=count_groups(groups))


def places_in_groups(groups: Positions) -> Positions:
    """For each row, how many of its group come before it."""
    return np.asarray(pd.Series(groups).groupby(groups).cumcount())
