"""`warrantycast fit`"""

from pathlib import Path
from typing import Annotated

import typer

from warrantycast.cli.findings import show_study
from warrantycast.cli.options import AsJson, StudyPage


def fit(
    file: Annotated[Path, typer.Argument(help="Times to failure, with any survivors, intervals and counts.")],
    at: Annotated[
        list[float] | None,
        typer.Option(metavar="TIME", min=0, help="Give the reliability at this time. May be repeated."),
    ] = None,
    mode: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Fit this failure mode alone; the others count as suspensions."),
    ] = None,
    as_json: AsJson = False,
    html: StudyPage = None,
) -> None:
    """Fit, test and rank life distributions on times to failure.

    Example: warrantycast fit transistors.csv --at 500 --html transistors.html
    """
    from warrantycast.studies.fit.findings import fit_findings
    from warrantycast.studies.fit.study import fit_life

    study = fit_life(file, mode=mode, at=at or ())
    show_study(fit_findings(study, file.name), study.to_dict(), as_json, html)
