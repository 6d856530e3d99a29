"""The claims and units that standouts are sought in, and what each attribute can be judged on."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warrantycast.stats.arrays import Bools, Floats, Ints
from warrantycast.stats.standouts.funnel import LEAST_THRESHOLD, RECENT_THRESHOLD
from warrantycast.stats.standouts.measures import Cost, Grouping, Measure, Rate, Share, distinct
from warrantycast.steps.alerts.breakdowns import TextColumn, arrow_table
from warrantycast.steps.run import Close

RATE, COST, SHARE = "claim rate", "cost per claim", "share of claims"
RECENT_RATE = "recent claim rate"
MONTHS, RECENT_MONTHS = 12, 3

# A lot has rates by an attribute when it is known of these shares of its units and claims.
_UNITS_KNOWN, _CLAIMS_KNOWN = 0.9, 0.5
# Parts differ in price by nature, and batches and versions come and go.
_NOT_JUDGED = {(COST, "part"), (SHARE, "batch"), (SHARE, "firmware")}


@dataclass(frozen=True)
class Search:
    """One measure, and by attribute how its rows are grouped."""

    name: str
    measure: Measure
    groupings: Mapping[str, Grouping]
    threshold: float = LEAST_THRESHOLD


class Lines:
    """The rows of claims, and then those of units."""

    def __init__(self, close: Close, attributes: Sequence[str]) -> None:
        claims = arrow_table(
            close,
            "standouts.claims",
            attributes=attributes,
            close_id=close.close_id,
            since=close.as_of - MONTHS + 1,
            months=RECENT_MONTHS,
        )
        units = arrow_table(close, "drivers.units", attributes=attributes, as_of=close.as_of, bare=True)
        self.columns = {name: TextColumn.of(claims[name], units[name]) for name in attributes}
        self._product = TextColumn.of(claims["#product"], units["#product"]).codes.astype(np.int64)
        self._mode = TextColumn.of(claims["#mode"]).codes
        self._claims, self._units, self._count = claims, units, len(claims)

    def searches(self) -> Iterator[Search]:
        unrated = set(self.columns)
        yield from self._rates(unrated)
        product = self._product[: self._count]
        alike = _numbered(product, self._mode, self._of_claims("#year"))
        priced, paid, logs, squares = map(self._of_claims, ("#priced", "#cost", "#logs", "#squared_logs"))
        cost = Cost(priced, paid, logs, squares)
        yield Search(COST, cost, dict(self._of_claims_alone(COST, self.columns, alike)))
        count = self._of_claims("#count")
        share = Share(count, count * self._of_claims("#recent"))
        yield Search(SHARE, share, dict(self._of_claims_alone(SHARE, unrated, product)), RECENT_THRESHOLD)

    def cost_per_claim(self, attribute: str) -> Floats:
        """Of each value, or of all claims for a value that has no cost. NaN without any."""
        column, paid, claims = self.columns[attribute], self._of_claims("#paid"), self._of_claims("#paid_for")
        codes, count = column.codes[: self._count] + 1, len(column.names) + 1
        own_paid, own_claims = (np.bincount(codes, each, count)[1:] for each in (paid, claims))
        overall = paid.sum() / claims.sum() if claims.sum() else np.nan
        return np.where(own_claims > 0, own_paid / np.maximum(own_claims, 1), overall)

    def _rates(self, unrated: set[str]) -> Iterator[Search]:
        """By month of sale where the units sold have the attribute, and else by month of production."""
        count, units = self._of_claims("#count") * ~self._of_claims("#extended"), self._units["#count"]
        rate = Rate(np.pad(count, (0, len(units))), np.pad(units.to_numpy(), (self._count, 0)))
        is_sale = self._units["#sold"].to_numpy() >= 0
        for axis, own in (("#sold", is_sale), ("#made", ~is_sale)):
            month = np.concatenate([self._of_claims(axis), np.where(own, self._units[axis].to_numpy(), -1)])
            if not (own.any() and unrated):
                continue
            lots, groupings = _numbered(self._product, month + 1), {}
            for name in sorted(unrated):
                column = self.columns[name]
                usable = (month >= 0) & _is_known(rate, lots, column.codes >= 0)
                if rate.claims[usable].any():
                    groupings[name] = Grouping(column.codes, np.where(usable, lots, -1), len(column.names))
            unrated.difference_update(groupings)
            yield Search(RATE, rate, groupings)
            recent = replace(rate, claims=rate.claims * np.pad(self._of_claims("#recent"), (0, len(units))))
            yield Search(RECENT_RATE, recent, groupings, RECENT_THRESHOLD)

    def _of_claims_alone(
        self, measure: str, attributes: Iterable[str], strata: Ints
    ) -> Iterator[tuple[str, Grouping]]:
        for name in sorted(each for each in attributes if (measure, each) not in _NOT_JUDGED):
            column = self.columns[name]
            values = column.codes[: self._count]
            if measure == SHARE:
                # A newcomer's share can only grow, so a value must have had claims from the start.
                values = np.where(np.isin(values, values[self._of_claims("#early")]), values, -1)
            yield name, Grouping(values, strata, len(column.names))

    def _of_claims(self, name: str) -> NDArray[Any]:
        return np.asarray(self._claims[name].to_numpy())


def _is_known(rate: Rate, lots: Ints, has_value: Bools) -> Bools:
    """For each row, whether enough of its lot has a value."""
    units, known_units, claims, known_claims = (
        np.bincount(lots, each * rows) for each in (rate.units, rate.claims) for rows in (True, has_value)
    )
    enough = (units > 0) & (known_units >= _UNITS_KNOWN * units) & (known_claims >= _CLAIMS_KNOWN * claims)
    return enough[lots]


def _numbered(*codes: Ints) -> Ints:
    """A number from 0 for each combination that occurs."""
    combined = np.ravel_multi_index(codes, [each.max(initial=0) + 1 for each in codes])
    return distinct(np.asarray(combined))[1]
