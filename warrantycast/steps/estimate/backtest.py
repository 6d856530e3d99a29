"""Replays a workspace's own history: forecasts from past months, beside two simple methods and what came."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name
from warrantycast.schemas.settings.root import Settings
from warrantycast.stats.history import History
from warrantycast.stats.model.plain_weibull import PlainWeibull
from warrantycast.stats.model.recent_rate import RecentRate
from warrantycast.stats.model.scoring import Guess, Score, score
from warrantycast.stats.outlook import Outlook
from warrantycast.steps.estimate.model import Estimate, fit_products
from warrantycast.steps.gather.load_products import load_products
from warrantycast.steps.gather.shelf_time import estimate_sales
from warrantycast.steps.intake.check_inbox import scratch_warehouse
from warrantycast.steps.intake.checks.deliveries import check_deliveries
from warrantycast.steps.intake.ingest import ingest, latest_complete_month, settle_report_months
from warrantycast.steps.product import Product
from warrantycast.steps.run import begin_close, begin_run
from warrantycast.workers import Workers
from warrantycast.workspace import Workspace


@dataclass(frozen=True)
class Trial:
    """One product's claims over the months after `as_of`, as forecast then and as they came."""

    product: str
    as_of: str
    actual: float
    model: Guess
    weibull: Guess
    recent_rate: Guess


@dataclass(frozen=True)
class Comparison:
    forecasts: int
    model: Score
    weibull: Score
    recent_rate: Score


@dataclass(frozen=True)
class Backtest:
    months_ahead: int
    overall: Comparison
    products: dict[str, Comparison]
    trials: list[Trial]


def products_in(workspace: Workspace, settings: Settings) -> list[Product]:
    """As a close of the latest complete month would see them. Nothing is stored."""
    with scratch_warehouse(workspace) as db:
        run = begin_run(workspace, settings, db)
        ingest(run)
        as_of = latest_complete_month(run, date.today())
        settle_report_months(run, as_of)
        close = begin_close(run, as_of)
        check_deliveries(close)
        estimate_sales(close)
        return load_products(close)


def backtest(products: Sequence[Product], closes: int, months_ahead: int, workers: Workers) -> Backtest:
    """From the last `closes` months after which the claims record goes on for `months_ahead` more."""
    testable = {product.name: _testable_months(product.history, months_ahead) for product in products}
    months = sorted({month for own in testable.values() for month in own})[-closes:]
    if not months:
        raise InputError(
            f"No product has units in warranty and a claims record for {months_ahead} months after, so there "
            "is nothing to compare a forecast with. Give a smaller --months-ahead, or more history."
        )
    histories, trials = {product.name: product.history for product in products}, []
    for month in months:
        then = [_as_known(product, month) for product in products if product.history.first_month <= month]
        estimates = fit_products(then, months_ahead, workers)
        work = [
            (each, histories[each.product.name]) for each in estimates if month in testable[each.product.name]
        ]
        trials += workers.map(_trial, work, f"Forecasting from {month_name(month)}")
    by_product: dict[str, list[Trial]] = {}
    for trial in sorted(trials, key=lambda trial: trial.product):
        by_product.setdefault(trial.product, []).append(trial)
    return Backtest(
        months_ahead, _compare(trials), {name: _compare(own) for name, own in by_product.items()}, trials
    )


def _testable_months(history: History, months_ahead: int) -> set[Month]:
    """Those with units still in warranty, as forecasting no claims on no units would prove nothing."""
    last_covered = np.maximum.accumulate((np.arange(history.months) + history.warranty) * (history.units > 0))
    return {
        history.first_month + month
        for month in range(history.months - months_ahead)
        if last_covered[month] > month and history.observed[month : month + months_ahead + 1].all()
    }


def _as_known(product: Product, as_of: Month) -> Product:
    """With the later sales as its plan, so that only the forecast of claims is on trial."""
    history = product.history
    later = range(as_of + 1, history.as_of + 1)
    return Product(
        history.until(as_of),
        product.terms.model_copy(update={"discontinued": False}),
        sales_plan={month: history.units[month - history.first_month] for month in later},
        warranty_changes={month: history.warranty[month - history.first_month] for month in later},
        covers=tuple(_as_known(cover, as_of) for cover in product.covers),
        cover=product.cover,
    )


def _trial(work: tuple[Estimate, History]) -> Trial:
    estimate, later = work
    known, ahead, outlook = estimate.product.history, estimate.horizon, estimate.outlook()
    wait = later.claims.reported - (known.months - 1)
    mean = outlook.by_report_month(outlook.pending.sum(axis=2))[:ahead].sum()
    by_part = [
        _simple_forecasts(part, part.outlook() if estimate.covers else outlook) for part in estimate.parts
    ]
    weibull, recent_rate = map(Guess.poisson, np.sum(by_part, axis=0))
    return Trial(
        known.product,
        month_name(known.as_of),
        float(later.claims.count[(wait > 0) & (wait <= ahead)].sum()),
        Guess.of_draws(mean, (outlook.sold_draws + outlook.unsold_draws)[:, :ahead].sum(axis=1)),
        weibull,
        recent_rate,
    )


def _simple_forecasts(estimate: Estimate, outlook: Outlook) -> list[float]:
    """By the Weibull and by the recent rate."""
    known = estimate.product.history
    in_window = (outlook.failure_month() > 0) & (outlook.failure_month() <= estimate.horizon)
    return [
        method.to_come(known, outlook.units, outlook.warranty)[in_window].sum()
        for method in (PlainWeibull.fitted(known), RecentRate.of(known))
    ]


def _compare(trials: Sequence[Trial]) -> Comparison:
    actuals = [trial.actual for trial in trials]
    by_method = zip(*((trial.model, trial.weibull, trial.recent_rate) for trial in trials), strict=True)
    return Comparison(len(trials), *(score(guesses, actuals) for guesses in by_method))
