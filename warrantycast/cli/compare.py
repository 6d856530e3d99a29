"""`warrantycast compare`"""

from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option

from warrantycast.cli.findings import show_study
from warrantycast.cli.options import HERE, AsJson, Folder, StudyPage
from warrantycast.workspace import Workspace


def compare(
    first: Annotated[
        str, Argument(metavar="FIRST", help="A product, ATTRIBUTE=VALUE, months of sale, or made=MONTHS.")
    ],
    second: Annotated[str, Argument(metavar="SECOND", help="Another of the same kind, as the yardstick.")],
    folder: Folder = HERE,
    product: Annotated[str | None, Option(metavar="NAME", help="Only this product's units.")] = None,
    mode: Annotated[str | None, Option(metavar="NAME", help="Only this failure mode's claims.")] = None,
    as_json: AsJson = False,
    html: StudyPage = None,
) -> None:
    """Compare the claim rates of two products, values or ranges of lots at equal age.

    Example: warrantycast compare supplier=Beta supplier=Alpha acme --mode "Seal leak"

    Example: warrantycast compare 2025-01..2025-06 2024-01..2024-12 --product "Pump 60"
    """
    from warrantycast.studies.compare import study
    from warrantycast.studies.compare.findings import comparison_findings
    from warrantycast.warehouse.connection import reading_upgraded
    from warrantycast.warehouse.database import Database

    with reading_upgraded(Workspace.at(folder).warehouse) as connection:
        found = study.compare(Database(connection), first, second, product, mode)
    show_study(comparison_findings(found), asdict(found), as_json, html)
