"""Ranges of vehicles under 36 months or 60,000 km. Use and wear differ from model to model."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from benchmarks.trial import Trial, World
from benchmarks.vehicles import Vehicles, badly_typed

MODELS = 15
SURVEY_SD = 0.08
"""Of the log of a stated mean use, about the true one."""


def _range(
    usual: Vehicles, odometers: Literal["clean", "dirty", "none"], rng: np.random.Generator, elders: int = 0
) -> Trial:
    """`elders` are further models with a whole warranty behind them. They are not scored."""
    sales, claims, to_come = [], [], {}
    stated: dict[str, Any] = {}
    for number, kind in enumerate([usual] * MODELS + [_MATURE] * elders):
        name, model = f"Van {number}", _model(kind, rng)
        sold, failures = (table.assign(product=name) for table in model.drive(rng))
        known = model.claims(failures, rng)
        if odometers == "none":
            mean = model.km_a_year * rng.lognormal(model.spread**2 / 2, SURVEY_SD)
            stated[name], known = {"usage": {"per_year": round(mean)}}, known.drop(columns="odometer")
        sales.append(sold)
        claims.append(badly_typed(known, rng) if odometers == "dirty" else known)
        if kind is usual:
            to_come[name] = model.to_come(failures).cost.sum()
    limit = usual.limit if usual.limit < np.inf else None
    settings = {"warranty_months": usual.warranty, "usage_limit": limit, "products": stated}
    return Trial(
        {"sales": pd.concat(sales), "claims": pd.concat(claims)}, settings, usual.last_month, to_come
    )


def _model(usual: Vehicles, rng: np.random.Generator) -> Vehicles:
    claims, by_use = rng.lognormal(np.log(0.2), 0.4), rng.random()
    return replace(
        usual,
        sold_a_month=round(rng.lognormal(np.log(usual.sold_a_month), 0.5)),
        km_a_year=rng.uniform(14_000, 32_000),
        spread=rng.uniform(0.35, 0.75),
        gamma=rng.random() < 0.5,
        by_age=claims * (1 - by_use),
        age_shape=rng.uniform(0.6, 1.2),
        by_use=claims * by_use,
        use_shape=rng.uniform(0.9, 1.6),
        lot_sd=0.1,
    )


_MATURE, _YOUNG = Vehicles(months=42, sold_a_month=250), Vehicles(months=12, sold_a_month=800)

WORLDS: dict[str, World] = {
    "usage: mature fleet": partial(_range, _MATURE, "clean"),
    "usage: young fleet": partial(_range, _YOUNG, "clean"),
    "usage: dirty odometers, repairs past the limit": partial(
        _range, replace(_MATURE, months=26, paid_past_limit=0.3), "dirty"
    ),
    "usage: young fleet, dirty odometers": partial(_range, _YOUNG, "dirty"),
    "usage: young fleet beside older models": partial(_range, _YOUNG, "dirty", elders=5),
    "usage: stated mean, no odometers": partial(_range, replace(_MATURE, months=20), "none"),
    "usage: young fleet, no limit (control)": partial(_range, replace(_YOUNG, limit=np.inf), "clean"),
}
