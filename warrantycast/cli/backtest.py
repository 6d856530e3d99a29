"""`warrantycast backtest`"""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from typer import Option

from warrantycast.cli.options import HERE, AsJson, Folder, WarrantyMonthsOption
from warrantycast.cli.terminal import say, show_json, show_table, showing_progress

if TYPE_CHECKING:
    from warrantycast.steps.estimate.backtest import Backtest, Comparison

_HEADERS = ("Product", "Forecasts", "Error", "Bias", "In range")


def backtest(
    folder: Folder = HERE,
    closes: Annotated[int, Option(min=1, help="Past months to forecast from, the latest ones.")] = 12,
    months_ahead: Annotated[int, Option(min=1, max=120, help="Months of claims in each forecast.")] = 6,
    warranty_months: WarrantyMonthsOption = None,
    as_json: AsJson = False,
) -> None:
    """Forecast from past months, and compare with the claims that came, a Weibull and the recent rate.

    Nothing is stored.

    Example: warrantycast backtest acme --months-ahead 3
    """
    with showing_progress():
        from warrantycast.steps.estimate import backtest as replay
        from warrantycast.steps.request import Request
        from warrantycast.workers import Workers, on_local_cores

        request = Request.parse(folder, warranty_months=warranty_months)
        products = replay.products_in(request.workspace, request.settings)
        workers = Workers(on_local_cores(request.settings.compute.workers))
        result = replay.backtest(products, closes, months_ahead, workers)
    if as_json:
        show_json(asdict(result))
    else:
        _show(result)


def _show(result: "Backtest") -> None:
    model, weibull, recent = result.overall.model, result.overall.weibull, result.overall.recent_rate
    say(
        f"The model was off by {model.error:.0%} on average, and its 90% range held {model.coverage:.0%} of "
        f"the time. A plain Weibull was off by {weibull.error:.0%}; its range held {weibull.coverage:.0%}. "
        f"The last six months' rate was off by {recent.error:.0%}; its range held {recent.coverage:.0%}.",
        "bold",
    )
    say(
        f"Each forecast is of the claims reported in the next {result.months_ahead} months, given the "
        f"sales that followed. They were made from {result.trials[0].as_of} to {result.trials[-1].as_of}.\n"
    )
    rows = [*result.products.items(), ("All", result.overall)]
    show_table(_HEADERS, [_row(name, comparison) for name, comparison in rows])
    say(
        "\nEach cell is model / Weibull / recent rate. A bias above 0 means that forecasts ran high. "
        "Forecasts from neighbouring months overlap, so one product's figures are rough."
    )


def _row(name: str, comparison: "Comparison") -> list[object]:
    scores = comparison.model, comparison.weibull, comparison.recent_rate
    return [
        name,
        comparison.forecasts,
        " / ".join(f"{score.error:.0%}" for score in scores),
        " / ".join(f"{score.bias:+.0%}" for score in scores),
        " / ".join(f"{score.coverage:.0%}" for score in scores),
    ]
