"""Stores the causes of each product's re-estimate, and what the close was made with."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from warrantycast.stats.cost.causes import Basis, Cause, EarlierUnits, split_re_estimate
from warrantycast.stats.cost.pricing import Rates
from warrantycast.stats.cost.rollforward import roll_forward
from warrantycast.steps.reserve.causes.baselines import (
    Baseline,
    data_digest,
    load_baseline,
    model_digest,
    save_baseline,
)
from warrantycast.steps.reserve.causes.past_settings import (
    as_json,
    same_reserve,
    same_rows_count,
    settings_of,
    with_new_products,
)
from warrantycast.steps.reserve.causes.refit import refit
from warrantycast.steps.reserve.forecast import Portfolio
from warrantycast.steps.reserve.rollforward import interest_of_period
from warrantycast.steps.run import Close, Note, PreviousClose, Run
from warrantycast.wording import long_month

ByProduct = dict[str, dict[Cause, Decimal]]


def explain_changes(run: Run, close: Close, portfolio: Portfolio) -> None:
    db = close.db
    causes = (
        _since(run, close, close.previous, portfolio)
        if close.previous
        else _all_to(Cause.FIRST_ESTIMATE, close, portfolio)
    )
    close.save(
        "reserve_changes",
        (
            {"product": name, "cause": cause.value, "amount": amount}
            for name, amounts in sorted(causes.items())
            for cause, amount in amounts.items()
        ),
    )
    close.save("close_methods", [{"model": model_digest(), "settings": as_json(close.settings)}])
    db.execute("audit.save_files", close_id=close.close_id)
    db.execute("audit.save_rates", close_id=close.close_id, as_of=close.as_of)
    data = data_digest(db, PreviousClose(close.close_id, close.as_of))
    save_baseline(db, close.close_id, Baseline(close.settings, data, portfolio.bases))


def _all_to(cause: Cause, close: Close, portfolio: Portfolio) -> ByProduct:
    interest = interest_of_period(close)
    movements = {name: roll_forward(period, interest) for name, period in portfolio.periods.items()}
    return {name: {cause: moved.re_estimate} for name, moved in movements.items() if moved}


def _since(run: Run, close: Close, previous: PreviousClose, portfolio: Portfolio) -> ByProduct:
    if not any(period.start.closing or period.end.closing for period in portfolio.periods.values()):
        return {}
    baseline = load_baseline(run.db, previous.close_id)
    methods = run.db.records("audit.method", close_id=previous.close_id)
    as_booked = baseline.bases if baseline and methods and methods[0]["model"] == model_digest() else None
    steps = list(_restatements(run, previous, baseline))
    if steps[-1][1] is None:
        note = (
            f"The re-estimate is not split into its causes, as {long_month(previous.as_of)} can no longer be "
            "closed with today's files and settings."
        )
        close.save_notes([Note(None, "model", note)])
        return _all_to(Cause.NOT_SPLIT, close, portfolio)
    restated = [(cause, bases) for cause, bases in steps if bases is not None and bases is not as_booked]
    rates = Rates(discount=run.db.value("cost.discount_rate", close_id=previous.close_id) or 0)
    return {
        name: split_re_estimate(
            period,
            close.as_of - previous.as_of,
            (as_booked or {}).get(name) or Basis(period.start, rates),
            [(cause, bases.get(name)) for cause, bases in restated],
            portfolio.earlier_units.get(name, EarlierUnits()),
        )
        for name, period in portfolio.periods.items()
    }


def _restatements(
    run: Run, previous: PreviousClose, baseline: Baseline | None
) -> Iterator[tuple[Cause, Mapping[str, Basis] | None]]:
    """The previous close under today's model, then also its data, then also its settings.

    Only what has changed costs a fit. A step that cannot be made leaves its effect to the next.
    """
    db, today = run.db, run.settings
    past = baseline.settings if baseline else settings_of(db, previous.close_id, today)
    past = with_new_products(db, previous.close_id, past, today)
    if baseline:
        yield Cause.RELEASE, baseline.bases
    is_of_this_run = db.value("audit.run_of_close", close_id=previous.close_id) == run.run_id
    if not baseline or (not is_of_this_run and baseline.data != data_digest(db, previous)):
        bases = refit(run, previous, past, recount=not same_rows_count(past, today))
        yield Cause.DATA if baseline else Cause.RELEASE, bases
    if not same_reserve(past, today):
        yield Cause.SETTINGS, refit(run, previous, today)
