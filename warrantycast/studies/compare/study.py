"""Two groups of units side by side at equal age, as the latest close knows them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name
from warrantycast.stats.comparison import Cells, rate_ratio
from warrantycast.studies.compare.sides import Side, read_side, stored_name
from warrantycast.warehouse.database import Database

_REPORTED = 0.95
_CELL = ["product", "lot", "age"]


@dataclass(frozen=True)
class Group:
    name: str
    units: float
    lots: int
    claims: float
    claims_per_unit: list[float]
    """By the end of each age compared, for the same mix of products on both sides."""
    share_unplaced: float
    """Of the claims that might be its own, those that do not say."""


@dataclass(frozen=True)
class Comparison:
    as_of: str
    kind: str
    product: str | None
    failure_mode: str | None
    first: Group
    second: Group
    rate_ratio: float
    """The first's claim rate over the second's, with its 90% range."""
    rate_ratio_p05: float
    rate_ratio_p95: float
    verdict: str
    """'higher', 'lower' or 'no clear difference'."""
    ages: list[int]
    months_left_out: int
    """The latest, as their claims are still coming in."""
    losing_units: list[str]
    """The products compared whose units are retired or pass a usage limit, which the rates leave out."""


def compare(db: Database, first: str, second: str, product: str | None, mode: str | None) -> Comparison:
    closes = db.records("compare.latest_close")
    if not closes:
        raise InputError("No month has been closed yet. `warrantycast run` closes one.")
    close_id, as_of = closes[0]["close_id"], closes[0]["as_of"]
    sides = _sides(db, close_id, first, second, product)
    if mode is not None:
        mode = stored_name(mode, db.arrays("compare.modes")["name"].tolist(), "failure mode")
    units = [db.execute("compare.units", close_id=close_id, **side.filters).df() for side in sides]
    for side, own in zip(sides, units, strict=True):
        if own.empty:
            raise InputError(f"The close of {month_name(as_of)} has no units on record for {side.name}.")
    claims = [
        db.execute("compare.claims", close_id=close_id, mode=mode, **each.filters).df() for each in sides
    ]
    if all(len(each) and each.is_own.isna().all() for each in claims):
        raise InputError(
            f"No claim says whether it is of {sides[0].name} or of {sides[1].name}. Give the claims a sale "
            "date and the column that tells the two apart, or serials that the sales have too."
        )
    for side, own in zip(sides, claims, strict=True):
        # Other sides share their unplaced claims, so having none of one's own may be true.
        if side.kind == "products" and len(own) and own.is_own.isna().all():
            raise InputError(
                f"No claim of {side.name} has a sale date, so its rate by age cannot be counted. Give its "
                "claims a sale date or a serial, or set the two products' `model` curves side by side, from "
                "the view failure_curve."
            )
    delay = max(map(_usual_delay, claims))
    cells = pd.concat(_cells(units[side], claims[side], as_of, delay).assign(side=side) for side in (0, 1))
    of_products = sides[0].kind == "products"
    cells = _in_common(cells, ["age"] if of_products else ["product", "age"])
    lot = cells.groupby(["product", "lot"]).ngroup()
    found = rate_ratio(
        Cells(*(np.asarray(each) for each in (cells.side, cells.stratum, lot, cells.exposure, cells.claims)))
    )
    return Comparison(
        month_name(as_of),
        sides[0].kind,
        None if of_products else sides[0].product,
        mode,
        _group(sides[0].name, cells[cells.side == 0], claims[0]),
        _group(sides[1].name, cells[cells.side == 1], claims[1]),
        found.ratio,
        found.p05,
        found.p95,
        "higher" if found.p05 > 1 else "lower" if found.p95 < 1 else "no clear difference",
        sorted(cells.age.unique().tolist()),
        delay,
        sorted(set(db.arrays("compare.thinned", as_of=as_of)["product"].tolist()) & set(cells["product"])),
    )


def _sides(db: Database, close_id: int, first: str, second: str, product: str | None) -> list[Side]:
    products = db.arrays("compare.products", close_id=close_id)["name"].tolist()
    one, other = sides = [read_side(db, text, products) for text in (first, second)]
    if one.kind != other.kind:
        raise InputError(
            f"{one.name} and {other.name} are not alike. Give two {one.kind}, or two {other.kind}."
        )
    if one.overlaps(other):
        raise InputError(f"{first} and {second} share units. Give two sides that have none in common.")
    if product is None:
        return sides
    if one.kind == "products":
        raise InputError("--product is for values and lots. Leave it out to compare two products.")
    return [replace(side, product=stored_name(product, products, "product")) for side in sides]


def _usual_delay(claims: pd.DataFrame) -> int:
    """The months within which nearly all are reported."""
    if claims.claims.sum() <= 0:
        return 0
    return int(np.quantile(claims.delay, _REPORTED, weights=claims.claims, method="inverted_cdf"))


def _cells(units: pd.DataFrame, claims: pd.DataFrame, as_of: Month, delay: int) -> pd.DataFrame:
    """Every cell has had `delay` months for its claims to come in, and none is given longer."""
    own = claims[claims.is_own.isin([True]) & (claims.delay <= delay)].astype({"lot": int, "age": int})
    cells: pd.DataFrame = units[units.lot + units.age + delay <= as_of]
    counts = own.groupby(_CELL)[["claims"]].sum()
    return cells.merge(counts, "left", _CELL).fillna({"claims": 0})


def _in_common(cells: pd.DataFrame, alike: list[str]) -> pd.DataFrame:
    cells = cells.reset_index(drop=True)
    cells = cells.loc[cells.groupby(alike)["side"].transform("nunique").eq(2), :].copy()
    if cells.empty:
        raise InputError(
            "The two sides have no product and age in common, or one is too new for its claims to have "
            "come in. Compare the products themselves, or wait for a later close."
        )
    if not cells.claims.any():
        raise InputError("Neither side has a claim at the ages that both have reached, so there is no ratio.")
    cells["stratum"] = cells.groupby(alike).ngroup()
    own = cells.groupby(["stratum", "side"]).units.transform("sum")
    both, at_age = (cells.groupby(by).units.transform("sum") for by in ("stratum", "age"))
    cells["per_unit"] = cells.claims / own * both / at_age
    return cells


def _group(name: str, cells: pd.DataFrame, claims: pd.DataFrame) -> Group:
    lots = cells.groupby(["product", "lot"]).units.first()
    near = claims[claims["product"].isin(cells["product"])]
    return Group(
        name,
        float(lots.sum()),
        len(lots),
        float(cells.claims.sum()),
        cells.groupby("age").per_unit.sum().cumsum().tolist(),
        float(near.claims[near.is_own.isna()].sum() / max(near.claims.sum(), 1)),
    )
