"""`warrantycast calendar`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from warrantycast.cli.findings import show_study
from warrantycast.cli.options import AsJson, StudyPage
from warrantycast.errors import InputError


def calendar(
    study: Annotated[
        Path | None, Argument(metavar="[STUDY]", help="A TOML file of assumptions, with customer groups.")
    ] = None,
    life_hours: Annotated[str | None, Option(metavar="SPEC", help="Hours of use until failure.")] = None,
    hours_a_day: Annotated[str | None, Option(metavar="SPEC", help="Hours of use a day.")] = None,
    shelf_days: Annotated[str | None, Option(metavar="SPEC", help="Days from production to sale.")] = None,
    reported_share: Annotated[
        float | None, Option(metavar="SHARE", help="Share of failures that are claimed, if not 1.")
    ] = None,
    warranty_months: Annotated[int | None, Option(metavar="N", help="Counted from the sale.")] = None,
    production: Annotated[Path | None, Option(metavar="FILE", help="Units produced by month.")] = None,
    months: Annotated[int, Option(metavar="N", help="Months to follow after manufacture.")] = 24,
    claims: Annotated[
        Path | None, Option(metavar="FILE", help="Work out the life from these monthly claims and units.")
    ] = None,
    from_month: Annotated[
        str | None, Option("--from", metavar="YYYY-MM", help="With --claims: fit from this month on.")
    ] = None,
    standard: Annotated[
        str | None, Option(metavar="SPEC", help="With --claims: a life in hours to compare with.")
    ] = None,
    as_json: AsJson = False,
    html: StudyPage = None,
) -> None:
    """Turn a life in hours into claims by month, or monthly claims into a life in hours.

    A SPEC is a number, weibull:SHAPE,SCALE, exponential:MEAN, normal:MEAN,SD, lognormal:MU,SIGMA,
    histogram:FROM-TO=COUNT,... or histogram:FILE.

    Example: warrantycast calendar --life-hours weibull:1.5,2100 --hours-a-day 2 --shelf-days exponential:95

    Example: warrantycast calendar --claims monthly.csv --hours-a-day 2 --warranty-months 12
    """
    from warrantycast.studies.calendar.findings import forecast_findings, life_findings
    from warrantycast.studies.calendar.study import forecast_calendar, infer_life_in_hours

    market: dict[str, Any] = {
        "hours_a_day": hours_a_day,
        "shelf_days": shelf_days,
        "reported_share": reported_share,
        "warranty_months": warranty_months,
    }
    if claims:
        if life_hours or production:
            raise InputError(
                "--claims works the life out from its own file: leave out --life-hours and --production."
            )
        life = infer_life_in_hours(claims, study, from_month=from_month, standard=standard, **market)
        show_study(life_findings(life), asdict(life), as_json, html)
    else:
        if from_month or standard:
            raise InputError("--from and --standard go with --claims FILE.")
        forecast = forecast_calendar(
            study, life_hours=life_hours, production=production, months=months, **market
        )
        show_study(forecast_findings(forecast), asdict(forecast), as_json, html)
