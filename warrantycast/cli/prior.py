"""`warrantycast prior`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from warrantycast.cli.findings import show_study
from warrantycast.cli.options import AsJson, StudyPage
from warrantycast.errors import InputError


def prior(
    components: Annotated[
        Path | None, Argument(metavar="[COMPONENTS]", help="What is expected of each component.")
    ] = None,
    tests: Annotated[Path | None, Argument(metavar="[TESTS]", help="Results by component and stage.")] = None,
    mission_hours: Annotated[
        float | None, Option(metavar="HOURS", help="Give results for this mission, not the file's longest.")
    ] = None,
    product: Annotated[str | None, Option(metavar="NAME", help="Where the files hold several.")] = None,
    rate: Annotated[
        float | None, Option(metavar="N", help="Instead of files: expected failures per million hours.")
    ] = None,
    rate_p05: Annotated[float | None, Option(metavar="N", help="The rate is 95% surely above this.")] = None,
    rate_p95: Annotated[float | None, Option(metavar="N", help="The rate is 95% surely below this.")] = None,
    hours: Annotated[
        list[float] | None, Option(metavar="N", help="Total hours of a test of the rate. May be repeated.")
    ] = None,
    failures: Annotated[
        list[int] | None, Option(metavar="N", help="Failures in that test: one for each --hours.")
    ] = None,
    as_json: AsJson = False,
    html: StudyPage = None,
) -> None:
    """Work out a product's reliability from its components and their tests.

    Example: warrantycast prior components.csv tests.csv --html prior.html

    Example: warrantycast prior --rate 20 --rate-p95 40 --hours 150000 --failures 1
    """
    from warrantycast.studies.prior.findings import rate_findings, system_findings
    from warrantycast.studies.prior.study import assess_components, update_failure_rate

    hours, failures = hours or [], failures or []
    if components and (rate, rate_p05, rate_p95, hours, failures) == (None, None, None, [], []):
        system = assess_components(components, tests, mission_hours=mission_hours, product=product)
        show_study(system_findings(system), asdict(system), as_json, html)
    elif rate is not None and (components, mission_hours, product) == (None, None, None):
        if len(hours) != len(failures):
            raise InputError("Give one --failures for each --hours; a test with none has --failures 0.")
        runs = list(zip(hours, failures, strict=True))
        study = update_failure_rate(rate, p05=rate_p05, p95=rate_p95, tests=runs)
        show_study(rate_findings(study), asdict(study), as_json, html)
    else:
        raise InputError(
            "Give either a components file, or --rate with its options. `prior --help` shows both."
        )
