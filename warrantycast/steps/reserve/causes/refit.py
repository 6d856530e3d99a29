"""Makes an earlier close again, to see what one change does to it. Nothing of that is stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from warrantycast.errors import InputError
from warrantycast.progress import headed
from warrantycast.schemas.settings.root import Settings
from warrantycast.stats.cost.causes import Basis
from warrantycast.steps.estimate.fixes.judge import judge_fixes
from warrantycast.steps.estimate.model import fit_products
from warrantycast.steps.gather.prepare import gather_products
from warrantycast.steps.intake.checks.deliveries import check_deliveries
from warrantycast.steps.intake.currencies import convert_currencies, mark_foreign_lines
from warrantycast.steps.intake.outcomes import decide_outcomes
from warrantycast.steps.reserve.claim_costs import load_cost_records, other_rates
from warrantycast.steps.reserve.one_product import Job, forecast_product
from warrantycast.steps.run import Note, PreviousClose, Run, begin_close
from warrantycast.warehouse.database import Database
from warrantycast.wording import long_month


def refit(
    run: Run, earlier: PreviousClose, settings: Settings, *, recount: bool = False
) -> dict[str, Basis] | None:
    """By today's model, on the rows as they stand, at that close's exchange rates. None if that fails.

    With `recount`, it is `settings` that decide which rows count.
    """
    lenient = settings.deliveries.model_copy(update={"max_bad_share": 1})  # the close itself judges that
    trial = replace(run, settings=settings.model_copy(update={"deliveries": lenient}))
    horizon = settings.forecast.horizon_months
    with _undone(run.db), headed(f"Going over {long_month(earlier.as_of)} again"):
        try:
            if recount:
                mark_foreign_lines(run)
                decide_outcomes(trial, only_additions=False)
                list(convert_currencies(run))
            close = begin_close(trial, earlier.as_of)
            check_deliveries(close)
            products = judge_fixes(close, gather_products(close), known_to=earlier.close_id)
        except InputError:
            return None
        estimates = fit_products(products, horizon, run.workers)
        rates_of = other_rates(run.db, earlier, earlier.as_of)
        records = load_cost_records(close, [estimate.product for estimate in estimates], rates_of)
        jobs = [
            Job(estimate, record, settings.cost, horizon, earlier.as_of)
            for estimate, record in zip(estimates, records, strict=True)
        ]
        bases = run.workers.map(_basis, jobs, "Forecasting")
    return {product.name: basis for product, basis in zip(products, bases, strict=True) if basis}


def _basis(job: Job) -> Basis | None:
    result = forecast_product(job)
    return None if isinstance(result, Note) else result.basis


@contextmanager
def _undone(db: Database) -> Iterator[None]:
    db.connection.begin()
    try:
        yield
    finally:
        db.connection.rollback()
