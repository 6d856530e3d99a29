"""The life that a policy is priced on: named, fitted to a file of first failures, or a product's curve."""

from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from warrantycast.errors import InputError
from warrantycast.names import name_key
from warrantycast.readers.kinds.vocabulary import synonyms_of
from warrantycast.readers.problems import quoted_list
from warrantycast.readers.study_table import read_table
from warrantycast.stats.arrays import seeded
from warrantycast.stats.cost.gumbel import Gumbel
from warrantycast.stats.cost.gumbel_fit import STILL_WORKING, FirstFailures, GumbelFit, fit_gumbel
from warrantycast.stats.cost.lives import fitted_life, gumbel_life, named_life
from warrantycast.stats.cost.terms import Life
from warrantycast.stats.named_distributions import FORMS, parse_distribution, split_spec
from warrantycast.studies.life_files.columns import COLUMNS
from warrantycast.studies.life_files.rows import LifeRows, life_rows
from warrantycast.studies.policy.metered import MeteredLife
from warrantycast.studies.policy.standard_cover import standard_curve
from warrantycast.warehouse.connection import reading
from warrantycast.warehouse.database import Database
from warrantycast.workspace import Workspace

GUMBEL_FORM = "gumbel:RATE1,RATE2,DEPENDENCE"

_COLUMNS = COLUMNS | {"failure_mode": ["mode", *synonyms_of("failure_mode")]}

_VERDICTS = {
    "no sign of dependence": "The failure rate does not clearly rise with age, so the data cannot tell "
    "dependence or wear-out from two independent modes with constant rates.",
    "dependence or wear-out": "The failure rate rises with age, but the data cannot tell dependence from "
    "wear-out: independent modes that wear out give the same first failures, and the same cost.",
    "poor fit": "Two independent Weibull modes fit clearly better than Gumbel's distribution. Take this as "
    "wear-out or early failures, not dependence, and price a life from `warrantycast fit` instead.",
}


@dataclass(frozen=True)
class ChosenLife:
    name: str
    life: Life
    mttf: float | None = None
    gumbel: Gumbel | None = None
    fit: GumbelFit | None = None
    seen_until: float | None = None
    """The oldest age in the data behind the life."""
    warranty: float | None = None
    unit_cost: float | None = None
    currency: str = ""
    notes: tuple[str, ...] = ()
    metered: MeteredLife | None = None
    """For a product whose use is known."""


def life_from_spec(spec: str) -> ChosenLife:
    try:
        name, numbers = split_spec(spec)
        if name in FORMS:
            distribution = parse_distribution(spec)
            mttf = distribution.expect(lb=0, conditional=True) if name == "normal" else distribution.mean()
            if not np.isfinite(mttf):
                raise ValueError(f"{spec!r} has a mean too large to work with")
            return ChosenLife(spec, named_life(distribution), float(mttf))
        if name != "gumbel" or len(numbers) != 3:
            raise ValueError(f"{spec!r} is not one of {', '.join([*FORMS.values(), GUMBEL_FORM])}")
        gumbel = Gumbel(*numbers)
    except ValueError as error:
        raise InputError(f"--life: {str(error).rstrip('.')}.") from None
    return ChosenLife(spec, gumbel_life(gumbel), gumbel.mttf, gumbel)


def life_from_claims(path: Path) -> ChosenLife:
    data, notes = _read_first_failures(path)
    try:
        fit = fit_gumbel(data, seeded("gumbel"))
    except ValueError as error:
        raise InputError(f"{path.name}: {error}") from None
    gumbel = fit.gumbel
    name = f"gumbel:{gumbel.rate_1:.4g},{gumbel.rate_2:.4g},{gumbel.dependence:.4g}, fitted to {path.name}"
    notes = (*notes, _VERDICTS[fit.verdict])
    return ChosenLife(
        name, gumbel_life(gumbel), gumbel.mttf, gumbel, fit, float(data.time.max()), notes=notes
    )


def life_of_product(workspace: Workspace, product: str) -> ChosenLife:
    """Its curve, warranty and cost of a claim at the latest close."""
    with reading(workspace.warehouse) as connection:
        db = Database(connection)
        products = {name_key(row["product"]): row for row in db.records("cost.latest_terms")}
        if (terms := products.get(name_key(product))) is None:
            nearest = get_close_matches(name_key(product), products, n=5, cutoff=0)
            names = ", ".join(repr(products[key]["product"]) for key in nearest) or "none"
            raise InputError(f"The latest close has no forecast for {product!r}. Nearest products: {names}.")
        curve = standard_curve(db, terms["close_id"], terms["product"], terms["full_claim_cost"])
        metered = MeteredLife.of_product(db, terms["close_id"], terms["product"], curve)
        is_unapplied = db.value(
            "usage_limits.is_unapplied", close_id=terms["close_id"], product=terms["product"]
        )
    notes = list(curve.notes)
    if is_unapplied:
        notes.append("The product's use is not known, so its usage limit is not allowed for.")
    return ChosenLife(
        f"the curve of {terms['product']} at {terms['as_of']}, in months",
        fitted_life(curve.cumulative, curve.holds_repeats),
        seen_until=curve.ages_seen,
        warranty=len(curve.cumulative) - 1,
        unit_cost=curve.claim_cost,
        currency=terms["currency"],
        notes=tuple(notes),
        metered=metered,
    )


def _read_first_failures(path: Path) -> tuple[FirstFailures, tuple[str, ...]]:
    rows = life_rows(read_table(path, _COLUMNS, required=("time", "failure_mode")))
    _check_first_failures(rows, path)
    time, count = rows.start, rows.count
    labels = [label if np.isfinite(end) else "" for label, end in zip(rows.modes, rows.end, strict=True)]
    modes = dict(sorted({name_key(label): label for label in reversed(labels) if label}.items()))
    if len(modes) != 2:
        raise InputError(
            f"{path.name}, column {rows.mode_header!r}: Gumbel's distribution needs exactly two "
            f"failure modes, and it has {quoted_list(list(modes.values())) or 'none'}. "
            "Group them into two, and leave the mode empty for units still working."
        )
    position = {key: index for index, key in enumerate(modes)}
    mode = np.array([position.get(name_key(label), STILL_WORKING) for label in labels])

    notes = ["Mode 1 is {!r} and mode 2 is {!r}.".format(*modes.values()), *rows.notes]
    if not count[mode == STILL_WORKING].any():
        notes.append(
            "Every unit in the file failed. If others still work, add them, or the cost is too high."
        )

    # Pooled and sorted, so that the order of the rows cannot change the ranges.
    kept = (count > 0) & (time > 0)
    cells, cell = np.unique(np.stack([time, mode])[:, kept], axis=1, return_inverse=True)
    pooled = np.bincount(cell.ravel(), count[kept]).astype(float)
    return FirstFailures(cells[0], cells[1].astype(np.int64), pooled), tuple(notes)


def _check_first_failures(rows: LifeRows, path: Path) -> None:
    if rows.mode_header is None:
        raise InputError(f'{path.name} names no failure modes. Give them in a column headed "failure mode".')
    failed = np.isfinite(rows.end) & (rows.count > 0)
    faults = {
        "entered after some use": rows.entry > 0,
        "has no exact time of failure": failed & (rows.start < rows.end),
        "failed with no mode given": failed & (np.array(rows.modes) == ""),
    }
    for fault, wrong in faults.items():
        if wrong.any():
            raise InputError(
                f"{rows.where(int(wrong.argmax()))}: the unit {fault}, which --claims cannot allow for. "
                "Run `warrantycast fit` on the file, and give the life that it finds to --life."
            )
