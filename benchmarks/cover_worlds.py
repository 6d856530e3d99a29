"""Ranges of fridges with covers, or with lengths by country. Their faults differ from model to model."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.appliances import Fridges
from benchmarks.trial import Trial, World

MODELS = 15
DRIFT_SD = 0.08


def _range(usual: Fridges, claims_name_country: bool, rng: np.random.Generator) -> Trial:
    sales, claims, to_come = [], [], {}
    for name in (f"Fridge {number}" for number in range(MODELS)):
        units, failures = _model(usual, rng).sell(rng)
        sold = units.groupby(["month", "country", "warranty_months"]).size().reset_index(name="units")
        known = failures.report_date <= usual.last_day
        unsaid = ["serial"] if claims_name_country else ["serial", "country"]
        sales.append(sold.assign(product=name))
        claims.append(failures[known].drop(columns=unsaid).assign(product=name))
        to_come[name] = failures.cost[~known].sum()
    covers = {
        fault.name: {"failure_modes": [fault.name], "warranty_months": fault.cover}
        for fault in usual.faults
        if fault.cover
    }
    settings = {"products": {name: {"covers": covers} for name in to_come}}
    files = {"sales": pd.concat(sales), "claims": pd.concat(claims)}
    return Trial(files, settings, f"{usual.last_day:%Y-%m}", to_come)


def _model(usual: Fridges, rng: np.random.Generator) -> Fridges:
    faults = tuple(
        replace(
            each, in_a_year=each.in_a_year * rng.lognormal(0, 0.4), shape=each.shape * rng.uniform(0.75, 1.3)
        )
        for each in usual.faults
    )
    return replace(
        usual, sold_a_month=round(usual.sold_a_month * rng.lognormal(0, 0.5)), faults=faults, lot_sd=0.1
    )


_COVERED = Fridges()
_EXPORTED = Fridges(
    months=30,
    faults=tuple(replace(fault, cover=0) for fault in _COVERED.faults),
    markets={"US": 12, "DE": 24, "ES": 36},
    first_share=(0.8, 0.5),
)

WORLDS: dict[str, World] = {
    "covers": partial(_range, _COVERED, False),
    "covers, young": partial(_range, replace(_COVERED, months=24), False),
    "covers, drifting": partial(_range, replace(_COVERED, drift_sd=DRIFT_SD), False),
    "lengths": partial(_range, _EXPORTED, False),
    "lengths, drifting": partial(_range, replace(_EXPORTED, drift_sd=DRIFT_SD), True),
    "covers and lengths": partial(_range, replace(_EXPORTED, months=42, faults=_COVERED.faults), True),
}
