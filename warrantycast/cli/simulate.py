"""`warrantycast simulate`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from warrantycast.cli.options import month_parser
from warrantycast.cli.terminal import say
from warrantycast.errors import InputError

DILLENBURG_LIFE = "weibull:1.7,50"


def simulate(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder for the workspace.")],
    products: Annotated[
        int, typer.Option(min=1, help="After the first, their rates vary, in families of 5.")
    ] = 1,
    months: Annotated[int, typer.Option(min=1, max=600, help="Months of sales and claims.")] = 36,
    last_month: Annotated[
        str, typer.Option(metavar="YYYY-MM", help="Last month of sales and claims.")
    ] = "2025-12",
    warranty_months: Annotated[int, typer.Option(min=1, max=360, help="Warranty length.")] = 12,
    sales: Annotated[
        Literal["random", "ramp", "constant"], typer.Option(help="Pattern of sales.")
    ] = "random",
    units: Annotated[
        tuple[int, int],
        typer.Option(min=0, metavar="A B", help="Monthly sales: the limits, or a ramp's two ends."),
    ] = (500, 2000),
    life: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[NAME=][SHARE%]LIFE[@COST]",
            help="A failure mode's life in months, and its mean cost. Repeat for more modes. "
            "With a share, as in 5%weibull:4,9, only those units have the defect, and it burns out.",
            show_default=DILLENBURG_LIFE,
        ),
    ] = None,
    cost: Annotated[float | None, typer.Option(min=0, help="Mean cost of a claim; costs are skewed.")] = None,
    curve_noise: Annotated[
        float, typer.Option(min=0, max=1, help="Share by which each age's rate is off.")
    ] = 0,
    lot_noise: Annotated[float, typer.Option(min=0, max=2, help="Spread of the log rate between lots.")] = 0,
    month_noise: Annotated[
        float, typer.Option(min=0, max=2, help="Spread of the log rate between months.")
    ] = 0,
    season: Annotated[
        float, typer.Option(min=0, max=2, help="Amplitude of a yearly cycle in the log rate.")
    ] = 0,
    lag: Annotated[float, typer.Option(min=0, help="Mean months from failure to report.")] = 0,
    untraced: Annotated[float, typer.Option(min=0, max=1, help="Share of claims without a sale date.")] = 0,
    shift: Annotated[
        str | None,
        typer.Option(
            metavar="KIND:YYYY-MM:RATIO[:MODE]",
            help="A shift in the first product: batches, lot or calendar. "
            "One that ends has its months as 2025-01..2025-04.",
        ),
    ] = None,
    rounded: Annotated[
        bool, typer.Option("--rounded", help="Rounded expectations, without count noise.")
    ] = False,
    seed: Annotated[int, typer.Option(help="The same seed gives the same files.")] = 1,
    lots: Annotated[
        int | None, typer.Option(min=1, help="Only this many months have sales, from the first.")
    ] = None,
    lots_apart: Annotated[int, typer.Option(min=1, help="Months from one lot to the next.")] = 1,
    retirement_rate: Annotated[
        float, typer.Option(min=0, max=0.5, help="Share of the units in the field that retire each month.")
    ] = 0,
    repeat_claims: Annotated[
        bool, typer.Option(help="Whether a unit stays in the field after a claim.")
    ] = True,
    shared_noise: Annotated[
        float,
        typer.Option(min=0, max=2, help="Spread of the log rate between months, for all products alike."),
    ] = 0,
    shared_drift: Annotated[
        float, typer.Option(min=0, max=0.5, help="Monthly step of a random walk in all products' log rate.")
    ] = 0,
    attribute: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE[@RATIO],...",
            help="An attribute of the units, with equally common values. One with a ratio, as in "
            "dealer=A,B,C@3, claims that much more than the others. Repeat for more attributes.",
        ),
    ] = None,
    shift_on: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE", help="The shift strikes only the units with this value. Repeat for a pair."
        ),
    ] = None,
    serials: Annotated[
        bool, typer.Option("--serials", help="A row and a serial for each unit sold.")
    ] = False,
) -> None:
    """Write a workspace of made-up sales and claims, with the truth behind them in truth.csv.

    Example: warrantycast simulate trial --products 10 --cost 80 --lag 1 --shift batches:2025-03:2
    """
    from warrantycast.samples.scenario import parse_modes, parse_origins, with_shift
    from warrantycast.samples.simulated import portfolio, write_products
    from warrantycast.samples.starter import unused_workspace
    from warrantycast.stats.simulation import Truth

    truth = Truth(
        modes=parse_modes(life or [DILLENBURG_LIFE], cost),
        first_month=month_parser(last_month) - months + 1,
        months=months,
        warranty=warranty_months,
        sales=sales,
        units=units,
        curve_noise=curve_noise,
        lot_noise=lot_noise,
        month_noise=month_noise,
        season=season,
        lag=lag,
        untraced=untraced,
        rounded=rounded,
        lots=lots,
        lots_apart=lots_apart,
        retirement_rate=retirement_rate,
        repeat_claims=repeat_claims,
        shared_noise=shared_noise,
        shared_drift=shared_drift,
    )
    if rounded and truth.units_leave:
        raise InputError("--rounded cannot go with --retirement-rate or --no-repeat-claims. Leave one out.")
    if lots and (needed := (lots - 1) * lots_apart + 1) > months:
        raise InputError(f"{lots} lots need --months {needed} or more. Give that, or fewer --lots.")
    truth = with_shift(truth, shift)
    origins = parse_origins(attribute or [], shift_on or [], truth)
    simulated = [
        replace(product, origins=origins, has_serials=serials, seed=seed)
        for product in portfolio(origins.diluted(truth), products, seed)
    ]
    workspace = unused_workspace(folder)
    write_products(workspace, simulated)
    if not workspace.settings_file.exists():
        workspace.settings_file.write_text('remark = "All sales and claims here are simulated."\n')
    claims = sum(int(product.simulation.known.sum()) for product in simulated)
    say(f"Wrote {months} months of sales and {claims:,} claims to {workspace.inbox}")
    say(f"Next: warrantycast run {folder}")
